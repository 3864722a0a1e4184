#pragma once

// Rays in doubles that try every triangle, and share nothing with the bake.

#include <numbers>
#include <optional>

#include "scene/scene.hpp"

namespace pvsbake::test {

/// Moeller and Trumbore's test. Infinite for a miss.
inline double distanceTo(const Corners& triangle, const Vec3& eye, const Vec3& along) {
    const Vec3 first = triangle[1] - triangle[0], second = triangle[2] - triangle[0], offset = eye - triangle[0];
    const Vec3 p = along.cross(second), q = offset.cross(first);
    const double scale = first.dot(p), u = offset.dot(p) / scale, v = along.dot(q) / scale, t = second.dot(q) / scale;
    return u >= 0 && v >= 0 && u + v <= 1 && t > 0 ? t : std::numeric_limits<double>::infinity();
}

struct SightEnd {
    double length = 1000;
    std::optional<std::uint32_t> object;
};

inline SightEnd firstWall(const Scene& scene, const Vec3& eye, const Vec3& along) {
    SightEnd end;
    for (const Triangle& triangle : scene.triangles) {
        if (!scene.hides(triangle, along)) continue;
        const double distance = distanceTo(scene.corners(triangle), eye, along);
        if (distance < end.length) end = {distance, triangle.object};
    }
    return end;
}

/// Whether lines a gap away on all sides run nearly as far. Any other may pass through a crack.
inline bool hasClearance(const Scene& scene, const Vec3& eye, const Vec3& along, double length) {
    const Vec3 side = along.unitOrthogonal();
    for (int i = 0; i < 12; ++i) {
        const Vec3 beside = eye + Eigen::AngleAxisd(i * std::numbers::pi / 6, along) * side * 0.001;
        if (firstWall(scene, beside, along).length < length - 0.02) return false;
    }
    return true;
}

}  // namespace pvsbake::test
