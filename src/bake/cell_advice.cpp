#include "bake/cell_advice.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "file/door_savings.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

std::optional<Advice> adviceOnIdleDoors(const FileHead& head, const FileCells& cells) {
    constexpr std::size_t kMostNamed = 3;
    // A method that knows no doors keeps them all in view, and has said so.
    if (head.doors.empty() || !head.cullsByDoors) return std::nullopt;
    if (std::ranges::count(head.advice, "door-clearance", &Advice::kind) > 0) return std::nullopt;
    const std::vector<detail::StoredDoor> doors =
        detail::readDoors(std::as_bytes(std::span(head.doors)), head.objectCount);
    const detail::FrameList frames(std::as_bytes(std::span(cells.objectLayers)), cells.shapes.size());
    const detail::DoorTable table{frames, frames.largestContents(detail::DoorTable::mostBytes(head.pieceCount)),
                                  static_cast<std::uint32_t>(doors.size()), head.depths.has_value()};
    const std::vector<DoorSaving> savings = savingsOfDoors(
        doors, head.pieceTable(), table, [&](std::uint32_t cell) { return cells.visiblePieces[cell].members(); },
        std::vector<double>(cells.shapes.size(), 1), std::vector<std::uint32_t>(head.pieceCount, 1));
    Advice advice{"idle-door", {}};
    std::vector<std::string> names;
    for (std::size_t door = 0; door < doors.size(); ++door) {
        if (savings[door].amongOpen + savings[door].amongShut > 0) continue;
        names.push_back(excerpt(doors[door].name));
        for (const ObjectId object : doors[door].objects) advice.objects.push_back(static_cast<std::uint32_t>(object));
    }
    if (names.empty()) return std::nullopt;
    advice.message = fmt::format(
        "{}{}: shutting such a door culls nothing from any cell; make it opaque and let it fill its doorway, or give "
        "--see-through in place of --door",
        fmt::join(std::span(names).first(std::min(names.size(), kMostNamed)), ", "),
        names.size() > kMostNamed ? fmt::format(" and {} more", names.size() - kMostNamed) : "");
    return advice;
}

}  // namespace

std::vector<Advice> adviceOnCells(const FileHead& head, const FileCells& cells) {
    const std::optional<Advice> advice = adviceOnIdleDoors(head, cells);
    return advice ? std::vector{*advice} : std::vector<Advice>();
}

}  // namespace pvsbake
