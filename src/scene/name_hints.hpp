#pragma once

// What the words in the name of an object, a group or a material say of how a game draws it. docs/scenes.md lists them.
// A wrong guess only culls less.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pvsbake {

/// Things that an export has, but that a game never draws.
enum class Undrawn : std::uint8_t { no, collider, solidBrush, trigger, hintBrush, emptySpace };

struct NameHints {
    Undrawn undrawn = Undrawn::no;
    bool isClear = false;           ///< It is called glass or water.
    std::optional<unsigned> level;  ///< Of detail. 0 is the finest.
    std::string model;              ///< What the names of all the levels of one model have in common.
};

[[nodiscard]] NameHints hintsOfName(std::string_view name);
/// A material also has the words that only a brush editor's textures use, and is no level of detail.
[[nodiscard]] NameHints hintsOfMaterial(std::string_view name);

/// The end of a name that tells Godot's importer what to make of a mesh, such as "-colonly".
struct ImportSuffix {
    std::string_view text;    ///< Empty if there is none.
    bool needsWhole = false;  ///< Pieces that each had it would not add up to the same, as with a convex hull.
};
[[nodiscard]] ImportSuffix importSuffixOf(std::string_view name);

}  // namespace pvsbake
