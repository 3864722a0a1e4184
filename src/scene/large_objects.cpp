#include "scene/large_objects.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scene/clusters.hpp"
#include "scene/extent.hpp"
#include "scene/load_scene.hpp"
#include "scene/obj/objects.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

bool mayBeCut(const Object& object) {
    return !object.alwaysVisible && object.door.empty() && !(object.node && object.node->staysWhole) &&
           !importSuffixOf(object.name).needsWhole;
}

/// An import suffix stays at the end, where Godot looks for it.
std::string nameOfPiece(std::string_view whole, std::uint32_t piece) {
    const std::string_view suffix = importSuffixOf(whole).text;
    const std::size_t stem = suffix.empty() ? whole.size() : static_cast<std::size_t>(suffix.data() - whole.data());
    return fmt::format("{}_part{}{}", whole.substr(0, stem), piece, whole.substr(stem));
}

/// In rising order.
std::vector<std::uint32_t> findLargeObjects(const Scene& scene) {
    // Longer than a few rooms, and heavier than the draw calls that its pieces would cost.
    constexpr double kLongMetres = 16;
    constexpr std::uint32_t kHeavy = 500;
    std::vector<Box> bounds(scene.objects.size());
    std::vector<std::uint32_t> counts(scene.objects.size());
    for (const Triangle& triangle : scene.triangles) {
        if (triangle.isOutlying || triangle.isStandIn) continue;
        bounds[triangle.object].extend(boundsOf(scene.corners(triangle)));
        ++counts[triangle.object];
    }
    for (const LodModel& model : scene.models) {
        for (const std::vector<std::uint32_t>& level : model.levels) {
            for (const std::uint32_t triangle : level) counts[scene.triangles[triangle].object] = 0;
        }
    }
    std::vector<std::uint32_t> large;
    for (std::uint32_t object = 0; object < counts.size(); ++object) {
        if (counts[object] < kHeavy || !mayBeCut(scene.objects[object])) continue;
        const double metres = bounds[object].sizes().maxCoeff() * scene.metresPerUnit;
        if (metres > kLongMetres) large.push_back(object);
    }
    return large;
}

}  // namespace

std::size_t cutLargeObjects(LoadedScene& loaded) {
    // Each piece is a draw call, so they are far larger than the clusters of a scene that has no objects.
    constexpr ClusterSizes kPieces{.most = 16'384, .mostIfWide = 32};
    Scene& scene = loaded.scene;
    const std::vector<std::uint32_t> large = [surveyed = scene]() mutable {
        setAsideOutliers(surveyed);
        return findLargeObjects(surveyed);
    }();
    const std::vector<std::uint32_t> counts = objectTriangleCounts(scene);
    std::vector<Object> objects;
    std::size_t first = 0;
    for (std::uint32_t object = 0; object < counts.size(); first += counts[object++]) {
        const std::span triangles = std::span(scene.triangles).subspan(first, counts[object]);
        const bool isCut = std::ranges::binary_search(large, object);
        const std::vector<std::uint32_t> pieces =
            isCut ? findClusters(scene, triangles, kPieces) : std::vector<std::uint32_t>(triangles.size());
        for (std::size_t i = 0; i < triangles.size(); ++i)
            triangles[i].object = static_cast<std::uint32_t>(objects.size()) + pieces[i];
        for (std::uint32_t piece = 0, last = std::ranges::max(pieces); piece <= last; ++piece) {
            objects.push_back(scene.objects[object]);
            if (last > 0) objects.back().name = nameOfPiece(scene.objects[object].name, piece);
        }
    }
    scene.objects = std::move(objects);
    sortByObject(loaded);
    std::vector<std::string> ofRenamedPieces;
    makeNamesUnique(scene.objects, ofRenamedPieces);
    return large.size();
}

}  // namespace pvsbake
