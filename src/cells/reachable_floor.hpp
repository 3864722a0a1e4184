#pragma once

#include "cells/regions.hpp"

namespace pvsbake {

/// What a walker can do, in scene units.
struct Walker {
    int upAxis = 1;
    double climb = 0;     ///< The highest step or jump up. Any drop is allowed.
    double stride = 0;    ///< The widest gap between floors.
    double headroom = 0;  ///< How far over a floor the way may lead.
};

struct ReachableFloor {
    std::vector<FloorPiece> floors;
    std::vector<std::size_t> startsOverNothing;  ///< Indices of the starts with no floor under them.
};

/// The floor that a walker can reach from the floor under any of `starts`. In doubt a floor is kept; one left out
/// wrongly has no cells, and so sees everything.
[[nodiscard]] ReachableFloor reachableFloor(const RoomGraph& graph, std::span<const FloorPiece> floors,
                                            std::span<const Vec3> starts, const Walker& walker,
                                            const std::function<void(double)>& progress = {});

}  // namespace pvsbake
