#include "occluders/inner_boxes.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "occluders/triangle_box.hpp"

namespace pvsbake::occluders {
namespace {

constexpr std::size_t kMostBoxes = 8;
/// Share of the solid's size within which a face counts as lying on a grid plane.
constexpr double kSnap = 1e-5;

/// The voxels from `low` up to, but not including, `high`.
struct Block {
    std::array<std::size_t, 3> low{}, high{};

    [[nodiscard]] std::uint64_t columnBits() const {
        return (std::uint64_t{1} << high[2]) - (std::uint64_t{1} << low[2]);
    }
};

/// One word for each column along z, one bit for each voxel.
using Voxels = std::vector<std::vector<std::uint64_t>>;

std::vector<double> gridPlanes(std::span<const Corners> shell, const Box& bounds, int axis, int slices, double snap) {
    std::vector<std::pair<double, double>> wanted;
    for (const Corners& triangle : shell) {
        if (boundsOf(triangle).sizes()[axis] <= snap && triangle[0][axis] >= bounds.min()[axis] &&
            triangle[0][axis] <= bounds.max()[axis])
            wanted.emplace_back(-areaNormal(triangle).norm(), triangle[0][axis]);
    }
    std::sort(wanted.begin(), wanted.end());
    std::vector<double> planes{bounds.min()[axis], bounds.max()[axis]};
    const auto add = [&](double at) {
        if (std::none_of(planes.begin(), planes.end(), [&](double p) { return std::abs(p - at) <= 4 * snap; }))
            planes.push_back(at);
    };
    for (const auto& entry : wanted) {
        if (std::ssize(planes) < slices + 2) add(entry.second);
    }
    for (int i = 1; i < slices; ++i) add(bounds.min()[axis] + bounds.sizes()[axis] * i / slices);
    std::sort(planes.begin(), planes.end());
    return planes;
}

bool isTooFlatForGrid(const Box& bounds) { return !(bounds.sizes().minCoeff() > 4 * kSnap * bounds.sizes().norm()); }

class Grid {
public:
    Grid(std::span<const Corners> shell, const Box& bounds, int slices) : snap_(kSnap * bounds.sizes().norm()) {
        for (std::size_t k = 0; k < 3; ++k) planes_[k] = gridPlanes(shell, bounds, static_cast<int>(k), slices, snap_);
        inside_.assign(size(0), std::vector<std::uint64_t>(size(1)));
    }

    void fillInside(std::span<const Corners> shell) {
        Voxels cut = inside_;
        for (const Corners& triangle : shell) add(triangle, cut);
        for (std::size_t x = 0; x < size(0); ++x) {
            for (std::size_t y = 0; y < size(1); ++y) inside_[x][y] &= ~cut[x][y];
        }
    }

    void fillWhere(const std::function<Filling(const Box&)>& fillingOf) {
        for (std::vector<Block> pending{{{}, {size(0), size(1), size(2)}}}; !pending.empty();) {
            Block block = pending.back();
            pending.pop_back();
            const Filling filling = fillingOf(boxOf(block));
            for (std::size_t x = block.low[0]; x < block.high[0] && filling == Filling::full; ++x) {
                for (std::size_t y = block.low[1]; y < block.high[1]; ++y) inside_[x][y] |= block.columnBits();
            }
            const auto lengthOf = [&](std::size_t axis) { return block.high[axis] - block.low[axis]; };
            constexpr std::array<std::size_t, 3> kAxes{0, 1, 2};
            const std::size_t longest = *std::ranges::max_element(kAxes, {}, lengthOf);
            if (filling != Filling::partial || lengthOf(longest) == 1) continue;
            const std::size_t middle = block.low[longest] + lengthOf(longest) / 2;
            pending.emplace_back(block).high[longest] = middle;
            pending.emplace_back(block).low[longest] = middle;
        }
    }

    [[nodiscard]] std::vector<Box> boxes() const {
        std::vector<Box> found;
        Voxels left = inside_;
        while (found.size() < kMostBoxes) {
            Block block = largestBlock(left);
            if (block.columnBits() == 0) break;
            grow(block);
            found.push_back(boxOf(block));
            for (std::size_t x = block.low[0]; x < block.high[0]; ++x) {
                for (std::size_t y = block.low[1]; y < block.high[1]; ++y) left[x][y] &= ~block.columnBits();
            }
        }
        return found;
    }

private:
    [[nodiscard]] std::size_t size(std::size_t axis) const { return planes_[axis].size() - 1; }

    [[nodiscard]] Box boxOf(const Block& block) const {
        return {Vec3(planes_[0][block.low[0]], planes_[1][block.low[1]], planes_[2][block.low[2]]),
                Vec3(planes_[0][block.high[0]], planes_[1][block.high[1]], planes_[2][block.high[2]])};
    }

