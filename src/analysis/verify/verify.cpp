#include "analysis/verify/verify.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "analysis/baked/piece_view.hpp"
#include "analysis/verify/cell_search.hpp"
#include "base/random.hpp"
#include "geometry/bounds.hpp"
#include "scene/doors.hpp"
#include "scene/levels_of_detail.hpp"

namespace pvsbake {
namespace {

using verifying::CellSearch;
using verifying::Lead;

/// How many rays each cell gets.
class RayBudget {
public:
    RayBudget(const VerifySettings& settings, std::uint32_t cells) : asked_(settings.rays), cells_(cells) {}

    [[nodiscard]] std::uint64_t forMisses() const {
        return asked_ > 0 ? asked_ : std::clamp(kInAll / cells_, kLeast, kMost);
    }
    /// Whether the cell counts toward Verdict::overRays.
    [[nodiscard]] bool isCounted(std::uint32_t cell) const {
        return asked_ > 0 || cell * kCensusCells % cells_ < kCensusCells;
    }
    [[nodiscard]] std::uint64_t forCensus(std::uint32_t cell) const {
        return asked_ == 0 && isCounted(cell) ? kCensus : 0;
    }

private:
    /// A few seconds for a level, and under a millisecond for each cell of a large one.
    static constexpr std::uint64_t kInAll = 1'500'000, kLeast = 500, kMost = 100'000;
    static constexpr std::uint64_t kCensusCells = 16, kCensus = 30'000;

    std::uint64_t asked_, cells_;
};

/// One thread's means to read the file.
struct Readers {
    explicit Readers(const BakedLevel& level) : cursor(level), cells(detail::Contents::of(level)) {}

