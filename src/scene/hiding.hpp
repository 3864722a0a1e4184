#pragma once

// The rules for what may hide, which every reader of scenes shares. Only what is surely drawn may hide: where a file
// gives reason to doubt, faces are seen but hide nothing, and the bake says what that cost. docs/scenes.md has the
// rules in words. Those for levels of detail, which take the whole scene, are in levels_of_detail.hpp.

#include <string>
#include <vector>

#include "scene/advice.hpp"
#include "scene/name_rules.hpp"

namespace pvsbake {

/// The sides of a face that an engine draws.
enum class Sides {
    front,
    both,
    frontOrBoth,  ///< The file does not say, as in OBJ.
    frontOrBack   ///< Engines disagree, as on a mirrored instance.
};

/// What a file says of some faces that are alike.
struct FaceFacts {
    NameMatch names;
    Sides sides = Sides::frontOrBoth;
    bool isNamedOpaque = false;  ///< Whether --opaque matches the name of their own object.
    bool isBent = false;  ///< They are polygons that are not flat, which engines cut into triangles in different ways.
    std::string_view object = {}, material = {};  ///< Their names, for the advice.
    std::string_view clearReason = {};            ///< How the material says that it is see-through, such as "d 0.5".
    std::string_view clearSign = {};              ///< Or else what suggests so, such as "transparent pixels".
    std::string_view absentReason = {};  ///< Why they may not be there, such as "animated". No option overrides it.
    std::string_view scriptReason =
        {};  ///< The same for a script that may or may not pick them. --opaque overrides it.
};

/// Why faces that the file calls opaque hide nothing.
struct Doubt {
    enum class Kind { undrawn, clear, mirrored, scripted, bent };

    Kind kind;
    std::string name;    ///< The one to give to the option that settles it.
    std::string reason;  ///< Such as "colliders". Doubts with one reason are told together.

    bool operator==(const Doubt&) const = default;
};

struct Ruling {
    Triangle triangle;   ///< Its flags.
    std::string reason;  ///< For its opacity, unless the faces are plainly opaque.
    std::optional<Doubt> doubt;
};

[[nodiscard]] Ruling ruleOn(const FaceFacts& facts);

/// The triangles from `first` up to `end`.
struct TriangleRange {
    std::uint32_t first = 0, end = 0;
};

struct DoubtedFaces {
    Doubt doubt;
    TriangleRange triangles;
};

/// One piece for each kind of doubt: what it cost, and which option wins that back.
[[nodiscard]] std::vector<Advice> adviceOnDoubts(const Scene& scene, std::span<const DoubtedFaces> doubted);

/// Lets no part of an object that moves hide anything, and makes those that may be anywhere always visible.
void settleMovingObjects(Scene& scene);

}  // namespace pvsbake
