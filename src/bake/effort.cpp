#include "bake/effort.hpp"

#include <algorithm>
#include <cmath>

namespace pvsbake {

BakeEffort effortFor(Quality quality, double cells) {
    // For a level of kLargeLevel cells or more, in the order of Quality.
    constexpr std::array<BakeEffort, 3> kLeast = {{
        {.leastTile = 3, .firstRing = 4, .visitsPerRing = 5, .clearSaving = 0.3, .usualCost = 500, .costPerCell = 600},
        {.leastTile = 2,
         .firstRing = 7,
         .visitsPerRing = 25,
         .clearSaving = 0.08,
         .usualCost = 1500,
         .costPerCell = 5000},
        {.leastTile = 4.0 / 3,
         .firstRing = 16,
         .visitsPerRing = 250,
         .clearSaving = 0.02,
         .usualCost = 20'000,
         .costPerCell = 100'000},
    }};
    constexpr double kLargeLevel = 100'000, kMostPlenty = 10;
    const double plenty = std::clamp(kLargeLevel / std::max(cells, 1.0), 1.0, kMostPlenty);
    BakeEffort effort = kLeast.at(static_cast<std::size_t>(quality));
    if (plenty > 1) {
        effort.leastTile *= 0.75;
        // Its sweeps stay near the cell, where a room has the most beams and a visit is dearest.
        effort.usualCost *= 0.75;
    }
    effort.firstRing *= std::sqrt(plenty);
    effort.visitsPerRing *= plenty * std::sqrt(plenty);
    effort.costPerCell *= plenty;
    return effort;
}

}  // namespace pvsbake
