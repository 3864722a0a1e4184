#include "analysis/baked/eyes.hpp"

#include <numeric>

#include "analysis/baked/cell_reader.hpp"
#include "analysis/baked/cell_slices.hpp"
#include "analysis/baked/fine_cells.hpp"
#include "base/random.hpp"
#include "geometry/bounds.hpp"

namespace pvsbake {

std::vector<Point> eyesCommonTo(std::span<const BakedLevel> levels, std::size_t count, std::uint64_t seed) {
    constexpr std::size_t kTriesPerEye = 100;
    const detail::Contents& first = detail::Contents::of(levels[0]);
    std::vector<double> volumeUpTo;
    for (const Bounds& cell : std::span(first.cellBounds).first(first.fineCells))
        volumeUpTo.push_back((volumeUpTo.empty() ? 0 : volumeUpTo.back()) + grown(toBox(cell), first.gap).volume());

    Random random(seed);
    std::vector<Point> eyes;
    for (std::size_t tries = 0; tries < kTriesPerEye * count && eyes.size() < count; ++tries) {
        const auto drawn = std::ranges::lower_bound(volumeUpTo, random.uniform(0, volumeUpTo.back()));
        const CellId cell{static_cast<std::uint32_t>(drawn - volumeUpTo.begin())};
        const Bounds box = levels[0].cellBounds(cell);
        Point eye{};
        for (std::size_t axis = 0; axis < 3; ++axis) eye[axis] = random.uniform(box.low[axis], box.high[axis]);
        const auto holdsEye = [&](const BakedLevel& level) { return findFineCell(level, eye).has_value(); };
        // Where boxes overlap, a point counts only for the cell that answers for it.
        if (levels[0].findCell(eye) == cell && std::ranges::all_of(levels, holdsEye)) eyes.push_back(eye);
    }
    return eyes;
}

double meanTrianglesDrawn(const BakedLevel& level, std::span<const Point> eyes) {
    Cursor cursor(level);
    double sum = 0;
    for (const Point& eye : eyes) {
        cursor.moveTo(eye);
        for (const PieceId piece : cursor.visiblePieces()) sum += level.pieceTriangles(piece);
    }
    return sum / static_cast<double>(std::max<std::size_t>(eyes.size(), 1));
}

Vec3 costliestEye(const BakedScene& baked) {
    const std::vector<std::uint64_t> counts = CellReader(baked.contents()).totals().trianglesDrawn;
    std::vector<std::uint32_t> cells(counts.size());
    std::iota(cells.begin(), cells.end(), 0U);
    std::ranges::stable_sort(cells, std::greater(), [&](std::uint32_t cell) { return counts[cell]; });
    const Scene& scene = baked.scene();
    for (const std::uint32_t cell : cells) {
        if (const auto eye = eyeInCell(baked.contents(), cell, scene.upAxis, roundStepFor(scene.metresPerUnit)))
            return *eye;
    }
    throw Error("no cell has room for an eye; give one with --at x,y,z");
}

}  // namespace pvsbake
