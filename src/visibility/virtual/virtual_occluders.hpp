#pragma once

// Virtual occluders for a region, as Schmalstieg's lecture "Visibility" gives them after Koltun, Chrysanthou and
// Cohen-Or. The lecture draws them as lines in plan; here they are rectangles in space. docs/methods/virtual.md has the
// proof.

#include "occluders/blocker_tree.hpp"
#include "occluders/metric.hpp"
#include "occluders/occludees.hpp"
#include "visibility/method.hpp"

namespace pvsbake {

class VirtualOccluderMethod : public StatelessMethod {
public:
    /// `scene` and `graph` must outlive the method. Each cell takes the `occluders` that look largest, and `metric`
    /// picks the seeds among them. Throws Error if the metric cannot be made.
    VirtualOccluderMethod(const Scene& scene, const RoomGraph& graph, double cellSize, std::uint32_t occluders,
                          std::string_view metric);

    void look(const Look& look) const override;

private:
    /// Places in `pieces`, best first.
    [[nodiscard]] std::vector<std::size_t> seedsAmong(std::span<const occluders::ConvexPiece* const> pieces,
                                                      const Box& cell) const;

    const Scene& scene_;
    const RoomGraph& graph_;
    std::uint32_t occluders_;
    std::unique_ptr<occluders::Metric> metric_;
    occluders::BlockerTree blockers_;
    occluders::Occludees occludees_;
};

}  // namespace pvsbake
