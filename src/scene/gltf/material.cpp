#include "scene/gltf/material.hpp"

#include <fmt/core.h>

#include "scene/gltf/pointers.hpp"
#include "scene/statements.hpp"

namespace pvsbake::gltf {
namespace {

constexpr std::string_view kTransmission = "KHR_materials_transmission";
constexpr std::string_view kThinTransparency = "ADOBE_materials_thin_transparency";

std::string whySeeThrough(const Field& material) {
    const std::string_view mode = material["alphaMode"].textOr("OPAQUE");
    if (mode == "MASK" || mode == "BLEND") return fmt::format("alphaMode {}", mode);
    if (mode != "OPAQUE") material["alphaMode"].fail(fmt::format("{} is not OPAQUE, MASK or BLEND", excerpt(mode)));
    // A texture only multiplies the factor, which is 0 by default.
    const Field factor = material.extension(kTransmission)["transmissionFactor"];
    return factor && factor.number() != 0 ? fmt::format("transmission {:g}", factor.number()) : "";
}

void takeIn(const Finish& other, std::string_view role, Finish& finish) {
    const auto takeFrom = [&](const std::string& its, std::string& own) {
        if (own.empty() && !its.empty()) own = fmt::format("{} has {}", role, its);
    };
    takeFrom(other.seeThroughReason, finish.seeThroughReason);
    takeFrom(other.clearSign, finish.clearSign);
    if (other.sides != finish.sides) finish.sides = Sides::frontOrBoth;
    finish.otherNames.push_back(other.name);
}

}  // namespace

Finishes::Finishes(const Document& document) : document_(document) {
    const Field materials = document["materials"];
    for (std::uint32_t i = 0; i < materials.size(); ++i) {
        const Field material = materials[i];
        const std::string name = document.nameIn(material["name"]);
        finishes_.push_back({i, name.empty() ? fmt::format("material_{}", i) : name, whySeeThrough(material),
                             std::string(material.extension(kThinTransparency) ? kThinTransparency : ""),
                             material["doubleSided"].isTrue() ? Sides::both : Sides::front});
    }
    for (const Pointer& pointer : pointersInto(document, "materials")) {
        if (pointer.property.find(kTransmission) == std::string::npos) continue;
        for (Finish& finish : pointer.index ? std::span(finishes_).subspan(*pointer.index, 1) : std::span(finishes_)) {
            if (materials[*finish.material].extension(kTransmission) || pointer.index)
                finish.seeThroughReason = "animated transmission";
        }
    }
    const std::vector<Finish> alone = finishes_;
    for (std::size_t i = 0; i < materials.size(); ++i) {
        for (const Field& level : materials[i].extension("MSFT_lod")["ids"].elements())
            takeIn(alone[level.indexInto(materials)], "a level of detail", finishes_[i]);
    }
}

Finish Finishes::of(const Field& primitive) const {
    const Field materials = document_["materials"];
    Finish finish = primitive["material"] ? finishes_[primitive["material"].indexInto(materials)] : Finish();
    for (const Field& mapping : primitive.extension("KHR_materials_variants")["mappings"].elements())
        takeIn(finishes_[mapping["material"].indexInto(materials)], "a variant", finish);
    return finish;
}

NameMatch matchOfPart(const Document& document, const Field& mesh, const Finish& finish, NameRules& rules) {
    NameMatch match;
    if (const std::string name = document.nameIn(mesh["name"]); !name.empty()) match |= rules.match(name);
    if (!finish.name.empty()) match |= rules.matchMaterial(finish.name);
    for (const std::string& name : finish.otherNames) {
        if (match.clearName.empty()) match.clearName = rules.matchMaterial(name).clearName;
    }
    return match;
}

}  // namespace pvsbake::gltf
