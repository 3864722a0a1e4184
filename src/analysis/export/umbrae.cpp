#include "analysis/export/umbrae.hpp"

#include "analysis/baked/obj_shapes.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "occluders/umbra.hpp"

namespace pvsbake {

std::string umbraeAsObj(const Scene& scene, const occluders::View& view,
                        std::span<const occluders::RankedObject> ranking) {
    ObjShapes shapes;
    shapes.text =
        "# " + signatureOf("rank") + ": each object's best convex piece together with its umbra, best first.\n";
    for (const occluders::RankedObject& entry : ranking) {
        if (entry.score <= 0) break;
        const std::vector<occluders::Outline> faces = umbraFaces(*entry.piece, view.cell, view.bounds);
        if (!faces.empty()) shapes.object(forTerminal(scene.objects[entry.object].name) + "_umbra");
        for (const occluders::Outline& face : faces) shapes.polygon({face.data(), face.size()});
    }
    return std::move(shapes.text);
}

}  // namespace pvsbake
