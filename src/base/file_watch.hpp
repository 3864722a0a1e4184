#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <span>

namespace pvsbake {

/// Tells when files have been written again and their writers are done. It polls, so it also works on network drives.
class FileWatch {
public:
    /// Adds those that it does not have. One that was written since the last change was taken counts as changed.
    void add(std::span<const std::filesystem::path> paths);
    /// Adds one as changed just now, whatever its date.
    void addChanged(const std::filesystem::path& path);

    /// True once for each change: when no file has changed for a moment, and none is open for writing.
    [[nodiscard]] bool takeChange();
    /// Whether no change is waiting to be taken, and none is open for writing.
    [[nodiscard]] bool isAtRest() const { return !hasChanged_ && !isAnyBeingWritten(); }

private:
    /// By a program on this machine, as far as can be told.
    [[nodiscard]] bool isAnyBeingWritten() const;

    using Stamp = std::array<std::int64_t, 4>;
    [[nodiscard]] static Stamp stampOf(const std::filesystem::path& path);

    std::map<std::filesystem::path, Stamp> stamps_;
    std::filesystem::file_time_type taken_ = std::filesystem::file_time_type::clock::now();
    bool hasChanged_ = false;
    double changedAt_ = 0;
};

}  // namespace pvsbake
