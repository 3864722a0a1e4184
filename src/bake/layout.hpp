#pragma once

#include "bake/settings.hpp"
#include "bake/totals.hpp"
#include "bake/tuning.hpp"
#include "cells/regions.hpp"
#include "cells/standing_floor.hpp"
#include "file/edit_notes.hpp"
#include "models/model_occluders.hpp"
#include "pieces/cutting.hpp"
#include "props/leave_out.hpp"
#include "scene/doors.hpp"
#include "scene/extent.hpp"
#include "scene/levels_of_detail.hpp"
#include "visibility/sweep/sweep.hpp"

namespace pvsbake {

/// The part of a level that an update works on.
struct Focus {
    LevelSize size;
    /// Whether floor with these bounds may need cells. Empty if any may.
    std::function<bool(const Box&)> isWanted;
    std::vector<Box> eyeSpace;  ///< Where the room graph is to be fine, besides over that floor.
};

/// The scene moved near the origin, where doubles and floats are finest, with the settings in its terms.
struct Layout {
    /// Settles what hides. findFloors() comes next.
    Layout(Scene original, const BakeSettings& settings, const BakeListener& listener);
    /// Cuts large objects up. From then on the objects of `scene` are pieces, and so are those of all that is made from
    /// it.
    void cutLargeObjects();
    /// Returns `use(scene)`, for the scene with the objects that the user knows.
    template <class Use>
    auto withWholeObjects(const Use& use) const {
        return owners.size() > cutting.size() ? use(withPiecesJoined(scene, owners)) : use(scene);
    }
    /// Settles where eyes are, the doors and the effort. With no `focus`, throws Error if there is nowhere for an eye.
    void findFloors(const BakeSettings& settings, const BakeListener& listener, const Focus* focus = nullptr);

    Vec3 origin;  ///< Where the moved scene's origin was.
    Scene scene;
    Cutting cutting;
    std::vector<std::uint32_t> owners;  ///< For each piece, its object.
    SceneExtent extent;                 ///< From before it was moved and cut.
    std::vector<Door> doors;  ///< With the sweep they are shut in `scene`. No other method takes them for shut.
    ModelOccluders models;
    Sharing sharing;
    LeftOut leftOut;
    GraphSettings graph;
    CellSettings cells;
    SweepSettings sweep;
    LevelSize size;
    Effort effort{};
    std::vector<Box> volumes, handMadeCells, regions;
    std::vector<Vec3> starts;
    bool isFloorChosen = false;  ///< By a navmesh or a start.
    double airReach = 0;         ///< 0 if there are to be no air cells.
    // These are only for building the graph and placing cells, and may then be freed.
    TriangleTree opaque;
    StandingFloor floor;
    std::vector<Box> eyeSpace;
};

/// The error for a scene in which no eye fits.
[[nodiscard]] Error noWalkableFloor(const Layout& layout);

}  // namespace pvsbake
