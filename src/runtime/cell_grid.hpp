#pragma once

#include <algorithm>
#include <vector>

#include "pvsbake/runtime.hpp"

namespace pvsbake::detail {

/// Finds the cells whose boxes may hold a point in about two reads from memory, where a tree needs dozens.
///
/// It is a uniform grid whose crowded buckets are grids again. A bucket lists the boxes that touch it, each rounded
/// outward to 32 steps a side, so few of the boxes themselves are ever read.
class CellGrid {
public:
    CellGrid() = default;
    /// Each box is taken to be grown by `slack`. There are at most format::kMaxCells.
    CellGrid(std::span<const Bounds> boxes, double slack);

    /// The lowest-numbered cell for which `holds(number)`, of those whose boxes hold `point` and a few more.
    template <class Holds>
    [[nodiscard]] std::optional<CellId> findFirst(const Point& point, const Holds& holds) const {
        if (grids_.empty()) return std::nullopt;
        for (const Grid* grid = grids_.data();;) {
            const Steps steps = grid->stepsOf(point);
            const std::size_t bucket = grid->firstBucket + grid->bucketOf(steps);
            const std::span entries(entries_.data() + starts_[bucket], entries_.data() + starts_[bucket + 1]);
            if (entries.size() == 1 && entries[0] >= kNested) {
                grid = &grids_[static_cast<std::size_t>(entries[0] - kNested)];
                continue;
            }
            const Steps within{steps[0] % kSteps, steps[1] % kSteps, steps[2] % kSteps};
            const std::uint64_t probe = lanesOf(within, within) | kGuards;
            for (const std::uint64_t entry : entries) {
                // A lane keeps its guard bit if the point is on the inner side of that side of the box.
                if (((probe - (entry >> kCellBits)) & kGuards) != kGuards) continue;
                const auto cell = static_cast<std::uint32_t>(entry % (1U << kCellBits));
                if (holds(cell)) return CellId{cell};
            }
            return std::nullopt;
        }
    }

private:
    using Steps = std::array<std::uint32_t, 3>;

    /// An entry is a cell's number below six lanes, each of five bits and a guard; or kNested plus a grid's index.
    static constexpr unsigned kCellBits = 24, kLaneBits = 6, kSteps = 32;
    static constexpr std::uint64_t kGuards = 0404040404040, kNested = std::uint64_t{1} << 63U;

    struct Grid {
        Point low{}, stepsPerUnit{};
        Steps buckets{};
        std::uint32_t firstBucket = 0;

        /// It never falls as the point rises, so a point in a box is between the steps of the box's corners however
        /// they were rounded. What is outside the grid, or no number, goes to its edge.
        [[nodiscard]] Steps stepsOf(const Point& point) const {
            Steps steps{};
            for (std::size_t axis = 0; axis < 3; ++axis) {
                const double along = std::max(0.0, (point[axis] - low[axis]) * stepsPerUnit[axis]);
                steps[axis] = static_cast<std::uint32_t>(std::min<double>(along, buckets[axis] * kSteps - 1));
            }
            return steps;
        }
        [[nodiscard]] std::size_t bucketOf(const Steps& steps) const {
            return (std::size_t{steps[0] / kSteps} * buckets[1] + steps[1] / kSteps) * buckets[2] + steps[2] / kSteps;
        }
    };

    static std::uint64_t lanesOf(const Steps& low, const Steps& high) {
        std::uint64_t lanes = 0;
        for (std::size_t axis = 0; axis < 3; ++axis)
            lanes = (lanes << kLaneBits | low[axis]) << kLaneBits | (kSteps - 1 - high[axis]);
        return lanes;
    }

    class Builder;

    std::vector<Grid> grids_;
    std::vector<std::uint32_t> starts_;  ///< Each bucket's first entry, and one past the last.
    std::vector<std::uint64_t> entries_;
};

}  // namespace pvsbake::detail
