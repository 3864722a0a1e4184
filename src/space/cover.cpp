#include "space/cover.hpp"

#include <algorithm>

namespace pvsbake {
namespace {

using CoverList = boost::container::small_vector<const Cover*, 32>;

CoverList touching(const Polygon& polygon, Covers covers) {
    const Box bounds = boundsOf(polygon);
    CoverList near;
    for (const Cover* cover : covers) {
        if (cover->bounds().intersects(bounds)) near.push_back(cover);
    }
    return near;
}

// Each level of the two searches below uses up one cover. Past this many the polygon counts as open.
constexpr int kMostDepth = 200;

bool isOpenFrom(const Polygon& polygon, Covers covers, int depth) {
    const Vec3 middle = middleOf(polygon);
    const auto holder = std::find_if(covers.begin(), covers.end(), [&](const Cover* c) { return c->holds(middle); });
    std::vector<Polygon> rest;
    if (holder == covers.end() || depth == kMostDepth || !(*holder)->subtractFrom(polygon, rest)) return true;
    return std::any_of(rest.begin(), rest.end(), [&](const Polygon& part) {
        const CoverList near = touching(part, covers);
        return isOpenFrom(part, {near.data(), near.size()}, depth + 1);
    });
}

/// Subtracts the covers that lie along the polygon, which shape an opening; `all` only decide if a part is one.
void appendOpenPartsFrom(const Polygon& polygon, Covers flat, Covers all, int depth, std::vector<Polygon>& parts) {
    CoverList near = touching(polygon, flat);
    std::vector<Polygon> rest;
    while (!near.empty() && depth < kMostDepth) {
        // Meshes are listed in sweeps, so the middle one tends to halve what is left.
        const auto chosen = near.begin() + std::ssize(near) / 2;
        const Cover* cover = *chosen;
        near.erase(chosen);
        if (!cover->subtractFrom(polygon, rest)) continue;
        for (const Polygon& part : rest) appendOpenPartsFrom(part, {near.data(), near.size()}, all, depth + 1, parts);
        return;
    }
    if (isOpen(polygon, all)) parts.push_back(polygon);
}

}  // namespace

std::optional<Cover> Cover::of(const Corners& triangle, Tolerance tolerance) {
    const Vec3 normal = areaNormal(triangle);
    const Box bounds = boundsOf(triangle);
    const double length = bounds.diagonal().norm();
    if (!(normal.norm() > length * std::max(1e-9 * length, 0.01 * tolerance.cover()))) return std::nullopt;

    Cover cover;
    cover.corners_ = triangle;
    cover.bounds_ = grown(bounds, tolerance.gap / 2);
    cover.reach_ = tolerance.cover();
    const Plane plane = Plane::through(triangle[0], normal.normalized());
    cover.sides_ = {plane, plane.flipped()};
    Corners along;
    for (std::size_t i = 0; i < 3; ++i) {
        along[i] = (triangle[(i + 1) % 3] - triangle[i]).normalized();
        cover.sides_.push_back(Plane::through(triangle[i], plane.normal.cross(along[i])));
    }
    // Moving the edges out would draw a sharp corner into a long spike, so it is cut off.
    for (std::size_t i = 0; i < 3; ++i) {
        const Vec3& arriving = along[(i + 2) % 3];
        if (along[i].dot(arriving) < 0) {
            cover.sides_.push_back(Plane::through(triangle[i], (along[i] - arriving).normalized()));
        }
    }
    return cover;
}

bool Cover::holds(const Vec3& point) const {
    return std::all_of(sides_.begin(), sides_.end(),
                       [&](const Plane& side) { return side.distance(point) >= -0.9 * reach_; });
}

bool Cover::subtractFrom(const Polygon& polygon, std::vector<Polygon>& rest) const {
    const std::size_t before = rest.size();
    Polygon inside = polygon, back, front;
    for (const Plane& side : sides_) {
        const Plane limit{side.normal, side.offset - reach_};
        const Spread spread = spreadOf(inside, limit);
        if (spread.low >= 0) continue;
        if (spread.high <= 0) {
            rest.resize(before);
            return false;
        }
        split(inside, limit, back, front);
        rest.push_back(back);
        inside = front;
    }
    return true;
}

bool isOpen(const Polygon& polygon, Covers covers) { return isOpenFrom(polygon, covers, 0); }

void appendOpenParts(const Polygon& polygon, int axis, Covers covers, std::vector<Polygon>& parts) {
    const CoverList near = touching(polygon, covers);
    CoverList flat;
    std::copy_if(near.begin(), near.end(), std::back_inserter(flat),
                 [&](const Cover* cover) { return std::abs(cover->plane().normal[axis]) > 0.999; });
    appendOpenPartsFrom(polygon, {flat.data(), flat.size()}, {near.data(), near.size()}, 0, parts);
}

}  // namespace pvsbake
