#include "update/vacant_space.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "base/random.hpp"
#include "cells/cell_shape.hpp"

namespace pvsbake::update {
namespace {

constexpr int kAirSamples = 512;
/// New air gets a cell if it is this share of a region's box.
constexpr double kLeastNewAir = 0.02;

template <class Visit>
void forEachSample(const Box& box, const Visit& visit) {
    Random random(1);
    for (int i = 0; i < kAirSamples; ++i) {
        Vec3 point;
        for (int axis = 0; axis < 3; ++axis) point[axis] = random.uniform(box.min()[axis], box.max()[axis]);
        visit(point);
    }
}

RoomId roomAt(const RoomGraph& graph, const Vec3& point) { return roomsIn(graph, Box(point)).at(0); }

bool isSliver(const Polygon& polygon, double width) {
    return polygon.empty() || areaOf(polygon) <= width * boundsOf(polygon).sizes().maxCoeff();
}

}  // namespace

Box VacantSpace::boxOf(std::uint32_t cell) const { return toBox(earlier_.file.cellBounds[cell]).translated(-origin_); }

bool VacantSpace::holds(std::uint32_t cell, const Vec3& point) const {
    return earlier_.file.cellHolds(cell, toPoint(point + origin_));
}

Vec3 VacantSpace::eyeOver(const AnyPolygon& floor, double height) const {
    Vec3 eye = middleOf(floor);
    eye[cells_.upAxis] = std::max(eye[cells_.upAxis] + cells_.eyeLow, height) + graph_.tolerance.gap / 2;
    return eye;
}

std::vector<std::uint32_t> VacantSpace::floorCellsIn(const Box& eyes) const {
    std::vector<std::uint32_t> cells;
    earlier_.file.findCellIn(toBounds(eyes.translated(origin_)), [&](std::uint32_t cell) {
        if (cell < earlier_.firstFloating) cells.push_back(cell);
        return false;
    });
    std::ranges::sort(cells, {}, [&](std::uint32_t cell) { return std::pair(bool{isKept_[cell]}, cell); });
    return cells;
}

void VacantSpace::addVacantParts(const FloorPiece& floor, const TriangleTree& opaque,
                                 std::vector<FloorPiece>& vacant) const {
    const int up = cells_.upAxis;
    const double touch = graph_.tolerance.touch();
    std::vector<Polygon> left{floor.corners()};
    for (const std::uint32_t cell : floorCellsIn(cells_.eyesOver(boundsOf(floor.polygon)))) {
        const Box box = boxOf(cell);
        Box under = box;
        under.min()[up] -= cells_.eyeHigh - touch;
        under.max()[up] -= cells_.eyeLow + touch;
        for (Polygon& part : std::exchange(left, {})) {
            const std::size_t before = left.size();
            Polygon inside = partIn(part, under, left);
            if (isSliver(inside, touch) || !holds(cell, eyeOver(inside, box.min()[up]))) {
                left.resize(before);
                left.push_back(std::move(part));
            } else if (!isKept_[cell]) {
                vacant.push_back(FloorPiece::of(inside, floor.room));
            }
        }
    }
    // A scrap with no room for an eye, or beside a wall, had no cell before either.
    const Vec3 rise = cells_.eyeLow * Vec3::Unit(up);
    for (Polygon& part : left) {
        if (!isSliver(part, graph_.wide) && !opaque.cast(middleOf(part) + 0.2 * rise, rise, 1))
            vacant.push_back(FloorPiece::of(part, floor.room));
    }
}

std::vector<FloorPiece> VacantSpace::floorsAmong(std::span<const FloorPiece> floors, const TriangleTree& opaque) const {
    std::vector<std::vector<FloorPiece>> parts(floors.size());
    tbb::parallel_for(std::size_t{0}, floors.size(),
                      [&](std::size_t i) { addVacantParts(floors[i], opaque, parts[i]); });
    std::vector<FloorPiece> vacant;
    for (std::vector<FloorPiece>& some : parts) std::ranges::move(some, std::back_inserter(vacant));
    return vacant;
}

bool VacantSpace::wasDiscounted(const Region& region) const {
    double weighed = 0, discounted = 0;
    for (const FloorPiece& floor : region.floors) {
        const Vec3 eye = eyeOver(floor.polygon, region.box.min()[cells_.upAxis]);
        for (const std::uint32_t cell : floorCellsIn(Box(eye))) {
            if (holds(cell, eye)) (earlier_.floorAreas[cell] > 0 ? weighed : discounted) += areaOf(floor.polygon);
        }
    }
    return discounted > weighed;
}

std::optional<Region> VacantSpace::airIn(std::uint32_t cell) const {
    Region air{boxOf(cell).intersection(graph_.bounds), {}, {}};
    if (air.box.isEmpty() || air.box.sizes().minCoeff() <= graph_.tolerance.gap) return std::nullopt;
    forEachSample(air.box, [&](const Vec3& point) {
        if (!holds(cell, point)) return;
        const RoomId room = roomAt(graph_, point);
        if (graph_[room].isSolid || std::ranges::binary_search(air.rooms, room)) return;
        std::vector<RoomId> both;
        std::ranges::set_union(air.rooms, roomsConnectedWithin(graph_, room, air.box), std::back_inserter(both));
        air.rooms = std::move(both);
    });
    return air.rooms.empty() ? std::nullopt : std::optional(std::move(air));
}

std::optional<Region> VacantSpace::newPartOf(Region region, std::uint32_t first, std::uint32_t end) const {
    Box fresh;
    int count = 0;
    forEachSample(region.box, [&](const Vec3& point) {
        const auto holdsIt = [&](std::uint32_t cell) { return cell >= first && cell < end && holds(cell, point); };
        if (earlier_.file.findCellIn(toBounds(Box(point + origin_)), holdsIt) ||
            !std::ranges::binary_search(region.rooms, roomAt(graph_, point)))
            return;
        fresh.extend(point);
        ++count;
    });
    if (count < kLeastNewAir * kAirSamples) return std::nullopt;
    const Vec3 spare = region.box.sizes() / 4;
    region.box = region.box.intersection(Box(fresh.min() - spare, fresh.max() + spare));
    return region;
}

}  // namespace pvsbake::update
