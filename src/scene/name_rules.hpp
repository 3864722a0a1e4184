#pragma once

#include <string>
#include <vector>

#include "scene/load_options.hpp"
#include "scene/name_hints.hpp"
#include "scene/scene.hpp"

namespace pvsbake {

/// What a name says of its faces, by the options that match it and by its words; or what all of a face's names say.
struct NameMatch {
    bool seeThrough = false, opaque = false, alwaysVisible = false, ignore = false, noFloor = false;
    bool oneSided = false, twoSided = false;
    double reach = 0;               ///< As Object::reach.
    Undrawn undrawn = Undrawn::no;  ///< Not for a name that --opaque matches.
    std::string undrawnName = {};   ///< The name that says so.
    std::string clearName = {};     ///< One that calls them glass or water, if any.

    /// Whether an option has decided what the faces hide, so that their material does not matter.
    [[nodiscard]] bool settlesOpacity() const { return seeThrough || opaque || ignore || reach > 0; }
    /// What holds for the whole of an object that has any such face.
    void applyTo(Object& object) const;
    bool operator==(const NameMatch&) const = default;
    NameMatch& operator|=(const NameMatch& other);
};

/// Matches names against the patterns of LoadOptions, and remembers which patterns were of use.
class NameRules {
public:
    /// Throws Error for a distance in --moving that is not above 0.
    explicit NameRules(const LoadOptions& options);

    [[nodiscard]] NameMatch match(const std::string& name);
    [[nodiscard]] NameMatch matchMaterial(const std::string& name);
    /// A `g` statement names a group with each word, or one group with all of them.
    [[nodiscard]] NameMatch matchGroup(const std::string& names);
    /// Whether --opaque matches, by a pattern that has `word` in any letter case. That does not count as a use of it.
    [[nodiscard]] bool isOpaque(const std::string& name, std::string_view word = "") const;
    /// For Object::door: empty unless an object or node of this name is a door.
    [[nodiscard]] std::string doorOf(const std::string& name);
    /// The same for one that is a door whatever the patterns say, and that joins no other.
    [[nodiscard]] std::string newDoor(const std::string& name);
    void warnOfUnused(std::vector<std::string>& warnings) const;

private:
    struct Rule {
        std::string option, pattern;
        std::u32string glob;
        NameMatch effect;
        bool isUsed = false;
    };
    struct DoorRule {
        std::string pattern;
        bool joins;
        std::string door = {};  ///< The first that it matched.
    };
    [[nodiscard]] NameMatch matchPatterns(const std::string& name);
    [[nodiscard]] static NameMatch withHints(NameMatch match, const std::string& name, const NameHints& hints);

    std::vector<Rule> rules_;
    std::vector<DoorRule> doorRules_;
    std::size_t doorsMade_ = 0;
};

}  // namespace pvsbake
