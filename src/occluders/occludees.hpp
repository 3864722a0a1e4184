#pragma once

#include "geometry/box_hierarchy.hpp"
#include "occluders/shadow_volume.hpp"
#include "scene/scene.hpp"

namespace pvsbake::occluders {

/// A box around each object, turned to fit it, with the gap to spare. Any number of threads may use it.
class Occludees {
public:
    Occludees(const Scene& scene, double gap);

    /// Sets `seen` to 1 for each object whose box is not in shadow. A box may be halved `halvings` times over, with
    /// each part in a different volume; with 0, one volume must hold it all.
    void markUnshaded(std::span<const ShadowVolume> volumes, int halvings, std::span<std::uint8_t> seen) const;

    [[nodiscard]] const Box& bounds() const { return tree_.nodes[0].bounds; }

private:
    class Search;

    std::vector<TurnedBox> boxes_;
    BoxHierarchy tree_;
};

}  // namespace pvsbake::occluders
