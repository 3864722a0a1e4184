#include "bake/cell_advice.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "file/door_savings.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

/// For each large object, the triangles that it adds to what a standing player draws.
std::vector<double> drawnOfLargeObjects(const FileHead& head, const FileCells& cells) {
    std::vector<double> floorSeeing(head.objectCount), drawn;
    const bool hasFloor = std::ranges::any_of(cells.floorAreas, [](float area) { return area > 0; });
    double floor = 0;
    for (std::size_t cell = 0; cell < cells.floorAreas.size() && !head.largeObjects.empty(); ++cell) {
        const double weight = hasFloor ? cells.floorAreas[cell] : 1;
        floor += weight;
        cells.visibleObjects[cell].forEachRun([&](std::uint32_t first, std::uint32_t end) {
            for (; first < end; ++first) floorSeeing[first] += weight;
        });
    }
    drawn.reserve(head.largeObjects.size());
    for (const LargeObject& large : head.largeObjects)
        drawn.push_back(floor > 0 ? large.triangles * floorSeeing[large.object] / floor : 0);
    return drawn;
}

std::optional<Advice> adviceOnIdleDoors(const FileHead& head, const FileCells& cells) {
    constexpr std::size_t kMostNamed = 3;
    // A method that knows no doors keeps them all in view, and has said so.
    if (head.doors.empty() || !head.cullsByDoors) return std::nullopt;
    if (std::ranges::count(head.advice, "door-clearance", &Advice::kind) > 0) return std::nullopt;
    const std::vector<detail::StoredDoor> doors =
        detail::readDoors(std::as_bytes(std::span(head.doors)), head.objectCount);
    const detail::FrameList frames(std::as_bytes(std::span(cells.objectLayers)), cells.shapes.size());
    const detail::DoorTable table{frames, frames.largestContents(detail::DoorTable::mostBytes(head.objectCount)),
                                  static_cast<std::uint32_t>(doors.size()), head.depths.has_value()};
    const std::vector<DoorSaving> savings = savingsOfDoors(
        doors, table, [&](std::uint32_t cell) { return cells.visibleObjects[cell].members(); },
        std::vector<double>(cells.shapes.size(), 1), std::vector<std::uint32_t>(head.objectCount, 1));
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

std::vector<Advice> adviceOnCells(const FileHead& head, const FileCells& cells, double drawn) {
    std::vector<Advice> all;
    for (const std::optional<Advice>& advice :
         {adviceOnLargeObjects(head.largeObjects, drawnOfLargeObjects(head, cells), drawn, "what a player draws"),
          adviceOnIdleDoors(head, cells)}) {
        if (advice) all.push_back(*advice);
    }
    return all;
}

}  // namespace pvsbake
