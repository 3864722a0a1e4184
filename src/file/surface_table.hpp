#pragma once

// The section SURF, by which an engine tells that a mesh is still the one that was baked.

#include <span>
#include <string>

#include "scene/scene.hpp"

namespace pvsbake {

struct ObjectSurface {
    double area = 0, opaque = 0, twoSided = 0;
    Vec3 moment = Vec3::Zero();  ///< Of the opaque area.
};

/// For each object, or none if no object comes from glTF. `scene` is as it was read.
[[nodiscard]] std::vector<ObjectSurface> measureSurfaces(const Scene& scene);

/// The section before it is packed. The bake let none of `idleObjects` hide anything.
[[nodiscard]] std::string encodeSurfaces(std::vector<ObjectSurface> surfaces,
                                         std::span<const std::uint32_t> idleObjects);

}  // namespace pvsbake
