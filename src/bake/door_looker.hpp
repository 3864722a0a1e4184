#pragma once

// Divides what a cell sees with every door open into layers: what it sees with them shut, and what lies beyond each.
// A line of sight that passes open doors meets the first in the shut layer, each next one in the layer of the one
// before, and ends in the layer of the last. So a flood through the open doors' layers holds in every state.

#include <map>

#include "file/door_table.hpp"
#include "file/map_encoder.hpp"
#include "scene/levels_of_detail.hpp"
#include "visibility/sweep/sweep.hpp"

namespace pvsbake {

struct DoorQuestion {
    Box cell;
    std::span<const RoomId> rooms;
    /// If there are any, they are answered for instead of the cell. At most LookPart::kMost.
    std::span<const Box> parts;
    std::span<const std::uint32_t> objects;  ///< The cell's PVS with every door open. Only its doors count.
    /// What is to be divided: those objects, or else numbers in `targets`.
    std::span<const std::uint32_t> members;
    std::span<const std::vector<Facet>> targets = {};
    int coarseness = 0;  ///< As in a Look.
};

/// For one thread. Its arguments must outlive it.
class DoorLooker {
public:
    /// `columns` is the number of objects or targets. `maps` may be null.
    DoorLooker(const SweepMethod& method, const Scene& scene, std::span<const Door> doors, const Sharing& sharing,
               std::size_t columns, const MapEncoder* maps);

    /// The layers of each part, or of the cell. There are none where no door matters.
    [[nodiscard]] std::vector<std::vector<DoorLayer>> layersOf(const DoorQuestion& question);

private:
    /// A layer for all the parts at once. Its bytes have a bit for each, as in Look::seen.
    struct Draft {
        std::uint32_t door = 0;
        std::vector<std::uint8_t> seen;                 ///< For each of the question's members.
        std::map<std::uint32_t, std::uint8_t> gates{};  ///< Those of shut doors that are met.
        std::vector<BarrierDepths> depths{};            ///< The cell's, then each part's.
    };

    /// Opens all but the doors that look largest from the cell, and returns those.
    std::vector<std::uint32_t> chooseDoors(const DoorQuestion& question);
    Draft startDraft(const DoorQuestion& question, std::uint32_t door, int mapLevel) const;
    void sweepInto(Draft& draft, const DoorQuestion& question, std::optional<std::uint32_t> gate);
    /// `answer` is 0 for the cell, and 1 more than its place for a part.
    [[nodiscard]] std::vector<DoorLayer> layersFor(std::size_t answer, std::span<const Draft> drafts,
                                                   const DoorQuestion& question) const;

    Sweeper sweeper_;
    const Scene& scene_;
    std::span<const Gate> gates_;
    std::span<const Door> doors_;
    const Sharing& sharing_;
    const MapEncoder* maps_;
    std::map<std::uint32_t, std::uint32_t> doorOfObject_;
    std::vector<std::uint8_t> shut_, seen_, gatesMet_;
};

}  // namespace pvsbake
