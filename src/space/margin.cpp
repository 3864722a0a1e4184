#include "space/margin.hpp"

#include <map>

#include "base/assert.hpp"
#include "scene/doors.hpp"
#include "scene/reach.hpp"

namespace pvsbake {
namespace {

using OutlierBounds = std::map<std::uint32_t, Box>;

std::unique_ptr<TileTree> marginTile(const Box& box, const Box& outer, const OutlierBounds& outliers,
                                     const Scene& scene, const GraphSettings& settings) {
    auto node = std::make_unique<TileTree>();
    node->contents = std::make_unique<TileContents>(TileSurvey(scene, settings, box, {}).finish());
    std::vector<Facet>& facets = node->contents->facets;
    const double gap = settings.tolerance.gap;
    for (const auto& [object, bounds] : outliers) {
        const auto add = [&facets, gap, number = object](const Box& part) {
            // With no normal it faces every cell.
            facets.push_back({toFloatBox(grown(part, gap)), {}, -1, 0, number, false});
        };
        const Box reach = grown(bounds, gap);
        if (reach.intersects(box)) add(reach.intersection(box));
        for (int axis = 0; axis < 3; ++axis) {
            Box lower = box, upper = box;
            lower.max()[axis] = box.min()[axis];
            upper.min()[axis] = box.max()[axis];
            if (box.min()[axis] == outer.min()[axis] && reach.min()[axis] < outer.min()[axis]) add(lower);
            if (box.max()[axis] == outer.max()[axis] && reach.max()[axis] > outer.max()[axis]) add(upper);
        }
    }
    PVSBAKE_ASSERT(node->contents->rooms.size() == 1, "an empty tile is one room");
    node->contents->rooms[0].endFacet = static_cast<std::uint32_t>(facets.size());
    return node;
}

}  // namespace

std::unique_ptr<TileTree> addMargin(std::unique_ptr<TileTree> tree, const Box& inner, const Box& outer,
                                    const Scene& scene, const GraphSettings& settings) {
    OutlierBounds outliers;
    for (const Triangle& triangle : scene.triangles) {
        if (triangle.isOutlying) outliers[triangle.object].extend(boundsOf(scene.corners(triangle)));
    }
    for (const auto& [object, box] : movingBoxesOf(scene)) {
        if (!inner.contains(box)) outliers[object].extend(box);
    }
    // A door's gates show it only within the graph.
    for (const Door& door : doorsOf(scene)) {
        if (outer.contains(door.swing())) continue;
        for (const std::uint32_t object : door.objects) outliers[object].extend(door.swing());
    }
    Box filled = inner;
    // The tiles above and below come first, so that they touch the fewest sides of `outer`.
    for (int turn = 0; turn < 3; ++turn) {
        const int axis = (scene.upAxis + turn) % 3;
        for (const std::size_t side : {0U, 1U}) {
            auto node = std::make_unique<TileTree>();
            node->axis = axis;
            node->position = (side == 0 ? inner.min() : inner.max())[axis];
            Box box = filled;
            box.min()[axis] = side == 0 ? outer.min()[axis] : node->position;
            box.max()[axis] = side == 0 ? node->position : outer.max()[axis];
            filled.extend(box);
            node->children[side] = marginTile(box, outer, outliers, scene, settings);
            node->children[1 - side] = std::move(tree);
            tree = std::move(node);
        }
    }
    return tree;
}

}  // namespace pvsbake
