#pragma once

#include <string>
#include <vector>

#include "pvsbake/runtime.hpp"
#include "runtime/box_runs.hpp"
#include "runtime/carvings.hpp"
#include "runtime/cell_grid.hpp"
#include "runtime/door_layers.hpp"
#include "runtime/format.hpp"
#include "runtime/frames.hpp"
#include "runtime/piece_table.hpp"
#include "runtime/piece_tree.hpp"

namespace pvsbake::detail {

inline Point centreOf(const Bounds& box) {
    return {(box.low[0] + box.high[0]) / 2, (box.low[1] + box.high[1]) / 2, (box.low[2] + box.high[2]) / 2};
}

struct StoredDoor {
    std::string name;
    std::vector<ObjectId> objects;
};

/// From the unpacked section DOOR. Throws Error if it is wrong.
[[nodiscard]] std::vector<StoredDoor> readDoors(Bytes section, std::uint32_t objectCount);

/// A checked file with its small tables decoded. It refers to the bytes that it was made from.
struct Contents {
    /// Throws Error if `file` is damaged or of a newer format.
    explicit Contents(Bytes file);

    [[nodiscard]] static const Contents& of(const BakedLevel& level) { return *level.contents_; }

    /// For tools: the same level, whose cursors start with these doors shut. `shut` has a byte for each.
    [[nodiscard]] static BakedLevel withDoorsShut(const BakedLevel& level, std::vector<std::uint8_t> shut);

    /// For tools: a level with `contents`, which refer to the bytes of `level`.
    [[nodiscard]] static BakedLevel copyOf(const BakedLevel& level, Contents contents);
    /// For tools: each piece is an object of its own, with the name and the node of the one that it is part of.
    [[nodiscard]] Contents withPiecesAsObjects() const;

    [[nodiscard]] DrawList everything() const { return {allObjects, triangles, pieces.all, triangles}; }
    [[nodiscard]] std::optional<CellId> findCell(const Point& eye) const noexcept;
    /// Calls `visit(number)` for each cell whose box touches `box` until it returns true, and says whether it did.
    template <class Visit>
    bool findCellIn(const Bounds& box, const Visit& visit) const {
        return cellRuns.findAny(cellBounds, box, visit);
    }
    [[nodiscard]] Carvings::Tree carvingOf(std::size_t cell) const noexcept { return carvings->of(cell); }
    /// Six faces as MapFace::read takes them, valid until `buffer` changes. Throws Error if the map is damaged.
    Bytes mapOf(std::size_t cell, Unpacker& unpacker, std::vector<std::byte>& buffer) const;
    /// Whether the point is in the cell or its slack, whichever cell answers for it.
    [[nodiscard]] bool cellHolds(std::size_t cell, const Point& point) const noexcept;

    std::uint32_t version = 0, flags = 0;
    std::uint64_t sceneHash = 0;
    Point origin{};
    double gap = 0;    ///< The bake's tolerance, in scene units.
    double slack = 0;  ///< How far outside its box a cell still holds.
    std::string_view settings;

    std::vector<std::string> names;
    std::vector<Bounds> objectBounds;
    std::vector<std::uint32_t> objectTriangles;
    std::vector<ObjectId> allObjects;
    std::vector<ObjectId> alwaysVisible;  ///< In rising order. No occlusion map may cull these.
    struct Node {
        std::uint32_t file = 0, node = 0, instance = 0;
        std::string id;
        bool moves = false;
    };
    std::vector<std::optional<Node>> nodes;  ///< For each object, or empty if none comes from glTF.
    std::vector<ObjectId> moving;            ///< Their bounds mean nothing.
    /// For each object, whether the answers for all doors open may count on it to hide something.
    std::vector<bool> isOccluder;
    std::vector<std::vector<ObjectId>> models;  ///< The objects of each model that has levels of detail.
    std::uint64_t triangles = 0;
    PieceTable pieces;  ///< They are the columns of the tables.
    PieceTree pieceTree;

    std::vector<Bounds> cellBounds;
    std::shared_ptr<const Carvings> carvings;
    std::vector<CellId> allCells;
    std::uint32_t fineCells = 0;  ///< They come first. The rest are air cells.
    /// Not checked here, since no query reads them. Empty if the file has none.
    Bytes floorAreas, navmesh;
    BoxRuns cellRuns;
    CellGrid cellGrid;

    FrameList visiblePieces;
    std::optional<FrameList> visibleCells, occlusionMaps;
    format::DepthTable depths{};
    int mostMapLevel = format::kMaxFaceLevel;

    std::vector<StoredDoor> doors;
    std::vector<std::uint8_t> doorsShutAtFirst;
    DoorTable objectLayers, cellLayers;

    /// The largest frame of each list once unpacked, from which a cursor knows its needs.
    std::size_t largestObjectBlock = 0, largestCellBlock = 0, largestMap = 0;

    /// Sizes as stored.
    std::size_t cellBytes = 0, pvsBytes = 0, gomBytes = 0, cellToCellBytes = 0, doorBytes = 0;
};

}  // namespace pvsbake::detail
