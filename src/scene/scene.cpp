#include "scene/scene.hpp"

#include <cmath>
#include <numbers>

namespace pvsbake {

Box boundsOf(const Scene& scene) {
    Box bounds;
    for (const Triangle& triangle : scene.triangles) bounds.extend(boundsOf(scene.corners(triangle)));
    return bounds;
}

std::vector<Box> objectBounds(const Scene& scene) {
    std::vector<Box> bounds(scene.objects.size());
    for (const Triangle& triangle : scene.triangles) {
        if (!triangle.isStandIn) bounds[triangle.object].extend(boundsOf(scene.corners(triangle)));
    }
    return bounds;
}

std::vector<std::uint32_t> objectTriangleCounts(const Scene& scene) {
    std::vector<std::uint32_t> counts(scene.objects.size());
    for (const Triangle& triangle : scene.triangles) counts[triangle.object] += triangle.isStandIn ? 0 : 1;
    return counts;
}

void takeBacksAsDrawn(Scene& scene) {
    for (Triangle& triangle : scene.triangles) triangle.oneSided = !triangle.isSeenFromBehind();
}

double leastRiseOfFloor(double maxSlopeDegrees) {
    // A ramp modelled at exactly the limit counts, however the exporter rounded it.
    constexpr double kSlack = 1e-4;
    return std::cos(maxSlopeDegrees * std::numbers::pi / 180) - kSlack;
}

bool isFloor(const Scene& scene, const Triangle& triangle, double maxSlopeDegrees) {
    if (!triangle.mayBeFloor) return false;
    const Vec3 normal = areaNormal(scene.corners(triangle));
    const double rise = scene.floorsOfEitherWinding ? std::abs(normal[scene.upAxis]) : normal[scene.upAxis];
    return rise > 0 && rise >= normal.norm() * leastRiseOfFloor(maxSlopeDegrees);
}

}  // namespace pvsbake
