#include "cells/regions.hpp"

#include <fmt/core.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "base/text.hpp"
#include "cells/cell_shape.hpp"
#include "runtime/format.hpp"

namespace pvsbake {
namespace {

/// Near walls, a region longer than this many cells sees too much for its halves to tell what splitting would gain.
constexpr double kStartingLength = 4;

bool holds(const std::vector<RoomId>& sorted, RoomId room) {
    return std::binary_search(sorted.begin(), sorted.end(), room);
}

void addAll(std::vector<RoomId>& sorted, const std::vector<RoomId>& more) {
    std::vector<RoomId> both;
    std::set_union(sorted.begin(), sorted.end(), more.begin(), more.end(), std::back_inserter(both));
    sorted = std::move(both);
}

void requireFew(const std::vector<Region>& regions) {
    if (static_cast<double>(regions.size()) * kStartingLength * kStartingLength > format::kMaxCells)
        throw tooManyCells();
}

}  // namespace

Error tooManyCells() {
    return Error(fmt::format("the scene could need more than {} cells; raise --cell-size, or check --metres-per-unit",
                             withCommas(format::kMaxCells)));
}

Box CellSettings::eyesOver(const Box& floor) const {
    Box eyes = floor;
    eyes.min()[upAxis] += eyeLow;
    eyes.max()[upAxis] += eyeHigh;
    return eyes;
}

std::vector<Region> RegionCutter::overFloors(std::vector<FloorPiece> floors,
                                             const std::function<void(double)>& progress) const {
    std::vector<Region> regions;
    if (floors.empty()) return regions;
    Region all{{}, std::move(floors), {}};
    fit(all, graph_.bounds);
    if (settings_.grid && sizeInCells(all) > format::kMaxCells) throw tooManyCells();
    RegionCutter reporting = *this;
    if (progress) {
        reporting.onCut_ = [&, whole = floorAreaOf(all)](const Region& region) {
            progress(floorAreaOf(region) / whole);
        };
    }
    reporting.cutDown(std::move(all), kStartingLength, !settings_.grid, regions);
    return regions;
}

std::vector<Region> RegionCutter::inVolume(const Box& volume) const {
    Region all{volume, {}, roomsIn(graph_, volume)};
    std::erase_if(all.rooms, [&](RoomId room) { return graph_[room].isSolid; });
    if (settings_.grid && sizeInCells(all) > format::kMaxCells) throw tooManyCells();
    std::vector<Region> regions;
    cutDown(std::move(all), kStartingLength, !settings_.grid, regions);
    return regions;
}

Region RegionCutter::handMade(const Box& box) const {
    const Region all{box, {}, roomsIn(graph_, box)};
    std::vector<Region> bodies;
    RegionCutter(graph_, {}).separate(all, bodies);
    Region air{box, {}, {}};
    const auto isAir = [&](RoomId room) {
        return std::ranges::any_of(graph_.facetsOf(graph_[room]), [&](const Facet& facet) {
            return facet.facesAir && box.intersects(toBox(facet.box));
        });
    };
    for (const Region& body : bodies) {
        if (std::ranges::any_of(body.rooms, isAir)) addAll(air.rooms, body.rooms);
    }
    return air.rooms.empty() ? all : air;
}

std::vector<Region> RegionCutter::subdivide(const Region& region) const {
    std::vector<Region> parts;
    const double longest = lengthInCells(region).maxCoeff();
    if (longest > 1) cutDown(region, std::ceil(longest / 2), false, parts);
    return parts;
}

std::vector<Region> RegionCutter::layersOf(Region region) const {
    const int up = settings_.upAxis;
    Box floors;
    for (const FloorPiece& floor : region.floors) floors.extend(boundsOf(floor.polygon));
    const Cut cut{up, floors.max()[up] + 2 * graph_.tolerance.gap};
    std::vector<Region> layers;
    if (cut.position <= region.box.min()[up] || cut.position >= region.box.max()[up]) {
        layers.push_back(std::move(region));
        return layers;
    }
    for (std::optional<Region>& layer : sidesOf(std::move(region), cut)) {
        if (layer) separate(std::move(*layer), layers);
    }
    return layers;
}

double RegionCutter::sizeInCells(const Region& region) const {
    if (region.floors.empty()) return lengthInCells(region).prod();
    double area = 0;
    for (const FloorPiece& floor : region.floors) area += areaOf(floor.polygon);
    return area / (settings_.cellSize * settings_.cellSize);
}

double RegionCutter::floorAreaOf(const Region& region) const {
    const int up = settings_.upAxis;
    double area = 0;
    for (const FloorPiece& floor : region.floors) {
        const AnyPolygon& polygon = floor.polygon;
        double doubled = 0;
        for (std::size_t i = 2; i < polygon.size(); ++i)
            doubled += areaNormal({polygon[0], polygon[i - 1], polygon[i]})[up];
        const Box eyes = settings_.eyesOver(boundsOf(polygon));
        area += std::abs(doubled) / 2 * std::max(eyes.intersection(region.box).sizes()[up], 0.0) / eyes.sizes()[up];
    }
    return area;
}

void RegionCutter::fit(Region& region, const Box& limits) const {
    Box floors;
    for (const FloorPiece& floor : region.floors) floors.extend(boundsOf(floor.polygon));
    region.box = settings_.eyesOver(floors).intersection(limits);
}

Vec3 RegionCutter::lengthInCells(const Region& region) const {
    const double slack = graph_.tolerance.touch() / 2, size = settings_.cellSize;
    Vec3 cells;
    for (int axis = 0; axis < 3; ++axis) {
        const double low = region.box.min()[axis] + slack, high = region.box.max()[axis] - slack;
        if (axis == settings_.upAxis && !region.floors.empty()) {
            cells[axis] = std::ceil((high - low - (settings_.eyeHigh - settings_.eyeLow)) / size);
        } else if (settings_.grid) {
            const double corner = (*settings_.grid)[axis];
            cells[axis] = std::ceil((high - corner) / size) - std::floor((low - corner) / size);
        } else {
            cells[axis] = std::ceil((high - low) / size - settings_.spare);
        }
    }
    return cells.cwiseMax(1);
}

std::optional<double> RegionCutter::gapBetweenStoreys(const Region& region) const {
    const int up = settings_.upAxis;
    std::vector<std::pair<double, double>> spans;
    for (const FloorPiece& floor : region.floors) {
        const Box eyes = settings_.eyesOver(boundsOf(floor.polygon));
        const std::pair span(eyes.min()[up], eyes.max()[up]);
        if (spans.empty() || spans.back() != span) spans.push_back(span);
    }
    std::sort(spans.begin(), spans.end());
    std::vector<double> gaps;
    double top = std::numeric_limits<double>::quiet_NaN();
    for (const auto& [low, high] : spans) {
        if (low > top) gaps.push_back((low + top) / 2);
        top = std::fmax(top, high);
    }
    return gaps.empty() ? std::nullopt : std::optional(gaps[gaps.size() / 2]);
}

RegionCutter::Cut RegionCutter::halvingCut(const Region& region, int axis, double cells) const {
    const double low = region.box.min()[axis], length = region.box.sizes()[axis], size = settings_.cellSize;
    if (axis == settings_.upAxis && !region.floors.empty()) {
        // Cutting just over or under the eyes of the main floor leaves that floor with one layer of cells.
        const auto main =
            std::max_element(region.floors.begin(), region.floors.end(),
                             [](const auto& a, const auto& b) { return areaOf(a.polygon) < areaOf(b.polygon); });
        const Box eyes = settings_.eyesOver(boundsOf(main->polygon));
        const double middle = low + length / 2;
        const double end = eyes.center()[axis] < middle ? eyes.max()[axis] : eyes.min()[axis];
        return {axis, std::abs(end - middle) < 0.35 * length ? end : middle};
    }
    if (!settings_.grid) return {axis, low + length * std::floor(cells / 2) / cells};
    const double corner = (*settings_.grid)[axis];
    return {axis,
            corner + size * (std::floor((low + graph_.tolerance.touch() / 2 - corner) / size) + std::floor(cells / 2))};
}

std::optional<Region> RegionCutter::sideOf(Region region, Cut cut, bool upper) const {
    Box limits = region.box;
    (upper ? limits.min() : limits.max())[cut.axis] = cut.position;
    if (region.floors.empty()) return Region{limits, {}, std::move(region.rooms)};

    const Plane plane = floorPlaneOf(cut, upper);
    Region side{{}, std::move(region.floors), {}};
    std::erase_if(side.floors, [&](const FloorPiece& floor) { return !reachesPast(floor, plane); });
    if (side.floors.empty()) return std::nullopt;
    for (FloorPiece& floor : side.floors) clip(floor.polygon, plane);
    fit(side, limits);
    return side;
}

Plane RegionCutter::floorPlaneOf(Cut cut, bool upper) const {
    double edge = cut.position;
    if (cut.axis == settings_.upAxis) edge -= upper ? settings_.eyeHigh : settings_.eyeLow;
    return upper ? Plane::across(cut.axis, edge) : Plane::across(cut.axis, edge).flipped();
}

bool RegionCutter::reachesPast(const FloorPiece& floor, const Plane& plane) const {
    // A floor that only touches one side is served by the other side's slack.
    return spreadOf(floor.polygon, plane).high > graph_.tolerance.touch() / 4;
}

std::array<std::optional<Region>, 2> RegionCutter::sidesOf(Region region, Cut cut) const {
    if (region.floors.empty()) return {sideOf(region, cut, false), sideOf(region, cut, true)};
    // The lower side keeps the region's own list, since a city's floors take much memory.
    const Plane plane = floorPlaneOf(cut, true);
    const auto isAbove = [&](const FloorPiece& floor) { return reachesPast(floor, plane); };
    Region upper{region.box, {}, {}};
    upper.floors.reserve(static_cast<std::size_t>(std::ranges::count_if(region.floors, isAbove)));
    std::ranges::copy_if(region.floors, std::back_inserter(upper.floors), isAbove);
    const bool hasUpper = !upper.floors.empty();
    return {sideOf(std::move(region), cut, false), hasUpper ? sideOf(std::move(upper), cut, true) : std::nullopt};
}

bool RegionCutter::isInTheOpen(const Region& region) const {
    Box around = grown(region.box, region.box.sizes().maxCoeff() / 4);
    if (!region.floors.empty()) {
        // Roofs that are far apart are no plain, however clear the air between them.
        const double footprint = region.box.volume() / region.box.sizes()[settings_.upAxis];
        if (sizeInCells(region) * settings_.cellSize * settings_.cellSize < footprint / 4) return false;
        around.min()[settings_.upAxis] = region.box.min()[settings_.upAxis] + 4 * graph_.tolerance.gap;
        around.max()[settings_.upAxis] = region.box.max()[settings_.upAxis];
    }
    return !graph_.findTile(around, [&](const Tile& tile) {
        for (std::uint32_t leaf = 0; leaf < tile.bsp.roomCount; ++leaf) {
            const Room& room = graph_[tile.room(leaf)];
            const auto isNear = [&](const Facet& facet) { return around.intersects(toBox(facet.box)); };
            if (room.hasWalls && std::ranges::any_of(graph_.facetsOf(room), isNear)) return true;
        }
        return false;
    });
}

void RegionCutter::cutDown(Region region, double cells, bool keepOpen, std::vector<Region>& regions) const {
    requireFew(regions);
    int axis = 0;
    const double longest = lengthInCells(region).maxCoeff(&axis);
    Cut cut{};
    if (const std::optional<double> gap = gapBetweenStoreys(region)) {
        cut = {settings_.upAxis, *gap};
    } else if (longest <= cells || (keepOpen && isInTheOpen(region))) {
        if (onCut_) onCut_(region);
        return separate(std::move(region), regions);
    } else {
        cut = halvingCut(region, axis, longest);
    }
    constexpr std::size_t kWorthThreads = 4096;
    const bool worthThreads = region.floors.size() > kWorthThreads;
    std::array<std::optional<Region>, 2> sides = sidesOf(std::move(region), cut);
    const auto cutSide = [&](std::optional<Region>& side, std::vector<Region>& into) {
        if (side) cutDown(std::move(*side), cells, keepOpen, into);
    };
    if (worthThreads) {
        std::vector<Region> later;
        // Isolated, so that a thread that waits here in the middle of baking a region takes up no other region.
        tbb::this_task_arena::isolate(
            [&] { tbb::parallel_invoke([&] { cutSide(sides[0], regions); }, [&] { cutSide(sides[1], later); }); });
        std::ranges::move(later, std::back_inserter(regions));
        requireFew(regions);
    } else {
        for (std::optional<Region>& side : sides) cutSide(side, regions);
    }
}

void RegionCutter::separate(Region region, std::vector<Region>& regions) const {
    // Down to the floor, so that an eye is connected to what it stands on.
    Box column = region.box;
    for (const FloorPiece& floor : region.floors) column.extend(boundsOf(floor.polygon));

    std::vector<Region> bodies;
    const auto bodyOf = [&](RoomId room) -> Region& {
        for (Region& body : bodies) {
            if (holds(body.rooms, room)) return body;
        }
        if (bodies.empty() || !settings_.grid) bodies.push_back({region.box, {}, {}});
        addAll(bodies.back().rooms, roomsConnectedWithin(graph_, room, column));
        return bodies.back();
    };
    if (region.floors.empty()) {
        for (const RoomId room : roomsIn(graph_, region.box)) {
            if (holds(region.rooms, room)) bodyOf(room);
        }
    }
    for (FloorPiece& floor : region.floors) bodyOf(floor.room).floors.push_back(std::move(floor));
    for (Region& body : bodies) {
        if (!body.floors.empty()) fit(body, region.box);
        body.floors.shrink_to_fit();
        regions.push_back(std::move(body));
    }
}

}  // namespace pvsbake
