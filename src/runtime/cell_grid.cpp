#include "runtime/cell_grid.hpp"

#include <cmath>
#include <deque>
#include <numeric>

#include "runtime/bounds_tree.hpp"
#include "runtime/format.hpp"

namespace pvsbake::detail {

class CellGrid::Builder {
public:
    Builder(CellGrid& result, std::span<const Bounds> boxes, double slack)
        : result_(result), boxes_(boxes), slack_(slack), spareEntries_(kMostNestedEntriesPerCell * boxes.size()) {
        static_assert(format::kMaxCells <= 1U << kCellBits);
        Job all{boxes[0], std::vector<std::uint32_t>(boxes.size()), 0};
        std::iota(all.cells.begin(), all.cells.end(), 0U);
        for (const Bounds& box : boxes) extend(all.region, box);
        for (jobs_.push_back(std::move(all)); !jobs_.empty(); jobs_.pop_front()) add(jobs_.front());
        result_.starts_.push_back(static_cast<std::uint32_t>(result_.entries_.size()));
    }

private:
    // These bound the memory, whatever the boxes are.
    static constexpr std::size_t kMostBucketsPerCell = 2, kMostEntriesPerCell = 8, kMostNestedEntriesPerCell = 32;
    static constexpr std::size_t kCrowded = 48, kMostDepth = 3;

    struct Job {
        Bounds region;
        std::vector<std::uint32_t> cells;  ///< Rising.
        std::size_t depth;
    };

    static std::size_t bucketCount(const Grid& grid) {
        return std::size_t{grid.buckets[0]} * grid.buckets[1] * grid.buckets[2];
    }

    [[nodiscard]] std::array<Steps, 2> cornersOf(const Grid& grid, std::uint32_t cell) const {
        const Bounds box = grown(boxes_[cell], slack_);
        return {grid.stepsOf(box.low), grid.stepsOf(box.high)};
    }

    [[nodiscard]] bool isAffordable(const Grid& grid, const Job& job) const {
        if (bucketCount(grid) > kMostBucketsPerCell * job.cells.size()) return false;
        std::uint64_t entries = 0;
        for (const std::uint32_t cell : job.cells) {
            const auto [low, high] = cornersOf(grid, cell);
            std::uint64_t touched = 1;
            for (std::size_t axis = 0; axis < 3; ++axis) touched *= high[axis] / kSteps - low[axis] / kSteps + 1;
            entries += touched;
        }
        return entries <= kMostEntriesPerCell * job.cells.size();
    }

    /// The finest affordable grid whose buckets have the shape of the median box.
    [[nodiscard]] Grid gridFor(const Job& job) const {
        constexpr double kMostBuckets = 1024, kShrink = 0.85, kTiny = 1e-30;
        Point extent{}, wanted{};
        std::vector<double> sizes(job.cells.size());
        for (std::size_t axis = 0; axis < 3; ++axis) {
            std::transform(job.cells.begin(), job.cells.end(), sizes.begin(),
                           [&](std::uint32_t cell) { return boxes_[cell].high[axis] - boxes_[cell].low[axis]; });
            const auto median = sizes.begin() + static_cast<std::ptrdiff_t>(sizes.size() / 2);
            std::nth_element(sizes.begin(), median, sizes.end());
            extent[axis] = std::max(job.region.high[axis] - job.region.low[axis], kTiny);
            wanted[axis] = std::min(extent[axis] / std::max(*median, kTiny), kMostBuckets);
        }
        Grid grid{job.region.low, {}, {}, static_cast<std::uint32_t>(result_.starts_.size())};
        do {
            for (std::size_t axis = 0; axis < 3; ++axis) {
                grid.buckets[axis] = std::max(1U, static_cast<std::uint32_t>(wanted[axis]));
                grid.stepsPerUnit[axis] = grid.buckets[axis] * kSteps / extent[axis];
                wanted[axis] *= kShrink;
            }
        } while (!isAffordable(grid, job));
        return grid;
    }

    /// Calls `visit(bucket, entry)` for each bucket that each cell touches, the cells in rising order.
    template <class Visit>
    void forEachEntry(const Grid& grid, const Job& job, const Visit& visit) const {
        for (const std::uint32_t cell : job.cells) {
            const auto [low, high] = cornersOf(grid, cell);
            Steps at{};  // The bucket's first steps.
            for (at[0] = low[0] / kSteps * kSteps; at[0] <= high[0]; at[0] += kSteps) {
                for (at[1] = low[1] / kSteps * kSteps; at[1] <= high[1]; at[1] += kSteps) {
                    for (at[2] = low[2] / kSteps * kSteps; at[2] <= high[2]; at[2] += kSteps)
                        visit(grid.bucketOf(at), lanesOf(within(low, at), within(high, at)) << kCellBits | cell);
                }
            }
        }
    }

    static Steps within(Steps steps, const Steps& bucket) {
        for (std::size_t axis = 0; axis < 3; ++axis)
            steps[axis] = std::clamp(steps[axis], bucket[axis], bucket[axis] + kSteps - 1) - bucket[axis];
        return steps;
    }

    static Bounds regionOf(const Grid& grid, std::size_t bucket) {
        Bounds region;
        for (std::size_t axis = 3; axis-- > 0; bucket /= grid.buckets[axis]) {
            const double side = kSteps / grid.stepsPerUnit[axis];
            region.low[axis] = grid.low[axis] + side * static_cast<double>(bucket % grid.buckets[axis]);
            region.high[axis] = region.low[axis] + side;
        }
        return region;
    }

    void add(const Job& job) {
        const Grid grid = result_.grids_.emplace_back(gridFor(job));
        std::vector<std::uint32_t> ends(bucketCount(grid) + 1);
        forEachEntry(grid, job, [&](std::size_t bucket, std::uint64_t) { ++ends[bucket + 1]; });
        std::partial_sum(ends.begin(), ends.end(), ends.begin());
        std::vector<std::uint64_t> sorted(ends.back());
        forEachEntry(grid, job, [&](std::size_t bucket, std::uint64_t entry) { sorted[ends[bucket]++] = entry; });

        const bool mayNest = job.depth < kMostDepth && bucketCount(grid) > 1;
        for (std::size_t bucket = 0, first = 0; bucket < bucketCount(grid); first = ends[bucket++]) {
            const std::span entries = std::span(sorted).subspan(first, ends[bucket] - first);
            result_.starts_.push_back(static_cast<std::uint32_t>(result_.entries_.size()));
            if (!mayNest || entries.size() < kCrowded || entries.size() * kMostEntriesPerCell > spareEntries_) {
                result_.entries_.insert(result_.entries_.end(), entries.begin(), entries.end());
                continue;
            }
            spareEntries_ -= entries.size() * kMostEntriesPerCell;
            // Jobs become grids in turn, and this one is still at the front.
            result_.entries_.push_back(kNested + result_.grids_.size() - 1 + jobs_.size());
            Job& nested = jobs_.emplace_back(Job{regionOf(grid, bucket), {}, job.depth + 1});
            for (const std::uint64_t entry : entries)
                nested.cells.push_back(static_cast<std::uint32_t>(entry % (1U << kCellBits)));
        }
    }

    CellGrid& result_;
    std::span<const Bounds> boxes_;
    double slack_;
    std::size_t spareEntries_;
    std::deque<Job> jobs_;
};

CellGrid::CellGrid(std::span<const Bounds> boxes, double slack) {
    if (!boxes.empty()) const Builder builder(*this, boxes, slack);
}

}  // namespace pvsbake::detail
