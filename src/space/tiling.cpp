#include "space/tiling.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <numeric>

#include "space/box_facets.hpp"
#include "space/tree_of_boxes.hpp"

namespace pvsbake {
namespace {

/// A tile with more triangles is split without first finding out whether it needs to be.
constexpr std::size_t kFewTriangles = 48;
/// A tile with more opaque ones is split even below the least size, to bound the cost of its BSP.
constexpr std::ptrdiff_t kMostTriangles = 4096;
/// A tile may be one unit larger than the least for each so many units between it and the nearest eye.
constexpr double kDistancePerUnit = 8;
/// No triangle is chased through tiles this many times smaller than itself, which bounds their number.
constexpr double kTilesPerTriangle = 24;
/// A slanted wall is known to the sweep by its bounds, so even a convex room is kept to this many least tiles.
constexpr double kLoosestTile = 4;
/// A hollow shallower than this share of a tile is not worth resolving.
constexpr double kShallow = 0.1;
/// Nor are hollows behind less surface than this share of a least tile's face.
constexpr double kLittleWaste = 0.35;
/// A wall that covers this share of a box's section is cut along wherever it lies.
constexpr double kMostlyCovered = 0.5;
/// This share of a box, if empty, is cut off.
constexpr double kMuchEmpty = 0.4;

/// The part of a triangle that is near a box.
struct Item {
    std::uint32_t triangle;
    FloatBox bounds;
    float area;
};

struct Cut {
    int axis;
    double position;
};

class Tiler {
public:
    Tiler(const Scene& scene, std::span<const Box> eyeSpace, const GraphSettings& settings,
          const std::function<void(double)>& progress)
        : scene_(scene), settings_(settings), progress_(progress), eyeSpace_(treeOfBoxes(eyeSpace)) {}

    /// `share` is this box's part of the whole work.
    std::unique_ptr<TileTree> grow(const Box& box, std::vector<Item> items, std::vector<TriangleRun> runs,
                                   double share) const {
        auto node = std::make_unique<TileTree>();
        node->contents = surveyIfFinal(box, items);
        if (node->contents) {
            addBoxFacets(scene_, runs, settings_.tolerance, *node->contents);
            if (progress_) progress_(share);
            return node;
        }
        const Cut cut = chooseCut(box, items);
        node->axis = cut.axis;
        node->position = cut.position;
        std::array<Box, 2> halves{box, box};
        halves[0].max()[cut.axis] = halves[1].min()[cut.axis] = cut.position;
        std::array<std::vector<Item>, 2> parts{itemsNear(halves[0], cut.axis, items),
                                               itemsNear(halves[1], cut.axis, items)};
        std::array<std::vector<TriangleRun>, 2> partRuns{runsNear(halves[0], runs), runsNear(halves[1], runs)};
        const bool worthThreads = items.size() + runs.size() > 16;
        items = std::vector<Item>();  // Frees them before going deeper.
        runs = std::vector<TriangleRun>();
        const double lower =
            static_cast<double>(parts[0].size() + 1) / static_cast<double>(parts[0].size() + parts[1].size() + 2);
        const auto growLower = [&] {
            node->children[0] = grow(halves[0], std::move(parts[0]), std::move(partRuns[0]), share * lower);
        };
        const auto growUpper = [&] {
            node->children[1] = grow(halves[1], std::move(parts[1]), std::move(partRuns[1]), share * (1 - lower));
        };
        if (worthThreads) {
            tbb::parallel_invoke(growLower, growUpper);
        } else {
            growLower();
            growUpper();
        }
        return node;
    }

    std::optional<Item> itemIn(const Box& box, std::uint32_t triangle) const {
        const Corners corners = cornersOf(triangle);
        Polygon polygon(corners.begin(), corners.end());
        clip(polygon, box);
        if (polygon.empty()) return std::nullopt;
        return Item{triangle, toFloatBox(boundsOf(polygon)), static_cast<float>(areaOf(polygon))};
    }

private:
    Corners cornersOf(std::uint32_t triangle) const { return scene_.corners(scene_.triangles[triangle]); }

