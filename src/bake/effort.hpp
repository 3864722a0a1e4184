#pragma once

#include "bake/settings.hpp"

namespace pvsbake {

/// How finely a bake works. None of it bears on the guarantee. Costs are in a sweep's visits to rooms.
struct BakeEffort {
    double leastTile;      ///< In cells.
    double firstRing;      ///< In least tiles.
    double visitsPerRing;  ///< As in SweepSettings.
    double clearSaving;    ///< The share of a region's triangles that its parts must save for it to be split.
    double usualCost;      ///< Where a sweep costs more than this, they must save more.
    double costPerCell;    ///< The most that looking from its parts may cost, for each cell's worth of its floor.
};

/// `cells` is the level's floor area in cells. A small level is given more for each of them than a large one.
[[nodiscard]] BakeEffort effortFor(Quality quality, double cells);

}  // namespace pvsbake
