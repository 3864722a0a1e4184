#include "visibility/shield/targets.hpp"

#include <algorithm>
#include <bit>

namespace pvsbake::shield {
namespace {

constexpr std::uint64_t bitOfPlace(std::uint32_t place) { return std::uint64_t{1} << place % 64; }

}  // namespace

Targets::Targets(std::span<const Box> boxes) : places_(boxes.size()) {
    boxes_.reserve(boxes.size());
    for (const std::uint32_t target : spatialOrder(boxes)) {
        places_[target] = static_cast<std::uint32_t>(boxes_.size());
        boxes_.push_back(boxes[target]);
    }
}

void TargetCells::build(const Targets& targets, std::span<const std::uint32_t> visible) {
    present_.assign(targets.size() / 64 + 1, 0);
    for (const std::uint32_t target : visible)
        present_[targets.placeOf(target) / 64] |= bitOfPlace(targets.placeOf(target));
    places_.clear();
    for (std::uint32_t word = 0; word < present_.size(); ++word) {
        for (std::uint64_t bits = present_[word]; bits != 0; bits &= bits - 1)
            places_.push_back(64 * word + static_cast<std::uint32_t>(std::countr_zero(bits)));
    }
    cells_.clear();
    if (!places_.empty()) add(targets, {{}, 0, static_cast<std::uint32_t>(places_.size()), 0, targets.size()});
}

std::uint32_t TargetCells::add(const Targets& targets, Cell cell) {
    constexpr std::uint32_t kFew = 128;
    if (cell.count <= kFew) {
        for (const std::uint32_t place : std::span(places_).subspan(cell.first, cell.count))
            cell.bounds.extend(targets.boxAt(place));
    } else {
        const auto [low, high] = cell.halves.emplace(addHalves(targets, cell));
        cell.bounds = cells_[low].bounds.merged(cells_[high].bounds);
    }
    cells_.push_back(cell);
    return static_cast<std::uint32_t>(cells_.size() - 1);
}

std::array<std::uint32_t, 2> TargetCells::addHalves(const Targets& targets, Cell cell) {
    const auto start = places_.begin() + cell.first;
    for (;;) {
        const std::size_t middle = cell.lowPlace + (cell.endPlace - cell.lowPlace) / 2;
        const auto below = static_cast<std::uint32_t>(std::lower_bound(start, start + cell.count, middle) - start);
        if (below > 0 && below < cell.count) {
            return {add(targets, {{}, cell.first, below, cell.lowPlace, middle}),
                    add(targets, {{}, cell.first + below, cell.count - below, middle, cell.endPlace})};
        }
        (below == 0 ? cell.lowPlace : cell.endPlace) = middle;
    }
}

bool TargetCells::trim(ShieldTester& tester, const Lattice& lattice, const Box& viewCell, const OccluderSet& occluders,
                       const Allowance& allowance, const Targets& targets, std::vector<std::uint32_t>& visible) {
    const std::optional<LatticeBox> from = lattice.snap(viewCell);
    if (!from || cells_.empty() || occluders.objects.empty()) return true;
    const auto enqueue = [&](std::uint32_t cell) {
        queue_.push_back(std::uint64_t{cells_[cell].count} << 32U | cell);
        std::push_heap(queue_.begin(), queue_.end());
    };
    bool hidesAny = false;
    queue_.clear();
    enqueue(static_cast<std::uint32_t>(cells_.size() - 1));
    for (std::uint64_t work = 0; !queue_.empty() && work < allowance.work;) {
        std::pop_heap(queue_.begin(), queue_.end());
        const Cell cell = cells_[static_cast<std::uint32_t>(queue_.back())];
        queue_.pop_back();
        const std::optional<LatticeBox> to = lattice.snap(cell.bounds);
        const Finding finding = to ? tester.tryToOcclude(*from, *to, occluders, allowance.trianglesPerTest) : Finding{};
        work += finding.work;
        if (finding.verdict == Verdict::occluded) {
            hidesAny = true;
            for (const std::uint32_t place : std::span(places_).subspan(cell.first, cell.count))
                present_[place / 64] &= ~bitOfPlace(place);
        } else if (cell.count > 1) {
            for (const std::uint32_t half : cell.halves ? *cell.halves : addHalves(targets, cell)) enqueue(half);
        }
    }
    if (hidesAny)
        std::erase_if(visible, [&](std::uint32_t target) {
            return (present_[targets.placeOf(target) / 64] & bitOfPlace(targets.placeOf(target))) == 0;
        });
    return queue_.empty();
}

}  // namespace pvsbake::shield
