#include "space/seams.hpp"

#include <algorithm>

namespace pvsbake {
namespace {

/// The cosine past which two planes count as nearly parallel.
constexpr double kNearlyParallel = 0.99;

using Segment = std::array<Vec3, 2>;

/// Keeps what is no more than `slack` behind `plane`. False if nothing is.
bool clipSegment(Segment& segment, const Plane& plane, double slack) {
    const double first = plane.distance(segment[0]) + slack, second = plane.distance(segment[1]) + slack;
    if (first < 0 && second < 0) return false;
    if (first < 0 || second < 0)
        segment[first < 0 ? 0 : 1] = segment[0] + (segment[1] - segment[0]) * (first / (first - second));
    return true;
}

/// Whether a side that faces with the triangle and one that faces against it both come near it. No leaf is thin along
/// the triangle otherwise.
bool liesBetweenFlatSides(const Cover& cover, std::span<const Plane> sides, Tolerance tolerance) {
    std::array<bool, 2> near{};
    for (const Plane& side : sides) {
        const double cosine = side.normal.dot(cover.plane().normal);
        if (std::abs(cosine) > kNearlyParallel && spreadOf(cover.corners(), side).low < tolerance.gap)
            near[cosine > 0 ? 0 : 1] = true;
    }
    return near[0] && near[1];
}

/// The part of `edge` that lies along the leaf, whose flat sides are those nearly parallel to `flat`.
std::optional<Segment> partAlong(Segment edge, const Box& tile, std::span<const Plane> sides, const Plane& flat,
                                 Tolerance tolerance) {
    for (auto side = sides.rbegin(); side != sides.rend(); ++side) {
        // An edge in an upright side, such as an earlier seam, does not cross the leaf.
        const bool isFlat = std::abs(side->normal.dot(flat.normal)) > kNearlyParallel;
        if (!clipSegment(edge, *side, isFlat ? 2 * tolerance.snap() : -tolerance.snap())) return std::nullopt;
    }
    for (int axis = 0; axis < 3; ++axis) {
        if (!clipSegment(edge, Plane::across(axis, tile.min()[axis]), tolerance.snap()) ||
            !clipSegment(edge, Plane::across(axis, tile.max()[axis]).flipped(), tolerance.snap())) {
            return std::nullopt;
        }
    }
    return edge;
}

}  // namespace

std::optional<Plane> findSeam(const Box& tile, std::span<const Plane> sides, Covers covers, Tolerance tolerance) {
    for (const Cover* cover : covers) {
        if (!liesBetweenFlatSides(*cover, sides, tolerance)) continue;
        const Plane& flat = cover->plane();
        // The leaf's thickness at a point is its distance to the nearest side below and the nearest above.
        const auto thicknessAt = [&](const Vec3& point) {
            std::array<double, 2> nearest{tolerance.gap, tolerance.gap};
            for (const Plane& side : sides) {
                const double cosine = side.normal.dot(flat.normal);
                double& least = nearest[cosine > 0 ? 0 : 1];
                if (std::abs(cosine) > kNearlyParallel) least = std::min(least, side.distance(point));
            }
            return nearest[0] + nearest[1];
        };
        for (std::size_t i = 0; i < 3; ++i) {
            const Segment edge{cover->corners()[i], cover->corners()[(i + 1) % 3]};
            const std::optional<Segment> part = partAlong(edge, tile, sides, flat, tolerance);
            if (!part || ((*part)[1] - (*part)[0]).norm() < tolerance.snap()) continue;
            // With no thickness at all, it is the crease where two sides meet.
            const double thickness = std::max(thicknessAt((*part)[0]), thicknessAt((*part)[1]));
            if (thickness > 1e-4 * tolerance.gap && thickness < tolerance.cover()) {
                return Plane::through(edge[0], flat.normal.cross(edge[1] - edge[0]).normalized());
            }
        }
    }
    return std::nullopt;
}

}  // namespace pvsbake
