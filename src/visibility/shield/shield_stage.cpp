#include "visibility/shield/shield_stage.hpp"

#include <algorithm>

#include "base/assert.hpp"
#include "base/cpu_clock.hpp"
#include "scene/doors.hpp"
#include "scene/extent.hpp"
#include "scene/reach.hpp"

namespace pvsbake {
namespace {

shield::Targets objectTargets(const Scene& scene, double gap) {
    std::vector<Box> boxes = objectReaches(scene);
    for (Box& box : boxes) box = grown(box, gap);
    return shield::Targets(boxes);
}

}  // namespace

ShieldStage::ShieldStage(const Scene& scene, const ShieldSettings& settings)
    : scene_(scene),
      settings_(settings),
      core_(coreBoundsOf(scene)),
      hasDoors_(std::ranges::any_of(scene.objects, [](const Object& object) { return !object.door.empty(); })),
      metric_(timed(setUpCost_.rankSeconds, [&] { return makeMetric(settings.metric, occluders::Precision::quick); })),
      ranker_(timed(setUpCost_.rankSeconds, [&] { return occluders::Ranker(scene, occluders::Precision::quick); })),
      surface_(timed(setUpCost_.shieldSeconds, [&] { return shield::Surface(scene); })),
      objects_(timed(setUpCost_.shieldSeconds, [&] { return objectTargets(scene, settings.gap); })) {}

ShieldCost ShieldStage::trim(Worker& worker, const Box& cell, std::vector<std::uint32_t>& visible) const {
    PVSBAKE_ASSERT_SLOW(std::ranges::is_sorted(visible), "a PVS is in rising order");
    const std::vector<std::uint32_t> before = visible;
    const ShieldCost cost = trimBoxes(worker, cell, before, objects_, visible);
    if (visible.size() == before.size()) return cost;
    const std::ptrdiff_t kept = std::ssize(visible);
    std::ptrdiff_t next = 0;
    for (const std::uint32_t object : before) {
        if (next < kept && visible.begin()[next] == object) {
            ++next;
        } else if (scene_.objects[object].alwaysVisible) {
            visible.push_back(object);
        }
    }
    PVSBAKE_ASSERT(next == kept, "ShieldTester only takes objects away, and keeps their order");
    std::inplace_merge(visible.begin(), visible.begin() + kept, visible.end());
    return cost;
}

ShieldCost ShieldStage::trimBoxes(Worker& worker, const Box& cell, std::span<const std::uint32_t> candidates,
                                  const shield::Targets& targets, std::vector<std::uint32_t>& visible) const {
    ShieldCost cost;
    if (settings_.occluders == 0 || visible.empty()) return cost;
    timed(cost.shieldSeconds, [&] { worker.cells_.build(targets, visible); });

    std::vector<std::uint32_t> best;
    timed(cost.rankSeconds, [&] {
        // Shadow is worth something only where there are targets left to hide.
        const occluders::View view{cell, worker.cells_.bounds().intersection(core_.merged(cell)), scene_.fromMetres(1),
                                   scene_.upAxis};
        std::vector<std::uint32_t> standing;
        if (hasDoors_) {
            std::ranges::copy_if(candidates, std::back_inserter(standing),
                                 [&](std::uint32_t object) { return scene_.objects[object].door.empty(); });
        }
        best = ranker_.shortlist(cell, hasDoors_ ? standing : candidates, 2 * std::size_t{settings_.occluders});
        if (best.size() <= settings_.occluders) return;
        const std::vector<occluders::RankedObject> ranking = ranker_.rank(*metric_, view, best);
        best.resize(settings_.occluders);
        for (std::size_t i = 0; i < best.size(); ++i) best[i] = ranking[i].object;
    });

    timed(cost.shieldSeconds, [&] {
        const shield::Allowance allowance{
            std::max(settings_.leastWork, settings_.workPerOccluder * settings_.occluders), settings_.trianglesPerTest};
        cost.ranOut = !worker.cells_.trim(worker.tester_, surface_.lattice(), cell, surface_.select(best), allowance,
                                          targets, visible);
    });
    return cost;
}

}  // namespace pvsbake
