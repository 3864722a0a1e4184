#include "scene/triangulate.hpp"

#include <algorithm>

namespace pvsbake {

bool Triangulator::cut(std::span<const std::uint32_t> corners, const std::vector<Vec3>& vertices) {
    points_.clear();
    for (const std::uint32_t corner : corners) points_.push_back(vertices[corner]);
    filled_.triangles.clear();
    filled_.crossings.clear();
    const std::size_t count = corners.size();
    if (count == 3) {
        filled_.triangles.push_back({0, 1, 2});
        return true;
    }
    if (count != 4 || !cutQuad()) {
        flatten();
        constexpr std::size_t kApexesToTry = 8, kMaxCrossings = 1000;
        const std::size_t apexes = std::min(count, kApexesToTry);
        std::size_t apex = 0;
        while (apex < apexes && !fanCovers(apex)) ++apex;
        if (apex < apexes) {
            addFan(apex);
        } else if (std::optional<FilledOutline> filled = fillEvenOdd(outline_, kMaxCrossings)) {
            filled_ = std::move(*filled);
        } else {
            return false;
        }
    }
    for (const Crossing& crossing : filled_.crossings) {
        const Vec3 from = points_[crossing.edge], to = points_[(crossing.edge + 1) % count];
        points_.emplace_back(from + crossing.along * (to - from));
    }
    // The face keeps its place, so that its object keeps its number.
    if (filled_.triangles.empty()) filled_.triangles.push_back({0, 1, 1});
    return true;
}

/// A diagonal will do if the two halves face the same way. This needs no plane, which a bent quad lacks.
bool Triangulator::cutQuad() {
    for (std::size_t apex = 0; apex < 2; ++apex) {
        const Vec3 one = areaNormal({points_[apex], points_[apex + 1], points_[apex + 2]});
        const Vec3 other = areaNormal({points_[apex], points_[apex + 2], points_[(apex + 3) % 4]});
        if (one.dot(other) >= 0) {
            addFan(apex);
            return true;
        }
    }
    return false;
}

/// Drops the axis along which the face looks largest, which rounds nothing, and makes the outline counter-clockwise.
void Triangulator::flatten() {
    const Vec3& first = points_[0];
    const Vec3& farthest = *std::max_element(points_.begin(), points_.end(), [&](const Vec3& a, const Vec3& b) {
        return (a - first).squaredNorm() < (b - first).squaredNorm();
    });
    // `normal` vanishes for a figure of eight or a retraced outline; `spread` only if all corners are in line.
    Vec3 normal = Vec3::Zero(), spread = Vec3::Zero();
    for (std::size_t i = 1; i < points_.size(); ++i) {
        normal += areaNormal({first, points_[i - 1], points_[i]});
        spread = spread.cwiseMax(areaNormal({first, farthest, points_[i]}).cwiseAbs());
    }
    int axis = 0;
    (normal.cwiseAbs() + 1e-3 * spread).maxCoeff(&axis);
    const int u = (axis + (normal[axis] >= 0 ? 1 : 2)) % 3, v = 3 - axis - u;
    outline_.clear();
    for (const Vec3& point : points_) outline_.push_back({point[u], point[v]});
}

/// Whether the outline, seen from `apex`, only ever turns left and goes round at most once.
bool Triangulator::fanCovers(std::size_t apex) const {
    const auto spoke = [&](std::size_t step) {
        const PlanePoint& point = outline_[(apex + step) % outline_.size()];
        return Vec2(point[0] - outline_[apex][0], point[1] - outline_[apex][1]);
    };
    const auto turn = [](const Vec2& from, const Vec2& to) { return from.x() * to.y() - from.y() * to.x(); };
    const Vec2 first = spoke(1);
    bool isPastHalf = false;
    for (std::size_t step = 2; step < outline_.size(); ++step) {
        const Vec2 from = spoke(step - 1), to = spoke(step);
        const double left = turn(from, to);
        // An edge through the apex, or nearly so, turns neither way for certain.
        if (left < 0 || (from.dot(to) <= 0 && left <= -1e-9 * from.dot(to))) return false;
        if (isPastHalf && turn(first, to) >= 0) return false;
        isPastHalf = isPastHalf || turn(first, to) < 0;
    }
    return true;
}

void Triangulator::addFan(std::size_t apex) {
    const auto corner = [&](std::size_t step) { return static_cast<std::uint32_t>((apex + step) % points_.size()); };
    for (std::size_t step = 1; step + 1 < points_.size(); ++step) {
        const std::uint32_t a = corner(0), b = corner(step), c = corner(step + 1);
        if (!areaNormal({points_[a], points_[b], points_[c]}).isZero(0)) filled_.triangles.push_back({a, b, c});
    }
}

std::uint32_t Triangulator::cornerOf(std::uint32_t point) const {
    const std::size_t corners = points_.size() - filled_.crossings.size();
    return point < corners ? point : filled_.crossings[point - corners].edge;
}

double Triangulator::bend() const {
    if (filled_.triangles.size() < 2) return 0;
    Vec3 normal = Vec3::Zero();
    for (const auto& [a, b, c] : filled_.triangles) normal += areaNormal({points_[a], points_[b], points_[c]});
    normal.normalize();
    double low = 0, high = 0;
    for (const Vec3& point : points_) {
        const double height = normal.dot(point - points_[0]);
        low = std::min(low, height);
        high = std::max(high, height);
    }
    return high - low;
}

}  // namespace pvsbake