    Cursor cursor;
    CellReader cells;
};

/// Searches a run of cells in rounds. Between rounds each takes up the lines that its neighbours have found.
std::vector<std::unique_ptr<CellSearch>> searchCells(const verifying::Ground& ground, std::uint32_t first,
                                                     std::uint32_t count, const RayBudget& budget, std::uint64_t seed) {
    constexpr std::uint64_t kRounds = 8;
    tbb::enumerable_thread_specific<Readers> readers(std::cref(ground.level));
    std::vector<std::unique_ptr<CellSearch>> searches(count);
    std::vector<std::vector<Lead>> earlier(count), news(count);
    for (std::uint64_t round = 0; round < kRounds; ++round) {
        tbb::parallel_for(std::uint32_t{0}, count, [&](std::uint32_t i) {
            Readers& own = readers.local();
            if (round == 0) searches[i] = std::make_unique<CellSearch>(ground, CellId{first + i}, seed, own.cells);
            for (const CellId neighbour : searches[i]->neighbours()) {
                const std::uint32_t index = static_cast<std::uint32_t>(neighbour) - first;
                if (index < count) searches[i]->learn(own.cursor, earlier[index]);
            }
            const std::uint64_t rays =
                budget.forMisses() * (round + 1) / kRounds - budget.forMisses() * round / kRounds;
            news[i] = searches[i]->cast(own.cursor, rays, CellSearch::Purpose::misses);
            if (round > 0) return;
            std::ranges::copy(searches[i]->cast(own.cursor, budget.forCensus(first + i), CellSearch::Purpose::census),
                              std::back_inserter(news[i]));
        });
        std::swap(earlier, news);
    }
    return searches;
}

Verdict verifyOneState(const Scene& scene, const BakedLevel& level, const VerifySettings& settings) {
    constexpr std::uint32_t kCellsAtOnce = 1024;  // It bounds the memory.
    const verifying::Ground ground(scene, level, settings);
    const std::uint32_t count = settings.onlyCell ? 1 : level.cellCount();
    const auto start = static_cast<std::uint32_t>(settings.onlyCell.value_or(CellId{0}));
    const RayBudget budget(settings, count);
    Verdict verdict;
    double kept = 0, reached = 0;
    for (std::uint32_t cell = start; cell < start + count;) {
        const std::uint32_t run = std::min(kCellsAtOnce, start + count - cell);
        for (const std::unique_ptr<CellSearch>& search : searchCells(ground, cell, run, budget, settings.seed)) {
            verdict.misses.insert(verdict.misses.end(), search->misses().begin(), search->misses().end());
            verdict.cells += search->hasRoom() ? 1 : 0;
            verdict.cellsUnchecked += search->hasRoom() || search->isCovered() ? 0 : 1;
            verdict.rays += search->rays();
            if (!budget.isCounted(cell++)) continue;
            kept += static_cast<double>(search->trianglesKept());
            reached += static_cast<double>(search->trianglesReached());
        }
    }
    verdict.overRays = reached > 0 ? kept / reached : 1;
    return verdict;
}

void noteShutDoors(const BakedLevel& level, std::span<Miss> misses) {
    const detail::Contents& file = detail::Contents::of(level);
    if (file.doors.empty() || misses.empty()) return;
    const BakedLevel open = detail::Contents::withDoorsShut(level, std::vector<std::uint8_t>(file.doors.size()));
    CellReader reader(detail::Contents::of(open));
    for (Miss& miss : misses) {
        for (std::uint32_t door = 0; door < file.doors.size(); ++door) {
            const auto isInView = [&](ObjectId leaf) {
                return reader.draws(static_cast<std::uint32_t>(miss.cell), static_cast<std::uint32_t>(leaf));
            };
            if (file.doorsShutAtFirst[door] != 0 && std::ranges::any_of(file.doors[door].objects, isInView))
                miss.shutDoors.push_back(DoorId{door});
        }
    }
}

Scene withCoarsestLevels(Scene scene) {
    showCoarsestLevels(scene);
    return scene;
}

Verdict verifyLineIn(const Scene& scene, const BakedLevel& level, const VerifySettings& settings, const Vec3& eye,
                     const Vec3& aim) {
    const verifying::Sight sight(scene, settings);
    Cursor cursor(level);
    const std::optional<CellId> cell = cursor.moveTo(toPoint(eye));
    if (!cell || !sight.isClear(eye) || aim == eye) return {.misses = {}, .overRays = 1};
    verifying::CellJudge judge(sight, level, *cell);
    judge.judge(cursor, sight.shoot(eye, (aim - eye).normalized(), true), (aim - eye).norm(), true);
    Verdict verdict{.misses = judge.misses(), .cells = 1, .rays = 1, .overRays = 1};
    noteShutDoors(level, verdict.misses);
    return verdict;
}

Verdict verifyEveryState(const Scene& scene, const BakedLevel& level, const VerifySettings& settings) {
    Verdict verdict = verifyOneState(scene, level, settings);
    noteShutDoors(level, verdict.misses);
    const auto alsoTry = [&](const Scene& otherScene, const BakedLevel& state) {
        Verdict more = verifyOneState(otherScene, state, settings);
        noteShutDoors(state, more.misses);
        std::ranges::move(more.misses, std::back_inserter(verdict.misses));
        verdict.rays += more.rays;
    };
    if (!scene.models.empty()) alsoTry(withCoarsestLevels(scene), level);
    if (!settings.triesDoors || level.doorCount() == 0) return verdict;
    Scene changed = scene;
    Random random(settings.seed);
    for (const double shareShut : {1.0, 0.6, 0.3}) {
        std::vector<std::uint8_t> shut(level.doorCount());
        for (std::uint8_t& door : shut) door = random.uniform() < shareShut ? 1 : 0;
        setDoorsShut(changed, shut);
        alsoTry(changed, detail::Contents::withDoorsShut(level, shut));
    }
    return verdict;
}

Verdict inWholeObjects(Verdict verdict, const PieceView& view) {
    for (Miss& miss : verdict.misses) {
        if (miss.object) miss.object = view.objectOf(*miss.object);
    }
    return verdict;
}

}  // namespace

Verdict verify(const Scene& scene, const BakedLevel& level, const VerifySettings& settings) {
    const PieceView view(scene, level);
    return inWholeObjects(verifyEveryState(view.scene(), view.level(), settings), view);
}

Verdict verifyLine(const Scene& scene, const BakedLevel& level, const VerifySettings& settings, const Vec3& eye,
                   const Vec3& aim) {
    const PieceView view(scene, level);
    Verdict verdict = verifyLineIn(view.scene(), view.level(), settings, eye, aim);
    if (verdict.misses.empty() && !scene.models.empty())
        verdict.misses = verifyLineIn(withCoarsestLevels(view.scene()), view.level(), settings, eye, aim).misses;
    return inWholeObjects(std::move(verdict), view);
}

}  // namespace pvsbake
