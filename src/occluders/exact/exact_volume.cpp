// The only user of CGAL in this folder, since it is slow to compile.

// GCC takes CGAL's empty functors for uninitialised.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <CGAL/Convex_hull_3/dual/halfspace_intersection_interior_point_3.h>
#include <CGAL/Exact_predicates_exact_constructions_kernel.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/convex_hull_3.h>

#include <optional>

#include "occluders/polytope.hpp"

namespace pvsbake::occluders {
namespace {

using Kernel = CGAL::Exact_predicates_exact_constructions_kernel;
using Point = Kernel::Point_3;
using Plane = Kernel::Plane_3;
using Vector = Kernel::Vector_3;
using Mesh = CGAL::Surface_mesh<Point>;

/// A point strictly inside every plane. The floating-point polytope nearly always has one; linear programming is slow.
std::optional<Point> innerPoint(const std::vector<Plane>& planes, const Polytope& estimate) {
    const auto isInside = [&](const Point& point) {
        return std::all_of(planes.begin(), planes.end(), [&](const Plane& p) { return p.has_on_negative_side(point); });
    };
    if (estimate.faceCount() > 0) {
        const Vec3 middle = estimate.middle();
        const Point guess(middle.x(), middle.y(), middle.z());
        if (isInside(guess)) return guess;
    }
    const auto solved = CGAL::halfspace_intersection_interior_point_3(planes.begin(), planes.end());
    if (solved && isInside(*solved)) return *solved;
    return std::nullopt;
}

}  // namespace

double exactVolume(const Box& box, std::span<const HalfSpace> limits) {
    std::vector<Plane> planes;
    const auto add = [&](const HalfSpace& h) {
        planes.emplace_back(h.normal.x(), h.normal.y(), h.normal.z(), -h.offset);
    };
    for (const HalfSpace& side : sidesOf(box)) add(side);
    for (const HalfSpace& limit : limits) add(limit);
    Polytope estimate;
    estimate.assign(box, limits);
    const std::optional<Point> origin = innerPoint(planes, estimate);
    if (!origin) return 0;

    // In the polar dual about `origin`, planes are points, and each facet of their hull is a corner of the polytope.
    std::vector<Point> duals;
    duals.reserve(planes.size());
    for (const Plane& plane : planes) {
        const Vector normal = plane.orthogonal_vector();
        duals.push_back(CGAL::ORIGIN + normal / -(normal * (*origin - CGAL::ORIGIN) + plane.d()));
    }
    Mesh hull;
    CGAL::convex_hull_3(duals.begin(), duals.end(), hull);
    std::vector<Vector> corners(hull.num_faces());
    for (const Mesh::Face_index facet : hull.faces()) {
        const Mesh::Halfedge_index edge = hull.halfedge(facet);
        const Plane dual(hull.point(hull.source(edge)), hull.point(hull.target(edge)),
                         hull.point(hull.target(hull.next(edge))));
        corners[facet] = dual.orthogonal_vector() / -dual.d();
    }
    Kernel::FT sum = 0;
    for (const Mesh::Vertex_index face : hull.vertices()) {
        std::vector<Vector> fan;
        for (const Mesh::Face_index corner : hull.faces_around_target(hull.halfedge(face)))
            fan.push_back(corners[corner]);
        for (std::size_t i = 2; i < fan.size(); ++i) sum += CGAL::determinant(fan[0], fan[i - 1], fan[i]);
    }
    const Kernel::FT volume = sum / 6;
    return std::abs(CGAL::to_double(volume.exact()));
}

}  // namespace pvsbake::occluders
