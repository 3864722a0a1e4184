#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace pvsbake {

enum class Stage {
    load,
    rooms,
    cells,
    sweep,
    rank,
    shield,
    gom,
    cellToCell,
    write,
    barriers,
    virtualOccluders,
    minmax,
    sample
};
/// As the report spells them, in the order of Stage.
constexpr std::array<std::string_view, 13> kStageNames = {"load",    "rooms",  "cells",        "sweep", "rank",
                                                          "shield",  "gom",    "cell-to-cell", "write", "barriers",
                                                          "virtual", "minmax", "sample"};

/// What each stage cost and gained. Threads keep their own and add them up.
struct StageTotals {
    struct Entry {
        double cpuSeconds = 0;
        /// Taken out of the PVS, summed over the cells.
        std::uint64_t objectsRemoved = 0, trianglesRemoved = 0;
    };

    std::array<Entry, kStageNames.size()> entries{};

    Entry& operator[](Stage stage) { return entries[static_cast<std::size_t>(stage)]; }
    const Entry& operator[](Stage stage) const { return entries[static_cast<std::size_t>(stage)]; }

    void add(const StageTotals& other) {
        for (std::size_t i = 0; i < entries.size(); ++i) {
            entries[i].cpuSeconds += other.entries[i].cpuSeconds;
            entries[i].objectsRemoved += other.entries[i].objectsRemoved;
            entries[i].trianglesRemoved += other.entries[i].trianglesRemoved;
        }
    }
};

struct BakeReport {
    std::size_t objects = 0, triangles = 0, rooms = 0, cells = 0;
    StageTotals stages;
    /// Fallbacks. Each only adds to what a cell sees.
    std::size_t cellsWithPockets = 0, cellsOutOfShieldWork = 0;

    /// Of all triangles, in the mean over the cells.
    [[nodiscard]] double shareCulled() const {
        double removed = 0;
        for (const StageTotals::Entry& stage : stages.entries) removed += static_cast<double>(stage.trianglesRemoved);
        return removed / (static_cast<double>(cells) * static_cast<double>(triangles));
    }
};

/// How a bake talks to whoever runs it. Any of these may be empty.
struct BakeListener {
    /// A task starts.
    std::function<void(std::string_view task)> begin;
    /// A further share of the task is done. Called from any thread.
    std::function<void(double share)> advance;
    std::function<void(const std::string& message)> warn;
};

}  // namespace pvsbake
