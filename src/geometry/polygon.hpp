#pragma once

#include <boost/container/small_vector.hpp>
#include <vector>

#include "geometry/vec.hpp"

namespace pvsbake {

struct Plane {
    Vec3 normal;  ///< Of length 1, toward the front.
    double offset;

    [[nodiscard]] static Plane through(const Vec3& point, const Vec3& normal) { return {normal, normal.dot(point)}; }
    [[nodiscard]] static Plane across(int axis, double position) { return {Vec3::Unit(axis), position}; }

    /// Positive in front.
    [[nodiscard]] double distance(const Vec3& point) const { return normal.dot(point) - offset; }
    [[nodiscard]] Plane flipped() const { return {-normal, -offset}; }
};

/// Flat and convex. It has at least three corners, or none.
using Polygon = boost::container::small_vector<Vec3, 8>;
/// The same with room of its own for any number of corners.
using AnyPolygon = boost::container::small_vector_base<Vec3>;

/// The least and the greatest signed distance from a plane.
struct Spread {
    double low, high;

    [[nodiscard]] bool within(double tolerance) const { return low >= -tolerance && high <= tolerance; }
};

template <class Points>
[[nodiscard, gnu::always_inline]] inline Spread spreadOf(const Points& points, const Plane& plane) {
    Spread spread{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
    for (const Vec3& point : points) {
        const double distance = plane.distance(point);
        spread = {std::min(spread.low, distance), std::max(spread.high, distance)};
    }
    return spread;
}

[[nodiscard]] Spread spreadOf(const Box& box, const Plane& plane);

/// Cuts `polygon` in two. Between them the parts cover it; a polygon in the plane goes to the front.
void split(const Polygon& polygon, const Plane& plane, Polygon& back, Polygon& front);
/// Keeps what is in front of `plane` or in it.
void clip(AnyPolygon& polygon, const Plane& plane);
/// Keeps what is in `box`.
void clip(Polygon& polygon, const Box& box);
/// What `polygon` has in `box`. The rest is appended to `outside`.
[[nodiscard]] Polygon partIn(Polygon polygon, const Box& box, std::vector<Polygon>& outside);

/// A box that is flat along `axis`, as a polygon.
[[nodiscard]] Polygon rectangleOf(const Box& flat, int axis);
/// Where `plane` cuts `box`.
[[nodiscard]] Polygon sectionOf(const Box& box, const Plane& plane);

[[nodiscard]] double areaOf(const AnyPolygon& polygon);
[[nodiscard]] Box boundsOf(const AnyPolygon& polygon);
/// The mean of the corners, which lies inside.
[[nodiscard]] Vec3 middleOf(const AnyPolygon& polygon);

}  // namespace pvsbake
