#include "occluders/shadow_volume.hpp"

#include "occluders/umbra.hpp"

namespace pvsbake::occluders {
namespace {

Spread excessesOf(std::span<const Vec3> eyes, const HalfSpace& face) {
    return spreadOf(eyes, {face.normal, face.offset});
}

/// A segment meets a convex body if it ends behind each face that it starts in front of, and passes each of those
/// before it leaves by any other. For one eye and one pair of faces that is a half-space, and the eye that allows the
/// least speaks for all. A pair of faces that are both seen adds nothing to the two faces themselves.
std::optional<ShadowVolume> shadowBehind(std::span<const HalfSpace> seen, std::span<const HalfSpace> others,
                                         std::span<const Vec3> eyes) {
    ShadowVolume shadow;
    shadow.limits.reserve(seen.size() * (others.size() + 1));
    for (const HalfSpace& face : seen) {
        for (const HalfSpace& other : others) addSupportingPlane(face, other, eyes, shadow.limits);
    }
    // Dropping one plane would enlarge the volume, so drop it all.
    if (seen.empty() || shadow.limits.size() != seen.size() * others.size()) return std::nullopt;
    shadow.limits.insert(shadow.limits.end(), seen.begin(), seen.end());
    return shadow;
}

}  // namespace

std::optional<ShadowVolume> shadowOfSolid(std::span<const HalfSpace> faces, std::span<const Vec3> eyes) {
    std::vector<HalfSpace> seen, others;
    for (const HalfSpace& face : faces) (excessesOf(eyes, face).high > 0 ? seen : others).push_back(face);
    return shadowBehind(seen, others, eyes);
}

std::optional<ShadowVolume> shadowOfPolygon(std::span<const HalfSpace> faces, std::span<const Vec3> eyes) {
    const Spread spread = excessesOf(eyes, faces[0]);
    if (spread.low <= 0 && spread.high >= 0) return std::nullopt;
    const HalfSpace front = spread.low > 0 ? faces[0] : HalfSpace{-faces[0].normal, -faces[0].offset};
    return shadowBehind({&front, 1}, faces.subspan(1), eyes);
}

}  // namespace pvsbake::occluders