    std::vector<Item> itemsNear(const Box& box, int axis, const std::vector<Item>& items) const {
        // Lifted and widened, a sliver reaches this far.
        const Box near = grown(box, 3 * settings_.tolerance.gap);
        std::vector<Item> kept;
        for (const Item& item : items) {
            const Box bounds = toBox(item.bounds);
            if (bounds.min()[axis] >= near.min()[axis] && bounds.max()[axis] <= near.max()[axis]) {
                kept.push_back(item);
            } else if (bounds.intersects(near)) {
                if (const std::optional<Item> part = itemIn(near, item.triangle)) kept.push_back(*part);
            }
        }
        return kept;
    }

    std::vector<TriangleRun> runsNear(const Box& box, const std::vector<TriangleRun>& runs) const {
        const Box near = grown(box, settings_.tolerance.gap);
        std::vector<TriangleRun> kept;
        std::ranges::copy_if(runs, std::back_inserter(kept),
                             [&](const TriangleRun& run) { return run.bounds.intersects(near); });
        return kept;
    }

    /// Whether the item is opaque and reaches into the box, rather than lying on its faces.
    bool blocksIn(const Box& box, const Item& item) const {
        return scene_.triangles[item.triangle].opaque &&
               grown(box, -settings_.tolerance.gap).intersects(toBox(item.bounds));
    }

    /// Whether the box is within `least` for its distance from the eyes, or has nothing in it worth resolving.
    bool isSmallEnough(const Box& box, const std::vector<Item>& items, double least) const {
        const double size = box.sizes().maxCoeff();
        if (size <= least) return true;
        const bool resolvesAny = std::any_of(items.begin(), items.end(), [&](const Item& item) {
            return blocksIn(box, item) &&
                   boundsOf(cornersOf(item.triangle)).sizes().maxCoeff() < kTilesPerTriangle * size;
        });
        const Box reach = grown(box, (size - least) * kDistancePerUnit);
        return !resolvesAny || !touchesAny(eyeSpace_, reach);
    }

    std::unique_ptr<TileContents> surveyIfFinal(const Box& box, const std::vector<Item>& items) const {
        const auto isOpaque = [&](const Item& item) { return scene_.triangles[item.triangle].opaque; };
        if (std::ranges::count_if(items, isOpaque) > kMostTriangles &&
            box.sizes().maxCoeff() > settings_.leastTile / 16)
            return nullptr;
        const bool smallEnough = isSmallEnough(box, items, settings_.leastTile);
        if (!smallEnough && items.size() > kFewTriangles) return nullptr;
        if (!isSmallEnough(box, items, kLoosestTile * settings_.leastTile)) return nullptr;
        std::vector<std::uint32_t> triangles(items.size());
        std::transform(items.begin(), items.end(), triangles.begin(), [](const Item& item) { return item.triangle; });
        TileSurvey survey(scene_, settings_, box, triangles);
        const double least = settings_.leastTile, depth = kShallow * std::max(2 * least, box.sizes().maxCoeff());
        if (!smallEnough && survey.wastedArea(depth) > least * least * kLittleWaste) return nullptr;
        return std::make_unique<TileContents>(std::move(survey).finish());
    }

