#pragma once

// Compares two bakes of a level by place, since neither their cells nor their objects' numbers need match.

#include <array>
#include <vector>

#include "pvsbake/runtime.hpp"

namespace pvsbake {

enum class Change {
    worse,    ///< An eye there draws more triangles than it did.
    better,   ///< It draws fewer.
    removed,  ///< It was in a cell, and now is in none.
    added     ///< It was in no cell, and now is in one.
};
constexpr std::array<std::string_view, 4> kChangeNames = {"worse", "better", "removed", "added"};

/// Touching space that changed in one way.
struct ChangedPlace {
    Bounds box;
    double volume = 0;
    /// Where the change is greatest, and the triangles drawn from there. From no cell, they are all of the level's.
    Point eye{};
    std::uint64_t before = 0, after = 0;
};

/// Volumes are in the scene's units, and estimated from points, since cells are carved.
struct LevelDiff {
    /// Of the space that has a cell in both.
    double sharedVolume = 0;
    /// The triangles drawn, in the mean over that space.
    double meanBefore = 0, meanAfter = 0;
    double callsBefore = 0, callsAfter = 0;  ///< Likewise the draw calls.
    /// The part of it that changed by no more than the threshold, but did change.
    double slightVolume = 0;
    /// For each Change, in order of volume times change, the greatest first.
    std::array<std::vector<ChangedPlace>, kChangeNames.size()> places;
};

/// Space is better or worse if its triangles changed by more than the share `threshold` of what they were.
[[nodiscard]] LevelDiff diffLevels(const BakedLevel& before, const BakedLevel& after, double threshold);

/// The objects of `level` that `eye` may see, less those with a name that it may see in `other`.
[[nodiscard]] std::vector<ObjectId> seenOnlyIn(const BakedLevel& level, const BakedLevel& other, const Point& eye);

}  // namespace pvsbake
