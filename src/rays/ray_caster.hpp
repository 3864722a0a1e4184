#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "scene/scene.hpp"

struct RTCSceneTy;

namespace pvsbake {

/// Casts rays with Embree at either the opaque or the see-through triangles of a scene. They are kept apart because
/// stepping past a decal would skip the wall in the same plane. Any number of threads may cast at once.
class RayCaster {
public:
    struct Hit {
        std::uint32_t triangle;
        double distance;
    };

    /// Throws Error if Embree cannot start or runs out of memory.
    RayCaster(const Scene& scene, bool opaque);

    /// The first hit between `near` and `far` along the unit vector `along`.
    [[nodiscard]] std::optional<Hit> cast(const Vec3& from, const Vec3& along, double near, double far) const;

private:
    Vec3 origin_;  ///< Embree works in floats, so everything is taken from the scene's centre.
    std::vector<std::uint32_t> triangles_;
    std::shared_ptr<RTCSceneTy> scene_;
};

}  // namespace pvsbake
