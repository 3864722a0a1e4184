#pragma once

#include <optional>
#include <span>
#include <string>

#include "scene/scene_shape.hpp"

namespace pvsbake {

struct UnitGuess {
    double metresPerUnit = 1;
    std::string name;    ///< Such as "centimetres".
    std::string others;  ///< Further units that would fit, each with its number. It may be empty.
    /// What leaves no real doubt that the scene's own unit is wrong, such as "its rooms are 400 m high". Empty if the
    /// guess is a weak one.
    std::string evidence;
};

/// A likelier unit, if the scene's own makes it a place for giants or ants. `columns` are drilled along the axis `up`.
[[nodiscard]] std::optional<UnitGuess> guessUnit(const Scene& scene, const SceneShape& shape,
                                                 std::span<const Column> columns, int up);

}  // namespace pvsbake
