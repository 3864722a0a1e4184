#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace pvsbake {

/// What makes one object.
enum class ObjectRule { automatic, object, group, material, cluster, triangle };

/// As `--objects` spells them, in the order of ObjectRule.
constexpr std::array<std::string_view, 6> kObjectRuleNames = {"auto",     "object",  "group",
                                                              "material", "cluster", "triangle"};

/// Throws Error if `name` is not in kObjectRuleNames.
[[nodiscard]] ObjectRule objectRuleNamed(std::string_view name);
[[nodiscard]] std::string nameOf(ObjectRule rule);

constexpr double kLeastMetresPerUnit = 1e-6, kMostMetresPerUnit = 1e4;
/// What moves farther is better marked as being anywhere.
constexpr double kFarthestReachMetres = 100'000;

/// Everything besides the files that decides what a scene is.
struct LoadOptions {
    ObjectRule objects = ObjectRule::automatic;
    int upAxis = 1;  ///< 1 for y, 2 for z.
    double metresPerUnit = 1;
    bool floorsOfEitherWinding = false;
    /// Shell patterns for the names of materials, objects and groups.
    std::vector<std::string> seeThrough, opaque, alwaysVisible, ignore, noFloor, oneSided, twoSided;
    std::vector<std::string> moving;  ///< The same, and each may end with "=" and a distance in metres.
    /// Shell patterns for the names of objects: each is a door; all that match one pattern are one door.
    std::vector<std::string> doors, joinedDoors;
    /// The name or number of the scene to take from a glTF file. Empty for the default.
    std::string gltfScene;

    bool operator==(const LoadOptions&) const = default;
};

/// One line of JSON, the same for equal options.
[[nodiscard]] std::string encodeLoadOptions(const LoadOptions& options);
/// Keys that are absent take their defaults, and unknown ones are skipped. Throws Error for anything else.
[[nodiscard]] LoadOptions decodeLoadOptions(std::string_view text);

}  // namespace pvsbake
