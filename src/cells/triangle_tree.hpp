#pragma once

#include <optional>
#include <span>
#include <vector>

#include "geometry/vec.hpp"

namespace pvsbake {

/// Box and ray queries on triangles, in plain doubles, so that they are alike on every machine, as Embree's are not.
/// Each triangle is asked about only a few times, so the tree is the quickest kind to build: Morton order, as in
/// Lauterbach et al., "Fast BVH Construction on GPUs".
class TriangleTree {
public:
    struct Hit {
        double distance;  ///< In lengths of the ray's direction.
        bool isBack;
        const Corners* corners;  ///< Among triangles().
    };

    TriangleTree() = default;
    explicit TriangleTree(const std::vector<Corners>& triangles);

    /// Neighbours are mostly in sequence.
    [[nodiscard]] std::span<const Corners> triangles() const { return triangles_; }

    /// Calls `visit(corners)` for each triangle whose bounds touch `box` until it returns true, and says whether it
    /// did.
    template <class Visit>
    bool findAny(const Box& box, const Visit& visit) const {
        return walk([&](const Box& bounds) { return boxesTouch(bounds, box); },
                    [&](const Corners& corners) { return boxesTouch(boundsOf(corners), box) && visit(corners); });
    }

    /// The first triangle on the ray, no farther than `most`.
    [[nodiscard]] std::optional<Hit> cast(const Vec3& from, const Vec3& along, double most) const;
    /// The same for one triangle.
    [[nodiscard]] static std::optional<Hit> castAt(const Corners& corners, const Vec3& from, const Vec3& along,
                                                   double most);

private:
    struct Node {
        Box bounds;
        std::uint32_t end;           ///< The node after its subtree.
        std::uint32_t first, count;  ///< A leaf's triangles; none otherwise.
    };

    template <class Enters, class Visit>
    bool walk(const Enters& enters, const Visit& visit) const {
        for (std::size_t at = 0; at < nodes_.size();) {
            const Node& node = nodes_[at];
            if (!enters(node.bounds)) {
                at = node.end;
                continue;
            }
            for (const Corners& corners : triangles().subspan(node.first, node.count)) {
                if (visit(corners)) return true;
            }
            ++at;
        }
        return false;
    }

    using Keys = std::vector<std::pair<std::uint64_t, std::uint32_t>>;
    Box add(const Keys& keys, std::uint32_t first, std::uint32_t end);

    std::vector<Corners> triangles_;
    std::vector<Node> nodes_;
};

}  // namespace pvsbake
