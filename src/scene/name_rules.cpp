#include "scene/name_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/text.hpp"
#include "pvsbake/error.hpp"
#include "scene/doors.hpp"
#include "scene/glob.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

/// The glob and the metres of a value of --moving. A name that has "=" in it is matched with "?" in its place.
std::pair<std::string, double> splitMoving(const std::string& value) {
    const std::size_t mark = value.rfind('=');
    if (mark == std::string::npos) return {value, std::numeric_limits<double>::infinity()};
    const std::optional<double> metres = parseReal(std::string_view(value).substr(mark + 1));
    if (!metres || !(*metres > 0 && *metres <= kFarthestReachMetres)) {
        throw Error(fmt::format("--moving takes GLOB or GLOB=METRES, with a number above 0 and up to {:g}, not {}",
                                kFarthestReachMetres, excerpt(toUtf8(value))));
    }
    return {value.substr(0, mark), *metres};
}

}  // namespace

NameMatch& NameMatch::operator|=(const NameMatch& other) {
    seeThrough = seeThrough || other.seeThrough;
    opaque = opaque || other.opaque;
    alwaysVisible = alwaysVisible || other.alwaysVisible;
    ignore = ignore || other.ignore;
    noFloor = noFloor || other.noFloor;
    oneSided = oneSided || other.oneSided;
    twoSided = twoSided || other.twoSided;
    reach = std::max(reach, other.reach);
    if (undrawn == Undrawn::no) std::tie(undrawn, undrawnName) = std::tie(other.undrawn, other.undrawnName);
    if (clearName.empty()) clearName = other.clearName;
    return *this;
}

void NameMatch::applyTo(Object& object) const {
    object.alwaysVisible = object.alwaysVisible || alwaysVisible;
    object.reach = std::max(object.reach, reach);
}

NameRules::NameRules(const LoadOptions& options) {
    const auto add = [&](const char* option, std::span<const std::string> patterns, const NameMatch& effect) {
        for (const std::string& pattern : patterns)
            rules_.push_back({option, toUtf8(pattern), charactersOf(toUtf8(pattern)), effect});
    };
    add("--see-through", options.seeThrough, {.seeThrough = true});
    add("--opaque", options.opaque, {.opaque = true});
    add("--always-visible", options.alwaysVisible, {.alwaysVisible = true});
    add("--ignore", options.ignore, {.ignore = true});
    add("--no-floor", options.noFloor, {.noFloor = true});
    add("--one-sided", options.oneSided, {.oneSided = true});
    add("--two-sided", options.twoSided, {.twoSided = true});
    for (const std::string& value : options.moving) {
        const auto [pattern, metres] = splitMoving(value);
        add("--moving", {&pattern, 1}, {.reach = metres / options.metresPerUnit});
    }
    for (const std::string& pattern : options.joinedDoors) doorRules_.push_back({toUtf8(pattern), true});
    for (const std::string& pattern : options.doors) doorRules_.push_back({toUtf8(pattern), false});
}

NameMatch NameRules::matchPatterns(const std::string& name) {
    NameMatch result;
    if (rules_.empty()) return result;
    const std::u32string characters = charactersOf(name);
    for (Rule& rule : rules_) {
        // A name such as "Glass [clear]" matches itself, though it would not as a pattern.
        if (characters != rule.glob && !matchesGlob(rule.glob, characters)) continue;
        rule.isUsed = true;
        result |= rule.effect;
    }
    return result;
}

NameMatch NameRules::withHints(NameMatch match, const std::string& name, const NameHints& hints) {
    if (hints.undrawn != Undrawn::no && !match.opaque)
        std::tie(match.undrawn, match.undrawnName) = std::tie(hints.undrawn, name);
    if (hints.isClear) match.clearName = name;
    return match;
}

NameMatch NameRules::match(const std::string& name) { return withHints(matchPatterns(name), name, hintsOfName(name)); }

NameMatch NameRules::matchMaterial(const std::string& name) {
    return withHints(matchPatterns(name), name, hintsOfMaterial(name));
}

NameMatch NameRules::matchGroup(const std::string& names) {
    NameMatch result = match(names);
    for (std::string_view rest = names; !rules_.empty() && !rest.empty();)
        result |= matchPatterns(std::string(takeWord(rest)));
    return result;
}

bool NameRules::isOpaque(const std::string& name, std::string_view word) const {
    return std::ranges::any_of(rules_, [&](const Rule& rule) {
        return rule.effect.opaque && lowerCase(rule.pattern).find(word) != std::string::npos &&
               (name == rule.pattern || matchesGlob(rule.glob, charactersOf(name)));
    });
}

std::string NameRules::doorOf(const std::string& name) {
    std::string door;
    for (DoorRule& rule : doorRules_) {
        if (name != rule.pattern && !matchesGlob(charactersOf(rule.pattern), charactersOf(name))) continue;
        if (door.empty()) door = rule.joins && !rule.door.empty() ? rule.door : newDoor(name);
        if (rule.door.empty()) rule.door = door;
    }
    return door;
}

std::string NameRules::newDoor(const std::string& name) { return doorApart(name, doorsMade_++); }

void NameRules::warnOfUnused(std::vector<std::string>& warnings) const {
    for (const DoorRule& rule : doorRules_) {
        if (!rule.door.empty()) continue;
        warnings.push_back(
            fmt::format("{} {} matches no object; letter case counts, and 'pvsbake inspect' lists the names",
                        rule.joins ? "--joined-door" : "--door", excerpt(rule.pattern)));
    }
    for (const Rule& rule : rules_) {
        if (rule.isUsed) continue;
        warnings.push_back(
            fmt::format("{} {} matches no material, object or group; letter case counts, and 'pvsbake inspect' lists "
                        "the names",
                        rule.option, excerpt(rule.pattern)));
    }
}

}  // namespace pvsbake
