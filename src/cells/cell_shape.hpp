#pragma once

#include <functional>
#include <optional>

#include "space/room_graph.hpp"

namespace pvsbake {

/// A view cell: a box less every room in it that the bake does not look from. So whatever point the runtime finds
/// in a cell, walkable or not, gets a true answer.
struct CellShape {
    static constexpr std::uint32_t kOutside = 0, kInside = 1;

    Box box;
    /// Empty if nothing is carved away. Otherwise the root is last, and a link is one of the two constants above or
    /// 2 more than the index of an earlier node.
    std::vector<TileBsp::Node> carving;
    std::vector<RoomId> rooms;  ///< All that the cell has part of, in rising order.
    bool tookPockets = false;   ///< Whether `rooms` has any that were not asked for.

    /// A box around every eye that the runtime finds in the cell, which allows some slack around `box`.
    [[nodiscard]] Box reach(Tolerance tolerance) const { return grown(box, 2 * tolerance.touch()); }
    /// Also leaves out what another carving does.
    void carveFurther(std::span<const TileBsp::Node> other);
};

/// The part of `box` that lies in `rooms` (in rising order), if any. Where carving out small sealed things such as
/// statues would take very many planes, the cell takes in the insides of the dear ones, which can only add to what it
/// sees.
[[nodiscard]] std::optional<CellShape> carveCell(const RoomGraph& graph, const Box& box, std::span<const RoomId> rooms);

/// Just the carving that tells wanted rooms from the others in `box`. None if there are only others.
[[nodiscard]] std::optional<std::vector<TileBsp::Node>> carvingOf(const RoomGraph& graph, const Box& box,
                                                                  std::function<bool(RoomId)> wanted);

/// The rooms that may have part of `box`, in rising order.
[[nodiscard]] std::vector<RoomId> roomsIn(const RoomGraph& graph, const Box& box);

}  // namespace pvsbake
