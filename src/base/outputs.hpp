#pragma once

// The one guard on every file that a command writes. No command replaces one of its inputs, a scene file that it did
// not write itself, or a baked file with something else.

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace pvsbake {

/// What a command puts at the very start of a scene file, to know it for its own later: "Made by pvsbake COMMAND".
[[nodiscard]] std::string signatureOf(std::string_view command);

struct Output {
    std::filesystem::path path;
    /// How it will begin, if that matters: with a signature, or as a baked file or a part of one.
    std::string start = {};
};

/// Throws Error unless each of `outputs` may be written now, so that a long job fails before it starts. One with no
/// path is not asked for.
void guardOutputs(const std::vector<Output>& outputs, std::span<const std::filesystem::path> inputs = {});

/// As replaceFile(), once the guard has passed it with its real contents.
void writeOutput(const std::filesystem::path& path, std::string_view contents, const std::filesystem::path& draft = {});

}  // namespace pvsbake
