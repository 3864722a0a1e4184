#pragma once

#include <span>

#include "scene/name_rules.hpp"
#include "scene/obj/materials.hpp"
#include "scene/obj/obj_file.hpp"

namespace pvsbake {

/// What the pattern options say of one ObjPart.
struct PartMatch {
    NameMatch byMaterial, byOtherNames;
};

/// A warning for each way in which faces may lack the material that their author meant, unless an option settles it.
/// `matches` is parallel to the file's parts.
[[nodiscard]] std::vector<std::string> doubtsOfMaterials(const ObjFile& file, const MaterialLibrary& library,
                                                         std::span<const PartMatch> matches);

}  // namespace pvsbake
