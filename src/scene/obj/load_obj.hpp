#pragma once

#include "scene/load_scene.hpp"

namespace pvsbake {

/// Adds one OBJ file to a scene; docs/obj.md gives the rules. Throws Error with the file, the line and the cause for
/// what cannot be read rightly.
void addObj(const std::filesystem::path& file, const FileRequest& request, NameRules& rules, LoadedScene& loaded);

}  // namespace pvsbake
