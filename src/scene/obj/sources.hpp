#pragma once

// Tells whether a scene's files are byte for byte as they were, at the speed of the disk.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "scene/obj/material_paths.hpp"

namespace pvsbake {

/// An image that was looked for, to see whether it has transparent pixels.
struct TextureSource {
    std::string arguments;                ///< Of its map_Kd.
    std::uint32_t library = 0;            ///< The MTL file that has that, among those that were found.
    std::optional<std::uint64_t> digest;  ///< None if it was not there.
};

/// What was read for one OBJ or glTF file. With equal options, equal sources give equal scenes.
struct ObjSource {
    std::string stem;  ///< Of the file's name, which may name an object.
    std::uint64_t digest = 0;
    std::vector<std::string> libraries;         ///< The arguments of its `mtllib` statements, or its buffers' paths.
    std::vector<std::uint64_t> libraryDigests;  ///< For each file that those were found to mean.
    std::vector<TextureSource> textures = {};
};

struct SourceFiles {
    std::vector<std::filesystem::path> found;
    std::vector<MissingFile> missing;
};

/// If `source` is what would be read for `file` now, adds that and the MTL files, images or buffers that go with it.
/// Nothing is parsed.
[[nodiscard]] bool addIfUnchanged(const std::filesystem::path& file, const ObjSource& source, SourceFiles& files);

}  // namespace pvsbake
