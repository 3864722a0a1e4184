#pragma once

#include <algorithm>
#include <optional>

#include "occluders/outline.hpp"

namespace pvsbake::occluders {

/// A box with any axes.
struct TurnedBox {
    Vec3 centre;
    Eigen::Matrix3d halfSides;  ///< One in each column.

    [[nodiscard]] static TurnedBox of(const Box& box) { return {box.center(), (box.sizes() / 2).asDiagonal()}; }
};

enum class Overlap { none, maybe, whole };

/// A convex body of points that are hidden from every eye in a cell.
struct ShadowVolume {
    std::vector<HalfSpace> limits;

    [[nodiscard]] Overlap overlapOf(const TurnedBox& box) const {
        bool whole = true;
        for (const HalfSpace& limit : limits) {
            const double middle = limit.excess(box.centre);
            const double reach = (box.halfSides.transpose() * limit.normal).cwiseAbs().sum();
            if (middle > reach) return Overlap::none;
            whole = whole && middle <= -reach;
        }
        return whole ? Overlap::whole : Overlap::maybe;
    }

    /// Of the convex hull of `points`, moved by `origin`.
    [[nodiscard]] Overlap overlapOf(std::span<const Vec3> points, const Vec3& origin = Vec3::Zero()) const {
        bool whole = true;
        for (const HalfSpace& limit : limits) {
            const Spread spread = spreadOf(points, {limit.normal, -limit.excess(origin)});
            if (spread.low > 0) return Overlap::none;
            whole = whole && spread.high <= 0;
        }
        return whole ? Overlap::whole : Overlap::maybe;
    }

    [[nodiscard]] bool holds(const Vec3& point) const {
        return std::ranges::all_of(limits, [&](const HalfSpace& limit) { return limit.excess(point) <= 0; });
    }
};

/// The points p for which the convex solid with these faces meets the segment to p from each of `eyes`, and so from
/// each point of their hull. Unlike umbraLimits it does not ask which faces meet, so nothing depends on a mesh.
[[nodiscard]] std::optional<ShadowVolume> shadowOfSolid(std::span<const HalfSpace> faces, std::span<const Vec3> eyes);

/// The same for a polygon: its plane, then one square to that through each edge. None unless all of `eyes` are on one
/// side of it.
[[nodiscard]] std::optional<ShadowVolume> shadowOfPolygon(std::span<const HalfSpace> faces, std::span<const Vec3> eyes);

}  // namespace pvsbake::occluders
