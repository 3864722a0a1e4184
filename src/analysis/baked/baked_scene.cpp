#include "analysis/baked/baked_scene.hpp"

#include <fmt/format.h>

#include "bake/settings.hpp"
#include "file/baker_version.hpp"
#include "geometry/bounds.hpp"
#include "scene/doors.hpp"
#include "scene/gltf/load_gltf.hpp"

namespace pvsbake {
namespace {

const std::string& bakedPathAmong(std::string_view command, const std::vector<std::string>& files) {
    requireSceneThenBakedFile(command, files);
    return files.back();
}

/// By their names and triangles, and as far as the file's bounds tell.
bool hasSameObjects(const Scene& scene, const detail::Contents& file) {
    if (scene.objects.size() != file.names.size()) return false;
    const std::vector<std::uint32_t> triangles = objectTriangleCounts(scene);
    const std::vector<Box> bounds = objectBounds(scene);
    for (std::size_t i = 0; i < bounds.size(); ++i) {
        if (scene.objects[i].name != file.names[i] || triangles[i] != file.objectTriangles[i] ||
            !grown(toBox(file.objectBounds[i]), file.gap).contains(bounds[i]))
            return false;
    }
    return true;
}

}  // namespace

void requireSceneThenBakedFile(std::string_view command, const std::vector<std::string>& files) {
    if (files.size() < 2 ||
        (files.front().ends_with(".pvs") && (files.back().ends_with(".obj") || isGltfFile(files.back()))))
        throw Error(fmt::format("{} takes the scene, then the file baked from it; see --help", command));
}

BakedScene::BakedScene(std::string_view command, const std::vector<std::string>& files, Detail detail)
    : path_(bakedPathAmong(command, files)),
      file_(path_),
      loaded_(loadScene({files.begin(), files.end() - 1}, loadOptionsIn(contents().settings), detail)) {
    // The hash covers what hides, of which another baker may judge otherwise.
    const bool isSame = hashScene(scene()) == contents().sceneHash ||
                        (file_.identity.baker != bakerVersion() && hasSameObjects(scene(), contents()));
    if (!isSame || scene().objects.size() != contents().names.size()) {
        throw Error(fmt::format("{} was not baked from {} as it is now; bake it again", path_,
                                fmt::join(files.begin(), files.end() - 1, ", ")));
    }
}

void BakedScene::shutDoors(const std::vector<std::uint8_t>& shut) {
    detail::require(shut.size() == doorsOf(scene()).size(), "its doors are not the scene's");
    setDoorsShut(loaded_.scene, shut);
    file_.shutDoors(shut);
}

std::vector<std::filesystem::path> BakedScene::inputs(const std::string& another) const {
    std::vector<std::filesystem::path> files = loaded_.inputs;
    files.emplace_back(path_);
    if (!another.empty()) files.emplace_back(another);
    return files;
}

}  // namespace pvsbake
