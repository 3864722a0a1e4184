#pragma once

// A bake with a journal, as one of several shards, or with other machines.

#include "bake/bake.hpp"
#include "bake/forerun.hpp"
#include "file/identity.hpp"
#include "jobs/rounds.hpp"
#include "jobs/shard.hpp"

namespace pvsbake {

class Journal;

/// Other machines that make the same plan and take jobs as they fall free.
class Helpers {
public:
    virtual ~Helpers() = default;
    /// There will be a bake, so they can make their plans. Any call but the first does nothing.
    virtual void start() = 0;
    /// Hands them jobs of one round until `queue` is empty and all results are delivered, or until it is cancelled.
    /// Returns their processor time. Throws Error if one of them fails or has another plan.
    virtual StageTotals serve(const PlanIdentity& plan, JobQueue& queue, const Delivery& deliver) = 0;
    /// Gives them all the cells, which linking needs.
    virtual void shareCells(const Records& cells) = 0;
};

/// How a bake is run. Only its forerun changes the bytes of the finished file.
struct BakeRun {
    unsigned threads = 0;
    std::optional<Shard> shard = {};  ///< If set, the result's file is a part for mergeParts().
    Journal* journal = nullptr;
    Helpers* helpers = nullptr;
    Forerun forerun = {};  ///< With an earlier bake there may be no shard and no helpers.
    /// All the parts of the same bake without links, if its cells are to be taken from them.
    std::vector<std::filesystem::path> parts = {};
};

[[nodiscard]] BakeResult runBake(Scene scene, const BakeSettings& settings, const BakeRun& run,
                                 const BakeListener& listener);

}  // namespace pvsbake
