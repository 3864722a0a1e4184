#include "options/bake_options.hpp"

#include <fmt/core.h>

#include "bake/methods.hpp"
#include "cells/hand_made_cells.hpp"
#include "cells/navmesh.hpp"
#include "occluders/metric.hpp"
#include "options/values.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {

void BakeOptions::declareShared(Options& options) {
    options.choice("--quality", quality_, {kQualityNames.begin(), kQualityNames.end()},
                   "Trades time for culling; none hides what can be seen");
    options.number("--cell-size", settings_.cellSize, 0.01, 10'000,
                   "The width that cells are split down to, in metres");
    options.text("--eye-height", eyeHeight_, "The lowest and highest eye over a floor, in metres");
    options.number("--max-slope", settings_.maxSlopeDegrees, 0, 89, "The steepest walkable floor, in degrees");
    options.number("--headroom", settings_.headroom, 0, 10'000,
                   "Floor with less clear height, in metres, is not walkable; at most the highest eye");
    options.number("--footprint", settings_.footprint, 0, 100, "Floor that is narrower, in metres, is not walkable");
    options.input("--navmesh", navmeshFile_, "A mesh of where players go; only floor near it gets cells");
    options.texts("--region", regions_, "Keep only floor in the box x0,y0,z0,x1,y1,z1 (may be repeated)");
    options.number("--gap", settings_.gap, 0, 1, "Cracks narrower than this many metres may be taken as closed");
    options.flag("--uniform-cells", settings_.uniformCells, "Put cells on a plain grid instead of adapting their size");
    options.texts("--volume", volumes_, "Also fill the box x0,y0,z0,x1,y1,z1 with cells, for flying (may be repeated)");
    options.input("--cells", cellsFile_, "An OBJ file of boxes to use as cells instead of those over the floors");
    options.texts("--start", starts_, "Keep only floor that can be walked to from x,y,z (may be repeated)");
}

void BakeOptions::declare(Options& options) {
    declareShared(options);
    options.number("--air-reach", settings_.airReach, 0, 10'000,
                   "Coarse cells fill the air out to this many metres from a floor; 0 for none");
    options.flag("--cull-backfaces", settings_.cullBackfaces, "Also drop what can only be seen from behind");
    options.flag("--no-gom", noMaps_, "Leave out the occlusion maps, which test moving objects");
    options.number("--gamma", settings_.gamma, 0, 1, "From 0 to 1; higher values store coarser occlusion maps");
    options.flag("--cell-to-cell", settings_.cellToCell, "Also store which cells can see which");
    options.choice("--method", method_, {kMethodNames.begin(), kMethodNames.end()},
                   "sweep is the one to ship; gom and sample may hide what can be seen");
    options.choice("--metric", settings_.metric, occluders::metricNames(), "How occluders are ranked");
    options.integer(
        "--occluders", occluders_, 0, 100'000,
        fmt::format("How many of the best a cell uses (default {}; {} for --method shield, {} for virtual and minmax)",
                    traitsOf(Method::sweep).occluders, traitsOf(Method::shield).occluders,
                    traitsOf(Method::minmax).occluders));
    options.integer("--rays", settings_.rays, 1, kMostRays, "Rays for each cell, with --method sample");
    options.choice("--rasteriser", rasteriser_, {raster::kDeviceNames.begin(), raster::kDeviceNames.end()},
                   "What draws the item buffers of --method gom; only cpu gives the same file everywhere");
}

BakeSettings BakeOptions::settings(const LoadOptions& scene) const {
    constexpr double kHighestEye = 10'000;
    BakeSettings settings = settings_;
    settings.scene = scene;
    settings.method = static_cast<Method>(std::ranges::find(kMethodNames, method_) - kMethodNames.begin());
    settings.quality = static_cast<Quality>(std::ranges::find(kQualityNames, quality_) - kQualityNames.begin());
    settings.rasteriser = static_cast<raster::Device>(std::ranges::find(raster::kDeviceNames, rasteriser_) -
                                                      raster::kDeviceNames.begin());
    settings.occlusionMaps = traitsOf(settings.method).mapLevel && !noMaps_;
    if (occluders_ != kUnset) settings.occluders = static_cast<std::uint32_t>(occluders_);
    requireSupported(settings);

    const std::vector<double> heights = parseNumbers("--eye-height", eyeHeight_, "low,high");
    settings.eyeLow = heights[0];
    settings.eyeHigh = heights[1];
    if (heights[0] < 0 || heights[0] > heights[1] || heights[1] <= 0 || heights[1] > kHighestEye) {
        throw Error(fmt::format("--eye-height takes the lowest, then the highest eye, from 0 to {} metres, not '{}'",
                                kHighestEye, eyeHeight_));
    }
    if (4 * settings.gap > settings.cellSize) {
        throw Error(fmt::format("--gap {} is more than a quarter of --cell-size {}; both are in metres", settings.gap,
                                settings.cellSize));
    }
    for (const std::string& box : volumes_) settings.volumes.push_back(parseBox("--volume", box));
    for (const std::string& point : starts_) settings.starts.push_back(parsePoint("--start", point));
    for (const std::string& box : regions_) settings.regions.push_back(parseBox("--region", box));
    if (!cellsFile_.empty()) {
        for (const auto& [option, isGiven] : {std::pair("--start", !starts_.empty()),
                                              {"--region", !regions_.empty()},
                                              {"--navmesh", !navmeshFile_.empty()}}) {
            if (isGiven)
                throw Error(
                    fmt::format("{} chooses among floors, which --cells replaces; give only one of them", option));
        }
        settings.handMadeCells = readHandMadeCells(cellsFile_);
        settings.files.emplace_back(cellsFile_);
    }
    if (!navmeshFile_.empty()) settings.navmesh = readNavmesh(navmeshFile_, scene, settings.files);
    return settings;
}

WrongUnit wrongUnitFor(const BakeSettings& settings) {
    // Whoever sets these works in the scene's own numbers.
    const bool hasSizes = settings.eyeHigh != BakeSettings().eyeHigh || !settings.handMadeCells.empty();
    return hasSizes ? WrongUnit::warns : WrongUnit::stops;
}

}  // namespace pvsbake
