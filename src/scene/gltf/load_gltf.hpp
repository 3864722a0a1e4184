#pragma once

#include "scene/load_scene.hpp"

namespace pvsbake {

/// Whether the name ends in .gltf or .glb, in any letter case.
[[nodiscard]] bool isGltfFile(const std::filesystem::path& file);

/// Adds one glTF file to a scene; docs/gltf.md gives the rules. Throws Error with the file, the JSON path and the cause
/// for what cannot be read rightly.
void addGltf(const std::filesystem::path& file, const FileRequest& request, NameRules& rules, LoadedScene& loaded);

}  // namespace pvsbake
