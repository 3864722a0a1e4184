#include "space/portals.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

#include "space/rectangles.hpp"

namespace pvsbake {
namespace {

/// A portal before it is filed under its two rooms. `lower` is on the side toward which `axis` falls.
struct Passage {
    static constexpr std::uint32_t kLeak = kLeakFace / 2;

    FloatBox box;
    RoomId lower, upper;
    std::uint32_t axis;  ///< Or kLeak.
    float width;
};

/// Finds the leaks of one tile, the openings in its upper faces, and those in lower faces that no other tile shares.
class PassageFinder {
public:
    PassageFinder(const RoomGraph& graph, const Scene& scene, const Tile& tile, const TileBorders& borders,
                  double leastTile)
        : graph_(graph), leastTile_(leastTile), obstacles_(scene, borders.triangles, graph.tolerance) {
        for (const Leak& leak : borders.leaks)
            passages.push_back(
                {leak.box, tile.room(leak.rooms[0]), tile.room(leak.rooms[1]), Passage::kLeak, leak.width});
        for (int axis = 0; axis < 3; ++axis) {
            Box face = tile.box;
            face.max()[axis] = face.min()[axis];
            if (face.min()[axis] == graph.bounds.min()[axis]) addFace(nullptr, &tile, face, axis);

            face.min()[axis] = face.max()[axis] = tile.box.max()[axis];
            if (face.max()[axis] == graph.bounds.max()[axis]) {
                addFace(&tile, nullptr, face, axis);
                continue;
            }
            graph.findTile(face, [&](const Tile& next) {
                const Box shared = face.intersection(next.box);
                if (next.box.min()[axis] == face.min()[axis] && (shared.sizes().array() > 0).count() == 2)
                    addFace(&tile, &next, shared, axis);
                return false;
            });
        }
    }

    std::vector<Passage> passages;
    std::uint64_t undecided = 0;

private:
    /// Either tile may be null: the outside.
    void addFace(const Tile* lower, const Tile* upper, const Box& face, int axis) {
        const auto cutUp = [&](const Tile* tile, const Polygon& polygon, const auto& visit) {
            if (tile == nullptr) return visit(RoomId::outside, polygon);
            tile->bsp.cutUp(tile->bsp.root, polygon, 0, [&](std::uint32_t leaf, const Polygon& part) {
                if (!graph_[tile->room(leaf)].isClosed) visit(tile->room(leaf), part);
            });
        };
        std::map<std::pair<RoomId, RoomId>, std::vector<OpenPart>> between;
        cutUp(lower, rectangleOf(face, axis), [&](RoomId below, const Polygon& part) {
            cutUp(upper, part, [&](RoomId above, const Polygon& piece) {
                for (OpenPart& open : obstacles_.openParts(piece, Vec3::Unit(axis), graph_.tolerance.betweenTiles(),
                                                           Shaping::flatCovers)) {
                    undecided += open.isSure ? 0 : 1;
                    between[{below, above}].push_back(std::move(open));
                }
            });
        });
        for (const auto& [rooms, parts] : between) addRectangles(rooms.first, rooms.second, axis, face, parts);
    }

    void addRectangles(RoomId lower, RoomId upper, int axis, const Box& face, std::span<const OpenPart> parts) {
        // A sweep pays for each rectangle, so they may waste this share of the face; or the larger share of two least
        // tiles' faces, if that is more. On a large face that share could hold a whole wall.
        constexpr double kWaste = 0.02, kWasteOfSmallFace = 0.08;
        const double section = sectionOfBox(toFloatBox(face)), smallness = 2 * leastTile_ * leastTile_ / section;
        std::vector<FloatBox> rectangles;
        for (const OpenPart& part : parts)
            appendBoxesAround(part.polygon, graph_.tolerance.gap, kWaste * section, rectangles);
        const double tolerable = std::max(kWaste, kWasteOfSmallFace * (smallness < 1 ? smallness : 1));
        mergeRectangles(rectangles, {.usual = 4, .most = 8, .tolerableWaste = tolerable});
        for (const FloatBox& rectangle : rectangles) {
            double width = 0;
            for (const OpenPart& part : parts) {
                if (width < graph_.wide && toBox(rectangle).intersects(boundsOf(part.polygon)))
                    width = std::max(width, obstacles_.widthOf(part, graph_.wide));
            }
            passages.push_back({rectangle, lower, upper, static_cast<std::uint32_t>(axis), floatAbove(width)});
        }
    }

    const RoomGraph& graph_;
    double leastTile_;
    Obstacles obstacles_;
};

}  // namespace

void connectRooms(RoomGraph& graph, const Scene& scene, std::span<const TileBorders> borders, double leastTile) {
    std::vector<std::vector<Passage>> byTile(graph.tiles.size());
    std::vector<std::uint64_t> undecided(byTile.size());
    tbb::parallel_for(std::size_t{0}, byTile.size(), [&](std::size_t i) {
        PassageFinder finder(graph, scene, graph.tiles[i], borders[i], leastTile);
        byTile[i] = std::move(finder.passages);
        undecided[i] = finder.undecided;
    });
    for (const std::uint64_t count : undecided) graph.fallbacks.openingsUndecided += count;

    // A counting sort by face: count, sum, then fill each face from its end, which leaves firstPortal right.
    const auto forEachSide = [&](const auto& visit) {
        for (const std::vector<Passage>& passages : byTile) {
            for (const auto& [box, lower, upper, axis, width] : passages) {
                const std::uint32_t upperFace = 2 * axis + (axis == Passage::kLeak ? 0 : 1);
                if (lower != RoomId::outside) visit(graph.rooms[indexOf(lower)], upperFace, Portal{box, upper, width});
                if (upper != RoomId::outside) visit(graph.rooms[indexOf(upper)], 2 * axis, Portal{box, lower, width});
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
