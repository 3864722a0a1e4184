#pragma once

// The numbers that trade a bake's time against its culling. None of them bears on the guarantee. They were chosen on
// the levels and cities of docs/performance.md, with none held back, as the knee of work against triangles drawn.
// Costs are in a sweep's visits to rooms.

#include "bake/settings.hpp"
#include "file/edit_notes.hpp"

namespace pvsbake {

/// What `--quality` sets.
struct Effort {
    /// In cells: the least tile of the room graph near an eye. Lower: tighter, and slower in every stage.
    double leastTile;
    /// In cells: how far a sweep always stays in the finest graph. Higher: tighter and slower in the open.
    double fineReach;
    /// A sweep takes a coarser graph for a ring that would cost more. Higher: tighter and slower in the open.
    double visitsPerRing;
    /// A saving is the share of the triangles that is no longer drawn, times the floor in cells over which that holds.
    /// A sweep is made if it costs less than this for each saving that is hoped of it. Higher: tighter and slower.
    double visitsPerSaving;
    /// Each part must bring this saving to become a cell. Lower: more cells and bytes.
    double leastSaving;
    /// One box of air is made for each so many sweeps from the floor. Lower: tighter in the air, slower and larger.
    double sweepsPerAirBox;
    /// How many times smaller than a large level this one is.
    double plenty = 1;

    /// As in a Look.
    [[nodiscard]] int airCoarseness() const;
    /// For a place whose sweeps take `visits`. Walled places get the effort of a small level, however vast the land
    /// around them.
    [[nodiscard]] Effort whereSweepsCost(double visits) const;
};

namespace tuning {

/// In the smallest rooms of the smallest level. Lower: tighter in the air, slower and larger.
constexpr double kLeastSweepsPerAirBox = 12;
/// Where the square of the usual view is greater than in a small room, air sweeps cost more and small boxes gain less.
/// The least sweeps for a box grow in proportion, up to so many times.
constexpr double kSmallRoomSquareMetres = 8, kMostRoominess = 12;
/// An air cell's most planes, which with its map are most of its bytes.
constexpr std::size_t kAirPlanes = 256;
/// As in a Look: of the sweeps from the air, and of those from a door onward. Higher: faster and looser.
constexpr int kAirCoarseness = 1, kDoorCoarseness = 1;
/// A level this many times smaller than a large one sweeps its air a step finer.
constexpr double kPlentyForFinerAir = 64;
/// Of the maps for all doors shut, and for what lies beyond each. The cell's own map sharpens both. Higher: more bytes.
constexpr int kShutMapLevel = 5, kDoorMapLevel = 3;
/// Of the maps that a file without any keeps for updates. Higher: more cells are kept, and more bytes.
constexpr int kRoughMapLevel = 2;
/// An update that would keep less than this share of the cells bakes everything, which then costs little more.
constexpr double kLeastKept = 0.1;
/// As in CellSettings. Higher: an updated file is smaller, and looser.
constexpr double kSpareInUpdates = 0.5;

/// For a level of kLargeLevel cells or more, in the order of Quality.
constexpr std::array<Effort, 3> kEfforts = {{
    {.leastTile = 2.8,
     .fineReach = 14,
     .visitsPerRing = 8,
     .visitsPerSaving = 600,
     .leastSaving = 0.5,
     .sweepsPerAirBox = 300},
    {.leastTile = 1.85,
     .fineReach = 18,
     .visitsPerRing = 40,
     .visitsPerSaving = 6000,
     .leastSaving = 0.1,
     .sweepsPerAirBox = 120},
    {.leastTile = 1.25,
     .fineReach = 28,
     .visitsPerRing = 250,
     .visitsPerSaving = 200'000,
     .leastSaving = 0.01,
     .sweepsPerAirBox = 12},
}};
/// In cells of floor. A smaller level gets more for each cell; see effortFor.
constexpr double kLargeLevel = 100'000;
/// A place whose sweeps take fewer visits counts as a level that is smaller by the square of the ratio, up to this
/// much.
constexpr double kVisitsInTheOpen = 2500, kMostPlentyAmongWalls = 16;
/// No level gets longer views than one this many times smaller.
constexpr double kMostPlentyInTheOpen = 20;
/// The least tiles above are for this many opaque triangles. Meshes make many rooms in a tile and gain little from
/// small ones, so tiles grow with the fourth root of the count, within these limits.
constexpr double kUsualTriangles = 20'000, kLeastTileScale = 1.0 / 3, kMostTileScale = 2;
/// Objects are culled whole, so tiles also grow with the square root of their usual width over this, up to so many
/// times. But no more than with that of the count of opaque triangles over this: a graph of fewer costs little anyway.
constexpr double kUsualObjectCells = 3, kMostForLargeObjects = 1.5, kFewTriangles = 10'000;
/// A share of the scene's triangles. A smaller view must save as many as one of this size. Higher: fewer cells indoors.
constexpr double kSmallView = 0.025;
/// The share of a part's triangles that a sweep of its own is hoped to save even where splitting has saved nothing so
/// far, and how much more where the part sees the whole scene. Higher: slower on open plains, and less easily stalled.
constexpr double kLeastHope = 0.02, kHopeInFullView = 0.1;
/// In cells. A larger part is far from any wall, and gets no such hope, or a vast plain would be cut up for nothing.
constexpr double kLargestHopeful = 64;
/// A region gets no sweep of its own if its parts would get theirs for saving this share, as they mostly do, and none
/// is over so many cells. Higher: faster where cells end up small, and slower where they need not.
constexpr double kLikelySaving = 0.07, kLargestUnseenPart = 8;
/// A part of the least size has no parts to answer for, so its own sweep saves only this much of what another's does.
constexpr double kGainOfLeastLook = 0.5;
/// What any sweep costs besides its visits, with its cell's ShieldTester and map.
constexpr double kVisitsToStart = 300;
/// A narrower opening is a crack: no cell spreads through it. Far less than any camera needs.
constexpr double kCrackMetres = 0.05;
/// A prop hides no more than a square of the lesser of these sides: a person's reach. Higher: faster and looser.
constexpr double kWidestPropMetres = 2.25, kWidestPropCells = 8;

}  // namespace tuning

/// docs/how-it-works.md has the rules.
[[nodiscard]] Effort effortFor(Quality quality, const LevelSize& size);

}  // namespace pvsbake
