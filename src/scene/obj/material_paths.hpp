#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace pvsbake {

struct LibraryPaths {
    std::vector<std::filesystem::path> found;
    std::vector<std::string> missing;
};

/// The different files that `mtllib` statements mean, for an OBJ file in `folder`. A statement may name several, and a
/// name may have spaces, quotes, backslashes, another letter case or a folder on the machine that exported it.
[[nodiscard]] LibraryPaths findLibraries(const std::vector<std::string>& statements,
                                         const std::filesystem::path& folder);

/// A file that a scene names and can do without, but that was not there.
struct MissingFile {
    std::string name;
    std::filesystem::path folder;

    /// Looks for it again, in those same ways.
    [[nodiscard]] std::optional<std::filesystem::path> find() const;
};

/// The file's name among the arguments of a statement such as map_Kd.
[[nodiscard]] std::string textureName(std::string_view arguments);

/// The image that a statement such as map_Kd means, for an MTL file in `folder`. It is looked for in the same ways.
[[nodiscard]] std::optional<std::filesystem::path> findTexture(std::string_view arguments,
                                                               const std::filesystem::path& folder);

}  // namespace pvsbake
