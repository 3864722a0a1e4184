#include "geometry/polygon.hpp"

namespace pvsbake {
namespace {

/// Sutherland and Hodgman's walk, for a polygon with corners strictly on both sides. `back` may be null.
template <class Distance>
void cut(const AnyPolygon& polygon, const Distance& distanceOf, Polygon* back, Polygon& front) {
    const Vec3* from = &polygon.back();
    double before = distanceOf(*from);
    for (const Vec3& to : polygon) {
        const double after = distanceOf(to);
        if ((before < 0 && after > 0) || (before > 0 && after < 0)) {
            const Vec3 crossing = *from + (to - *from) * (before / (before - after));
            front.push_back(crossing);
            if (back != nullptr) back->push_back(crossing);
        }
        if (after >= 0) front.push_back(to);
        if (after <= 0 && back != nullptr) back->push_back(to);
        from = &to;
        before = after;
    }
}

template <class Distance>
void keepFront(AnyPolygon& polygon, const Distance& distanceOf) {
    bool behind = false, ahead = false;
    for (const Vec3& point : polygon) {
        const double distance = distanceOf(point);
        behind |= distance < 0;
        ahead |= distance > 0;
    }
    if (!behind) return;
    Polygon front;
    if (ahead) cut(polygon, distanceOf, nullptr, front);
    polygon.assign(front.begin(), front.end());
}

}  // namespace

Spread spreadOf(const Box& box, const Plane& plane) {
    const double middle = plane.distance(box.center()), reach = plane.normal.cwiseAbs().dot(box.sizes()) / 2;
    return {middle - reach, middle + reach};
}

void split(const Polygon& polygon, const Plane& plane, Polygon& back, Polygon& front) {
    back.clear();
    front.clear();
    const Spread spread = spreadOf(polygon, plane);
    if (spread.low >= 0) {
        front = polygon;
    } else if (spread.high <= 0) {
        back = polygon;
    } else {
        cut(
            polygon, [&](const Vec3& point) { return plane.distance(point); }, &back, front);
    }
}

void clip(AnyPolygon& polygon, const Plane& plane) {
    keepFront(polygon, [&](const Vec3& point) { return plane.distance(point); });
}

void clip(Polygon& polygon, const Box& box) {
    const Box bounds = boundsOf(polygon);
    for (int axis = 0; axis < 3; ++axis) {
        const double low = box.min()[axis], high = box.max()[axis];
        if (bounds.min()[axis] < low) keepFront(polygon, [&](const Vec3& point) { return point[axis] - low; });
        if (bounds.max()[axis] > high) keepFront(polygon, [&](const Vec3& point) { return high - point[axis]; });
    }
}

Polygon partIn(Polygon polygon, const Box& box, std::vector<Polygon>& outside) {
    for (int face = 0; face < 6 && !polygon.empty(); ++face) {
        const Plane side = Plane::across(face / 2, (face % 2 == 0 ? box.min() : box.max())[face / 2]);
        Polygon out, rest;
        split(polygon, face % 2 == 0 ? side : side.flipped(), out, rest);
        if (!out.empty()) outside.push_back(std::move(out));
        polygon = std::move(rest);
    }
    return polygon;
}

Polygon rectangleOf(const Box& flat, int axis) {
    Polygon corners{flat.min(), flat.min(), flat.max(), flat.max()};
    const int side = (axis + 1) % 3;
    std::swap(corners[1][side], corners[3][side]);
    return corners;
}

Polygon sectionOf(const Box& box, const Plane& plane) {
    int axis = 0;
    plane.normal.cwiseAbs().maxCoeff(&axis);
    Polygon section = rectangleOf(box, axis);
    for (Vec3& corner : section) {
        corner[axis] = 0;
        corner[axis] = -plane.distance(corner) / plane.normal[axis];
    }
    clip(section, box);
    return section;
}

double areaOf(const AnyPolygon& polygon) {
    Vec3 sum = Vec3::Zero();
    for (std::size_t i = 2; i < polygon.size(); ++i)
        sum += (polygon[i - 1] - polygon[0]).cross(polygon[i] - polygon[0]);
    return sum.norm() / 2;
}

Box boundsOf(const AnyPolygon& polygon) {
    Box bounds;
    for (const Vec3& point : polygon) bounds.extend(point);
    return bounds;
}

Vec3 middleOf(const AnyPolygon& polygon) {
    Vec3 sum = Vec3::Zero();
    for (const Vec3& point : polygon) sum += point;
    return sum / static_cast<double>(polygon.size());
}

}  // namespace pvsbake
