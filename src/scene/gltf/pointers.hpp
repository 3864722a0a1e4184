#pragma once

// What a file's animations and behaviour graphs can change while the game runs.

#include "scene/gltf/document.hpp"

namespace pvsbake::gltf {

/// A property of an element of one of the file's lists.
struct Pointer {
    std::optional<std::size_t> index;  ///< None if a graph works it out as it runs.
    std::string property;              ///< The rest of the JSON pointer, such as "/translation".
    Field sampler;                     ///< Of the animation. Empty if a graph sets it.
};

/// All into the top-level list `list` that an animation channel, KHR_animation_pointer or KHR_interactivity can set.
[[nodiscard]] std::vector<Pointer> pointersInto(const Document& document, std::string_view list);

}  // namespace pvsbake::gltf
