#pragma once

// What counts as closed. A point is closed if it lies in the cover of an opaque triangle, which reaches less than half
// the gap. Everything else is open, however thin the polygon that holds it, so slicing an opening by any number of
// planes cannot close it, while cracks, T-junctions and small steps between triangles are sealed.

#include <span>

#include "geometry/box_hierarchy.hpp"
#include "scene/scene.hpp"
#include "space/cover.hpp"

namespace pvsbake {

/// A convex part of a polygon, and an open point in it.
struct OpenPart {
    Polygon polygon;
    Vec3 point;
    bool isSure = true;  ///< Otherwise the search gave up, and the part only counts as open.
};

/// Which covers shape the open parts of a polygon.
enum class Shaping {
    flatCovers,  ///< Those that lie along it.
    allCovers    ///< No triangle runs through a part, or could pinch off a corner of it.
};

/// The opaque triangles in and around one tile.
class Obstacles {
public:
    /// Takes the opaque ones among `triangles`.
    Obstacles(const Scene& scene, std::span<const std::uint32_t> triangles, Tolerance tolerance);

    [[nodiscard]] std::span<const Cover> covers() const { return covers_; }
    [[nodiscard]] Tolerance tolerance() const { return tolerance_; }

    [[nodiscard]] bool isOpen(const Vec3& point, const Reach& reach) const;
    /// Parts that hold all the open points of `polygon`, which is square to `normal`.
    [[nodiscard]] std::vector<OpenPart> openParts(const Polygon& polygon, const Vec3& normal, const Reach& reach,
                                                  Shaping shaping) const;
    /// About how wide the air is where it is roomiest in `part`, up to `most`.
    [[nodiscard]] double widthOf(const OpenPart& part, double most) const;
    /// None if the straight way between two open points has the tolerance's clearance. Otherwise a plane that parts
    /// them along something that is in the way.
    [[nodiscard]] std::optional<Plane> planeBetween(const Vec3& from, const Vec3& to) const;

private:
    /// Calls `visit(number)` for the covers whose own bounds, and those above them, pass `test`, until it returns true.
    template <class Test, class Visit>
    bool find(const Test& test, const Visit& visit, std::uint32_t at = 0) const;

    Tolerance tolerance_;
    std::vector<Cover> covers_;
    std::vector<Box> bounds_;  ///< Of each cover, with half the gap to spare.
    BoxHierarchy hierarchy_;
};

}  // namespace pvsbake
