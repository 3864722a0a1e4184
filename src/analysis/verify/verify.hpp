#pragma once

// Judges a baked file with rays. It knows nothing of rooms or beams, and reads the file as a game would.

#include <optional>
#include <vector>

#include "pvsbake/runtime.hpp"
#include "scene/scene.hpp"

namespace pvsbake {

struct VerifySettings {
    /// For each cell. With 0, a number that suits the size of the level, and in a few cells more for `overRays`.
    std::uint64_t rays = 0;
    std::uint64_t seed = 1;
    std::optional<CellId> onlyCell;
    double gap = 0;  ///< The bake's, in scene units. Above 0.
    bool backfacesCulled = false;
    /// All open, all shut and two random states. Otherwise the doors stay as the scene and the level have them.
    bool triesDoors = true;
};

/// A sight line to something that the file hides. A ball as wide as the gap can move along it.
struct Miss {
    enum class Test {
        pvs,   ///< The cell's PVS lacks the object.
        map,   ///< Its occlusion map hides the end of the line, or the bounds of the object there.
        links  ///< Its visible cells lack the one in which the line ends.
    };

    CellId cell;
    Test test;
    std::optional<ObjectId> object;  ///< None if the line ends in the air.
    std::optional<CellId> farCell;   ///< For Test::links.
    Vec3 eye, along;
    double distance;
    std::vector<DoorId> shutDoors = {};  ///< Those that bear on it.

    [[nodiscard]] Vec3 end() const { return eye + distance * along; }
};

struct Verdict {
    /// For a cell and a state of the doors, at most one for each object, one for each other cell and one for its map.
    std::vector<Miss> misses;
    std::uint64_t cells = 0;  ///< Those in which an eye was stood.
    /// Those in which no eye found room, unless that is because earlier cells answer for their space.
    std::uint64_t cellsUnchecked = 0;
    std::uint64_t rays = 0;
    /// Triangles in the PVS over those that rays reached, in the cells that had the most rays. Rays miss small
    /// things, so this overstates the excess.
    double overRays = 0;

    /// Otherwise finding no miss says little, and the check has failed.
    [[nodiscard]] bool checkedEnough() const { return cells > 0 && cells >= cellsUnchecked; }
};

/// `level` must have been baked from `scene`. It looks with every model at its finest level of detail, and then at its
/// coarsest. Runs in parallel, with the same result on any number of threads.
[[nodiscard]] Verdict verify(const Scene& scene, const BakedLevel& level, const VerifySettings& settings);

/// Judges only the line from `eye` through `aim`. Given a miss's eye and end, it finds that miss again.
[[nodiscard]] Verdict verifyLine(const Scene& scene, const BakedLevel& level, const VerifySettings& settings,
                                 const Vec3& eye, const Vec3& aim);

}  // namespace pvsbake
