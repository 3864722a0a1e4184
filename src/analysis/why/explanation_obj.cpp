#include <fmt/core.h>

#include "analysis/baked/obj_shapes.hpp"
#include "analysis/why/explain.hpp"
#include "base/outputs.hpp"
#include "geometry/bounds.hpp"

namespace pvsbake::explain {

std::string objOf(const Explanation& explanation, const Scene& scene, const BakedLevel& level, ObjectId object) {
    const double thin = scene.fromMetres(0.02);
    ObjShapes shapes;
    shapes.text = "# " + signatureOf("why") + ", to load over the scene.\n";
    if (explanation.cell) {
        shapes.object(fmt::format("cell_{}", static_cast<std::uint32_t>(*explanation.cell)));
        shapes.frame(toBox(level.cellBounds(*explanation.cell)), thin);
    }
    shapes.object("object_bounds");
    shapes.frame(toBox(level.objectBounds(object)), thin);
    if (explanation.sightLine) {
        shapes.object("sight_line");
        shapes.rod(explanation.sightLine->eye, explanation.sightLine->target, thin);
    }
    if (!explanation.way.empty()) shapes.object("way");
    for (std::size_t i = 1; i < explanation.way.size(); ++i)
        shapes.rod(explanation.way[i - 1], explanation.way[i], thin);
    for (std::size_t i = 0; i < explanation.openings.size(); ++i) {
        const bool isNarrowest = explanation.narrowest == i;
        shapes.object(fmt::format("opening_{}{}", i + 1, isNarrowest ? "_narrowest" : ""));
        if (isNarrowest) {
            shapes.box(grown(explanation.openings[i].box, thin));
        } else {
            shapes.frame(explanation.openings[i].box, thin);
        }
    }
    return std::move(shapes.text);
}

}  // namespace pvsbake::explain
