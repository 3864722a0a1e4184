#include "pieces/find_cuts.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/parallel_sort.h>

#include "geometry/bounds.hpp"

namespace pvsbake {
namespace {

/// An object with fewer triangles, or a shorter one, stays whole.
constexpr std::size_t kLeastTrianglesToCut = 96;
constexpr double kLeastMetresToCut = 4, kLeastMetresOfPart = 1;
/// How likely a box is to be seen is taken from its volume, once it is this much larger each way.
constexpr double kRoomMetres = 3;
/// A cut must save this many triangles where its whole may be seen. A larger scene than the usual one asks for more, so
/// that its pieces grow slower than its triangles.
constexpr double kLeastSaving = 32, kUsualTriangles = 100'000;
/// A cut inside a wall, of up to this thickness, that fills the box saves this share more.
constexpr double kWallMetres = 0.6, kSavingOfWall = 0.3;
/// A cut keeps this share of the object's size from each triangle's middle, so that vertices of 16 bits are sorted
/// alike. Where there is no such gap, it keeps clear of what single precision may change.
constexpr double kRoundingOf16Bits = 3e-5, kRoundingOfFloats = 1e-6;

using Directions = std::array<std::array<float, 3>, 3>;

/// The up axis, and the two level directions along which most wall lies.
Directions directionsOfWalls(const Scene& scene) {
    constexpr int kSectors = 90;
    const int east = (scene.upAxis + 1) % 3, north = (scene.upAxis + 2) % 3;
    struct Sector {
        double area = 0;
        Vec2 largest = Vec2::Zero();
    };
    std::array<Sector, kSectors> sectors{};
    for (const Triangle& triangle : scene.triangles) {
        if (!triangle.opaque) continue;
        const Vec3 normal = areaNormal(scene.corners(triangle));
        Vec2 level(normal[east], normal[north]);
        if (std::abs(normal[scene.upAxis]) >= 0.02 * level.norm()) continue;
        // Quarter turns bring it within an eighth of a turn of east. No sine is taken, since machines round it apart.
        if (std::abs(level.y()) > std::abs(level.x())) level = {level.y(), -level.x()};
        if (level.x() < 0) level = -level;
        Sector& sector =
            sectors.at(static_cast<std::size_t>(std::lround((level.y() / level.x() + 1) * kSectors / 2) % kSectors));
        sector.area += level.norm();
        if (level.norm() > sector.largest.norm()) sector.largest = level;
    }
    const Sector& most = *std::ranges::max_element(sectors, {}, &Sector::area);
    const bool isTurned = most.area > 2 * sectors[kSectors / 2].area;
    const Vec2 along = isTurned ? most.largest.normalized() : Vec2::UnitX();
    Directions directions{};
    const auto set = [&](std::size_t direction, int axis, double value) {
        directions.at(direction).at(static_cast<std::size_t>(axis)) = static_cast<float>(value + 0.0);
    };
    set(0, east, along.x());
    set(0, north, along.y());
    set(1, east, -along.y());
    set(1, north, along.x());
    set(2, scene.upAxis, 1);
    return directions;
}

/// Cuts one object. Its triangles are kept sorted along each of the three directions.
class Cutter {
public:
    Cutter(const Scene& scene, const Directions& directions, std::span<const std::uint32_t> triangles)
        : directions_(directions),
          metre_(scene.fromMetres(1)),
          leastSaving_(kLeastSaving *
                       std::sqrt(std::max(1.0, static_cast<double>(scene.triangles.size()) / kUsualTriangles))) {
        Box bounds;
        for (const std::uint32_t index : triangles) {
            add(scene.corners(scene.triangles[index]), scene.triangles[index].opaque);
            bounds.extend(boundsOf(scene.corners(scene.triangles[index])));
        }
        const double size = bounds.diagonal().norm();
        narrowGap_ = 2 * kRoundingOfFloats * (size + bounds.center().norm());
        wideGap_ = std::max(narrowGap_, 2 * kRoundingOf16Bits * size);
        tbb::parallel_for(std::size_t{0}, sorted_.size(), [&](std::size_t axis) {
            std::vector<Key>& keys = sorted_.at(axis);
            tbb::parallel_sort(keys.begin(), keys.end());
        });
        isBehind_.resize(triangles.size());
    }

