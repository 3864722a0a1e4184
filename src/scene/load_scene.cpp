#include "scene/load_scene.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/assert.hpp"
#include "base/files.hpp"
#include "scene/doors.hpp"
#include "scene/encoding.hpp"
#include "scene/gltf/load_gltf.hpp"
#include "scene/obj/load_obj.hpp"
#include "scene/obj/objects.hpp"
#include "scene/plausibility.hpp"

namespace pvsbake {
namespace {

namespace fs = std::filesystem;

bool isSound(const Scene& scene) {
    const auto isInRange = [&](const Triangle& triangle) {
        return triangle.object < scene.objects.size() && std::ranges::max(triangle.vertices) < scene.vertices.size();
    };
    return std::ranges::all_of(scene.triangles, isInRange) &&
           std::ranges::all_of(scene.vertices, [](const Vec3& vertex) { return vertex.allFinite(); }) &&
           std::ranges::all_of(scene.objects, [](const Object& object) { return isUtf8(object.name); }) &&
           std::ranges::count(objectTriangleCounts(scene), 0U) == 0;
}

void countCalls(Scene& scene, std::vector<std::pair<std::uint32_t, TriangleRange>> materialRuns) {
    std::ranges::sort(materialRuns, {}, [](const auto& run) { return run.first; });
    std::vector<std::uint32_t> lastMaterial(scene.objects.size(), kAbsent);
    for (const auto& [material, range] : materialRuns) {
        for (const Triangle& triangle : std::span(scene.triangles).subspan(range.first, range.end - range.first)) {
            const std::uint32_t last = std::exchange(lastMaterial[triangle.object], material);
            if (last != material && last != kAbsent) ++scene.objects[triangle.object].calls;
        }
    }
}

}  // namespace

void LoadedScene::note(const Ruling& ruling, std::uint32_t material, TriangleRange triangles) {
    MaterialUse& use = materials[material];
    const std::uint32_t count = triangles.end - triangles.first;
    (ruling.triangle.opaque ? use.opaqueTriangles : use.seeThroughTriangles) += count;
    if (!ruling.triangle.isSeenFromBehind()) use.oneSidedTriangles += count;
    if (!ruling.reason.empty() && use.reason.find(ruling.reason) == std::string::npos)
        use.reason.append(use.reason.empty() ? "" : "; ").append(ruling.reason);
    if (materialRuns.empty() || materialRuns.back().first != material ||
        materialRuns.back().second.end != triangles.first)
        materialRuns.emplace_back(material, triangles);
    materialRuns.back().second.end = triangles.end;
    if (!ruling.doubt) return;
    if (doubted.empty() || doubted.back().triangles.end != triangles.first || doubted.back().doubt != *ruling.doubt)
        doubted.push_back({*ruling.doubt, triangles});
    doubted.back().triangles.end = triangles.end;
}

// A stable counting sort.
void sortByObject(LoadedScene& loaded) {
    if (std::is_sorted(loaded.scene.triangles.begin(), loaded.scene.triangles.end(),
                       [](const Triangle& a, const Triangle& b) { return a.object < b.object; }))
        return;
    const std::vector<std::uint32_t> counts = objectTriangleCounts(loaded.scene);
    std::vector<std::uint32_t> next(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), 0U);
    std::vector<std::uint32_t> places(loaded.scene.triangles.size());
    std::vector<Triangle> triangles(loaded.scene.triangles.size());
    std::vector<Surface> surfaces(loaded.surfaces.size());
    for (std::size_t from = 0; from < triangles.size(); ++from) {
        const std::uint32_t to = places[from] = next[loaded.scene.triangles[from].object]++;
        triangles[to] = loaded.scene.triangles[from];
        if (!surfaces.empty()) surfaces[to] = loaded.surfaces[from];
    }
    loaded.scene.triangles = std::move(triangles);
    loaded.surfaces = std::move(surfaces);
    for (LodModel& model : loaded.scene.models) {
        for (std::vector<std::uint32_t>& level : model.levels) {
            for (std::uint32_t& triangle : level) triangle = places[triangle];
        }
    }
}

LoadedScene startScene(const LoadOptions& options) {
    LoadedScene loaded;
    loaded.scene.upAxis = options.upAxis;
    loaded.scene.metresPerUnit = options.metresPerUnit;
    loaded.scene.floorsOfEitherWinding = options.floorsOfEitherWinding;
    return loaded;
}

void finishScene(LoadedScene& loaded, NameRules& rules) {
    PVSBAKE_ASSERT_SLOW(isSound(loaded.scene), "a reader gives a scene that keeps the promises of Scene");
    for (Object& object : loaded.scene.objects) {
        if (!object.node) object.door = rules.doorOf(object.name);
    }
    loaded.advice = adviceOnDoubts(loaded.scene, std::exchange(loaded.doubted, {}));
    countCalls(loaded.scene, std::exchange(loaded.materialRuns, {}));
    settleMovingObjects(loaded.scene);
    if (std::optional<Advice> advice = findModels(loaded.scene, std::exchange(loaded.modelParts, {}), rules))
        loaded.advice.push_back(std::move(*advice));
    makeNamesUnique(loaded.scene.objects, loaded.warnings);
    rules.warnOfUnused(loaded.warnings);
    sortByObject(loaded);
    loaded.wrongUnit = warnIfImplausible(loaded.scene, loaded.warnings);
    settleDoors(loaded.scene);
    PVSBAKE_ASSERT_SLOW(std::ranges::is_sorted(loaded.scene.triangles, {}, &Triangle::object),
                        "triangles are in order of their objects");
    PVSBAKE_ASSERT(loaded.surfaces.empty() || loaded.surfaces.size() == loaded.scene.triangles.size(),
                   "each triangle has its surface");
}

LoadedScene loadScene(const std::vector<fs::path>& files, const LoadOptions& options, Detail detail,
                      const Limits& limits) {
    if (files.empty()) throw Error("no scene was given; name an OBJ or glTF file");
    LoadedScene loaded = startScene(options);
    NameRules rules(options);
    for (const fs::path& path : files) {
        try {
            (isGltfFile(path) ? addGltf : addObj)(path, {options, limits, detail, files.size() == 1}, rules, loaded);
        } catch (const std::bad_alloc&) {
            throw outOfMemoryFor(path);
        }
    }
    if (loaded.scene.triangles.empty())
        throw Error(options.ignore.empty() ? "every node is marked pvsbake_ignore"
                                           : "--ignore leaves no faces; narrow its pattern");

    finishScene(loaded, rules);
    return loaded;
}

}  // namespace pvsbake
