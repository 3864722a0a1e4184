#pragma once

#include <cstdint>
#include <optional>

#include "geometry/vec.hpp"

namespace pvsbake::shield {

using LatticePoint = Eigen::Matrix<std::int64_t, 3, 1>;
using LatticeBox = Eigen::AlignedBox<std::int64_t, 3>;
using LatticeTriangle = std::array<LatticePoint, 3>;
/// Holds any 3 x 3 determinant of differences of lattice points.
using Wide = __int128;

/// Integer coordinates, in which signs of determinants are exact. A step is about 2^-37 of the domain's width.
class Lattice {
public:
    explicit Lattice(const Box& domain);

    /// The nearest lattice point. `point` must lie in the domain.
    [[nodiscard]] LatticePoint snap(const Vec3& point) const;
    /// Nothing if the box is empty or many times farther out than the domain.
    [[nodiscard]] std::optional<LatticeBox> snap(const Box& box) const;

private:
    Vec3 centre_ = Vec3::Zero();
    double stepsPerUnit_ = 1;
};

[[nodiscard]] inline int signOf(Wide value) { return static_cast<int>(value > 0) - static_cast<int>(value < 0); }

/// The paper's s(a, b, c, d), as the sign of (ab x ac) . ad.
[[nodiscard]] inline int orientation(const LatticePoint& a, const LatticePoint& b, const LatticePoint& c,
                                     const LatticePoint& d) {
    const LatticePoint u = b - a, v = c - a, w = d - a;
    return signOf((Wide{u.y()} * v.z() - Wide{u.z()} * v.y()) * w.x() +
                  (Wide{u.z()} * v.x() - Wide{u.x()} * v.z()) * w.y() +
                  (Wide{u.x()} * v.y() - Wide{u.y()} * v.x()) * w.z());
}

enum class Stab { misses, stabs, grazes };

/// The paper's STAB, from five determinants. `grazes` is every case that a zero leaves open.
[[nodiscard]] Stab stab(const LatticePoint& from, const LatticePoint& to, const LatticeTriangle& triangle);

}  // namespace pvsbake::shield