    [[nodiscard]] std::vector<detail::Cut> cuts() { return cutsOf(0, items_.size(), 0); }

private:
    using FloatBounds = Eigen::AlignedBox3f;
    /// The middle of a triangle along a direction, and its place in `items_`.
    using Key = std::pair<double, std::uint32_t>;

    struct Item {
        FloatBounds box;        ///< Along the three directions.
        Eigen::Vector3f faces;  ///< Along each, its opaque area if it is square to that. Negative if it faces back.
    };
    struct Choice {
        double cost = std::numeric_limits<double>::infinity();
        std::size_t axis = 0, behind = 0;
    };

    void add(const Corners& corners, bool isOpaque) {
        const Vec3 normal = areaNormal(corners) / 2;
        const TriangleCorners points{toPoint(corners[0]), toPoint(corners[1]), toPoint(corners[2])};
        Item item{};
        for (int axis = 0; axis < 3; ++axis) {
            const std::array<float, 3>& stored = directions_.at(static_cast<std::size_t>(axis));
            const Vec3 direction(stored[0], stored[1], stored[2]);
            const Vec3 along(direction.dot(corners[0]), direction.dot(corners[1]), direction.dot(corners[2]));
            item.box.min()[axis] = static_cast<float>(along.minCoeff());
            item.box.max()[axis] = static_cast<float>(along.maxCoeff());
            const double area = direction.dot(normal);
            item.faces[axis] = isOpaque && std::abs(area) > 0.99 * normal.norm() ? static_cast<float>(area) : 0;
            sorted_.at(static_cast<std::size_t>(axis))
                .emplace_back(detail::middleAlong(stored, points), static_cast<std::uint32_t>(items_.size()));
        }
        items_.push_back(item);
    }

    [[nodiscard]] double exposureOf(const FloatBounds& box) const {
        return (box.sizes().cast<double>().array() / metre_ + kRoomMetres).prod();
    }

    /// Each cost is the triangles that are drawn where the whole may be seen.
    void tryCutsAlong(std::size_t axis, std::span<const Key> keys, const FloatBounds& whole,
                      std::array<Choice, 2>& best) const {
        const auto along = static_cast<Eigen::Index>(axis);
        const Vec3 sizes = whole.sizes().cast<double>();
        const double section = std::max(sizes[(along + 1) % 3] * sizes[(along + 2) % 3], metre_ * metre_);
        const double exposure = exposureOf(whole), thickness = kWallMetres * metre_;
        const auto count = static_cast<double>(keys.size());
        // For the triangles from each on: their exposure, and the area that faces forward and back.
        std::vector<std::array<double, 3>> rest(keys.size() + 1);
        FloatBounds box;
        for (std::size_t i = keys.size(); i-- > 0;) {
            const Item& item = items_[keys[i].second];
            const double area = item.faces[along];
            rest[i] = {exposureOf(box.extend(item.box)), rest[i + 1][1] + std::max(area, 0.0),
                       rest[i + 1][2] + std::max(-area, 0.0)};
        }
        box.setEmpty();
        for (std::size_t i = 1, low = 0, high = 0; i < keys.size(); ++i) {
            box.extend(items_[keys[i - 1].second].box);
            const double gap = keys[i].first - keys[i - 1].first, offset = keys[i].first - gap / 2;
            if (gap <= narrowGap_) continue;
            while (keys[low].first < offset - thickness) ++low;
            while (high < keys.size() && keys[high].first < offset + thickness) ++high;
            const double wall = std::min({rest[low][2] - rest[i][2], rest[i][1] - rest[high][1], section}) / section;
            const auto behind = static_cast<double>(i);
            const double cost = (behind * exposureOf(box) + (count - behind) * rest[i][0]) / exposure -
                                kSavingOfWall * wall * 2 * std::min(behind, count - behind);
            Choice& choice = best.at(gap > wideGap_ ? 0 : 1);
            if (cost < choice.cost) choice = {cost, axis, i};
        }
    }

