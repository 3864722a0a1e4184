#pragma once

// What counts as closed. A point is closed if it lies in the cover of an opaque triangle: the triangle thickened by
// less than half the gap. Everything else is open, however thin the polygon that holds it, so slicing an opening by
// any number of planes cannot close it, while cracks, T-junctions and small steps between triangles are sealed.

#include <optional>
#include <span>
#include <vector>

#include "geometry/polygon.hpp"
#include "space/tolerance.hpp"

namespace pvsbake {

class Cover {
public:
    /// None for a triangle too thin to have a trustworthy plane. Hiding nothing is the safe side.
    [[nodiscard]] static std::optional<Cover> of(const Corners& triangle, Tolerance tolerance);

    [[nodiscard]] const Corners& corners() const { return corners_; }
    [[nodiscard]] const Plane& plane() const { return sides_[0]; }
    [[nodiscard]] const Box& bounds() const { return bounds_; }

    /// Whether `point` is inside by more than rounding could undo.
    [[nodiscard]] bool holds(const Vec3& point) const;
    /// Appends the convex parts of `polygon` that lie outside. If that is all of it, appends nothing and returns false.
    bool subtractFrom(const Polygon& polygon, std::vector<Polygon>& rest) const;

private:
    Corners corners_;
    Box bounds_;
    double reach_ = 0;
    /// Planes that touch the triangle and face inward. The cover ends `reach_` behind each.
    boost::container::small_vector<Plane, 8> sides_;
};

using Covers = std::span<const Cover* const>;

/// Whether any point of `polygon` is outside all of `covers`. When in doubt, true.
[[nodiscard]] bool isOpen(const Polygon& polygon, Covers covers);

/// Appends convex parts of `polygon`, which is flat along `axis`, that hold all its open points.
void appendOpenParts(const Polygon& polygon, int axis, Covers covers, std::vector<Polygon>& parts);

}  // namespace pvsbake
