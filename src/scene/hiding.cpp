#include "scene/hiding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "scene/statements.hpp"

namespace pvsbake {
namespace {

/// In the order of Undrawn.
constexpr std::array kUndrawnNouns{"", "colliders", "tool brushes", "triggers", "tool brushes", "spaces and openings"};

void ruleOnSides(const FaceFacts& facts, Triangle& triangle) {
    const NameMatch& names = facts.names;
    // Where both options match, the side that is safe for either holds.
    const Sides sides = names.oneSided && names.twoSided    ? Sides::frontOrBoth
                        : names.twoSided                    ? Sides::both
                        : facts.sides == Sides::frontOrBack ? Sides::frontOrBack
                        : names.oneSided                    ? Sides::front
                                                            : facts.sides;
    triangle.oneSided = sides != Sides::both;
    triangle.mayShowBack = sides == Sides::frontOrBoth || sides == Sides::frontOrBack;
}

std::optional<Doubt> doubtOf(const FaceFacts& facts) {
    const NameMatch& names = facts.names;
    if (names.undrawn != Undrawn::no && !facts.isNamedOpaque)
        return {{Doubt::Kind::undrawn, names.undrawnName, kUndrawnNouns.at(static_cast<std::size_t>(names.undrawn))}};
    if (!names.opaque && !facts.scriptReason.empty())
        return {{Doubt::Kind::scripted, std::string(facts.object), std::string(facts.scriptReason)}};
    if (!names.opaque && !facts.clearSign.empty())
        return {{Doubt::Kind::clear, std::string(facts.material), std::string(facts.clearSign)}};
    if (!names.opaque && !names.clearName.empty())
        return {{Doubt::Kind::clear, names.clearName, "glass or water in the name"}};
    if (facts.sides == Sides::frontOrBack && (!names.twoSided || names.oneSided))
        return {{Doubt::Kind::mirrored, std::string(facts.object), "mirrored instances"}};
    if (facts.isBent && !names.opaque)
        return {{Doubt::Kind::bent, std::string(facts.object), "faces that are not flat"}};
    return std::nullopt;
}

/// All the doubts of one kind.
struct DoubtTally {
    std::map<std::string, std::vector<std::string>> namesByReason;
    std::set<std::pair<std::string_view, std::string_view>> told;
    std::map<std::uint32_t, double> areaOfObject;
    std::uint64_t triangles = 0;
    double area = 0;
};

Advice adviceOnTally(Doubt::Kind kind, const DoubtTally& tally, double wholeArea) {
    struct Wording {
        const char *kind, *cause, *cure;
    };
    static constexpr std::array<Wording, 5> kWordings{{
        {"not-drawn", "these are taken as never drawn, by their names",
         "name them with --opaque if they are drawn, or with --see-through to confirm this"},
        {"maybe-clear", "these may let sight through",
         "name them with --opaque if they are solid, or with --see-through to confirm this"},
        {"mirrored-instances", "engines disagree on which side of these they draw",
         "apply the negative scale before export, or name them with --two-sided if both sides are drawn"},
        {"may-move", "these may move or vanish", "name the nodes that stay put with --opaque"},
        {"bent-faces", "engines cut these into triangles in different ways",
         "export triangles, or name them with --opaque if the game cuts each face from its first corner"},
    }};
    const Wording& wording = kWordings.at(static_cast<std::size_t>(kind));
    std::vector<std::string> reasons;
    reasons.reserve(tally.namesByReason.size());
    for (const auto& [reason, names] : tally.namesByReason)
        reasons.push_back(names.empty() ? reason : fmt::format("{} ({})", reason, listed(names)));
    Advice advice{wording.kind,
                  fmt::format("{}: {}. That leaves {} hiding nothing, {:.2g}% of the scene's surface; {}",
                              wording.cause, fmt::join(reasons, "; "), counted(tally.triangles, "triangle"),
                              std::min(wholeArea > 0 ? 100 * tally.area / wholeArea : 0, 99.0), wording.cure)};
    for (const auto& [object, area] : tally.areaOfObject) advice.objects.push_back(object);
    std::ranges::stable_sort(advice.objects, std::greater(),
                             [&](std::uint32_t object) { return tally.areaOfObject.at(object); });
    return advice;
}

}  // namespace

Ruling ruleOn(const FaceFacts& facts) {
    const NameMatch& names = facts.names;
    Ruling ruling;
    ruleOnSides(facts, ruling.triangle);
    // Players stand on what stops them, drawn or not.
    const bool isAir = names.undrawn > Undrawn::solidBrush && !facts.isNamedOpaque;
    ruling.triangle.mayBeFloor = !names.noFloor && !isAir;

    const bool isClear = !facts.clearReason.empty();
    // Where both --see-through and --opaque match, hiding nothing is the safe side.
    ruling.reason = !facts.absentReason.empty()                      ? facts.absentReason
                    : isClear && (!names.opaque || names.seeThrough) ? facts.clearReason
                    : names.seeThrough                               ? "--see-through"
                    : names.reach > 0                                ? "moving"
                                                                     : "";
    if (ruling.reason.empty()) ruling.doubt = doubtOf(facts);
    if (facts.isBent && !names.opaque) ruling.triangle.bent = Bent::first;
    if (ruling.doubt) ruling.reason = ruling.doubt->reason;
    ruling.triangle.opaque = ruling.reason.empty();
    if (ruling.triangle.opaque && names.opaque && (isClear || !facts.clearSign.empty() || !names.clearName.empty()))
        ruling.reason = "--opaque";
    return ruling;
}

std::vector<Advice> adviceOnDoubts(const Scene& scene, std::span<const DoubtedFaces> doubted) {
    const auto areaOf = [&](const Triangle& triangle) { return areaNormal(scene.corners(triangle)).norm(); };
    std::map<Doubt::Kind, DoubtTally> tallies;
    for (const auto& [doubt, range] : doubted) {
        DoubtTally& tally = tallies[doubt.kind];
        std::vector<std::string>& names = tally.namesByReason[doubt.reason];
        if (!doubt.name.empty() && tally.told.emplace(doubt.reason, doubt.name).second) names.push_back(doubt.name);
        tally.triangles += range.end - range.first;
        for (const Triangle& triangle : std::span(scene.triangles).subspan(range.first, range.end - range.first)) {
            const double area = areaOf(triangle);
            tally.area += area;
            tally.areaOfObject[triangle.object] += area;
        }
    }
    std::vector<Advice> advice;
    if (tallies.empty()) return advice;
    double wholeArea = 0;
    for (const Triangle& triangle : scene.triangles) wholeArea += areaOf(triangle);
    advice.reserve(tallies.size());
    for (const auto& [kind, tally] : tallies) advice.push_back(adviceOnTally(kind, tally, wholeArea));
    return advice;
}

void settleMovingObjects(Scene& scene) {
    for (Object& object : scene.objects) object.alwaysVisible |= object.mayBeAnywhere();
    for (Triangle& triangle : scene.triangles) triangle.opaque &= scene.objects[triangle.object].reach == 0;
}

}  // namespace pvsbake
