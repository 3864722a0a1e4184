#include "driver/driver.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include "bake/bake_identity.hpp"
#include "bake/bake_plan.hpp"
#include "bake/parts.hpp"
#include "base/cpu_clock.hpp"
#include "base/files.hpp"
#include "base/outputs.hpp"
#include "driver/depfile.hpp"
#include "driver/earlier_output.hpp"
#include "driver/source_note.hpp"
#include "jobs/journal.hpp"
#include "runtime/contents.hpp"

namespace pvsbake {
namespace {

/// One run of an order.
class BakeSession {
public:
    BakeSession(const BakeOrder& order, const FrontEnd& frontEnd)
        : order_(order),
          frontEnd_(frontEnd),
          output_(order.output),
          keepsJournal_(frontEnd.onResumable && !isStream(output_)),
          settings_(order.settings()),
          shard_(order.shard()) {
        if (!order.update.empty() && (shard_ || frontEnd.helpers != nullptr))
            throw Error("an update runs on one machine; leave out --update and --watch, or --shard and pvsbake-mpi");
        if (!order.parts.empty() && (!settings_.cellToCell || !order.update.empty()))
            throw Error("--part gives --cell-to-cell the cells to link; it needs that, and no --update or --watch");
    }

    BakeSummary run() {
        takeInputs(order_.scene.files());
        std::optional<EarlierOutput> earlier;
        if (order_.ifStale) earlier = EarlierOutput::read(output_, shard_);
        if (earlier && earlier->identity != identityOf(earlier->identity.scene, settings_)) earlier.reset();
        if (earlier && earlier->isUpdated && order_.update.empty()) earlier.reset();
        if (earlier) {
            if (const auto inputs =
                    inputsIfAsNoted(output_, earlier->identity, order_.scene.files(), order_.scene.isStrict())) {
                takeInputs(inputs->found, inputs->missing);
                return keep(*earlier);
            }
        }

        if (keepsJournal_) {
            journal_.emplace(output_, frontEnd_.listener.warn);
            frontEnd_.onResumable();
        }
        if (frontEnd_.helpers != nullptr && !earlier) frontEnd_.helpers->start();
        if (frontEnd_.listener.begin && !earlier) frontEnd_.listener.begin("reading the scene");
        LoadedScene loaded = timed(spent_[Stage::load].cpuSeconds, processCpuSeconds, [&] {
            return order_.scene.load(frontEnd_.listener.warn, Detail::visibility, wrongUnitFor(settings_));
        });
        takeInputs(loaded.inputs, loaded.missing);
        if (earlier && hashScene(loaded.scene) == earlier->identity.scene) {
            noteSources(output_, earlier->identity, loaded);
            return keep(*earlier);
        }
        return bakeAndWrite(loaded);
    }

    std::string bytesOf(LoadedScene loaded) {
        order_.scene.vet(loaded, frontEnd_.listener.warn, wrongUnitFor(settings_));
        BakeSummary summary;
        return bakeAndMeasure(loaded, summary).file;
    }

private:
    /// Checks the outputs against the scene's files and the other inputs, and keeps the list.
    void takeInputs(const std::vector<std::filesystem::path>& scene, const std::vector<MissingFile>& missing = {}) {
        inputs_ = scene;
        inputs_.insert(inputs_.end(), settings_.files.begin(), settings_.files.end());
        inputs_.insert(inputs_.end(), order_.parts.begin(), order_.parts.end());
        if (!order_.configFile.empty()) inputs_.push_back(order_.configFile);
        if (frontEnd_.onInputs) frontEnd_.onInputs(inputs_, missing);
        if (!order_.update.empty()) guardOutputs({{order_.summaryFile}, {order_.depfile}}, {{order_.update}});
        const std::string whole(format::kMagic);
        std::vector<Output> outputs{
            {output_, shard_ ? std::string(kPartMagic) : whole}, {order_.summaryFile}, {order_.depfile}};
        if (keepsJournal_)
            outputs.insert(outputs.end(), {{Journal::pathFor(output_), whole}, {Journal::draftFor(output_), whole}});
        guardOutputs(outputs, inputs_);
        std::erase_if(inputs_, isStream);
        if (!order_.depfile.empty())
            depfile_.emplace(order_.depfile, buildToolNamed(order_.depfileFor), output_, inputs_);
    }

    BakeSummary keep(const EarlierOutput& earlier) {
        if (order_.advice.isStrict()) order_.advice.passOn(earlier.summary.totals.advice, frontEnd_.listener.warn);
        // A build tool goes by dates, and would ask again at every build.
        const auto isNewer = [&](const std::filesystem::path& input) {
            return std::filesystem::last_write_time(input) > std::filesystem::last_write_time(output_);
        };
        if (depfile_ && std::ranges::any_of(inputs_, isNewer)) utimensat(AT_FDCWD, output_.c_str(), nullptr, 0);
        BakeSummary summary = earlier.summary;
        writeSideFiles(summary, {});
        return summary;
    }

    /// Null unless there is a file to update that may serve.
    std::unique_ptr<update::EarlierBake> readOld() {
        if (order_.update.empty()) return nullptr;
        try {
            if (std::error_code ignored; !std::filesystem::exists(order_.update, ignored))
                throw Error("it is not there");
            if (isStream(order_.update)) throw Error("it is not a regular file");
            std::string bytes = readFile(order_.update, beginsAsBaked);
            if (isPart(bytes)) throw Error("it is only one part of a bake");
            return std::make_unique<update::EarlierBake>(std::move(bytes));
        } catch (const Error& reason) {
            giveUpOld(reason.what());
            return nullptr;
        }
    }

