#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "scene/scene.hpp"

struct RTCSceneTy;

namespace pvsbake {

/// Casts rays with Embree at either the opaque or the see-through triangles of a scene. They are kept apart because
/// a decal and its wall may be hit in either order. Any number of threads may cast at once.
class RayCaster {
public:
    struct Hit {
        std::uint32_t triangle;
        double distance;
    };

    /// What a ray does at the back of a one-sided triangle.
    enum class Backs {
        passed,  ///< As sight does.
        hit      ///< As a body would.
    };

    /// For the faces that hide, or else for those that are seen but hide nothing, as the back of an OBJ face is.
    /// Throws Error if Embree cannot start or runs out of memory.
    RayCaster(const Scene& scene, bool opaque, Backs backs = Backs::passed);

    /// The first hit between `near` and `far` along the unit vector `along`.
    [[nodiscard]] std::optional<Hit> cast(const Vec3& from, const Vec3& along, double near, double far) const;
    /// Every hit up to `far`, nearest first. Use this and never cast again from just past a hit: that skips triangles
    /// in the same plane, and never ends where the step is less than a float can tell.
    [[nodiscard]] std::vector<Hit> castThrough(const Vec3& from, const Vec3& along, double far) const;

    /// About how far rounding may move a ray or a triangle at `point`.
    [[nodiscard]] double errorAt(const Vec3& point) const;

private:
    /// Embree works in floats, so everything is taken from the median vertex, which stray geometry does not move.
    Vec3 origin_;
    std::vector<std::uint32_t> triangles_;
    /// For each of those, the sides that rays pass. Embree holds its address.
    std::shared_ptr<std::vector<std::uint8_t>> passed_ = std::make_shared<std::vector<std::uint8_t>>();
    std::shared_ptr<RTCSceneTy> scene_;
};

}  // namespace pvsbake
