#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "geometry/vec.hpp"

namespace pvsbake {

/// How closely the room graph follows a triangle. Only a bake lowers it, and only for one that is not opaque.
enum class Likeness : std::uint8_t {
    full,
    bounds,  ///< A box around it and its neighbours stands for it.
    none,    ///< Another of its object is just the same.
};

/// A triangle's place in a face that is not flat. An engine may cut that into other triangles, anywhere in its bounds.
enum class Bent : std::uint8_t { no, first, later };

struct Triangle {
    std::array<std::uint32_t, 3> vertices{};
    std::uint32_t object = 0;
    bool opaque = true;           ///< Blocks sight. Otherwise it is seen but hides nothing.
    bool mayBeFloor : 1 = true;   ///< Walkable if its slope allows.
    bool isOutlying : 1 = false;  ///< Far outside the level; see extent.hpp. Only a bake sets it.
    /// From behind it hides nothing. Its front is where its corners run counter-clockwise.
    bool oneSided : 1 = false;
    bool mayShowBack : 1 = false;    ///< Though one-sided, it counts as seen from behind, as an engine may draw it so.
    bool hidesWhenShut : 1 = false;  ///< It is part of a door, and opaque while that is shut.
    bool hidesAtItsLevel : 1 = false;  ///< It is part of a coarse level of detail, and opaque while that is shown.
    /// It is never drawn, but hides in the place of a model's levels of detail. Only a bake adds one.
    bool isStandIn : 1 = false;
    /// It hides nothing from an eye below its lowest corner. Only a stand-in for a model that has no underside does so.
    bool hidesOnlyFromAbove : 1 = false;
    Likeness likeness = Likeness::full;
    Bent bent = Bent::no;

    [[nodiscard]] bool isSeenFromBehind() const { return !oneSided || mayShowBack; }
    /// Whether from some side it is seen but hides nothing.
    [[nodiscard]] bool mayBePane() const { return !opaque || (oneSided && mayShowBack); }
};

/// Where in a glTF file an object comes from.
struct NodeMark {
    std::uint32_t file = 0;  ///< Among all the scene's files.
    std::uint32_t node = 0, instance = 0;
    std::string id;           ///< Valid UTF-8. It may be empty.
    bool staysWhole = false;  ///< Pieces could not take its place, as with an instance.
};

/// The unit of culling.
struct Object {
    std::string name;  ///< Valid UTF-8.
    bool alwaysVisible = false;
    std::optional<NodeMark> node = {};
    std::string door = {};  ///< The name of the door that it is part of, if any; see doors.hpp.
    /// How far it may be from where it stands, in scene units. If that is above 0 it hides nothing, and if it is
    /// infinite the object is always visible.
    double reach = 0;
    double travel = 0;        ///< The same for a door's part while the door is open, if that is farther than it swings.
    std::uint32_t calls = 1;  ///< To draw it: one for each of its materials. Only figures depend on it.

    [[nodiscard]] bool mayBeAnywhere() const { return std::isinf(reach); }
};

/// One thing at several levels of detail, of which a game shows one at a time; see levels_of_detail.hpp. In a Scene the
/// finest is shown, and only that is opaque.
struct LodModel {
    std::vector<std::vector<std::uint32_t>> levels;  ///< The triangles of each, from the finest on.
    bool mayHide = true;                             ///< False if it is in doubt that one whole level is always shown.
    bool isTakenAsOpaque = false;                    ///< By --opaque, which leaves its triangles to hide as they are.
};

/// Triangle soup. Triangles may have no area, repeat, overlap and cross; all coordinates are finite.
struct Scene {
    std::vector<Vec3> vertices;
    std::vector<Triangle> triangles;
    std::vector<Object> objects;  ///< Each has at least one triangle.
    std::vector<LodModel> models;
    int upAxis = 1;  ///< 1 for y, 2 for z.
    double metresPerUnit = 1;
    bool floorsOfEitherWinding = false;

    [[nodiscard]] Corners corners(const Triangle& triangle) const {
        return {vertices[triangle.vertices[0]], vertices[triangle.vertices[1]], vertices[triangle.vertices[2]]};
    }
    /// Whether a ray that runs `along` meets the back of `triangle`.
    [[nodiscard]] bool isMetFromBehind(const Triangle& triangle, const Vec3& along) const {
        return areaNormal(corners(triangle)).dot(along) >= 0;
    }
    /// Whether `triangle` stops such a ray.
    [[nodiscard]] bool hides(const Triangle& triangle, const Vec3& along) const {
        return triangle.opaque && !(triangle.oneSided && isMetFromBehind(triangle, along));
    }
    /// Whether it counts as seen by such a ray, whether or not it stops it.
    [[nodiscard]] bool shows(const Triangle& triangle, const Vec3& along) const {
        return triangle.isSeenFromBehind() || !isMetFromBehind(triangle, along);
    }
    /// A length in the scene's units.
    [[nodiscard]] double fromMetres(double metres) const { return metres / metresPerUnit; }
};

/// Bounds of the triangles; unused vertices do not count.
[[nodiscard]] Box boundsOf(const Scene& scene);
/// Stand-ins count in neither of these.
[[nodiscard]] std::vector<Box> objectBounds(const Scene& scene);
[[nodiscard]] std::vector<std::uint32_t> objectTriangleCounts(const Scene& scene);

/// Makes each face hide from every side from which it may be seen, as the occluders of the published methods do.
void takeBacksAsDrawn(Scene& scene);

/// The least upward part of a floor's unit normal.
[[nodiscard]] double leastRiseOfFloor(double maxSlopeDegrees);
/// Whether someone can stand on `triangle`: it faces up, within `maxSlopeDegrees` (below 90) of level.
[[nodiscard]] bool isFloor(const Scene& scene, const Triangle& triangle, double maxSlopeDegrees);

}  // namespace pvsbake
