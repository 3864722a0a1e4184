#include "cells/hand_made_cells.hpp"

#include <fmt/format.h>

#include <map>

#include "geometry/bounds.hpp"
#include "geometry/disjoint_sets.hpp"
#include "scene/load_scene.hpp"

namespace pvsbake {
namespace {

/// With `weld`, corners at the same position join their faces too.
std::vector<Box> boundsOfMeshes(const Scene& scene, bool weld) {
    DisjointSets meshes(scene.vertices.size());
    std::map<Point, std::uint32_t> firstAt;
    for (std::uint32_t vertex = 0; weld && vertex < meshes.size(); ++vertex) {
        meshes.join(vertex, firstAt.try_emplace(toPoint(scene.vertices[vertex]), vertex).first->second);
    }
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
    std::vector<Box> boxes = named ? objectBounds(loaded.scene) : boundsOfMeshes(loaded.scene, false);
    const auto isFlat = [](const Box& box) { return box.sizes().minCoeff() <= 0; };
    // Some exporters give each face corners of its own. Welding is the second choice, since it joins boxes that touch.
    if (!named && std::ranges::any_of(boxes, isFlat)) boxes = boundsOfMeshes(loaded.scene, true);
    for (const Box& box : boxes) {
        if (!isFlat(box)) continue;
        throw Error(fmt::format("{}: the cell {} is flat; make each cell a box, and an object of its own",
                                file.string(), fmt::join(toSixNumbers(toBounds(box)), ",")));
    }
    return boxes;
}

}  // namespace pvsbake
