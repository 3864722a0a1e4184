#include "runtime/cell_cover.hpp"

namespace pvsbake::detail {
namespace {

constexpr std::uint32_t kInside = format::CarveNode::kInside, kOutside = format::CarveNode::kOutside;

/// Two cells round the plane between them differently, which leaves a seam in neither. It is ignored if it is within
/// the slack and under this share of the rectangle's width: a fifth of a pixel on a 4K screen.
constexpr double kSeamShare = 5e-5;

Bounds boxAround(std::span<const Point> corners) {
    Bounds box{corners[0], corners[0]};
    for (const Point& corner : corners) extend(box, {corner, corner});
    return box;
}

/// Of a convex polygon: no less than its least width, and at most four times that.
double widthOf(std::span<const Point> corners) {
    double twiceArea = 0, length = 0;
    for (std::size_t i = 1; i < corners.size(); ++i) {
        const Point way = wayBetween(corners[0], corners[i]);
        twiceArea += lengthOf(crossProduct(wayBetween(corners[0], corners[i - 1]), way));
        length = std::max(length, lengthOf(way));
    }
    return length > 0 ? twiceArea / length : 0;
}

}  // namespace

CellCover::CellCover(const Contents& file) : file_(file) {
    attempts_.reserve(kMostAttempts);
    shards_.reserve(kMostShards);
    cells_.reserve(kMostCells);
}

std::span<const CellId> CellCover::cellsOf(const SightStart& start) noexcept {
    cells_.clear();
    if (start.count == 0) {
        if (const std::optional<CellId> cell = file_.findCell(start.tip)) cells_.push_back(*cell);
    }
    for (const Quad& rectangle : std::span(start.rectangles).first(start.count)) {
        if (!add(rectangle)) return {};
    }
    return cells_;
}

/// In the order of Contents::findCell: the fine cells without the slack and with it, then the air cells likewise.
bool CellCover::listAttempts(const Bounds& around) {
    std::array<std::uint32_t, kMostAttempts / 2> found{};
    auto end = found.begin();
    const bool areTooMany = file_.findCellIn(grown(around, file_.slack), [&](std::uint32_t cell) {
        *end++ = cell;
        return end == found.end();
    });
    const auto list = [&](std::span<const std::uint32_t> cells) {
        for (const double slack : {0.0, file_.slack}) {
            for (const std::uint32_t cell : cells) attempts_.push_back({cell, grown(file_.cellBounds[cell], slack)});
        }
    };
    const auto air = std::lower_bound(found.begin(), end, file_.fineCells);
    attempts_.clear();
    list({found.begin(), air});
    fineAttempts_ = attempts_.size();
    list({air, end});
    return !areTooMany;
}

bool CellCover::add(const Quad& rectangle) {
    if (!listAttempts(boxAround(rectangle))) return false;
    // A mirror's rectangle may be a sliver itself, and that fills the screen.
    const double seam = std::min(file_.slack, kSeamShare * widthOf(rectangle));
    shards_.assign(1, {{rectangle[0], rectangle[1], rectangle[2], rectangle[3]}, rectangle.size()});
    for (std::size_t steps = 0; !shards_.empty(); ++steps) {
        if (steps == kMostSteps) return false;
        Shard& shard = shards_.back();
        if (shard.step == kInside) {
            const CellId cell{attempts_[shard.attempt].cell};
            if (std::ranges::find(cells_, cell) == cells_.end()) {
                if (cells_.size() == kMostCells) return false;
                cells_.push_back(cell);
            }
            shards_.pop_back();
        } else if (shard.step == kOutside) {
            ++shard.attempt;
            shard.step = 0;
            const bool endsKind = shard.attempt == fineAttempts_ || shard.attempt == attempts_.size();
            if (endsKind && widthOf({shard.corners.data(), shard.count}) < seam) shards_.pop_back();
        } else if (shard.step == 0 && shard.attempt < attempts_.size() &&
                   !overlap(attempts_[shard.attempt].box, boxAround({shard.corners.data(), shard.count}))) {
            shard.step = kOutside;
        } else if (shard.attempt == attempts_.size() || !follow(forkAt(shard))) {
            return false;
        }
    }
    return true;
}

CellCover::Fork CellCover::forkAt(const Shard& shard) const {
    const auto& [cell, box] = attempts_[shard.attempt];
    if (shard.step < kBoxSides) {
        const std::size_t axis = shard.step % 3;
        const bool isLast = shard.step + 1 == kBoxSides && file_.carvingOf(cell).empty();
        Fork side{{}, shard.step < 3 ? box.low : box.high, {kOutside, isLast ? kInside : shard.step + 1}};
        side.plane[axis] = shard.step < 3 ? 1 : -1;
        return side;
    }
    auto [plane, next] = file_.carvingOf(cell)[shard.step - kBoxSides];
    for (std::uint32_t& link : next) link += link < kInside ? kBoxSides : 0;
    return {{plane[0], plane[1], plane[2], -plane[3]}, centreOf(file_.cellBounds[cell]), next};
}

bool CellCover::follow(const Fork& fork) {
    Shard& last = shards_.back();
    std::array<double, kMostCorners> heights{};
    bool isBehind = false, isInFront = false;
    for (std::size_t i = 0; i < last.count; ++i) {
        heights[i] = heightOver(fork.plane, wayBetween(fork.origin, last.corners[i]));
        isBehind |= heights[i] < 0;
        isInFront |= heights[i] > 0;
    }
    if (!isBehind || !isInFront) {
        last.step = fork.next[isBehind ? 0 : 1];
        return true;
    }
    if (shards_.size() == kMostShards) return false;
    const Shard whole = last;
    shards_.pop_back();
    for (const double sign : {-1.0, 1.0}) {
        Shard& half = shards_.emplace_back(Shard{{}, 0, whole.attempt, fork.next[sign > 0 ? 1 : 0]});
        for (std::size_t i = 0; i < whole.count; ++i) {
            if (half.count + 2 > kMostCorners) return false;
            const std::size_t after = (i + 1) % whole.count;
            const Point& from = whole.corners[i];
            if (sign * heights[i] >= 0) half.corners[half.count++] = from;
            if (!(heights[i] * heights[after] < 0)) continue;
            const double share = heights[i] / (heights[i] - heights[after]);
            const Point way = wayBetween(from, whole.corners[after]);
            half.corners[half.count++] = {from[0] + share * way[0], from[1] + share * way[1], from[2] + share * way[2]};
        }
    }
    return true;
}

}  // namespace pvsbake::detail
