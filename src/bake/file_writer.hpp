#pragma once

#include <optional>

#include "bake/visibility_table.hpp"
#include "runtime/format.hpp"
#include "space/cell_shape.hpp"

namespace pvsbake {

/// Everything that a file holds besides the scene's objects. Coordinates are taken from `origin`.
struct FileParts {
    Vec3 origin = Vec3::Zero();
    Tolerance tolerance;
    std::uint32_t flags = 0;
    std::uint64_t sceneHash = 0;
    std::string settings;

    std::vector<CellShape> cells;
    std::vector<PackedRow> visibleObjects;
    std::optional<std::vector<PackedRow>> visibleCells;
    std::optional<format::DepthTable> depths;  ///< If there are maps.
    std::vector<std::string> maps;
};

/// The bytes of a .pvs file, as docs/format.md describes them. `scene` is taken from `origin` too.
[[nodiscard]] std::string encodeFile(const Scene& scene, FileParts parts);

}  // namespace pvsbake
