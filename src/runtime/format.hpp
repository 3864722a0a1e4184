#pragma once

// The constants of the file format, which docs/format.md describes.

#include <array>
#include <cstdint>
#include <string_view>

namespace pvsbake::format {

constexpr std::string_view kMagic{"\x89PVS\r\n\x1a\n", 8};
constexpr std::uint32_t kVersion = 3;
constexpr std::size_t kHeaderBytes = 24, kSectionEntryBytes = 20, kChecksumBytes = 8;

constexpr std::string_view kMeta = "META", kSettings = "SETT", kNames = "NAME", kObjects = "OBJS", kCells = "CELL",
                           kVisibleObjects = "PVS ", kOcclusionMaps = "GOM ", kVisibleCells = "C2C ",
                           kAlwaysVisible = "KEEP", kFloors = "FLOR", kNavmesh = "NAVM", kNodes = "NODE",
                           kSurfaces = "SURF", kMoving = "MOVE", kLevelsOfDetail = "LODS", kPieces = "PIEC";

/// Bits of META's flags. The last two say that the method may have hidden something that can be seen.
constexpr std::uint32_t kBackfacesCulled = 1, kApproximate = 2, kAggressive = 4;
/// Some faces hide only from the front, so sight between two places may go one way.
constexpr std::uint32_t kOneSidedFaces = 8;

/// Bits of an entry in NODE.
constexpr std::uint8_t kHasNode = 1, kMoves = 2;

constexpr std::uint32_t kMaxObjects = 1U << 26U, kMaxCells = 1U << 24U;
/// Of a table, once it is unpacked.
constexpr std::uint64_t kMostTableBytes = 1ULL << 32U;

constexpr std::string_view kDoors = "DOOR", kObjectLayers = "DPVS", kCellLayers = "DC2C";
constexpr std::uint32_t kMaxDoors = 1U << 16U;
constexpr std::size_t kMostLayers = 64;

/// Rows of a visibility table that are compressed together; and from format 2 on, the carvings of cells.
constexpr std::uint32_t kRowsPerBlock = 32;

constexpr int kFaces = 6;
/// A face of an occlusion map is 2^level texels wide.
constexpr int kMaxFaceLevel = 8;
/// The size of six decoded faces of that level.
constexpr std::size_t mapBytesAt(int level) { return kFaces * (1 + (std::size_t{1} << (2 * level))); }
/// The depth step of a texel through which sight leaves the scene.
constexpr std::uint8_t kEndless = 255;
/// The depth of each step below kEndless, rising.
using DepthTable = std::array<float, kEndless>;

/// How a stored plane says that it is not square to axis 0, 1 or 2.
constexpr std::uint8_t kAnyPlane = 3;

/// A node of the tree that carves a cell out of its box. Coordinates are taken from the box's centre.
struct CarveNode {
    static constexpr std::uint32_t kOutside = 0xFFFFFFFF, kInside = 0xFFFFFFFE;

    std::array<float, 4> plane{};  ///< a, b, c, d: the front is where ax + by + cz >= d.
    /// Behind, then in front: one of the two above, or the index of a later node of the same cell.
    std::array<std::uint32_t, 2> next{};
};

}  // namespace pvsbake::format
