#include "scene/obj/material_doubts.hpp"

#include <fmt/core.h>

#include <set>

#include "scene/statements.hpp"

namespace pvsbake {
namespace {

std::string namedMaterials(const std::vector<std::string>& names) {
    return fmt::format("{} ({})", counted(names.size(), "material"), listed(names));
}

/// `unsettled` has materials by number, and kAbsent for faces with none.
void doubtUnknownMaterials(const ObjFile& file, const MaterialLibrary& library,
                           const std::set<std::uint32_t>& unsettled, std::vector<std::string>& doubts) {
    std::vector<std::string> unknown;
    for (const std::uint32_t material : unsettled) {
        if (material != kAbsent && library.find(file.materials[material]) == nullptr)
            unknown.push_back(file.materials[material]);
    }
    if (!library.missingFiles().empty() && (!unknown.empty() || unsettled.contains(kAbsent))) {
        doubts.push_back(
            fmt::format("cannot find the material file {}, so the faces of {} are treated as opaque; put it beside the "
                        "OBJ file, or name any glass with --see-through",
                        listed(library.missingFiles()), unknown.empty() ? "no material" : namedMaterials(unknown)));
    } else if (!unknown.empty()) {
        doubts.push_back(
            fmt::format("no MTL file defines {}, so those faces are treated as opaque; add the definitions, or use "
                        "--see-through or --opaque",
                        namedMaterials(unknown)));
    }
}

/// By the format an object with no usemtl keeps the one before, but Blender means that it has no material.
void doubtInheritedMaterials(const ObjFile& file, const MaterialLibrary& library, std::span<const PartMatch> matches,
                             std::vector<std::string>& doubts) {
    if (!file.isFromBlender) return;
    std::vector<std::string> heirs;
    std::uint32_t lastHeir = kAbsent, firstMaterial = kAbsent;
    for (std::size_t index = 0; index < file.parts.size(); ++index) {
        const ObjPart& part = file.parts[index];
        if (!part.inheritsMaterial || part.material == kAbsent || part.object == lastHeir) continue;
        const auto& [byMaterial, own] = matches[index];
        const MaterialDefinition* definition = library.find(file.materials[part.material]);
        const bool isClear = definition != nullptr && !definition->seeThroughReason.empty() && !byMaterial.opaque;
        const bool matters = (byMaterial.seeThrough && !own.seeThrough) || (isClear && !own.settlesOpacity()) ||
                             byMaterial.ignore || (byMaterial.noFloor && !own.noFloor) ||
                             (byMaterial.alwaysVisible && !own.alwaysVisible);
        if (!matters || own.ignore) continue;
        if (heirs.empty()) firstMaterial = part.material;
        heirs.push_back(file.objects[lastHeir = part.object]);
    }
    if (heirs.empty()) return;
    doubts.push_back(
        fmt::format("Blender wrote no material for {} ({}), so the one before applies, such as {}; give each a "
                    "material and export again",
                    counted(heirs.size(), "object"), listed(heirs), excerpt(file.materials[firstMaterial])));
}

}  // namespace

std::vector<std::string> doubtsOfMaterials(const ObjFile& file, const MaterialLibrary& library,
                                           std::span<const PartMatch> matches) {
    std::set<std::uint32_t> unsettled;
    for (std::size_t part = 0; part < file.parts.size(); ++part) {
        if (!matches[part].byMaterial.settlesOpacity() && !matches[part].byOtherNames.settlesOpacity())
            unsettled.insert(file.parts[part].material);
    }
    std::vector<std::string> doubts;
    doubtUnknownMaterials(file, library, unsettled, doubts);
    doubtInheritedMaterials(file, library, matches, doubts);
    return doubts;
}

}  // namespace pvsbake
