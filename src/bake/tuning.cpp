#include "bake/tuning.hpp"

#include <algorithm>
#include <cmath>

namespace pvsbake {
namespace {

/// Square roots round alike on every machine, which powers need not.
double eighthRootOf(double number) { return std::sqrt(std::sqrt(std::sqrt(number))); }

void splitAsIfSmaller(Effort& effort, double times) {
    effort.visitsPerSaving *= std::sqrt(times) * eighthRootOf(times);
    effort.leastSaving /= std::sqrt(times);
    effort.plenty *= times;
}

}  // namespace

int Effort::airCoarseness() const { return tuning::kAirCoarseness - (plenty >= tuning::kPlentyForFinerAir ? 1 : 0); }

Effort Effort::whereSweepsCost(double visits) const {
    const double ratio = tuning::kVisitsInTheOpen / std::max(visits, 1.0);
    Effort here = *this;
    // A method that does not count its cost gives 0.
    if (visits > 0)
        splitAsIfSmaller(here, std::max(std::min(ratio * ratio, tuning::kMostPlentyAmongWalls) / plenty, 1.0));
    return here;
}

Effort effortFor(Quality quality, const LevelSize& size) {
    using namespace tuning;
    const double plenty = std::max(kLargeLevel / std::max(size.floorCells, 1.0), 1.0);
    const double inTheOpen = std::min(plenty, kMostPlentyInTheOpen);
    Effort effort = kEfforts.at(static_cast<std::size_t>(quality));
    effort.leastTile *=
        std::clamp(std::sqrt(std::sqrt(size.opaqueTriangles / kUsualTriangles)), kLeastTileScale, kMostTileScale);
    const double excess = std::min(size.usualObjectCells / kUsualObjectCells, size.opaqueTriangles / kFewTriangles);
    effort.leastTile *= std::clamp(std::sqrt(excess), 1.0, kMostForLargeObjects);
    effort.fineReach *= eighthRootOf(inTheOpen * inTheOpen * inTheOpen);
    effort.visitsPerRing *= inTheOpen * std::sqrt(inTheOpen);
    splitAsIfSmaller(effort, plenty);
    effort.sweepsPerAirBox = std::max(effort.sweepsPerAirBox / std::sqrt(plenty), kLeastSweepsPerAirBox);
    return effort;
}

}  // namespace pvsbake
