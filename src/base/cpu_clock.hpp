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

}  // namespace pvsbake
