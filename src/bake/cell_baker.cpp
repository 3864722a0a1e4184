#include "bake/cell_baker.hpp"

#include <numeric>
#include <utility>

#include "base/cpu_clock.hpp"
#include "cells/air_regions.hpp"

namespace pvsbake {
namespace {

constexpr int kLayerZstdLevel = 6;

using Objects = std::vector<std::uint32_t>;

Objects unionOf(std::span<const std::uint32_t> first, std::span<const std::uint32_t> second) {
    Objects both(first.size() + second.size());
    both.erase(std::ranges::set_union(first, second, both.begin()).out, both.end());
    return both;
}

Objects without(std::span<const std::uint32_t> all, std::span<const std::uint32_t> some) {
    Objects rest(all.size());
    rest.erase(std::ranges::set_difference(all, some, rest.begin()).out, rest.end());
    return rest;
}

}  // namespace

std::optional<DoorLooker> BakeContext::makeDoorLooker(std::size_t columns, const MapEncoder* encoder) const {
    const auto* const sweep = dynamic_cast<const SweepMethod*>(method);
    if (sweep == nullptr || layout.doors.empty()) return std::nullopt;
    return std::make_optional<DoorLooker>(*sweep, layout.scene, layout.doors, layout.sharing, columns, encoder);
}

CellBaker::CellBaker(const BakeContext& context)
    : context_(context),
      cutter_(context.graph, context.layout.cells),
      doorLooker_(context.makeDoorLooker(context.objectTriangles.size(), context.storesMaps ? context.maps : nullptr)),
      packer_(kLayerZstdLevel),
      allObjects_(context.objectTriangles.size()),
      found_(allObjects_.size() + 1),
      seen_(allObjects_.size(), Look::kSettled) {
    for (const Object& object : context.layout.scene.objects)
        unseen_.push_back(object.alwaysVisible ? Look::kSettled : 0);
    if (context.method != nullptr) worker_ = context.method->makeWorker();
    if (context.shield != nullptr) shieldWorker_.emplace(*context.shield);
    std::iota(allObjects_.begin(), allObjects_.end(), 0U);
    allTriangles_ = trianglesOf(allObjects_);
}

std::vector<BakedCell> CellBaker::bake(const CellTask& task) {
    std::vector<BakedCell> cells;
    coarseness_ = task.isAir ? context_.layout.effort.airCoarseness() : 0;
    lastCost_ = static_cast<std::size_t>(tuning::kVisitsInTheOpen);
    std::optional<Candidate> whole = carve(task.region);
    if (whole && task.isFixed) {
        look(*whole, {}, nullptr);
    } else if (whole) {
        whole = refine(std::move(*whole), nullptr, cells);
    }
    const auto simplify = [&] { return simplifyCarving(whole->shape, tuning::kAirPlanes); };
    if (whole && (!task.isAir || timed(totals[Stage::cells].cpuSeconds, simplify)))
        finish(*whole, {}, task.isAir ? Objects() : hiddenByShield(*whole), cells, task.isAir);
    for (BakedCell& cell : cells) {
        if (!task.isStoodIn) cell.use.floorArea = 0;
        cell.use.isInVolume = task.isInVolume;
    }
    return cells;
}

std::optional<CellBaker::Candidate> CellBaker::carve(Region region) {
    const Stopwatch stopwatch(totals[Stage::cells].cpuSeconds);
    std::optional<CellShape> shape = carveCell(context_.graph, region.box, region.rooms);
    if (!shape || !context_.layout.models.carveOutOf(*shape)) return std::nullopt;
    const double size = cutter_.sizeInCells(region);
    return Candidate{std::move(region), std::move(*shape), size};
}

std::vector<CellBaker::Candidate> CellBaker::partsOf(const Candidate& whole) {
    std::vector<Candidate> parts;
    for (Region& region : timed(totals[Stage::cells].cpuSeconds, [&] { return cutter_.subdivide(whole.region); })) {
        if (std::optional<Candidate> part = carve(std::move(region))) parts.push_back(std::move(*part));
    }
    std::ranges::stable_sort(parts, std::greater(), &Candidate::size);
    return parts;
}

bool CellBaker::answersFor(const Candidate& whole, const Candidate& part) const {
    return grown(whole.shape.box, context_.graph.tolerance.gap / 2).contains(part.shape.box) &&
           std::ranges::includes(whole.shape.rooms, part.shape.rooms);
}

void CellBaker::look(Candidate& whole, std::span<Candidate> parts, const Candidate* parent) {
    const Stopwatch stopwatch(totals[context_.traits.stage].cpuSeconds);
    const std::vector<std::uint32_t>& doubtful = whole.answer == Candidate::Answer::shared         ? whole.visible
                                                 : parent != nullptr && answersFor(*parent, whole) ? parent->visible
                                                                                                   : allObjects_;
    const bool doubtsAll = doubtful.size() == allObjects_.size();
    const std::span<const std::uint32_t> some = std::span(doubtful).first(doubtsAll ? 0 : doubtful.size());
    const auto newDepths = [&](Candidate& candidate) {
        if (context_.maps != nullptr && !candidate.depths)
            candidate.depths = std::make_unique<BarrierDepths>(*context_.traits.mapLevel - coarseness_);
        return candidate.depths.get();
    };
    std::vector<Candidate*> sharing;
    std::vector<LookPart> shares;
    for (Candidate& part : parts) {
        if (shares.size() == LookPart::kMost || !answersFor(whole, part)) continue;
        sharing.push_back(&part);
        shares.push_back({part.shape.box, newDepths(part)});
    }
    if (worker_) {
        if (doubtsAll) seen_ = unseen_;
        for (const std::uint32_t object : some) seen_[object] = unseen_[object];
        whole.cost = worker_->look({whole.shape.box, whole.shape.rooms, seen_, newDepths(whole), shares, coarseness_});
        lastCost_ = whole.cost;
    }
    // Whether an object is seen cannot be foreseen, so it decides no branch.
    const auto seenBy = [&](unsigned bit, std::span<const std::uint32_t> among) {
        std::size_t count = 0;
        const std::uint8_t* const seen = seen_.data();
        for (const std::uint32_t object : among) {
            found_[count] = object;
            count += (seen[object] & bit) != 0 ? 1 : 0;
        }
        return std::vector(found_.begin(), found_.begin() + static_cast<std::ptrdiff_t>(count));
    };
    const auto answer = [&](Candidate& candidate, std::vector<std::uint32_t> visible, Candidate::Answer kind) {
        context_.layout.sharing.complete(visible);
        candidate.answer = kind;
        candidate.triangles = trianglesOf(visible);
        candidate.visible = std::move(visible);
    };
    std::vector<std::uint32_t> visible = seenBy(1, doubtful);
    for (std::size_t i = 0; i < sharing.size(); ++i)
        answer(*sharing[i], seenBy(LookPart::bitOf(i), visible), Candidate::Answer::shared);
    if (doubtsAll) std::ranges::fill(seen_, Look::kSettled);
    for (const std::uint32_t object : some) seen_[object] = Look::kSettled;
    answer(whole, std::move(visible), Candidate::Answer::own);
}

std::optional<CellBaker::Candidate> CellBaker::refine(Candidate whole, const Candidate* parent,
                                                      std::vector<BakedCell>& cells) {
    std::vector<Candidate> parts = partsOf(whole);
    if (isSureToSplit(parts)) return refineUnseen(std::move(whole), std::move(parts), parent, cells);
    look(whole, parts, parent);
    const double saving = savingOf(parts, whole);

    // Parts that are left whole wait until it is known whether they are worth being cells.
    std::vector<Candidate> waiting;
    for (Candidate& part : parts) {
        std::optional<Candidate> kept =
            isWorthOwnLook(part, whole, saving) ? refine(std::move(part), &whole, cells) : std::move(part);
        if (kept) waiting.push_back(std::move(*kept));
    }
    const double needed = effortAt(whole.cost).leastSaving * static_cast<double>(parts.size());
    if (waiting.size() == parts.size() && savingOf(waiting, whole) * whole.size <= needed) return whole;

    if (waiting.empty()) return std::nullopt;
    // ShieldTester runs once for them all. A part that reaches outside the whole has its own turn.
    const std::vector<std::uint32_t> hidden = hiddenByShield(whole);
    const Box shielded = whole.shape.reach(context_.graph.tolerance);
    std::vector<Candidate*> sharing;
    for (Candidate& part : waiting) {
        if (part.answer == Candidate::Answer::none) look(part, {}, &whole);
        if (part.answer == Candidate::Answer::shared) {
            sharing.push_back(&part);
        } else {
            const bool isCovered = shielded.contains(part.shape.reach(context_.graph.tolerance));
            finish(part, {}, isCovered ? hidden : hiddenByShield(part), cells);
        }
    }
    if (!sharing.empty()) finish(whole, sharing, hidden, cells);
    return std::nullopt;
}

bool CellBaker::isWorthOwnLook(const Candidate& part, const Candidate& whole, double saving) const {
    // Where the parts see as much as the whole, their own parts may still see less: more likely, the more they see.
    const double share = static_cast<double>(part.triangles) / static_cast<double>(allTriangles_);
    const double hope = tuning::kLeastHope + tuning::kHopeInFullView * share * share;
    const double hoped = std::max(saving, part.size <= tuning::kLargestHopeful ? hope : 0);
    return paysFor(part, hoped, whole.cost);
}

bool CellBaker::paysFor(const Candidate& part, double saving, std::size_t cost) const {
    const double gain = saving * (cutter_.isLeast(part.region) ? tuning::kGainOfLeastLook : 1);
    return gain * part.size * effortAt(cost).visitsPerSaving > tuning::kVisitsToStart + static_cast<double>(cost);
}

bool CellBaker::isSureToSplit(std::span<const Candidate> parts) const {
    const auto pays = [&](const Candidate& part) { return paysFor(part, tuning::kLikelySaving, lastCost_); };
    // One more look takes no longer than that of the whole.
    const auto paying = static_cast<std::size_t>(std::ranges::count_if(parts, pays));
    return context_.traits.stage == Stage::sweep && paying > 0 && paying + 1 >= parts.size() &&
           parts[0].size <= tuning::kLargestUnseenPart;
}

std::optional<CellBaker::Candidate> CellBaker::refineUnseen(Candidate whole, std::vector<Candidate> parts,
                                                            const Candidate* parent, std::vector<BakedCell>& cells) {
    const Candidate* const known = whole.answer == Candidate::Answer::none ? parent : &whole;
    std::vector<Candidate> waiting;
    Candidate all;  // They together, in place of the whole.
    for (Candidate& part : parts) {
        std::optional<Candidate> kept = refine(std::move(part), known, cells);
        if (!kept) continue;
        all.visible = unionOf(all.visible, kept->visible);
        waiting.push_back(std::move(*kept));
    }
    if (waiting.empty()) return std::nullopt;
    all.triangles = trianglesOf(all.visible);
    const double needed = effortAt(lastCost_).leastSaving * static_cast<double>(parts.size());
    if (waiting.size() == parts.size() && savingOf(waiting, all) * whole.size <= needed) {
        look(whole, {}, parent);
        return whole;
    }
    // ShieldTester runs once for them all.
    for (const Candidate& part : waiting) all.shape.box.extend(part.shape.box);
    const std::vector<std::uint32_t> hidden = hiddenByShield(all);
    for (Candidate& part : waiting) finish(part, {}, hidden, cells);
    return std::nullopt;
}

double CellBaker::savingOf(std::span<const Candidate> parts, const Candidate& whole) const {
    double size = 0, saved = 0;
    for (const Candidate& part : parts) {
        if (part.answer == Candidate::Answer::none) continue;
        size += part.size;
        saved += part.size * (static_cast<double>(whole.triangles) - static_cast<double>(part.triangles));
    }
    const double view =
        std::max(static_cast<double>(whole.triangles), tuning::kSmallView * static_cast<double>(allTriangles_));
    return size > 0 ? saved / (size * view) : 0;
}

std::uint64_t CellBaker::trianglesOf(const std::vector<std::uint32_t>& objects) const {
    std::uint64_t triangles = 0;
    for (const std::uint32_t object : objects) triangles += context_.objectTriangles[object];
    return triangles;
}

std::vector<std::uint32_t> CellBaker::hiddenByShield(const Candidate& candidate) {
    if (!shieldWorker_) return {};
    std::vector<std::uint32_t> left = candidate.visible;
    const ShieldCost cost =
        context_.shield->trim(*shieldWorker_, candidate.shape.reach(context_.graph.tolerance), left);
    context_.layout.sharing.complete(left);
    totals[Stage::rank].cpuSeconds += cost.rankSeconds;
    totals[Stage::shield].cpuSeconds += cost.shieldSeconds;
    cellsOutOfShieldWork += cost.ranOut ? 1 : 0;
    return left.size() == candidate.visible.size() ? Objects() : without(candidate.visible, left);
}

void CellBaker::finish(Candidate& whole, std::span<Candidate* const> parts, std::span<const std::uint32_t> hidden,
                       std::vector<BakedCell>& cells, bool isAir) {
    std::vector<std::vector<DoorLayer>> layers(std::max<std::size_t>(parts.size(), 1));
    if (doorLooker_) {
        const Stopwatch stopwatch(totals[Stage::sweep].cpuSeconds);
        const Objects left = without(whole.visible, hidden);
        std::vector<Box> boxes;
        for (const Candidate* part : parts) boxes.push_back(part->shape.box);
        layers = doorLooker_->layersOf({whole.shape.box, whole.shape.rooms, boxes, left, left, {}, coarseness_});
    }
    for (std::size_t i = 0; i < layers.size(); ++i)
        cells.push_back(cellOf(parts.empty() ? whole : *parts[i], hidden, layers[i], isAir));
}

BakedCell CellBaker::cellOf(Candidate& candidate, std::span<const std::uint32_t> hidden,
                            std::span<const DoorLayer> layers, bool isAir) {
    const Objects visible = without(candidate.visible, hidden);
    const std::uint64_t triangles = hidden.empty() ? candidate.triangles : trianglesOf(visible);
    totals[context_.traits.stage].objectsRemoved += allObjects_.size() - candidate.visible.size();
    totals[context_.traits.stage].trianglesRemoved += allTriangles_ - candidate.triangles;
    totals[Stage::shield].objectsRemoved += candidate.visible.size() - visible.size();
    totals[Stage::shield].trianglesRemoved += candidate.triangles - triangles;
    const double metres = context_.layout.scene.metresPerUnit;
    const auto floorArea = static_cast<float>(cutter_.floorAreaOf(candidate.region) * metres * metres);
    BakedCell cell{std::move(candidate.shape), PackedRow(visible), {}, {isAir, floorArea, triangles}};
    if (!context_.layout.doors.empty()) cell.doorLayers = packer_.pack(encodeLayers(layers, visible));
    if (candidate.depths) {
        const Stopwatch stopwatch(totals[Stage::gom].cpuSeconds);
        cell.map =
            context_.storesMaps ? context_.maps->encode(*candidate.depths) : context_.maps->facesOf(*candidate.depths);
    }
    return cell;
}

}  // namespace pvsbake
