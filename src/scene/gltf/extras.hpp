#pragma once

// A node's name, and the marks in its extras.

#include "scene/gltf/document.hpp"
#include "scene/name_rules.hpp"

namespace pvsbake::gltf {

/// Its own, or else "node_" and its number.
[[nodiscard]] std::string nameOfNode(const Document& document, std::uint32_t node);
/// What a node's extras give as its id, or nothing.
[[nodiscard]] std::string idOf(const Document& document, const Field& node);

/// Empty unless they are an object, since the specification lets them be of any kind.
[[nodiscard]] Field extrasOf(const Field& node);
/// Whether a mark is there, and is true or a number other than 0.
[[nodiscard]] bool isSet(const Field& mark);

/// What a node's marks say, but for its id and its door.
struct Marks {
    NameMatch match;
    bool hidesNothing = false;  ///< Whatever the options say.
    Field unknown;              ///< A key that begins as ours do, and means nothing.
};

/// Throws Error for a mark that is of the wrong kind.
[[nodiscard]] Marks marksOf(const Field& node, double metresPerUnit);

}  // namespace pvsbake::gltf
