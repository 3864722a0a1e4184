#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "scene/load_scene.hpp"

namespace pvsbake {

/// The scene as OBJ text with one `o` for each object, in order, and the triangles as they are baked. Texture
/// coordinates, normals, colours, smoothing groups and materials are kept, so `loaded` must have Detail::drawing. So
/// are the names that bear on a bake, as groups.
/// The text names the scene's own MTL files, by their paths from `folder`.
[[nodiscard]] std::string splitObjText(const LoadedScene& loaded, const std::filesystem::path& folder);

/// Warnings for materials that different MTL files define under one name, which one OBJ file cannot tell apart.
[[nodiscard]] std::vector<std::string> findMaterialClashes(const LoadedScene& loaded);

}  // namespace pvsbake
