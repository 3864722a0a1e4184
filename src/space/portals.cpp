#include "space/portals.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

#include "space/rectangles.hpp"
#include "space/tile_contents.hpp"

namespace pvsbake {
namespace {

/// A portal before it is filed under its two rooms. `lower` is on the side toward which `axis` falls.
struct Opening {
    FloatBox box;
    RoomId lower, upper;
    std::uint32_t axis;
};

/// Appends the openings in `face`. Either tile may be null: the outside.
void appendOpenings(const Tile* lower, const Tile* upper, const Box& face, int axis, Covers covers, double gap,
                    std::vector<Opening>& openings) {
    const auto cutUp = [](const Tile* tile, const Polygon& polygon, const auto& visit) {
        if (tile == nullptr) return visit(RoomId::outside, polygon);
        tile->bsp.cutUp(tile->bsp.root, polygon, 0,
                        [&](std::uint32_t leaf, const Polygon& part) { visit(tile->room(leaf), part); });
    };
    std::map<std::pair<RoomId, RoomId>, std::vector<FloatBox>> between;
    std::vector<Polygon> parts;
    cutUp(lower, rectangleOf(face, axis), [&](RoomId below, const Polygon& part) {
        cutUp(upper, part, [&](RoomId above, const Polygon& piece) {
            parts.clear();
            appendOpenParts(piece, axis, covers, parts);
            for (const Polygon& open : parts) between[{below, above}].push_back(toFloatBox(grown(boundsOf(open), gap)));
        });
    });
    for (auto& [rooms, rectangles] : between) {
        mergeRectangles(rectangles, static_cast<std::size_t>(axis), {.most = 3, .tolerableWaste = 0.1});
        for (const FloatBox& rectangle : rectangles) {
            openings.push_back({rectangle, rooms.first, rooms.second, static_cast<std::uint32_t>(axis)});
        }
    }
}

/// The openings in the upper faces of `tile`, and in those of its lower faces that no other tile shares.
std::vector<Opening> openingsOf(const RoomGraph& graph, const Tile& tile, const std::vector<Cover>& covers) {
    const double gap = graph.tolerance.gap;
    std::vector<Opening> openings;
    for (int axis = 0; axis < 3; ++axis) {
        Box face = tile.box;
        face.max()[axis] = face.min()[axis];
        if (face.min()[axis] == graph.bounds.min()[axis]) appendOpenings(nullptr, &tile, face, axis, {}, gap, openings);

        face.min()[axis] = face.max()[axis] = tile.box.max()[axis];
        if (face.max()[axis] == graph.bounds.max()[axis]) {
            appendOpenings(&tile, nullptr, face, axis, {}, gap, openings);
            continue;
        }
        std::vector<const Cover*> near;
        for (const Cover& cover : covers) {
            if (cover.bounds().intersects(face)) near.push_back(&cover);
        }
        graph.findTile(face, [&](const Tile& next) {
            const Box shared = face.intersection(next.box);
            if (next.box.min()[axis] == face.min()[axis] && (shared.sizes().array() > 0).count() == 2) {
                appendOpenings(&tile, &next, shared, axis, near, gap, openings);
            }
            return false;
        });
    }
    return openings;
}

}  // namespace

void connectRooms(RoomGraph& graph, const Scene& scene, std::span<const std::vector<std::uint32_t>> boundaryTriangles) {
    std::vector<std::vector<Opening>> byTile(graph.tiles.size());
    tbb::parallel_for(std::size_t{0}, byTile.size(), [&](std::size_t i) {
        byTile[i] = openingsOf(graph, graph.tiles[i], coversOf(scene, boundaryTriangles[i], graph.tolerance));
    });

    // A counting sort by face: count, sum, then fill each face from its end, which leaves firstPortal right.
    const auto forEachSide = [&](const auto& visit) {
        for (const std::vector<Opening>& openings : byTile) {
            for (const auto& [box, lower, upper, axis] : openings) {
                if (lower != RoomId::outside) visit(graph.rooms[indexOf(lower)], 2 * axis + 1, Portal{box, upper});
                if (upper != RoomId::outside) visit(graph.rooms[indexOf(upper)], 2 * axis, Portal{box, lower});
            }
        }
    };
    forEachSide([](Room& room, std::uint32_t face, const Portal&) { ++room.firstPortal[face]; });
    std::uint32_t count = 0;
    for (Room& room : graph.rooms) {
        for (std::uint32_t& first : room.firstPortal) first = count += first;
    }
    graph.portals.resize(count);
    forEachSide([&](Room& room, std::uint32_t face, const Portal& portal) {
        graph.portals[--room.firstPortal[face]] = portal;
    });
}

}  // namespace pvsbake
