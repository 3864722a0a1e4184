#include "bake/bake.hpp"

#include <fmt/core.h>

#include <numeric>

#include "bake/assemble.hpp"
#include "bake/bake_plan.hpp"
#include "bake/bake_run.hpp"
#include "bake/parts.hpp"
#include "bake/records.hpp"
#include "base/cpu_clock.hpp"
#include "base/memory.hpp"
#include "base/random.hpp"
#include "base/text.hpp"
#include "jobs/journal.hpp"

namespace pvsbake {
namespace {

std::size_t countCells(const Records& records, Shard shard) {
    std::size_t cells = 0;
    for (Job job = 0; job < records.size(); ++job) cells += shard.has(job) ? cellCountOf(records[job]) : 0;
    return cells;
}

/// The shard's jobs that are not done. They are shuffled, so that those done so far are always a fair sample for
/// estimating the time left. But neighbours stay together in short runs, since they need the same rooms in the cache.
std::vector<Job> jobsLeft(const Records& records, Shard shard) {
    constexpr std::size_t kRuns = 128;
    std::vector<Job> left, jobs;
    for (Job job = 0; job < records.size(); ++job) {
        if (shard.has(job) && records[job].empty()) left.push_back(job);
    }
    const std::size_t length = left.size() / kRuns + 1;
    std::vector<std::span<const Job>> runs;
    for (std::size_t first = 0; first < left.size(); first += length)
        runs.push_back(std::span(left).subspan(first, std::min(length, left.size() - first)));
    Random random(1);
    for (std::size_t i = runs.size(); i > 1; --i) std::swap(runs[i - 1], runs[random.below(i)]);
    for (const std::span<const Job> run : runs) jobs.insert(jobs.end(), run.begin(), run.end());
    return jobs;
}

/// Leads one bake.
class BakeLeader {
public:
    BakeLeader(const BakeRun& run, const BakeListener& listener)
        : run_(run), listener_(listener), shard_(run.shard.value_or(Shard())) {}

    BakeResult bake(Scene scene, const BakeSettings& settings) {
        Findings findings = find(std::move(scene), settings);
        begin("writing");
        returnFreeMemory();
        result_.sceneHash = findings.head.plan.bake.scene;
        result_.totals = totalsOf(findings);
        const std::size_t told = result_.totals.advice.size();
        result_.file = timed(spent_[Stage::write].cpuSeconds, processCpuSeconds, [&] {
            return run_.shard ? encodePart(findings, shard_) : assembleFile(std::move(findings), result_.totals);
        });
        if (const auto rest = std::span(result_.totals.advice).subspan(told); !rest.empty() && listener_.advise)
            listener_.advise(rest);
        result_.totals.stages.add(spent_);
        return std::move(result_);
    }

private:
    Findings find(Scene scene, const BakeSettings& settings) {
        // A mistake in these shows before the long wait.
        std::optional<Findings> given;
        if (!run_.parts.empty())
            given = timed(spent_[Stage::load].cpuSeconds, [&] { return partsToLink(run_.parts, scene, settings); });
        BakePlan plan(std::move(scene), settings, listener_, spent_, run_.forerun);
        Findings findings{plan.head(), {}, {}};
        // An update is short, and its jobs depend on the earlier file as well.
        if (plan.update() == nullptr) journal_ = run_.journal;
        if (journal_ != nullptr) journal_->resume(findings.head.plan);

        // A cell is linked to all the others, so every shard needs them all.
        const Shard baked = settings.cellToCell ? Shard() : shard_;
        if (given && given->head.plan.tasks != findings.head.plan.tasks)
            throw Error(fmt::format("{} is from a machine that places cells differently", run_.parts[0].string()));
        findings.cells =
            complete(plan, plan.cellRound(), baked, "baking cells", given ? std::move(given->cells) : Records());
        if (baked.count == 1) checkCellCount(plan, findings.cells);

        if (settings.cellToCell) {
            if (run_.helpers != nullptr) run_.helpers->shareCells(findings.cells);
            const Round links = timed(spent_[Stage::cellToCell].cpuSeconds, processCpuSeconds,
                                      [&] { return plan.linkRound(findings.cells); });
            findings.links = complete(plan, links, shard_, "linking cells");
        }
        for (Job job = 0; job < findings.cells.size(); ++job) {
            if (!shard_.has(job)) findings.cells[job].clear();
        }
        findings.update = plan.takeUpdate();
        return findings;
    }

    /// The records of all the shard's jobs: `given`, or else from the journal, from this machine or from its helpers.
    Records complete(const BakePlan& plan, const Round& round, Shard shard, std::string_view task, Records given = {}) {
        const std::size_t size = round.costs.size();
        Records records = journal_ != nullptr ? journal_->takeRecords(round.kind, size) : Records(size);
        if (given.size() == size) records = std::move(given);
        if (round.kind == RoundKind::cells) result_.cellsResumed = countCells(records, shard_);
        const std::size_t resumed = countCells(records, shard);
        begin(resumed == 0 ? std::string(task) : fmt::format("{} ({} resumed)", task, withCommas(resumed)));

        const std::vector<Job> jobs = jobsLeft(records, shard);
        double cost = 0;
        for (const Job job : jobs) cost += round.costs[job];
        JobQueue queue;
        queue.add(jobs);
        queue.close();

        const Delivery deliver = [&](Job job, std::string record) {
            if (journal_ != nullptr) journal_->append(round.kind, job, record);
            records.at(job) = std::move(record);
            // Each job frees its floors.
            constexpr Job kJobsBetweenReturns = 2048;
            if (job % kJobsBetweenReturns == kJobsBetweenReturns - 1) returnFreeMemory();
            if (listener_.advance) listener_.advance(round.costs[job] / cost);
        };
        StageTotals elsewhere;
        std::function<void()> serve;
        if (run_.helpers != nullptr) serve = [&] { elsewhere = run_.helpers->serve(plan.head().plan, queue, deliver); };

        const Stopwatch wall(result_.sharedSeconds, wallSeconds), cpu(result_.sharedCpuSeconds, processCpuSeconds);
        spent_.add(workThrough(round, queue, deliver, serve));
        spent_.add(elsewhere);
        return records;
    }

    void checkCellCount(const BakePlan& plan, const Records& cells) const {
        try {
            plan.checkCellCount(countCells(cells, {}) + (plan.update() != nullptr ? plan.update()->kept.size() : 0));
        } catch (const Error&) {
            if (journal_ != nullptr) journal_->discard();
            throw;
        }
    }

    void begin(std::string_view task) const {
        if (listener_.begin) listener_.begin(task);
    }

    const BakeRun& run_;
    const BakeListener& listener_;
    Shard shard_;
    Journal* journal_ = nullptr;
    StageTotals spent_;
    BakeResult result_;
};

}  // namespace

BakeResult runBake(Scene scene, const BakeSettings& settings, const BakeRun& run, const BakeListener& listener) {
    BakeResult result;
    withThreads(run.threads, [&] { result = BakeLeader(run, listener).bake(std::move(scene), settings); });
    return result;
}

BakeResult bake(Scene scene, const BakeSettings& settings, unsigned threads, const BakeListener& listener) {
    return runBake(std::move(scene), settings, {.threads = threads}, listener);
}

}  // namespace pvsbake
