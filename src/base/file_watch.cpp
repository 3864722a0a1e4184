#include "base/file_watch.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <csignal>

#include "base/cpu_clock.hpp"
#include "base/descriptor.hpp"

namespace pvsbake {
namespace {

/// An exporter may pause this long between two files.
constexpr double kQuietSeconds = 0.5;

/// Linux refuses a read lease on a file that is open for writing. Closing the file gives up one that was granted.
bool isBeingWritten(const std::filesystem::path& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    // A writer that comes meanwhile breaks the lease with a signal, so it must be one that is ignored.
    return file.get() >= 0 && fcntl(file.get(), F_SETSIG, SIGURG) == 0 && fcntl(file.get(), F_SETLEASE, F_RDLCK) != 0 &&
           errno == EAGAIN;
}

}  // namespace

FileWatch::Stamp FileWatch::stampOf(const std::filesystem::path& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return {};
    return {static_cast<std::int64_t>(status.st_ino), status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

void FileWatch::add(std::span<const std::filesystem::path> paths) {
    for (const std::filesystem::path& path : paths) {
        std::error_code missing;
        if (stamps_.try_emplace(path, stampOf(path)).second && std::filesystem::is_regular_file(path, missing) &&
            std::filesystem::last_write_time(path, missing) > taken_)
            hasChanged_ = true;
    }
}

void FileWatch::addChanged(const std::filesystem::path& path) { stamps_[path] = {}; }

bool FileWatch::takeChange() {
    for (auto& [path, stamp] : stamps_) {
        if (const Stamp now = stampOf(path); now != stamp) {
            stamp = now;
            hasChanged_ = true;
            changedAt_ = wallSeconds();
        }
    }
    if (!hasChanged_ || wallSeconds() - changedAt_ < kQuietSeconds || isAnyBeingWritten()) return false;
    hasChanged_ = false;
    taken_ = std::filesystem::file_time_type::clock::now();
    return true;
}

bool FileWatch::isAnyBeingWritten() const {
    return std::ranges::any_of(stamps_, [](const auto& each) { return isBeingWritten(each.first); });
}

}  // namespace pvsbake
