#pragma once

#include "visibility/shield/lattice.hpp"

namespace pvsbake::shield {

/// The paper's T: the faces of the convex hull of two boxes that belong to neither. They are 4, 6 or 8 flat
/// quadrilaterals in a ring. Face `i` lies between edges `i` and `i + 1`, and each edge joins the same corner of both
/// boxes. Edge 0 is the paper's e_AB. It is one of the highest, since a ray is likeliest to be clear up there, and
/// a clear ray ends the test at once.
class Tube {
public:
    /// How many different perturbations there are to try.
    static constexpr std::size_t kPerturbations = 3;

    struct Edge {
        LatticePoint from, to;
        int corner = 0;  ///< Bit `k` is set for the upper side along axis `k`.
    };

    /// Each side of each box first moves outward by its own fixed amount, under 2^-22 of the lattice's domain. That
    /// takes the tube off the grids that scenes are drawn on, and more than makes up for snapping to the lattice.
    /// Nothing if the boxes then meet, or have two sides exactly level.
    [[nodiscard]] static std::optional<Tube> between(const LatticeBox& a, const LatticeBox& b, int upAxis,
                                                     std::size_t perturbation);

    [[nodiscard]] const Edge& edge(std::size_t index) const { return edges_[index]; }
    [[nodiscard]] std::size_t next(std::size_t index) const { return index + 1 == size_ ? 0 : index + 1; }
    [[nodiscard]] std::size_t previous(std::size_t index) const { return (index == 0 ? size_ : index) - 1; }

    /// 1 outside the plane of `face`, -1 inside, 0 on it.
    [[nodiscard]] int side(std::size_t face, const LatticePoint& point) const {
        const LatticePoint& normal = normals_[face];
        const LatticePoint offset = point - edges_[face].from;
        return signOf(Wide{normal.x()} * offset.x() + Wide{normal.y()} * offset.y() + Wide{normal.z()} * offset.z());
    }

    [[nodiscard]] bool touchesEitherCell(const LatticeTriangle& triangle) const;

private:
    LatticeBox a_, b_;
    std::size_t size_ = 0;
    std::array<Edge, 8> edges_;
    std::array<LatticePoint, 8> normals_;
};

}  // namespace pvsbake::shield
