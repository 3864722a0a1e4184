#include "bake/backs_advice.hpp"

#include <fmt/core.h>

#include <map>

#include "base/random.hpp"

namespace pvsbake {
namespace {

constexpr std::size_t kEyesForBacks = 256, kRaysForBacks = 8;
/// Of all level sight lines. In sound levels, cracks and ledges outside the walls give under a third of this.
constexpr double kManyBacks = 0.1;

/// Spread evenly over the floor that counts in the figures.
std::vector<Vec3> standingEyes(const Layout& layout, std::span<const CellTask> tasks, Random& random) {
    std::vector<std::pair<double, const AnyPolygon*>> floors;
    for (const CellTask& task : tasks) {
        if (!task.isStoodIn) continue;
        for (const FloorPiece& floor : task.region.floors)
            floors.emplace_back((floors.empty() ? 0 : floors.back().first) + areaOf(floor.polygon), &floor.polygon);
    }
    std::vector<Vec3> eyes;
    for (std::size_t i = 0; i < kEyesForBacks && !floors.empty(); ++i) {
        const double area = floors.back().first * (static_cast<double>(i) + 0.5) / kEyesForBacks;
        const AnyPolygon& floor =
            *std::ranges::partition_point(floors, [&](const auto& entry) { return entry.first < area; })->second;
        const Vec3 middle = middleOf(floor), corner = floor[random.below(floor.size())];
        Vec3& eye = eyes.emplace_back(middle + random.uniform() * (corner - middle));
        eye[layout.scene.upAxis] += (layout.cells.eyeLow + layout.cells.eyeHigh) / 2;
    }
    return eyes;
}

std::array<double, 9> keyOfCorners(const Corners& corners) {
    std::array<double, 9> key{};
    for (std::size_t i = 0; i < key.size(); ++i) key[i] = corners[i / 3][static_cast<Eigen::Index>(i % 3)];
    return key;
}

}  // namespace

std::vector<Advice> adviceOnBacks(const Layout& layout, std::span<const CellTask> tasks) {
    const Scene& scene = layout.scene;
    const auto isInDoubt = [](const Triangle& triangle) {
        return triangle.opaque && triangle.oneSided && triangle.mayShowBack;
    };
    if (std::ranges::none_of(scene.triangles, isInDoubt)) return {};
    Random random(1);
    std::map<std::array<double, 9>, std::size_t> hitsOn;
    double rays = 0, backs = 0;
    for (const Vec3& eye : standingEyes(layout, tasks, random)) {
        for (std::size_t i = 0; i < kRaysForBacks; ++i, ++rays) {
            Vec3 along = Vec3::Zero();
            for (const int turn : {1, 2}) along[(scene.upAxis + turn) % 3] = random.uniform(-1, 1);
            const auto hit = layout.opaque.cast(eye, along, std::numeric_limits<double>::max());
            if (!hit || !hit->isBack) continue;
            ++hitsOn[keyOfCorners(*hit->corners)];
            ++backs;
        }
    }
    if (backs <= kManyBacks * rays) return {};

    std::map<std::uint32_t, std::size_t> hitsOnObject;
    backs = 0;
    for (const Triangle& triangle : scene.triangles) {
        const auto hits = isInDoubt(triangle) ? hitsOn.find(keyOfCorners(scene.corners(triangle))) : hitsOn.end();
        if (hits == hitsOn.end()) continue;
        hitsOnObject[triangle.object] += hits->second;
        backs += static_cast<double>(std::exchange(hits->second, 0));
    }
    if (backs <= kManyBacks * rays) return {};
    Advice advice{"backs", {}};
    for (const auto& [object, hits] : hitsOnObject) advice.objects.push_back(object);
    std::ranges::stable_sort(advice.objects, std::greater(),
                             [&](std::uint32_t object) { return hitsOnObject[object]; });
    advice.message = fmt::format(
        "{}: {:.0f}% of players' sight lines meet the backs of these faces, which hide nothing from there, since most "
        "engines do not draw backs; if yours does, name them with --two-sided, and otherwise flip them",
        listedObjects(scene, advice.objects), 100 * backs / rays);
    return {advice};
}

}  // namespace pvsbake