    /// Prefers an axis-aligned wall that covers most of the box's section, then one near the middle, then the middle.
    Cut chooseCut(const Box& box, const std::vector<Item>& items) const {
        struct Wall {
            int axis;
            double position, area;
        };
        const Box interior = grown(box, -10 * settings_.tolerance.gap);
        std::vector<Wall> walls;
        Box occupied;
        for (const Item& item : items) {
            if (!blocksIn(box, item)) continue;
            occupied.extend(toBox(item.bounds));
            const Box whole = boundsOf(cornersOf(item.triangle));
            int axis = 0;
            if (whole.sizes().minCoeff(&axis) > settings_.tolerance.touch()) continue;
            const double position = whole.min()[axis];
            if (position > interior.min()[axis] && position < interior.max()[axis]) {
                walls.push_back({axis, position, item.area});
            }
        }
        std::stable_sort(walls.begin(), walls.end(), [](const Wall& a, const Wall& b) {
            return std::pair(a.axis, a.position) < std::pair(b.axis, b.position);
        });

        const Vec3 sizes = box.sizes();
        int longest = 0;
        sizes.maxCoeff(&longest);
        Cut best{longest, box.center()[longest]};
        double bestScore = 0;
        for (std::size_t i = 0; i < walls.size();) {
            const Wall& first = walls[i];
            double area = 0;
            for (; i < walls.size() && walls[i].axis == first.axis &&
                   walls[i].position <= first.position + settings_.tolerance.touch();
                 ++i) {
                area += walls[i].area;
            }
            const double covered = std::min(area * sizes[first.axis] / box.volume(), 1.0);
            const double centred = 1 - std::abs(first.position - box.center()[first.axis]) * 2 / sizes[first.axis];
            const bool halves = sizes[first.axis] > 0.7 * sizes[longest] && centred > 0.5;
            // Among equal walls the middle one keeps the tree shallow.
            // A large box stays whole in its thinner directions, so that its node makes a plump coarse tile.
            const bool mayBeSliced =
                sizes[longest] <= kLoosestTile * settings_.leastTile || sizes[first.axis] > sizes[longest] / 2;
            const double score = covered >= kMostlyCovered && mayBeSliced ? 1 + covered + 0.1 * centred
                                 : halves                                 ? covered * centred
                                                                          : 0;
            if (score > bestScore) {
                bestScore = score;
                best = {first.axis, first.position};
            }
        }
        if (bestScore >= 1 || occupied.isEmpty()) return best;

        // Empty space is cheapest in one piece.
        double mostEmpty = kMuchEmpty;
        for (int axis = 0; axis < 3; ++axis) {
            if (sizes[axis] <= settings_.leastTile) continue;
            for (const auto& [position, empty] :
                 {std::pair(occupied.min()[axis], occupied.min()[axis] - box.min()[axis]),
                  std::pair(occupied.max()[axis], box.max()[axis] - occupied.max()[axis])}) {
                if (empty > mostEmpty * sizes[axis] && position > interior.min()[axis] &&
                    position < interior.max()[axis]) {
                    mostEmpty = empty / sizes[axis];
                    best = {axis, position};
                }
            }
        }
        return best;
    }

    const Scene& scene_;
    const GraphSettings& settings_;
    const std::function<void(double)>& progress_;
    detail::BoundsTree eyeSpace_;
};

}  // namespace

std::unique_ptr<TileTree> splitIntoTiles(const Scene& scene, const Box& bounds, std::span<const Box> eyeSpace,
                                         const GraphSettings& settings, const std::function<void(double)>& progress) {
    const Tiler tiler(scene, eyeSpace, settings, progress);
    std::vector<Item> items;
    items.reserve(static_cast<std::size_t>(std::ranges::count(scene.triangles, Likeness::full, &Triangle::likeness)));
    for (std::uint32_t triangle = 0; triangle < scene.triangles.size(); ++triangle) {
        if (scene.triangles[triangle].likeness != Likeness::full) continue;
        if (const std::optional<Item> item = tiler.itemIn(bounds, triangle)) items.push_back(*item);
    }
    std::vector<TriangleRun> runs = runsToBox(scene, settings.leastTile / 4);
    std::erase_if(runs, [&](const TriangleRun& run) { return !run.bounds.intersects(bounds); });
    return tiler.grow(bounds, std::move(items), std::move(runs), 1);
}

}  // namespace pvsbake
