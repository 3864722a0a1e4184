#include "scene/mesh_scene.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "pvsbake/error.hpp"
#include "scene/encoding.hpp"
#include "scene/name_rules.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

void requireMeshCount(std::size_t count, std::uint64_t most, std::string_view what) {
    if (count == 0) throw Error(fmt::format("the mesh has no {}", what));
    if (count > most) {
        throw Error(fmt::format("the mesh has {} {}, over the limit of {}; bake a part of it", withCommas(count), what,
                                withCommas(most)));
    }
}

void addMeshVertices(const Mesh& mesh, const Limits& limits, Scene& scene) {
    const double farthest = scene.fromMetres(limits.metresFromOrigin);
    scene.vertices.reserve(mesh.vertices.size());
    for (const std::array<double, 3>& vertex : mesh.vertices) {
        if (!std::ranges::all_of(vertex, [&](double coordinate) { return std::abs(coordinate) <= farthest; })) {
            throw Error(fmt::format("vertex {} of the mesh is at {}; coordinates must be finite, and within {:g} of 0",
                                    scene.vertices.size(), fmt::join(vertex, ","), farthest));
        }
        scene.vertices.emplace_back(vertex.data());
    }
}

/// Returns the patterns that each object matches.
std::vector<NameMatch> addMeshObjects(const Mesh& mesh, const Limits& limits, NameRules& rules, Scene& scene) {
    std::vector<NameMatch> matches;
    for (const MeshObject& object : mesh.objects) {
        const std::size_t number = scene.objects.size();
        if (object.name.size() > limits.nameBytes || !isUtf8(object.name) ||
            object.name.find('\0') != std::string::npos) {
            throw Error(fmt::format(
                "the name of object {} of the mesh must be at most {} bytes of UTF-8, with no null character", number,
                withCommas(limits.nameBytes)));
        }
        const std::string name = object.name.empty() ? fmt::format("object_{}", number) : object.name;
        const NameMatch& match = matches.emplace_back(rules.match(name));
        if (match.ignore) {
            throw Error(
                fmt::format("`ignore` matches object {} of the mesh, {}, and leaving it out would change the "
                            "numbers of the others; leave it out of the mesh",
                            number, excerpt(name)));
        }
        match.applyTo(scene.objects.emplace_back(Object{name, object.alwaysVisible}));
    }
    return matches;
}

void addMeshTriangles(const Mesh& mesh, const std::vector<NameMatch>& matches, LoadedScene& loaded) {
    Scene& scene = loaded.scene;
    loaded.materials.emplace_back();
    const auto requireIndex = [&](std::uint32_t index, std::size_t count, std::string_view what) {
        if (index < count) return;
        throw Error(fmt::format("triangle {} of the mesh uses {} {}, but the mesh has {}, numbered from 0",
                                scene.triangles.size(), what, index, withCommas(count)));
    };
    scene.triangles.reserve(mesh.triangles.size());
    for (const MeshTriangle& triangle : mesh.triangles) {
        for (const std::uint32_t vertex : triangle.vertices) requireIndex(vertex, mesh.vertices.size(), "vertex");
        requireIndex(triangle.object, mesh.objects.size(), "object");
        const NameMatch& names = matches[triangle.object];
        const Ruling ruling = ruleOn({.names = names,
                                      .sides = triangle.oneSided ? Sides::front : Sides::frontOrBoth,
                                      .isNamedOpaque = names.opaque,
                                      .clearReason = triangle.seeThrough ? "seeThrough" : ""});
        const auto number = static_cast<std::uint32_t>(scene.triangles.size());
        Triangle& added = scene.triangles.emplace_back(ruling.triangle);
        std::tie(added.vertices, added.object) = std::tie(triangle.vertices, triangle.object);
        added.mayBeFloor = added.mayBeFloor && !triangle.noFloor;
        loaded.note(ruling, 0, {number, number + 1});
    }
    const std::vector<std::uint32_t> counts = objectTriangleCounts(scene);
    for (std::size_t object = 0; object < counts.size(); ++object) {
        if (counts[object] > 0) continue;
        throw Error(fmt::format("object {} of the mesh, {}, has no triangle; give it one or leave it out", object,
                                excerpt(scene.objects[object].name)));
    }
}

}  // namespace

LoadedScene sceneOfMesh(const Mesh& mesh, const LoadOptions& options, const Limits& limits) {
    if (options.objects != ObjectRule::automatic && options.objects != ObjectRule::object) {
        throw Error(fmt::format("a mesh has its own objects, so the setting objects = '{}' cannot apply; take it out",
                                nameOf(options.objects)));
    }
    requireMeshCount(mesh.triangles.size(), limits.triangles, "triangles");
    requireMeshCount(mesh.vertices.size(), limits.vertices, "vertices");
    requireMeshCount(mesh.objects.size(), limits.objects, "objects");

    LoadedScene loaded = startScene(options);
    NameRules rules(options);
    addMeshVertices(mesh, limits, loaded.scene);
    addMeshTriangles(mesh, addMeshObjects(mesh, limits, rules, loaded.scene), loaded);
    finishScene(loaded, rules);
    return loaded;
}

}  // namespace pvsbake
