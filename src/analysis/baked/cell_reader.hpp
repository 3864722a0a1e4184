#pragma once

// Reads a baked file by cell number, for tools that go through all of it. A game asks by eye, through Cursor.

#include <vector>

#include "geometry/vec.hpp"
#include "runtime/contents.hpp"
#include "runtime/table_reader.hpp"

namespace pvsbake {

/// A cell's occlusion map as it is stored. docs/format.md gives the order of faces and texels.
struct StoredMap {
    struct Face {
        int level = 0;
        std::vector<std::uint8_t> steps;  ///< 4^level of them, row by row.
    };

    std::array<Face, format::kFaces> faces;

    /// The step of the texel that `direction` passes through.
    [[nodiscard]] std::uint8_t stepToward(const Vec3& direction) const;
    /// Halves each face until its level is at most `level`, keeping the greatest of four steps.
    void coarsen(int level);
};

/// What the table of visible objects adds up to, in the fine cells.
struct TableTotals {
    std::vector<std::uint32_t> objectsDrawn;    ///< For each cell.
    std::vector<std::uint64_t> trianglesDrawn;  ///< For each cell, in the pieces that it draws.
    std::vector<std::uint64_t> calls;           ///< For each cell.
    std::vector<std::uint32_t> cellsDrawing;    ///< For each object.
    std::vector<double> floorShares;            ///< For each cell: of the floor that players stand on.
    std::vector<double> floorDrawing;           ///< For each object: the share of that floor from which it is drawn.
};

/// For one thread. Cells are quickest in rising order. Every call throws Error if the file is damaged.
class CellReader {
public:
    /// `file` must outlive the reader, whose answers are for the doors that its cursors start with.
    explicit CellReader(const detail::Contents& file);

    /// The cell's PVS, in rising order.
    [[nodiscard]] std::vector<std::uint32_t> pieces(std::uint32_t cell);
    [[nodiscard]] std::vector<std::uint32_t> objects(std::uint32_t cell);
    [[nodiscard]] bool draws(std::uint32_t cell, std::uint32_t object);
    /// The file must have maps.
    [[nodiscard]] StoredMap map(std::uint32_t cell);
    [[nodiscard]] TableTotals totals();

private:
    void read(std::uint32_t cell, std::vector<std::uint32_t>& drawn);

    const detail::Contents& file_;
    std::optional<detail::DoorLayers> layers_;  ///< If any door is shut.
    detail::Unpacker unpacker_;
    detail::TableReader<std::uint32_t> table_;
};

}  // namespace pvsbake
