#pragma once

// The section EDIT: what `bake --update` must know of a file besides its answers. Only the baker that wrote it reads
// more than the first number, so the rest may change with any version.

#include <string>
#include <vector>

#include "runtime/byte_reader.hpp"

namespace pvsbake {

constexpr std::string_view kEditTag = "EDIT";

struct ObjectNote {
    std::uint64_t hash = 0;  ///< From hashObjects().
    /// Some cell may count on it to hide things, or may stand on it. Otherwise it was only seen.
    bool shapesCells = false;
};

/// What sets a bake's effort. An update keeps that of the whole bake.
struct LevelSize {
    double floorCells = 0, opaqueTriangles = 0;
    double usualObjectCells = 0;  ///< Its width.
};

/// The ends of the maps' table of depths.
struct DepthRange {
    double nearest = 0, farthest = 0;
};

/// What is known before any cell is baked.
struct EditNotes {
    std::uint32_t updates = 0;  ///< Since the last whole bake.
    LevelSize size;
    DepthRange depths;
    std::vector<ObjectNote> objects;
};

/// The section's start. A u32 follows it, the number of the first cell that is in a --volume or in the air. A file
/// without maps then has one frame with a rough map of each cell.
[[nodiscard]] std::string encodeEditNotes(const EditNotes& notes);
/// Throws Error if they are wrong.
[[nodiscard]] EditNotes readEditNotes(detail::ByteReader& section, std::size_t objectCount);

/// How often a sound .pvs file was updated since its last whole bake.
[[nodiscard]] std::uint32_t updatesOfFile(std::string_view file);

}  // namespace pvsbake
