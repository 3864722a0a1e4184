#pragma once

#include <optional>

#include "file/identity.hpp"
#include "file/stored_carving.hpp"
#include "file/visibility_table.hpp"
#include "props/leave_out.hpp"
#include "runtime/format.hpp"
#include "runtime/piece_table.hpp"
#include "scene/advice.hpp"

namespace pvsbake {

/// What is known of a file before any cell is baked. With the cells it makes the file, and the scene is not needed.
struct FileHead {
    PlanIdentity plan;
    Vec3 origin = Vec3::Zero();
    Tolerance tolerance;
    std::uint32_t flags = 0;
    std::uint32_t objectCount = 0, pieceCount = 0;
    std::uint64_t triangleCount = 0, roomCount = 0;  ///< Only for the summary.
    std::string names, objects;                      ///< The sections NAME and OBJS.
    std::string alwaysVisible;                       ///< The section KEEP; empty if there is none.
    std::string navmesh;                             ///< The section NAVM; likewise.
    std::string nodes;                               ///< The section NODE; likewise.
    std::string surfaces;                            ///< The section SURF; likewise.
    std::string moving, levels;                      ///< The sections MOVE and LODS; likewise.
    std::string doors;                               ///< The section DOOR, before it is packed; likewise.
    std::string editNotes;                           ///< The start of the section EDIT; likewise.
    std::optional<format::DepthTable> depths;        ///< If there are maps.
    std::uint8_t mapLevel = 0;                       ///< No face of theirs is finer.
    bool linksCells = false;                         ///< Whether there is a cell-to-cell table.
    bool cullsByDoors = false;                       ///< Only for the advice.
    LeftOut leftOut;                                 ///< Only for the summary.
    GraphFallbacks fallbacks;                        ///< Only for the summary.
    std::vector<Advice> advice;                      ///< The section ADVC.
    std::string pieces;                              ///< The section PIEC, before it is packed.

    /// Pieces that are whole objects lack their figures.
    [[nodiscard]] detail::PieceTable pieceTable() const;
};

/// Fills in what `head` says of objects. `scene` is taken from the head's origin.
void describeObjects(const Scene& scene, FileHead& head);

/// An entry for each cell, in the lists that the head asks for.
struct FileCells {
    std::vector<StoredCell> shapes;
    std::vector<PackedRow> visiblePieces, visibleCells;
    std::vector<std::string> maps;         ///< Coded; or if the head has no depths, the rough maps of the section EDIT.
    std::string objectLayers, cellLayers;  ///< The sections DPVS and DC2C, if there are doors.
    std::vector<float> floorAreas;         ///< Only for the fine cells, which come first. In square metres.
    std::uint32_t firstFloating = 0;       ///< The cells from here on are in a --volume or in the air.
};

/// The bytes of a .pvs file, as docs/format.md describes them.
[[nodiscard]] std::string encodeFile(const FileHead& head, FileCells cells);

}  // namespace pvsbake
