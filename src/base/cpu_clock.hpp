#pragma once

#include <ctime>

namespace pvsbake {

inline double secondsOn(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// Processor time used so far by the calling thread.
inline double threadCpuSeconds() { return secondsOn(CLOCK_THREAD_CPUTIME_ID); }
/// Processor time used so far by all threads.
inline double processCpuSeconds() { return secondsOn(CLOCK_PROCESS_CPUTIME_ID); }
/// Elapsed time since an arbitrary moment.
inline double wallSeconds() { return secondsOn(CLOCK_MONOTONIC); }

/// Adds the time on `clock`, from its making to its end, to `seconds`.
class Stopwatch {
public:
    explicit Stopwatch(double& seconds, double (*clock)() = threadCpuSeconds)
        : seconds_(seconds), clock_(clock), start_(clock()) {}
    Stopwatch(const Stopwatch&) = delete;
    Stopwatch& operator=(const Stopwatch&) = delete;
    ~Stopwatch() { seconds_ += clock_() - start_; }

private:
    double& seconds_;
    double (*clock_)();
    double start_;
};

/// The result of `work`, with its time on `clock` added to `seconds`.
template <class Work>
auto timed(double& seconds, double (*clock)(), const Work& work) {
    const Stopwatch stopwatch(seconds, clock);
    return work();
}

/// Likewise for the calling thread's processor time.
template <class Work>
auto timed(double& seconds, const Work& work) {
    return timed(seconds, threadCpuSeconds, work);
}

}  // namespace pvsbake
