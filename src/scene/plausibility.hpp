#pragma once

#include <string>
#include <vector>

#include "scene/scene.hpp"

namespace pvsbake {

/// Warns, naming the option that helps, if `scene` looks as if it had another up axis, another unit or the other
/// winding, or if a bake of it could cull nothing. These are guesses from its shape, and change nothing.
/// If it is read as metres and there is no real doubt that it is not, that message is returned instead.
[[nodiscard]] std::string warnIfImplausible(const Scene& scene, std::vector<std::string>& warnings);

}  // namespace pvsbake
