#include "space/portals.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

#include "space/tile_contents.hpp"

namespace pvsbake {
namespace {

/// A portal before it is filed under its two rooms. `lower` is on the side toward which `axis` falls.
struct Opening {
    FloatBox box;
    RoomId lower, upper;
    std::uint32_t axis;
};

/// Replaces `rectangles` by a few that hold them all.
void mergeRectangles(std::vector<Box>& rectangles, int axis) {
    constexpr std::size_t kMostRectangles = 3, kMostCompared = 16;
    constexpr double kTolerableWaste = 0.1;
    const auto area = [&](const Box& box) {
        return box.isEmpty() ? 0 : box.sizes()[(axis + 1) % 3] * box.sizes()[(axis + 2) % 3];
    };
    Box all;
    for (const Box& rectangle : rectangles) all.extend(rectangle);

    std::vector<Box> kept;
    const auto mergeBestPair = [&](bool must) {
        double leastWaste = std::numeric_limits<double>::infinity();
        std::size_t first = 0, second = 0;
        for (std::size_t j = 1; j < kept.size(); ++j) {
            for (std::size_t i = 0; i < j; ++i) {
                const double waste =
                    area(kept[i].merged(kept[j])) - area(kept[i]) - area(kept[j]) + area(kept[i].intersection(kept[j]));
                if (waste < leastWaste) std::tie(leastWaste, first, second) = std::tuple(waste, i, j);
            }
        }
        if (kept.size() < 2 || (!must && leastWaste > kTolerableWaste * area(all))) return false;
        kept[first].extend(kept[second]);
        kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(second));
        return true;
    };
    for (const Box& rectangle : rectangles) {
        kept.push_back(rectangle);
        if (kept.size() > kMostCompared) mergeBestPair(true);
    }
    while (mergeBestPair(kept.size() > kMostRectangles)) {
    }
    rectangles = kept;
}

/// Appends the openings in `face`. Either tile may be null: the outside.
void appendOpenings(const Tile* lower, const Tile* upper, const Box& face, int axis, Covers covers, double gap,
                    std::vector<Opening>& openings) {
    const auto cutUp = [](const Tile* tile, const Polygon& polygon, const auto& visit) {
        if (tile == nullptr) return visit(RoomId::outside, polygon);
        tile->bsp.cutUp(tile->bsp.root, polygon, 0,
                        [&](std::uint32_t leaf, const Polygon& part) { visit(tile->room(leaf), part); });
    };
    std::map<std::pair<RoomId, RoomId>, std::vector<Box>> between;
    std::vector<Polygon> parts;
    cutUp(lower, rectangleOf(face, axis), [&](RoomId below, const Polygon& part) {
        cutUp(upper, part, [&](RoomId above, const Polygon& piece) {
            parts.clear();
            appendOpenParts(piece, axis, covers, parts);
            for (const Polygon& open : parts) between[{below, above}].push_back(boundsOf(open));
        });
    });
    for (auto& [rooms, rectangles] : between) {
        mergeRectangles(rectangles, axis);
        for (const Box& rectangle : rectangles) {
            openings.push_back(
                {toFloatBox(grown(rectangle, gap)), rooms.first, rooms.second, static_cast<std::uint32_t>(axis)});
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
