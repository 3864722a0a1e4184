#pragma once

// The one way from a user's order to a baked file, for pvsbake, pvsbake-mpi and the bake library. It prints nothing,
// and changes nothing that belongs to the whole process. Every function throws Error.

#include "bake/bake_run.hpp"
#include "driver/bake_order.hpp"
#include "driver/bake_summary.hpp"

namespace pvsbake {

/// What a program or the library adds to an order.
struct FrontEnd {
    BakeListener listener;  ///< Its `warn` must not be empty.
    Helpers* helpers = nullptr;
    /// If set, finished work is kept in a journal beside the output, and this is called once the journal is open.
    std::function<void()> onResumable = {};
    /// If set, told of the files that are read and of those that were missed, whenever more become known.
    std::function<void(const std::vector<std::filesystem::path>&, const std::vector<MissingFile>&)> onInputs = {};
};

/// Reads the order's scene, bakes it unless the output is up to date, and writes the output and the other files that
/// the order names.
BakeSummary bakeFiles(const BakeOrder& order, const FrontEnd& frontEnd);

/// The bytes of the file for a scene that is in memory. Nothing is written.
[[nodiscard]] std::string bakeLoaded(const BakeOrder& order, LoadedScene loaded, const FrontEnd& frontEnd);

/// The machine that runs bakeFiles(), as one of its Helpers sees it.
class Leader {
public:
    virtual ~Leader() = default;
    /// Does the jobs of `round` that the leader hands out. `spent` is time that the leader has not been told of.
    virtual void helpWith(const PlanIdentity& plan, const Round& round, StageTotals spent) = 0;
    /// What Helpers::shareCells() was given.
    [[nodiscard]] virtual Records receiveCells() = 0;
};

/// Makes the plan that the leader makes of the same order, and helps with each of its rounds.
void helpBake(const BakeOrder& order, Leader& leader);

/// Joins the parts that shards wrote into `output`. `summaryFile` may be empty. `advise` is given the bake's advice
/// before anything is written.
BakeSummary mergeFiles(const std::vector<std::filesystem::path>& parts, const std::filesystem::path& output,
                       const std::filesystem::path& summaryFile, unsigned threads,
                       const std::function<void(std::span<const Advice>)>& advise);

}  // namespace pvsbake
