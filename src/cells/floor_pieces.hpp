#pragma once

#include "cells/regions.hpp"
#include "cells/triangle_tree.hpp"

namespace pvsbake {

/// What becomes of floor that is inside a solid.
enum class InSolids { kept, dropped };

/// Cuts triangles that face up into the pieces that each room has over it. Runs in parallel, with the same result on
/// any number of threads; `progress` is given each further share of the work.
[[nodiscard]] std::vector<FloorPiece> cutAmongRooms(const RoomGraph& graph, std::span<const Corners> floors,
                                                    InSolids inSolids,
                                                    const std::function<void(double)>& progress = {});

/// What someone on a floor has all around.
enum class Surroundings {
    air,
    backs,  ///< Nearly all backs of faces: the inside of a rock, or a room that is wound the wrong way.
    solid   ///< Backs, and too close for a room: the inside of a pillar or wall, even one that is open at its ends.
};

/// Judged by level rays from `height` over some of `floors`. `metre` is that length in scene units.
[[nodiscard]] Surroundings surroundingsOf(std::span<const FloorPiece> floors, const TriangleTree& opaque, int upAxis,
                                          double height, double metre);

/// The median length, in metres, of level rays from `height` over one of `floors`. There is at least one.
[[nodiscard]] double usualViewOf(std::span<const FloorPiece> floors, const TriangleTree& opaque, int upAxis,
                                 double height, double metre);

}  // namespace pvsbake
