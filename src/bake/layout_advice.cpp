#include "bake/layout_advice.hpp"

#include <fmt/core.h>

#include "advice/scene_advice.hpp"

namespace pvsbake {

std::vector<Advice> adviceOnLayout(const Scene& scene, const Layout& layout, const BakeSettings& settings) {
    std::vector<Advice> advice = adviceOnOutliers(scene, layout.extent);
    const auto add = [&](std::vector<Advice> more) { std::ranges::move(more, std::back_inserter(advice)); };
    if (layout.floor.navmeshAdrift > 0.5) {
        add({{"navmesh-adrift",
              fmt::format(
                  "{:.0f}% of the navmesh has no surface within 0.75 m, so its cells may be in the wrong place; "
                  "export it with the scene's origin, axes and unit",
                  100 * layout.floor.navmeshAdrift)}});
    }
    if (!settings.navmesh.empty() || !settings.handMadeCells.empty()) return advice;
    add(adviceOnMissingFloor(scene, layout.opaque,
                             {layout.origin, settings.maxSlopeDegrees, layout.regions, layout.volumes}));
    if (!settings.starts.empty() || !settings.regions.empty()) return advice;
    double area = 0;
    for (const Corners& corners : layout.floor.standable) area += areaNormal(corners).norm() / 2;
    add(adviceOnSpareFloor(scene, area * scene.metresPerUnit * scene.metresPerUnit, settings.cellSize,
                           settings.maxSlopeDegrees));
    return advice;
}

}  // namespace pvsbake
