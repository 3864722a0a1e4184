#include "runtime/contents.hpp"

#include <xxhash.h>

#include <algorithm>
#include <map>

#include "runtime/map_coding.hpp"
#include "runtime/occlusion_map.hpp"
#include "runtime/table_reader.hpp"

namespace pvsbake::detail {
namespace {

using format::kMostTableBytes;

class Sections {
public:
    explicit Sections(Bytes file) {
        if (!asText(file).starts_with(format::kMagic)) {
            throw Error(asText(file).starts_with("version https://git-lfs")
                            ? "this is a Git LFS pointer, not a .pvs file; run `git lfs pull`"
                            : "this is not a .pvs file, or its start is damaged; make one with `pvsbake bake`");
        }
        require(file.size() >= format::kHeaderBytes + format::kChecksumBytes, "it is cut short");
        ByteReader header(file.subspan(format::kMagic.size()));
        version = header.u32();
        if (version > format::kVersion) {
            throw Error("the file has format " + std::to_string(version) + ", newer than the format " +
                        std::to_string(format::kVersion) +
                        " that this version reads; upgrade pvsbake or bake it again");
        }
        const std::uint32_t count = header.u32();
        const std::uint64_t size = header.u64();
        require(size == file.size(), size > file.size() ? "it is cut short" : "it is longer than its header says");
        const Bytes body = file.first(file.size() - format::kChecksumBytes);
        require(XXH3_64bits(body.data(), body.size()) == ByteReader(file.subspan(body.size())).u64(),
                "its checksum is wrong");
        require(version > 0, "it has format 0");
        for (std::uint32_t i = 0; i < count; ++i) {
            const std::string_view tag = asText(header.take(4));
            ByteReader section(body);
            section.take(header.u64());
            require(byTag_.emplace(tag, section.take(header.u64())).second, "a section is doubled");
        }
    }

    [[nodiscard]] bool has(std::string_view tag) const { return byTag_.contains(tag); }

    Bytes operator[](std::string_view tag) const {
        require(has(tag), "a section is missing");
        return byTag_.at(tag);
    }

