#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "pvsbake/error.hpp"

namespace pvsbake {

/// Where `path` leads, whether or not a file is there yet, or `path` itself if that cannot be found out.
[[nodiscard]] std::filesystem::path followLinks(const std::filesystem::path& path);

/// Whether `path` is a device, a pipe, or a name such as /dev/stdout for something that is open already.
[[nodiscard]] bool isStream(const std::filesystem::path& path);

/// Asked of the first block of a file.
using FileTest = std::function<bool(std::string_view start)>;

/// The whole of a file or pipe; or only its start, if that is not of the right kind, for the caller to refuse. Throws
/// Error with the path and the system's reason.
[[nodiscard]] std::string readFile(const std::filesystem::path& path, const FileTest& isRightKind = {});
/// For a kind of text that is never large. Throws Error, which names it as `kind`, if the file is.
[[nodiscard]] std::string readSmallFile(const std::filesystem::path& path, std::string_view kind);

[[nodiscard]] Error outOfMemoryFor(const std::filesystem::path& path);

/// Throws Error unless `output` could be written now, so that a long job fails before it starts.
void requireWritable(const std::filesystem::path& output);

/// Throws Error if `output` is `input` under any name.
void requireDistinct(const std::filesystem::path& output, const std::filesystem::path& input);

/// Gives `path` these contents in one step: on any failure the earlier file is as it was. It keeps its mode, and its
/// owner if that is allowed. A symbolic link is followed, and a stream is written to directly. Throws Error. Commands
/// call it through writeOutput().
///
/// The contents go first to a file with a new name, which a killed process leaves behind. A caller that has a name in
/// the same folder to itself gives it as `draft`, so that its next run clears that away.
void replaceFile(const std::filesystem::path& path, std::string_view contents, const std::filesystem::path& draft = {});

}  // namespace pvsbake
