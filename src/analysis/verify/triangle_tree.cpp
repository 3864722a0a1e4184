#include "analysis/verify/triangle_tree.hpp"

#include <algorithm>

namespace pvsbake::verifying {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

double shareNearest(const Vec3& from, const Vec3& run, const Vec3& point) {
    return run.squaredNorm() > 0 ? std::clamp(run.dot(point - from) / run.squaredNorm(), 0.0, 1.0) : 0;
}

/// In lengths of `along`; kNever if the ray misses. Neighbours agree about an edge, so no ray slips between them.
double distanceAlong(const Vec3& from, const Vec3& along, const Corners& triangle) {
    const Vec3 a = triangle[0] - from, b = triangle[1] - from, c = triangle[2] - from;
    const Vec3 sides(along.dot((a + b).cross(b - a)), along.dot((b + c).cross(c - b)), along.dot((c + a).cross(a - c)));
    if (sides.minCoeff() < 0 && sides.maxCoeff() > 0) return kNever;
    const Vec3 normal = areaNormal(triangle);
    const double distance = normal.dot(a) / normal.dot(along);
    if (distance >= 0) return distance;
    return kNever;
}

Approach approachOf(const Vec3& from, const Vec3& run, const Corners& triangle) {
    if (const double share = distanceAlong(from, run, triangle); share <= 1) return {share, Vec3::Zero()};
    Approach nearest{0, from - nearestOnTriangle(triangle, from)};
    const auto consider = [&](double share, const Vec3& point) {
        const Vec3 away = from + share * run - point;
        if (away.squaredNorm() < nearest.away.squaredNorm()) nearest = {share, away};
    };
    consider(1, nearestOnTriangle(triangle, from + run));
    for (std::size_t i = 0; i < 3; ++i) {
        const Vec3 &start = triangle[i], edge = triangle[(i + 1) % 3] - start, across = run.cross(edge);
        consider(shareNearest(from, run, start), start);
        if (!(across.squaredNorm() > 0)) continue;
        const Vec3 point =
            start + std::clamp((start - from).cross(run).dot(across) / across.squaredNorm(), 0.0, 1.0) * edge;
        consider(shareNearest(from, run, point), point);
    }
    return nearest;
}

std::vector<Box> boundsOfTriangles(const Scene& scene) {
    std::vector<Box> boxes;
    boxes.reserve(scene.triangles.size());
    for (const Triangle& triangle : scene.triangles) boxes.push_back(boundsOf(scene.corners(triangle)));
    return boxes;
}

}  // namespace

Vec3 nearestOnTriangle(const Corners& triangle, const Vec3& point) {
    const Vec3 normal = areaNormal(triangle);
    bool isOver = normal.squaredNorm() > 0;
    Vec3 nearest = triangle[0];
    for (std::size_t i = 0; i < 3; ++i) {
        const Vec3 &start = triangle[i], edge = triangle[(i + 1) % 3] - start;
        isOver = isOver && normal.dot(edge.cross(point - start)) > 0;
        const Vec3 onEdge = start + shareNearest(start, edge, point) * edge;
        if ((onEdge - point).squaredNorm() < (nearest - point).squaredNorm()) nearest = onEdge;
    }
    return isOver ? Vec3(point - normal * (normal.dot(point - triangle[0]) / normal.squaredNorm())) : nearest;
}

/// A cube that moves along a ray. A visitor may lower `far`.
struct TriangleTree::Probe {
    Probe(const Vec3& from, const Vec3& along, double length, double halfWidth) : far(length) {
        constexpr double kRounding = 1e-15, kAlmostZero = 1e-200;
        const double margin = halfWidth + kRounding * from.cwiseAbs().maxCoeff() + 1e-12;
        low = from.array() - margin;
        high = from.array() + margin;
        perUnit = (along.array() == 0).select(kAlmostZero, along.array()).inverse();
    }

    [[nodiscard]] double entryTo(const Box& box) const {
        const Eigen::Array3d one = (box.min().array() - high) * perUnit, other = (box.max().array() - low) * perUnit;
        const double enters = std::max(one.min(other).maxCoeff(), 0.0);
        if (enters <= one.max(other).minCoeff() * (1 + 1e-14)) return enters;
        return kNever;
    }

    Eigen::Array3d low, high, perUnit;
    double far;
};

template <class Visit>
void TriangleTree::walk(Probe& probe, const Visit& visit, std::uint32_t at) const {
    if (tree_.nodes.empty()) return;
    const BoxHierarchy::Node& node = tree_.nodes[at];
    if (node.count > 0) {
        for (const std::uint32_t triangle : tree_.itemsOf(node)) visit(triangle, scene_.triangles[triangle]);
        return;
    }
    std::pair nearer(probe.entryTo(tree_.nodes[node.first].bounds), node.first);
    std::pair farther(probe.entryTo(tree_.nodes[node.first + 1].bounds), node.first + 1);
    if (farther < nearer) std::swap(nearer, farther);
    if (nearer.first <= probe.far) walk(probe, visit, nearer.second);
    if (farther.first <= probe.far) walk(probe, visit, farther.second);
}

TriangleTree::TriangleTree(const Scene& scene) : scene_(scene), tree_(boundsOfTriangles(scene), 2) {}

std::optional<Hit> TriangleTree::firstWall(const Vec3& from, const Vec3& along, double far) const {
    std::optional<Hit> first;
    Probe probe(from, along, far, 0);
    walk(probe, [&](std::uint32_t number, const Triangle& triangle) {
        if (!scene_.hides(triangle, along)) return;
        const double distance = distanceAlong(from, along, scene_.corners(triangle));
        if (distance < probe.far) first = Hit{number, probe.far = distance};
    });
    return first;
}

std::vector<Hit> TriangleTree::allHits(const Vec3& from, const Vec3& along, double far) const {
    std::vector<Hit> hits;
    Probe probe(from, along, far, 0);
    walk(probe, [&](std::uint32_t number, const Triangle& triangle) {
        const double distance = distanceAlong(from, along, scene_.corners(triangle));
        if (distance <= far && scene_.shows(triangle, along)) hits.push_back({number, distance});
    });
    return hits;
}

std::optional<Approach> TriangleTree::obstacle(const Vec3& from, const Vec3& to, double radius) const {
    std::optional<Approach> nearest;
    Probe probe(from, to - from, 1, radius);
    walk(probe, [&](std::uint32_t, const Triangle& triangle) {
        if (!triangle.opaque) return;
        const Corners corners = scene_.corners(triangle);
        const Vec3 normal = areaNormal(corners);
        const double first = normal.dot(from - corners[0]), last = normal.dot(to - corners[0]);
        // From nearer to its plane, it is not certain that the eye is behind it.
        if (triangle.oneSided && first < -radius * normal.norm()) return;
        if (first * last > 0 && std::min(std::abs(first), std::abs(last)) > radius * normal.norm()) return;
        const Approach approach = approachOf(from, to - from, corners);
        if (approach.away.norm() < (nearest ? nearest->away.norm() : radius)) nearest = approach;
    });
    return nearest;
}

bool TriangleTree::isClear(const Vec3& centre, double radius) const {
    const Box around = grown(Box(centre), radius);
    return !tree_.find(around, [&](std::uint32_t number) {
        const Triangle& triangle = scene_.triangles[number];
        return triangle.opaque && (nearestOnTriangle(scene_.corners(triangle), centre) - centre).norm() < radius;
    });
}

}  // namespace pvsbake::verifying