    std::uint32_t version = 0;

private:
    std::map<std::string_view, Bytes> byTag_;
};

std::vector<ObjectId> readObjectList(Bytes bytes, std::uint32_t objects) {
    std::vector<ObjectId> list;
    for (ByteReader reader(bytes); !reader.rest().empty();) {
        list.push_back(ObjectId{reader.u32()});
        require(list.back() < ObjectId{objects}, "a list names an object that does not exist");
    }
    return list;
}

void readNodes(ByteReader table, Contents& file) {
    for (const ObjectId object : file.allObjects) {
        std::optional<Contents::Node>& node = file.nodes.emplace_back();
        const std::uint8_t flags = table.u8();
        if ((flags & format::kHasNode) == 0) continue;
        node = Contents::Node{table.u32(), table.u32(), table.u32(), std::string(asText(table.take(table.u32()))),
                              (flags & format::kMoves) != 0};
        if (node->moves) file.moving.push_back(object);
    }
}

void readMoving(ByteReader table, const Point& origin, Contents& file) {
    constexpr float kAnywhere = -1;
    for (std::size_t least = 0; !table.rest().empty();) {
        const std::uint32_t object = table.u32();
        const float distance = table.f32();
        require(object >= least && object < file.allObjects.size() && (distance >= 0 || distance == kAnywhere),
                "its list of moving objects is wrong");
        least = object + 1;
        readBounds([&](std::size_t axis) { return origin[axis] + table.f32(); });
        if (distance == kAnywhere) file.moving.push_back(ObjectId{object});
    }
    std::ranges::sort(file.moving);
    file.moving.erase(std::unique(file.moving.begin(), file.moving.end()), file.moving.end());
}

void readModels(ByteReader table, Contents& file) {
    std::vector<bool> isTaken(file.allObjects.size());
    while (!table.rest().empty()) {
        std::vector<ObjectId>& model = file.models.emplace_back();
        for (std::uint32_t left = table.u32(); left > 0; --left) {
            const std::uint32_t object = table.u32();
            require(object < isTaken.size() && !isTaken[object], "its levels of detail are wrong");
            isTaken[object] = true;
            model.push_back(ObjectId{object});
            table.u32();  // The level.
        }
        require(!model.empty(), "its levels of detail are wrong");
    }
}

/// Without SURF, anything that stays where it is may be one.
void findOccluders(const Sections& sections, Unpacker& unpacker, Contents& file) {
    file.isOccluder.assign(file.allObjects.size(), true);
    if (sections.has(format::kSurfaces)) {
        ByteReader table(unpacker.unpack(sections[format::kSurfaces], kMostTableBytes));
        for (auto&& isOccluder : file.isOccluder) {
            std::array<float, 6> surface{};
            for (float& figure : surface) figure = table.f32();
            isOccluder = surface[1] != 0;
        }
    }
    const auto strike = [&](std::span<const ObjectId> objects) {
        for (const ObjectId object : objects) file.isOccluder[static_cast<std::size_t>(object)] = false;
    };
    strike(file.moving);
    for (const StoredDoor& door : file.doors) strike(door.objects);
}

std::uint64_t blocksOf(std::uint32_t rows) { return (rows + format::kRowsPerBlock - 1) / format::kRowsPerBlock; }

bool isInside(std::span<const format::CarveNode> tree, const Bounds& box, const Point& eye) {
    if (tree.empty()) return true;
    const Point centre = centreOf(box);
    std::uint32_t at = 0;
    while (at < format::CarveNode::kInside) {
        const auto& [plane, next] = tree[at];
        const double along =
            plane[0] * (eye[0] - centre[0]) + plane[1] * (eye[1] - centre[1]) + plane[2] * (eye[2] - centre[2]);
        at = next[along >= plane[3] ? 1 : 0];
    }
    return at == format::CarveNode::kInside;
}

/// Asks for the first few cache lines.
void prefetch([[maybe_unused]] Carvings::Tree tree) {
#ifdef __GNUC__
    constexpr std::size_t kLine = 64, kLines = 6;
    const char* const bytes = reinterpret_cast<const char*>(tree.data());
    for (std::size_t line = 0; line < kLines; ++line)
        __builtin_prefetch(bytes + std::min(line * kLine, tree.size_bytes()));
#endif
}

void readCells(Bytes section, std::uint32_t cells, Unpacker& unpacker, Contents& file) {
    constexpr std::size_t kBoxBytes = 48;
    ByteReader rest(section);
    ByteReader table(unpacker.unpack(rest.take(file.version == 1 ? section.size() : rest.u64()), kMostTableBytes));
    require(table.rest().size() >= kBoxBytes * cells, "a table ends early");
    file.cellBounds.reserve(cells);
    file.allCells.reserve(cells);
    for (std::uint32_t i = 0; i < cells; ++i) {
        file.cellBounds.push_back(readBounds([&](std::size_t) { return table.f64(); }));
        file.allCells.push_back(CellId{i});
    }
    file.carvings = file.version == 1 ? std::make_shared<Carvings>(table, cells)
                                      : std::make_shared<Carvings>(FrameList(rest.rest(), blocksOf(cells)), cells);
}

void readMaps(ByteReader section, Contents& file) {
    for (float& depth : file.depths) depth = section.f32();
    require(std::is_sorted(file.depths.begin(), file.depths.end()), "depth steps are out of order");
    if (file.version > 1) file.mostMapLevel = section.u8();
    require(file.mostMapLevel <= format::kMaxFaceLevel, "an occlusion map is too large");
    file.occlusionMaps = FrameList(section.rest(), file.allCells.size());
    file.largestMap = file.version == 1 ? file.occlusionMaps->largestContents(OcclusionMap::kMostBytes)
                                        : format::mapBytesAt(file.mostMapLevel);
}

void readDoorSections(const Sections& sections, Unpacker& unpacker, Contents& file) {
    const auto objects = static_cast<std::uint32_t>(file.allObjects.size());
    file.doors = readDoors(unpacker.unpack(sections[format::kDoors], kMostTableBytes), objects);
    file.doorsShutAtFirst.resize(file.doors.size());
    file.doorBytes = sections[format::kDoors].size();
    const auto tableOf = [&](std::string_view tag, std::size_t columns, bool hasMaps) {
        const FrameList frames(sections[tag], file.allCells.size());
        file.doorBytes += sections[tag].size();
        return DoorTable{frames, frames.largestContents(DoorTable::mostBytes(columns)),
                         static_cast<std::uint32_t>(file.doors.size()), hasMaps};
    };
    file.objectLayers = tableOf(format::kObjectLayers, file.pieces.size(), file.occlusionMaps.has_value());
    if (file.visibleCells) file.cellLayers = tableOf(format::kCellLayers, file.allCells.size(), false);
}

}  // namespace

std::vector<StoredDoor> readDoors(Bytes section, std::uint32_t objectCount) {
    ByteReader table(section);
    const std::uint32_t count = table.u32();
    require(count <= format::kMaxDoors, "a count is past the format's limit");
    std::vector<StoredDoor> doors;
    while (doors.size() < count) {
        const std::string_view name = asText(table.take(table.u32()));
        doors.push_back({std::string(name), readObjectList(table.take(4ULL * table.u32()), objectCount)});
    }
    return doors;
}

Contents::Contents(Bytes file) {
    const Sections sections(file);
    version = sections.version;
    settings = asText(sections[format::kSettings]);

    ByteReader meta(sections[format::kMeta]);
    const std::uint32_t objects = meta.u32(), cells = meta.u32();
    require(objects <= format::kMaxObjects && cells <= format::kMaxCells, "a count is past the format's limit");
    flags = meta.u32();
    sceneHash = meta.u64();
    origin = {meta.f64(), meta.f64(), meta.f64()};
    gap = meta.f64();
    slack = meta.f64();
    require(slack >= 0 && gap >= 0, "a tolerance is negative");

    Unpacker unpacker;
    ByteReader table(unpacker.unpack(sections[format::kObjects], 28ULL * objects));
    for (std::uint32_t i = 0; i < objects; ++i) {
        objectBounds.push_back(readBounds([&](std::size_t axis) { return origin[axis] + table.f32(); }));
        objectTriangles.push_back(table.u32());
        triangles += objectTriangles.back();
        allObjects.push_back(ObjectId{i});
    }
    pieces = version < 3
                 ? PieceTable(objects)
                 : PieceTable(ByteReader(unpacker.unpack(sections[format::kPieces], kMostTableBytes)), objects, origin);
    pieces.fillIn(objectBounds, objectTriangles);
    pieceTree = PieceTree(pieces.bounds);
    if (sections.has(format::kAlwaysVisible)) alwaysVisible = readObjectList(sections[format::kAlwaysVisible], objects);
    std::ranges::sort(alwaysVisible);
    table = ByteReader(unpacker.unpack(sections[format::kNames], kMostTableBytes));
    for (std::uint32_t i = 0; i < objects; ++i) names.emplace_back(asText(table.take(table.u32())));
    if (sections.has(format::kNodes))
        readNodes(ByteReader(unpacker.unpack(sections[format::kNodes], kMostTableBytes)), *this);
    if (sections.has(format::kMoving))
        readMoving(ByteReader(unpacker.unpack(sections[format::kMoving], kMostTableBytes)), origin, *this);
    if (sections.has(format::kLevelsOfDetail))
        readModels(ByteReader(unpacker.unpack(sections[format::kLevelsOfDetail], kMostTableBytes)), *this);

    cellBytes = sections[format::kCells].size();
    readCells(sections[format::kCells], cells, unpacker, *this);
    fineCells = cells;
    if (sections.has(format::kFloors)) {
        ByteReader floors(sections[format::kFloors]);
        fineCells = floors.u32();
        require(fineCells > 0 && fineCells <= cells, "its count of fine cells is wrong");
        floorAreas = floors.rest();
    }
    if (sections.has(format::kNavmesh)) navmesh = sections[format::kNavmesh];
    cellRuns = BoxRuns(cellBounds);
    cellGrid = CellGrid(cellBounds, slack);

    pvsBytes = sections[format::kVisibleObjects].size();
    visiblePieces = FrameList(sections[format::kVisibleObjects], blocksOf(cells));
    largestObjectBlock = visiblePieces.largestContents(mostBlockBytes(pieces.size()));
    if (sections.has(format::kVisibleCells)) {
        cellToCellBytes = sections[format::kVisibleCells].size();
        visibleCells = FrameList(sections[format::kVisibleCells], blocksOf(cells));
        largestCellBlock = visibleCells->largestContents(mostBlockBytes(cells));
    }
    if (sections.has(format::kOcclusionMaps)) {
        gomBytes = sections[format::kOcclusionMaps].size();
        readMaps(ByteReader(sections[format::kOcclusionMaps]), *this);
    }
    if (sections.has(format::kDoors)) readDoorSections(sections, unpacker, *this);
    findOccluders(sections, unpacker, *this);
}

Bytes Contents::mapOf(std::size_t cell, Unpacker& unpacker, std::vector<std::byte>& buffer) const {
    const Bytes stored = occlusionMaps.value()[cell];
    return version == 1 ? unpacker.unpack(stored, OcclusionMap::kMostBytes, buffer)
                        : decodeMap(stored, mostMapLevel, buffer);
}

bool Contents::cellHolds(std::size_t cell, const Point& point) const noexcept {
    return overlap(grown(cellBounds[cell], slack), {point, point}) &&
           isInside(carvingOf(cell), cellBounds[cell], point);
}

std::optional<CellId> Contents::findCell(const Point& eye) const noexcept {
    const Bounds point{eye, eye};
    std::optional<CellId> bySlack;
    const std::optional<CellId> exact = cellGrid.findFirst(eye, [&](std::uint32_t cell) {
        const Bounds& box = cellBounds[cell];
        if (cell >= fineCells && bySlack && *bySlack < CellId{fineCells}) return false;
        // The box nearly always holds the eye, so the carving comes from memory along with it.
        const Carvings::Tree carving = carvingOf(cell);
        prefetch(carving);
        if (overlap(box, point)) return isInside(carving, box, eye);
        if (!bySlack && cellHolds(cell, eye)) bySlack = CellId{cell};
        return false;
    });
    return exact ? exact : bySlack;
}

}  // namespace pvsbake::detail
