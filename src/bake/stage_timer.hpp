#pragma once

#include "bake/report.hpp"

namespace pvsbake {

/// Adds the time on `clock` from its making to its end to a stage.
class StageTimer {
public:
    StageTimer(StageTotals::Entry& stage, double (*clock)()) : stage_(stage), clock_(clock), start_(clock()) {}
    StageTimer(const StageTimer&) = delete;
    StageTimer& operator=(const StageTimer&) = delete;
    ~StageTimer() { stage_.cpuSeconds += clock_() - start_; }

private:
    StageTotals::Entry& stage_;
    double (*clock_)();
    double start_;
};

/// The result of `work`, with its time added to `stage`.
template <class Work>
auto timed(StageTotals::Entry& stage, double (*clock)(), const Work& work) {
    const StageTimer timer(stage, clock);
    return work();
}

}  // namespace pvsbake
