#pragma once

// Says why an object is drawn or culled from an eye. Coordinates and lengths are the scene's own.

#include <optional>
#include <string>
#include <vector>

#include "pvsbake/runtime.hpp"
#include "scene/scene.hpp"

namespace pvsbake::explain {

/// A straight line, with room around it, from a point of the cell to the object.
struct SightLine {
    Vec3 eye, target;
    std::vector<std::uint32_t> panes;  ///< The see-through objects that it crosses, in order.
};

/// A place where the way to the object passes between surfaces.
struct Opening {
    Box box;  ///< Flat along one axis.
    /// The clear span along each of the other two, which is infinite where nothing bounds it. `height` is the
    /// upright one, unless the opening is level.
    double width = 0, height = 0;
    std::vector<std::uint32_t> between;  ///< The objects that bound it, those of the lesser span first.

    [[nodiscard]] double leastSpan() const { return std::min(width, height); }
};

struct Blocker {
    std::uint32_t object;
    double share;  ///< Of the rays aimed straight at the object.
};

enum class Reason {
    noCell,         ///< The eye is in no cell, so everything is drawn.
    alwaysVisible,  ///< The bake was told never to cull it.
    sightLine,      ///< It can be seen. If it is culled, that is a miss.
    openings,       ///< No ray reached it, but the room graph has a way to it.
    unproved,       ///< The graph has no way to it either, but the bake's method did not prove it hidden.
    removed,        ///< A stage of the bake culled it.
    openDoor,       ///< No ray reached it where it stands when shut, but it is open, and may have swung into view.
    moves,          ///< No ray reached it where it stands, but it may move into view.
    otherLevel,     ///< No ray reached it, but it shares its answer with its model's other levels of detail.
};

struct Explanation {
    std::optional<CellId> cell;
    bool isDrawn = true;
    std::uint32_t pieces = 1, piecesDrawn = 0;
    std::uint64_t trianglesDrawn = 0;
    Reason reason = Reason::noCell;
    std::string method;  ///< The bake's, as --method spells it.

    std::optional<SightLine> sightLine;
    std::uint64_t rays = 0;
    std::vector<Blocker> blockers;  ///< The few that stopped most rays, if none got through.

    std::vector<Opening> openings;  ///< From the cell on. None if the way is through open air.
    std::optional<std::size_t> narrowest;
    std::vector<Vec3> way;    ///< From the cell, through the openings, to the object.
    bool needsWidth = false;  ///< No line was found to get all the way, but one with width does, as a beam has.

    /// What removed it, as the bake's summary names stages. Empty if no stage does so when asked again.
    std::string stage;
    bool byLargerCell = false;  ///< That stage removed it from a larger cell, which this one was split from.
};

/// `level` must have been baked from `scene`. Unless a ray settles it at once, this builds the bake's room graph again.
[[nodiscard]] Explanation explain(const Scene& scene, const BakedLevel& level, const Vec3& eye, ObjectId object);

/// The cell, the object's bounds, and the sight line or the openings, as OBJ text to load over the scene.
[[nodiscard]] std::string objOf(const Explanation& explanation, const Scene& scene, const BakedLevel& level,
                                ObjectId object);

}  // namespace pvsbake::explain
