#include "space/box_facets.hpp"

#include <algorithm>

#include "scene/reach.hpp"

namespace pvsbake {
namespace {

/// Finds the rooms by the triangles themselves wherever a plane cuts their bounds, so no box pokes through a wall.
class BoxFacetMaker {
public:
    BoxFacetMaker(const Scene& scene, Tolerance tolerance, TileContents& contents)
        : scene_(scene),
          gap_(tolerance.gap),
          contents_(contents),
          near_(grown(contents.tile.box, gap_)),
          boxes_(contents.rooms.size()) {}

    void add(const TriangleRun& run) {
        const TileBsp& bsp = contents_.tile.bsp;
        const std::uint32_t object = run.object;
        if (run.first == run.end) return addSolid(bsp.root, run.bounds.intersection(near_), object);
        TileBsp::Link at = bsp.root;
        while (!TileBsp::isLeaf(at)) {
            const Spread spread = spreadOf(run.bounds, bsp.nodes[at].plane);
            if (spread.low <= gap_ && spread.high >= -gap_) break;
            at = spread.low > 0 ? bsp.nodes[at].front : bsp.nodes[at].back;
        }
        if (TileBsp::isLeaf(at) && contents_.tile.box.contains(grown(run.bounds, gap_))) {
            contents_.rooms[at & ~TileBsp::kLeaf].showsFronts = true;
            return addBox(at, {run.bounds, object, true});
        }
        for (std::uint32_t triangle = run.first; triangle < run.end; ++triangle) {
            const Corners corners = scene_.corners(scene_.triangles[triangle]);
            const Box bounds = boundsOf(corners);
            if (!near_.intersects(bounds)) continue;
            Polygon polygon(corners.begin(), corners.end());
            if (!near_.contains(bounds)) clip(polygon, near_);
            if (!polygon.empty()) addPolygon(at, polygon, object);
        }
    }

    /// Puts the boxes after each room's other facets.
    void finish() {
        std::vector<Facet> facets;
        for (std::size_t i = 0; i < boxes_.size(); ++i) {
            Room& room = contents_.rooms[i];
            const auto own = std::span(contents_.facets).subspan(room.firstFacet, room.endFacet - room.firstFacet);
            room.firstFacet = static_cast<std::uint32_t>(facets.size());
            facets.insert(facets.end(), own.begin(), own.end());
            for (const ObjectBox& entry : boxes_[i]) {
                const FloatBox box = toFloatBox(grown(entry.box, gap_));
                // No normal is farther than 2 from another.
                facets.push_back({box, {1, 0, 0}, box[0], 2, entry.object, entry.facesAir});
            }
            room.endFacet = static_cast<std::uint32_t>(facets.size());
        }
        facets.shrink_to_fit();
        contents_.facets = std::move(facets);
    }

private:
    struct ObjectBox {
        Box box;
        std::uint32_t object;
        bool facesAir;
    };

    void addPolygon(TileBsp::Link at, const Polygon& polygon, std::uint32_t object) {
        if (TileBsp::isLeaf(at)) return addBox(at, {boundsOf(polygon), object, false});
        const TileBsp::Node& node = contents_.tile.bsp.nodes[at];
        for (const auto& [side, link] :
             {std::pair(node.plane, node.front), std::pair(node.plane.flipped(), node.back)}) {
            const Plane limit{side.normal, side.offset - gap_};
            const Spread spread = spreadOf(polygon, limit);
            if (spread.low >= 0) {
                addPolygon(link, polygon, object);
            } else if (spread.high > 0) {
                Polygon part = polygon;
                clip(part, limit);
                if (!part.empty()) addPolygon(link, part, object);
            }
        }
    }

    void addSolid(TileBsp::Link at, const Box& box, std::uint32_t object) {
        if (TileBsp::isLeaf(at)) return addBox(at, {box, object, false});
        const TileBsp::Node& node = contents_.tile.bsp.nodes[at];
        const Spread spread = spreadOf(box, node.plane);
        if (spread.high >= -gap_) addSolid(node.front, box, object);
        if (spread.low <= gap_) addSolid(node.back, box, object);
    }

    /// Joins it to a box of the same object that it touches, or to the nearest once there are enough.
    void addBox(TileBsp::Link leaf, const ObjectBox& added) {
        constexpr std::ptrdiff_t kMostBoxes = 8;
        std::vector<ObjectBox>& boxes = boxes_[leaf & ~TileBsp::kLeaf];
        const auto end = std::find_if(boxes.rbegin(), boxes.rend(),
                                      [&](const ObjectBox& entry) { return entry.object != added.object; });
        const auto apart = [&](const ObjectBox& entry) { return entry.box.squaredExteriorDistance(added.box); };
        const auto nearest = std::ranges::min_element(boxes.rbegin(), end, {}, apart);
        if (nearest == end || (end - boxes.rbegin() < kMostBoxes && apart(*nearest) > 0)) return boxes.push_back(added);
        nearest->box.extend(added.box);
        nearest->facesAir |= added.facesAir;
    }

    const Scene& scene_;
    double gap_;
    TileContents& contents_;
    Box near_;
    std::vector<std::vector<ObjectBox>> boxes_;  ///< For each room.
};

}  // namespace

std::vector<TriangleRun> runsToBox(const Scene& scene, double longest) {
    constexpr std::uint32_t kMostInRun = 32;
    std::vector<TriangleRun> runs;
    for (std::uint32_t i = 0; i < scene.triangles.size(); ++i) {
        const Triangle& triangle = scene.triangles[i];
        if (triangle.likeness != Likeness::bounds) continue;
        const Box bounds = boundsOf(scene.corners(triangle));
        TriangleRun* const last = runs.empty() ? nullptr : &runs.back();
        if (last != nullptr && last->end == i && i - last->first < kMostInRun && last->object == triangle.object &&
            last->bounds.merged(bounds).sizes().maxCoeff() <= longest) {
            *last = {last->bounds.merged(bounds), triangle.object, last->first, i + 1};
        } else {
            runs.push_back({bounds, triangle.object, i, i + 1});
        }
    }
    for (const Triangle& triangle : scene.triangles) {
        if (triangle.bent == Bent::no || triangle.isOutlying) continue;
        if (triangle.bent == Bent::first || runs.empty() || runs.back().object != triangle.object ||
            runs.back().end > 0)
            runs.push_back({Box(), triangle.object});
        runs.back().bounds.extend(boundsOf(scene.corners(triangle)));
    }
    for (const auto& [object, box] : movingBoxesOf(scene)) runs.push_back({box, object});
    return runs;
}

void addBoxFacets(const Scene& scene, std::span<const TriangleRun> runs, Tolerance tolerance, TileContents& contents) {
    if (runs.empty()) return;
    BoxFacetMaker maker(scene, tolerance, contents);
    for (const TriangleRun& run : runs) maker.add(run);
    maker.finish();
}

}  // namespace pvsbake
