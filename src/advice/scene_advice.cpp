#include "advice/scene_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cells/standing_floor.hpp"
#include "scene/statements.hpp"

namespace pvsbake {

std::vector<Advice> adviceOnOutliers(const Scene& scene, const SceneExtent& extent) {
    const std::vector<std::uint32_t> counts = objectTriangleCounts(scene);
    std::vector<OutlyingObject> outliers = extent.objects;
    const auto metresTo = [&](const OutlyingObject& outlier) {
        return extent.core.exteriorDistance(outlier.farthest) * scene.metresPerUnit;
    };
    std::ranges::stable_sort(outliers, std::greater(), metresTo);
    std::vector<Advice> advice;
    for (const Outlier kind : {Outlier::sky, Outlier::stray, Outlier::draggedVertex}) {
        std::vector<std::uint32_t> objects;
        std::uint64_t triangles = 0;
        for (const OutlyingObject& outlier : outliers) {
            // Whoever names a sky with --always-visible knows of it.
            if (outlier.kind != kind || outlier.wasAlwaysVisible) continue;
            objects.push_back(outlier.object);
            triangles += counts[outlier.object];
        }
        if (objects.empty()) continue;
        const OutlyingObject& farthest = *std::ranges::find(outliers, objects[0], &OutlyingObject::object);
        const std::string names = listedObjects(scene, objects);
        const std::string cost =
            fmt::format("{} drawn wherever sight leaves the level that way", counted(triangles, "triangle"));
        const std::string place =
            fmt::format("{:.6g}, {:.6g} m from the level", fmt::join(farthest.farthest, ","), metresTo(farthest));
        if (kind == Outlier::sky) {
            advice.push_back({"sky",
                              fmt::format("{}: taken for a sky, which is no floor, hides nothing and costs {}; name it "
                                          "with --always-visible, or with --ignore if the game draws it apart",
                                          names, cost),
                              objects});
        } else if (kind == Outlier::stray) {
            advice.push_back(
                {"stray-object",
                 fmt::format("{}: astray as far as {}, which costs {}; move it back, or leave it out with --ignore",
                             names, place, cost),
                 objects});
        } else {
            advice.push_back(
                {"dragged-vertex",
                 fmt::format("{}: a vertex is dragged to {}, so the faces that have it hide nothing, and it "
                             "costs {}; move the vertex back in the editor",
                             names, place, cost),
                 objects});
        }
    }
    return advice;
}

std::vector<Advice> adviceOnScene(Scene scene, double maxSlopeDegrees) {
    const SceneExtent extent = setAsideOutliers(scene);
    std::vector<Advice> advice = adviceOnOutliers(scene, extent);
    std::ranges::move(adviceOnMissingFloor(scene, opaqueTrianglesOf(scene), {.maxSlopeDegrees = maxSlopeDegrees}),
                      std::back_inserter(advice));
    return advice;
}

}  // namespace pvsbake
