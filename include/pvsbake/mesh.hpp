#pragma once

// A level in memory, for bakeMesh() in bake.hpp. Later versions may add members at the ends of these, so set them by
// name.

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace pvsbake {

/// What is culled as one.
struct MeshObject {
    /// UTF-8. If it is empty, "object_" and the object's number.
    std::string name{};
    bool alwaysVisible = false;
};

/// It may have no area, repeat another or cross others.
struct MeshTriangle {
    /// Indices into Mesh::vertices, counter-clockwise as seen from the front.
    std::array<std::uint32_t, 3> vertices{};
    /// An index into Mesh::objects.
    std::uint32_t object = 0;
    /// Glass, a fence or foliage, which is seen but hides nothing. Otherwise it blocks sight.
    bool seeThrough = false;
    /// Nobody stands on it, however level it is.
    bool noFloor = false;
    /// The game does not draw its back. Either way it hides nothing from behind, unless the setting `two-sided` names
    /// its object.
    bool oneSided = false;
};

struct Mesh {
    /// In the game's world coordinates. The settings `up` and `metres-per-unit` say what those are.
    std::vector<std::array<double, 3>> vertices{};
    /// In any order.
    std::vector<MeshTriangle> triangles{};
    /// Each needs a triangle. An object's index here is its ObjectId in the baked file.
    std::vector<MeshObject> objects{};
};

}  // namespace pvsbake
