#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/weighted.hpp"
#include "jobs/stage_totals.hpp"
#include "props/leave_out.hpp"
#include "scene/advice.hpp"
#include "space/fallbacks.hpp"
#include "update/edit_story.hpp"

namespace pvsbake {

/// What a cell means to a player.
struct CellUse {
    bool isAir = false;
    float floorArea = 0;          ///< In square metres: the floor that its eyes stand on.
    std::uint64_t triangles = 0;  ///< In its PVS.
    bool isInVolume = false;
};

struct UpdateTotals {
    update::EditStory edit;
    std::size_t cellsKept = 0, earlierCells = 0;
};

struct BakeTotals {
    std::size_t objects = 0, pieces = 0, triangles = 0, rooms = 0, cells = 0;
    std::size_t airCells = 0;  ///< Among the cells.
    LeftOut leftOut;
    StageTotals stages;
    std::vector<Advice> advice;
    /// Fallbacks. Each only adds to what a cell sees.
    std::size_t cellsWithPockets = 0, cellsOutOfShieldWork = 0;
    GraphFallbacks graphFallbacks;
    std::optional<UpdateTotals> update;  ///< None if everything was baked.

    /// The triangles that the fine cells draw: weighed by their floor, and all alike.
    WeightedValues drawnByFloor, drawnByCell;
    /// A call for each material of each object in a PVS, weighed as drawn() is. Only a whole file has it.
    double meanCalls = 0;

    void add(const CellUse& cell) {
        airCells += cell.isAir ? 1 : 0;
        drawnByFloor.add(static_cast<double>(cell.triangles), cell.floorArea);
        drawnByCell.add(static_cast<double>(cell.triangles), cell.isAir ? 0 : 1);
    }
    /// What a standing player draws. Where no cell has a floor, cells count alike.
    [[nodiscard]] const WeightedValues& drawn() const { return drawnByFloor.empty() ? drawnByCell : drawnByFloor; }
    /// Of all triangles, in the mean.
    [[nodiscard]] double shareCulled() const {
        return drawn().empty() ? 0 : 1 - drawn().mean() / static_cast<double>(triangles);
    }
};

/// How a bake talks to whoever runs it. Any of these may be empty.
struct BakeListener {
    /// A task starts.
    std::function<void(std::string_view task)> begin;
    /// A further share of the task is done. Called from any thread.
    std::function<void(double share)> advance;
    std::function<void(const std::string& message)> warn;
    /// Advice comes in a few batches, none empty, each as soon as it is known. An exception stops the bake.
    std::function<void(std::span<const Advice> advice)> advise = {};
};

}  // namespace pvsbake