    void giveUpOld(const std::string& reason) {
        whyWhole_ = reason;
        frontEnd_.listener.warn(
            fmt::format("baking everything, since {} cannot be updated: {}", order_.update, reason));
    }

    /// Reading a whole file back proves that it opens, before it replaces one that did. The scene is moved out.
    BakeResult bakeAndMeasure(LoadedScene& loaded, BakeSummary& summary) {
        if (frontEnd_.helpers != nullptr) frontEnd_.helpers->start();
        if (shard_ && shard_->count > 1 && settings_.cellToCell && order_.parts.empty()) {
            frontEnd_.listener.warn(
                "with --cell-to-cell each shard bakes every cell, and only the linking is shared; to share both, bake "
                "the shards without it first, and give all those as --part");
        }
        const std::unique_ptr<update::EarlierBake> old =
            timed(spent_[Stage::load].cpuSeconds, processCpuSeconds, [&] { return readOld(); });
        const BakeRun run{static_cast<unsigned>(order_.threads),
                          shard_,
                          journal_ ? &*journal_ : nullptr,
                          frontEnd_.helpers,
                          {loaded.advice, old.get(), [&](const std::string& reason) { giveUpOld(reason); }},
                          {order_.parts.begin(), order_.parts.end()}};
        BakeListener listener = frontEnd_.listener;
        listener.advise = [&](std::span<const Advice> advice) {
            order_.advice.passOn(advice, frontEnd_.listener.warn);
        };
        BakeResult result = runBake(std::move(loaded.scene), settings_, run, listener);
        summary = {.totals = result.totals, .cellsResumed = result.cellsResumed, .bytes = result.file.size()};
        summary.whyWhole = whyWhole_;
        const Stopwatch stopwatch(spent_[Stage::write].cpuSeconds, processCpuSeconds);
        if (!shard_) summary.measure(detail::Contents(std::as_bytes(std::span(result.file))));
        return result;
    }

    BakeSummary bakeAndWrite(LoadedScene& loaded) {
        BakeSummary summary;
        const BakeResult result = bakeAndMeasure(loaded, summary);
        timed(spent_[Stage::write].cpuSeconds, processCpuSeconds, [&] {
            if (!journal_) return writeOutput(output_, result.file);
            journal_->publish(result.file);
            noteSources(output_, identityOf(result.sceneHash, settings_), loaded);
        });
        writeSideFiles(summary, result);
        return summary;
    }

    /// The depfile comes after the output: were it first, a failed bake could leave an old output that seems fresh.
    void writeSideFiles(BakeSummary& summary, const BakeResult& result) const {
        summary.totals.stages.add(spent_);
        summary.wallSeconds = wallSeconds() - start_;
        summary.serialSeconds = summary.wallSeconds - result.sharedSeconds;
        summary.serialCpuSeconds = processCpuSeconds() - startCpu_ - result.sharedCpuSeconds;
        if (depfile_) depfile_->write();
        if (!order_.summaryFile.empty()) writeOutput(order_.summaryFile, summary.json());
    }

    const double start_ = wallSeconds(), startCpu_ = processCpuSeconds();
    const BakeOrder& order_;
    const FrontEnd& frontEnd_;
    const std::filesystem::path output_;
    const bool keepsJournal_;
    const BakeSettings settings_;
    const std::optional<Shard> shard_;
    std::vector<std::filesystem::path> inputs_;
    std::optional<Depfile> depfile_;
    std::optional<Journal> journal_;
    std::string whyWhole_;
    StageTotals spent_;  ///< Outside the bake itself.
};

}  // namespace

BakeSummary bakeFiles(const BakeOrder& order, const FrontEnd& frontEnd) { return BakeSession(order, frontEnd).run(); }

std::string bakeLoaded(const BakeOrder& order, LoadedScene loaded, const FrontEnd& frontEnd) {
    return BakeSession(order, frontEnd).bytesOf(std::move(loaded));
}

void helpBake(const BakeOrder& order, Leader& leader) {
    const BakeSettings settings = order.settings();
    StageTotals spent;
    Scene scene = timed(spent[Stage::load].cpuSeconds, processCpuSeconds,
                        [&] { return loadScene(order.scene.files(), settings.scene).scene; });
    withThreads(static_cast<unsigned>(order.threads), [&] {
        BakePlan plan(std::move(scene), settings, {}, spent);
        leader.helpWith(plan.head().plan, plan.cellRound(), spent);
        if (settings.cellToCell) leader.helpWith(plan.head().plan, plan.linkRound(leader.receiveCells()), {});
    });
}

BakeSummary mergeFiles(const std::vector<std::filesystem::path>& parts, const std::filesystem::path& output,
                       const std::filesystem::path& summaryFile, unsigned threads,
                       const std::function<void(std::span<const Advice>)>& advise) {
    const double start = wallSeconds();
    guardOutputs({{output, std::string(format::kMagic)}, {summaryFile}}, parts);
    const BakeResult result = mergeParts(parts, threads);
    advise(result.totals.advice);

    BakeSummary summary{.totals = result.totals, .bytes = result.file.size()};
    timed(summary.totals.stages[Stage::write].cpuSeconds, processCpuSeconds, [&] {
        summary.measure(detail::Contents(std::as_bytes(std::span(result.file))));
        writeOutput(output, result.file);
    });
    summary.wallSeconds = summary.serialSeconds = wallSeconds() - start;
    summary.serialCpuSeconds = processCpuSeconds();
    if (!summaryFile.empty()) writeOutput(summaryFile, summary.json());
    return summary;
}

}  // namespace pvsbake
