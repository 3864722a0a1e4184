#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "base/random.hpp"
#include "support/scene_builder.hpp"

namespace pvsbake::test {

inline Box boxOf(double x0, double y0, double z0, double x1, double y1, double z1) {
    return {Vec3(x0, y0, z0), Vec3(x1, y1, z1)};
}

inline Vec3 pointIn(const Box& box, Random& random) {
    Vec3 point;
    for (int k = 0; k < 3; ++k) point[k] = random.uniform(box.min()[k], box.max()[k]);
    return point;
}

inline Eigen::Matrix3d randomTurn(Random& random) {
    const Vec3 axis = pointIn(boxOf(-1, -1, -1, 1, 1, 1), random).normalized();
    return Eigen::AngleAxisd(random.uniform(0, 6.28), axis).toRotationMatrix();
}

inline Scene transformed(Scene scene, const Eigen::Matrix3d& turn, const Vec3& shift = Vec3::Zero()) {
    for (Vec3& vertex : scene.vertices) vertex = turn * vertex + shift;
    return scene;
}

/// Adds the skin of the unit cubes in `filled` but not in `hollow`, less the faces whose centres are in `open`.
inline void addVoxels(SceneBuilder& builder, const std::vector<Box>& filled, const std::vector<Box>& hollow = {},
                      const std::vector<Box>& open = {}) {
    const auto within = [](const std::vector<Box>& boxes, const Vec3& point) {
        return std::any_of(boxes.begin(), boxes.end(), [&](const Box& box) { return box.contains(point); });
    };
    const auto isSolid = [&](const Vec3& point) { return within(filled, point) && !within(hollow, point); };
    Box all;
    for (const Box& box : filled) all.extend(box);
    const Eigen::Vector3i size = all.sizes().cast<int>();
    for (int i = 0; i < size.prod(); ++i) {
        const Eigen::Vector3i place(i % size.x(), i / size.x() % size.y(), i / size.x() / size.y());
        const Vec3 centre = all.min() + place.cast<double>() + Vec3::Constant(0.5);
        for (int side = 0; side < 6 && isSolid(centre); ++side) {
            const Vec3 out = Vec3::Unit(side / 2) * (side % 2 == 0 ? 0.5 : -0.5);
            const Vec3 half = Vec3::Constant(0.5) - out.cwiseAbs();
            if (!isSolid(centre + 2 * out) && !within(open, centre + out))
                builder.sheet(centre + out - half, centre + out + half);
        }
    }
}

/// Whether any opaque triangle meets the segment: the plain test that everything else is checked against.
inline bool isBlocked(const Scene& scene, const Vec3& from, const Vec3& to) {
    constexpr double kSeam = 1e-11;
    const Vec3 way = to - from;
    return std::any_of(scene.triangles.begin(), scene.triangles.end(), [&](const Triangle& triangle) {
        const Corners c = scene.corners(triangle);
        const Vec3 first = c[1] - c[0], second = c[2] - c[0], start = from - c[0], p = way.cross(second);
        const double scale = first.dot(p), u = start.dot(p) / scale;
        if (!triangle.opaque || !(u >= -kSeam && u <= 1 + kSeam)) return false;
        const Vec3 q = start.cross(first);
        const double v = way.dot(q) / scale, t = second.dot(q) / scale;
        return v >= -kSeam && u + v <= 1 + kSeam && t >= 0 && t <= 1;
    });
}

}  // namespace pvsbake::test
