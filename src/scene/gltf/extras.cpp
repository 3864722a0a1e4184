#include "scene/gltf/extras.hpp"

#include <fmt/core.h>

#include <limits>

namespace pvsbake::gltf {
namespace {

double metresOfMoving(const Field& mark) {
    if (!mark.json().is_number()) return mark.isTrue() ? std::numeric_limits<double>::infinity() : 0;
    if (!(mark.number() >= 0 && mark.number() <= kFarthestReachMetres))
        mark.fail(fmt::format("this must be true, or how many metres it may move, up to {:g}", kFarthestReachMetres));
    return mark.number();
}

}  // namespace

std::string nameOfNode(const Document& document, std::uint32_t node) {
    const std::string name = document.nameIn(document["nodes"][node]["name"]);
    return name.empty() ? fmt::format("node_{}", node) : name;
}

std::string idOf(const Document& document, const Field& node) {
    const Field extras = extrasOf(node), id = extras["pvsbake_id"] ? extras["pvsbake_id"] : extras["id"];
    if (id && id.json().is_number()) return id.json().dump();
    // A plain "id" is the game's own, and may be anything.
    const bool isUsable = extras["pvsbake_id"] || (id && id.json().is_string());
    return isUsable ? document.nameIn(id) : "";
}

Field extrasOf(const Field& node) {
    const Field extras = node["extras"];
    return extras && extras.json().is_object() ? extras : Field();
}

// Blender before 3.5 has no properties that are true or false.
bool isSet(const Field& mark) { return mark && mark.json().is_number() ? mark.number() != 0 : mark.isTrue(); }

Marks marksOf(const Field& node, double metresPerUnit) {
    const Field extras = extrasOf(node);
    Marks marks;
    for (const std::string& key : extras.keys()) {
        const Field mark = extras[key];
        if (!key.starts_with("pvsbake_") || key == "pvsbake_id" || key == "pvsbake_door" || !mark) continue;
        if (key == "pvsbake_see_through") {
            marks.hidesNothing = isSet(mark);
        } else if (key == "pvsbake_moving") {
            marks.match.reach = metresOfMoving(mark) / metresPerUnit;
        } else if (key == "pvsbake_ignore") {
            marks.match.ignore = isSet(mark);
        } else if (key == "pvsbake_always_visible") {
            marks.match.alwaysVisible = isSet(mark);
        } else if (key == "pvsbake_no_floor") {
            marks.match.noFloor = isSet(mark);
        } else if (!marks.unknown) {
            marks.unknown = mark;
        }
    }
    return marks;
}

}  // namespace pvsbake::gltf