    [[nodiscard]] Block blockAround(const Box& box) const {
        Block block;
        for (std::size_t k = 0; k < 3; ++k) {
            const auto inner = planes_[k].begin() + 1, end = planes_[k].end() - 1;
            const auto axis = static_cast<int>(k);
            block.low[k] = static_cast<std::size_t>(std::upper_bound(inner, end, box.min()[axis]) - inner);
            block.high[k] = static_cast<std::size_t>(std::upper_bound(inner, end, box.max()[axis]) - inner) + 1;
        }
        return block;
    }

    /// Marks the voxels that the triangle cuts, and turns those above it inside out.
    void add(const Corners& triangle, Voxels& cut) {
        const Block near = blockAround(boundsOf(triangle));
        for (std::size_t x = near.low[0]; x < near.high[0]; ++x) {
            for (std::size_t y = near.low[1]; y < near.high[1]; ++y) {
                inside_[x][y] ^= voxelsAbove(triangle, x, y);
                for (std::size_t z = near.low[2]; z < near.high[2]; ++z) {
                    if ((cut[x][y] >> z & 1U) != 0) continue;
                    const Box core = grown(boxOf({{x, y, z}, {x + 1, y + 1, z + 1}}), -1.5 * snap_);
                    if (triangleMeetsBox<double>(triangle, core.min(), core.max())) cut[x][y] |= std::uint64_t{1} << z;
                }
            }
        }
    }

    [[nodiscard]] std::uint64_t voxelsAbove(const Corners& triangle, std::size_t x, std::size_t y) const {
        // The probe is off centre, clear of the diagonals of regular meshes.
        const Vec3 probe(std::lerp(planes_[0][x], planes_[0][x + 1], 0.4142135),
                         std::lerp(planes_[1][y], planes_[1][y + 1], 0.5772157), 0);
        Vec3 weights;
        for (std::size_t i = 0; i < 3; ++i)
            weights[static_cast<int>(i)] = (triangle[(i + 1) % 3] - probe).cross(triangle[(i + 2) % 3] - probe).z();
        if (weights.minCoeff() <= 0 && weights.maxCoeff() >= 0) return 0;
        const double height = weights.dot(Vec3(triangle[0].z(), triangle[1].z(), triangle[2].z())) / weights.sum();
        std::uint64_t bits = 0;
        for (std::size_t z = 0; z < size(2); ++z) {
            if (planes_[2][z] + planes_[2][z + 1] > 2 * height) bits |= std::uint64_t{1} << z;
        }
        return bits;
    }

    [[nodiscard]] Block largestBlock(const Voxels& voxels) const {
        Block best;
        double bestVolume = 0;
        const auto tryRuns = [&](Block block, std::uint64_t column) {
            for (; column != 0; column &= ~block.columnBits()) {
                block.low[2] = static_cast<std::size_t>(std::countr_zero(column));
                block.high[2] = block.low[2] + static_cast<std::size_t>(std::countr_one(column >> block.low[2]));
                const double volume = boxOf(block).volume();
                if (volume <= bestVolume) continue;
                bestVolume = volume;
                best = block;
            }
        };
        std::vector<std::uint64_t> slab;
        for (std::size_t x0 = 0; x0 < size(0); ++x0) {
            slab = voxels[x0];
            for (std::size_t x1 = x0; x1 < size(0); ++x1) {
                for (std::size_t y = 0; y < size(1); ++y) slab[y] &= voxels[x1][y];
                for (std::size_t y0 = 0; y0 < size(1); ++y0) {
                    std::uint64_t column = slab[y0];
                    for (std::size_t y1 = y0; y1 < size(1) && (column &= slab[y1]) != 0; ++y1)
                        tryRuns({{x0, y0, 0}, {x1 + 1, y1 + 1, 0}}, column);
                }
            }
        }
        return best;
    }

    [[nodiscard]] bool isInside(const Block& block) const {
        for (std::size_t x = block.low[0]; x < block.high[0]; ++x) {
            for (std::size_t y = block.low[1]; y < block.high[1]; ++y) {
                if ((block.columnBits() & ~inside_[x][y]) != 0) return false;
            }
        }
        return true;
    }

    void grow(Block& block) const {
        for (std::size_t k = 0; k < 3; ++k) {
            for (Block wider = block; wider.low[k]-- > 0 && isInside(wider);) block = wider;
            for (Block wider = block; wider.high[k]++ < size(k) && isInside(wider);) block = wider;
        }
    }

    double snap_;
    std::array<std::vector<double>, 3> planes_;
    Voxels inside_;
};

}  // namespace

std::vector<Box> innerBoxes(std::span<const Corners> shell, int slices) {
    Box bounds;
    for (const Corners& triangle : shell) bounds.extend(boundsOf(triangle));
    if (isTooFlatForGrid(bounds)) return {};
    Grid grid(shell, bounds, slices);
    grid.fillInside(shell);
    return grid.boxes();
}

std::vector<Box> innerBoxes(std::span<const Corners> guides, const Box& bounds, int slices,
                            const std::function<Filling(const Box&)>& fillingOf) {
    if (isTooFlatForGrid(bounds)) return {};
    Grid grid(guides, bounds, slices);
    grid.fillWhere(fillingOf);
    return grid.boxes();
}

}  // namespace pvsbake::occluders
