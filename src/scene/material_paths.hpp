#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace pvsbake {

struct LibraryPaths {
    std::vector<std::filesystem::path> found;
    std::vector<std::string> missing;
};

/// The files that one `mtllib` statement means, for an OBJ file in `folder`. The statement may name several, and a
/// name may have spaces, quotes, backslashes, another letter case or a folder on the machine that exported it.
[[nodiscard]] LibraryPaths findLibraries(std::string_view arguments, const std::filesystem::path& folder);

}  // namespace pvsbake