    [[nodiscard]] std::optional<Choice> bestCutOf(std::size_t first, std::size_t count) const {
        FloatBounds whole;
        for (const Key& key : std::span(sorted_[0]).subspan(first, count)) whole.extend(items_[key.second].box);
        if (whole.sizes().maxCoeff() < kLeastMetresOfPart * metre_) return std::nullopt;
        std::array<Choice, 2> best;
        for (std::size_t axis = 0; axis < 3; ++axis)
            tryCutsAlong(axis, std::span(sorted_.at(axis)).subspan(first, count), whole, best);
        const auto savingOf = [&](const Choice& choice) { return static_cast<double>(count) - choice.cost; };
        if (savingOf(best[0]) >= std::max(leastSaving_, savingOf(best[1]) / 4)) return best[0];
        return savingOf(best[1]) >= leastSaving_ ? std::optional(best[1]) : std::nullopt;
    }

    std::vector<detail::Cut> cutsOf(std::size_t first, std::size_t count, int depth) {
        constexpr int kDeepest = 40;
        const std::optional<Choice> choice = depth < kDeepest ? bestCutOf(first, count) : std::nullopt;
        if (!choice) return {};
        const std::span<const Key> keys = std::span(sorted_.at(choice->axis)).subspan(first, count);
        const auto offset = static_cast<float>((keys[choice->behind - 1].first + keys[choice->behind].first) / 2);
        for (std::size_t i = 0; i < count; ++i) isBehind_[keys[i].second] = i < choice->behind ? 1 : 0;
        for (std::vector<Key>& all : sorted_) {
            const std::span<Key> own = std::span(all).subspan(first, count);
            std::stable_partition(own.begin(), own.end(), [&](const Key& key) { return isBehind_[key.second] != 0; });
        }

        std::vector<detail::Cut> back, front;
        tbb::parallel_invoke([&] { back = cutsOf(first, choice->behind, depth + 1); },
                             [&] { front = cutsOf(first + choice->behind, count - choice->behind, depth + 1); });
        back.insert(back.begin(), {directions_.at(choice->axis), offset, static_cast<std::uint32_t>(back.size() + 1)});
        back.insert(back.end(), front.begin(), front.end());
        return back;
    }

    const Directions& directions_;
    double metre_, leastSaving_;
    double wideGap_ = 0, narrowGap_ = 0;
    std::vector<Item> items_;
    std::array<std::vector<Key>, 3> sorted_;
    std::vector<std::uint8_t> isBehind_;
};

/// For each object its triangles, or none if it stays whole.
std::vector<std::vector<std::uint32_t>> trianglesToCut(const Scene& scene) {
    const std::vector<Box> bounds = objectBounds(scene);
    const std::vector<std::uint32_t> counts = objectTriangleCounts(scene);
    std::vector<bool> isCut(scene.objects.size());
    for (std::size_t i = 0; i < isCut.size(); ++i) {
        const Object& object = scene.objects[i];
        isCut[i] = counts[i] >= kLeastTrianglesToCut &&
                   bounds[i].sizes().maxCoeff() >= scene.fromMetres(kLeastMetresToCut) && !object.alwaysVisible &&
                   object.door.empty() && object.reach == 0 && !(object.node && object.node->staysWhole);
    }
    for (const LodModel& model : scene.models) {
        for (const std::vector<std::uint32_t>& level : model.levels) {
            for (const std::uint32_t triangle : level) isCut[scene.triangles[triangle].object] = false;
        }
    }
    std::vector<std::vector<std::uint32_t>> lists(isCut.size());
    for (std::uint32_t i = 0; i < scene.triangles.size(); ++i) {
        const Triangle& triangle = scene.triangles[i];
        if (isCut[triangle.object] && !triangle.isOutlying) lists[triangle.object].push_back(i);
    }
    return lists;
}

}  // namespace

Cutting findCuts(const Scene& scene) {
    const std::vector<std::vector<std::uint32_t>> lists = trianglesToCut(scene);
    Cutting cutting(lists.size());
    if (std::ranges::all_of(lists, &std::vector<std::uint32_t>::empty)) return cutting;
    const Directions directions = directionsOfWalls(scene);
    tbb::parallel_for(std::size_t{0}, lists.size(), [&](std::size_t object) {
        if (!lists[object].empty()) cutting[object] = Cutter(scene, directions, lists[object]).cuts();
    });
    return cutting;
}

}  // namespace pvsbake
