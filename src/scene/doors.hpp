#pragma once

// A door is one or more objects, as they stand when shut. In a Scene every door is open, and so hides nothing, until
// setDoorsShut says otherwise.

#include <span>

#include "scene/scene.hpp"

namespace pvsbake {

constexpr std::size_t kMostDoors = 65'536;

struct Door {
    std::string name;
    std::vector<std::uint32_t> objects;  ///< Rising.
    Box shut;                            ///< Its bounds.
    double travel = 0;                   ///< The greatest of its objects'.

    /// Holds it when open, however it swings or slides: no point of it moves farther along an axis than its diagonal,
    /// or its travel.
    [[nodiscard]] Box swing() const;
};

/// For Object::door, while a scene is read: a door that is not one with any other of that name.
[[nodiscard]] std::string doorApart(const std::string& name, std::size_t number);

/// Gives each door a name of its own, and opens it. Throws Error if there are more than kMostDoors.
void settleDoors(Scene& scene);

/// In order of their first objects, which numbers them.
[[nodiscard]] std::vector<Door> doorsOf(const Scene& scene);

/// `shut` has a byte for each door, which is 0 if it is open.
void setDoorsShut(Scene& scene, std::span<const std::uint8_t> shut);

}  // namespace pvsbake
