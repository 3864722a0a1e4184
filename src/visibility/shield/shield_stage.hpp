#pragma once

#include <memory>
#include <string>

#include "occluders/ranking.hpp"
#include "visibility/shield/targets.hpp"

namespace pvsbake {

struct ShieldSettings {
    /// One of occluders::metricNames().
    std::string metric = "umbra";
    /// How many of the best-ranked objects ShieldTester tries for each cell. Twice as many are ranked. 0 does nothing.
    std::uint32_t occluders = 6;
    /// What each cell may spend for each of those occluders, in the units of shield::Finding::work.
    std::uint64_t workPerOccluder = 2000;
    /// A test gives up after visiting this many triangles.
    std::uint64_t trianglesPerTest = 128;
    /// What each cell may spend however few its occluders are.
    std::uint64_t leastWork = 0;
    /// In scene units. An object this near to something that can be seen stays, such as a poster just inside its wall.
    double gap = 0;

    /// The defaults above suit a stage that follows the sweep; these suit `--method shield`.
    [[nodiscard]] static ShieldSettings withoutSweep() {
        return {.occluders = 1024, .workPerOccluder = 4000, .trianglesPerTest = 4096, .leastWork = 8'000'000};
    }
};

/// What one call cost. Times are the calling thread's processor time.
struct ShieldCost {
    double rankSeconds = 0;
    double shieldSeconds = 0;
    bool ranOut = false;  ///< The allowance ended before the tests did, and the rest was left visible.
};

/// The bake's `rank` and `shield` stages: for one view cell, rank a shortlist of occluders, then let ShieldTester try
/// the best against a hierarchy of target cells.
///
/// Const once made, and shared by all threads. A result depends on the arguments of its own call alone, never on the
/// worker or on earlier calls; with the stencil metric it depends on the OpenGL driver too.
class ShieldStage {
public:
    /// Scratch space for one thread. The stage must outlive it.
    class Worker {
    public:
        explicit Worker(const ShieldStage& stage) : tester_(stage.surface_) {}

    private:
        friend ShieldStage;
        shield::ShieldTester tester_;
        shield::TargetCells cells_;
    };

    /// `scene` must outlive the stage. Make and destroy it on the main thread. Throws Error for an unknown metric, and
    /// for the stencil metric where there is no OpenGL.
    ShieldStage(const Scene& scene, const ShieldSettings& settings);

    /// Removes from `visible`, a sorted list of objects, those proved hidden from every point of `cell`. Occluders are
    /// chosen among the same list. Objects marked `alwaysVisible` stay.
    ShieldCost trim(Worker& worker, const Box& cell, std::vector<std::uint32_t>& visible) const;

    /// The same for any boxes: `visible` is a sorted list of numbers in `targets`, and occluders are chosen among the
    /// objects in `candidates`, such as the cell's PVS. A box hidden from the cell hides the cell from itself too, so
    /// a pair of view cells may be dropped if either one's call removes the other.
    ShieldCost trimBoxes(Worker& worker, const Box& cell, std::span<const std::uint32_t> candidates,
                         const shield::Targets& targets, std::vector<std::uint32_t>& visible) const;

    /// What the constructor cost, to be added to the stages' times.
    [[nodiscard]] const ShieldCost& setUpCost() const { return setUpCost_; }

private:
    const Scene& scene_;
    ShieldSettings settings_;
    Box core_;
    bool hasDoors_;
    ShieldCost setUpCost_;
    std::unique_ptr<occluders::Metric> metric_;
    occluders::Ranker ranker_;
    shield::Surface surface_;
    shield::Targets objects_;
};

}  // namespace pvsbake
