#include "bake/hand_made_cells.hpp"

#include <fmt/format.h>

#include <map>

#include "geometry/bounds.hpp"
#include "scene/load_scene.hpp"
#include "space/disjoint_sets.hpp"

namespace pvsbake {
namespace {

std::vector<Box> boundsOfMeshes(const Scene& scene) {
    DisjointSets meshes(scene.vertices.size());
    for (const Triangle& triangle : scene.triangles) {
        for (const std::uint32_t vertex : triangle.vertices) meshes.join(vertex, triangle.vertices[0]);
    }
    std::map<std::uint32_t, Box> byMesh;
    for (const Triangle& triangle : scene.triangles) {
        byMesh[meshes.find(triangle.vertices[0])].extend(boundsOf(scene.corners(triangle)));
    }
    std::vector<Box> boxes;
    boxes.reserve(byMesh.size());
    for (const auto& [mesh, box] : byMesh) boxes.push_back(box);
    return boxes;
}

}  // namespace

std::vector<Box> readHandMadeCells(const std::filesystem::path& file) {
    const LoadedScene loaded = loadScene({file}, {});
    const bool named = loaded.objectRules[0] != ObjectRule::cluster;
    std::vector<Box> boxes = named ? objectBounds(loaded.scene) : boundsOfMeshes(loaded.scene);
    for (const Box& box : boxes) {
        if (box.sizes().minCoeff() > 0) continue;
        throw Error(fmt::format("{}: the cell {} is flat; make each cell a box, and an object of its own",
                                file.string(), fmt::join(toSixNumbers(toBounds(box)), ",")));
    }
    return boxes;
}

}  // namespace pvsbake
