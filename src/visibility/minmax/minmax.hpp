#pragma once

// TAD, "Min Max Occlusion Volumes": an object is hidden if the volume around it falls behind the volume inside
// another. The article compares two rectangles on the screen, which holds for one eye. Here each side of the inner
// volume's outline is a plane that rests on the cell, so the same comparisons hold for every eye in it.
// docs/methods/minmax.md has the proof.

#include "occluders/blocker_tree.hpp"
#include "occluders/occludees.hpp"
#include "visibility/method.hpp"

namespace pvsbake {

class MinMaxMethod : public StatelessMethod {
public:
    /// `graph` must outlive the method. Each cell uses the `occluders` inner volumes that look largest.
    MinMaxMethod(const Scene& scene, const RoomGraph& graph, double cellSize, std::uint32_t occluders);

    void look(const Look& look) const override;

private:
    const RoomGraph& graph_;
    std::uint32_t occluders_;
    occluders::BlockerTree minVolumes_;
    occluders::Occludees maxVolumes_;
};

}  // namespace pvsbake
