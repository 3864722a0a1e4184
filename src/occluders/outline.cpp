#include "occluders/outline.hpp"

#include <algorithm>
#include <tuple>

namespace pvsbake::occluders {

void keepInside(Polygon& polygon, std::span<const HalfSpace> limits) {
    for (const HalfSpace& limit : limits) {
        const double length = limit.normal.norm();
        clip(polygon, Plane{-limit.normal / length, -limit.offset / length});
    }
}

Vec3 areaVector(std::span<const Vec3> polygon) {
    Vec3 sum = Vec3::Zero();
    for (std::size_t i = 2; i < polygon.size(); ++i)
        sum += (polygon[i - 1] - polygon[0]).cross(polygon[i] - polygon[0]);
    return sum / 2;
}

Outline convexOutline(std::span<const Vec3> points, const Vec3& normal) {
    if (points.empty()) return {};
    const Vec3 across = normal.unitOrthogonal(), along = normal.cross(across);
    struct Seen {
        double x, y;
        std::size_t point;
    };
    std::vector<Seen> seen;
    seen.reserve(points.size());
    for (const Vec3& p : points) seen.push_back({across.dot(p - points[0]), along.dot(p - points[0]), seen.size()});
    std::sort(seen.begin(), seen.end(),
              [](const Seen& a, const Seen& b) { return std::tie(a.x, a.y, a.point) < std::tie(b.x, b.y, b.point); });

    // Andrew's monotone chain: the lower side, then the upper.
    std::vector<Seen> hull;
    for (int side = 0; side < 2; ++side) {
        const std::size_t floor = hull.size();
        for (const Seen& c : seen) {
            while (hull.size() >= floor + 2) {
                const Seen &a = hull[hull.size() - 2], &b = hull.back();
                if ((b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x)) break;
                hull.pop_back();
            }
            hull.push_back(c);
        }
        hull.pop_back();
        std::reverse(seen.begin(), seen.end());
    }

    // An edge as short as a rounding error has no direction to speak of.
    double size = 0;
    for (const Seen& corner : hull) size = std::max({size, std::abs(corner.x), std::abs(corner.y)});
    Outline outline;
    for (std::size_t i = 0; i < hull.size(); ++i) {
        const Seen& next = hull[(i + 1) % hull.size()];
        if (std::abs(next.x - hull[i].x) + std::abs(next.y - hull[i].y) > 1e-9 * size)
            outline.push_back(points[hull[i].point]);
    }
    return outline;
}

std::array<HalfSpace, 6> sidesOf(const Box& box) {
    return {{{-Vec3::UnitX(), -box.min().x()},
             {Vec3::UnitX(), box.max().x()},
             {-Vec3::UnitY(), -box.min().y()},
             {Vec3::UnitY(), box.max().y()},
             {-Vec3::UnitZ(), -box.min().z()},
             {Vec3::UnitZ(), box.max().z()}}};
}

std::array<Vec3, 8> cornersOf(const Box& box) {
    std::array<Vec3, 8> corners;
    for (std::size_t i = 0; i < corners.size(); ++i) corners[i] = box.corner(static_cast<Box::CornerType>(i));
    return corners;
}

}  // namespace pvsbake::occluders
