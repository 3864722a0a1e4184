#include "file/file_writer.hpp"

#include <tbb/parallel_invoke.h>
#include <xxhash.h>

#include "base/assert.hpp"
#include "file/byte_writer.hpp"
#include "file/door_table.hpp"
#include "file/edit_notes.hpp"
#include "file/stored_advice.hpp"
#include "geometry/bounds.hpp"
#include "scene/levels_of_detail.hpp"
#include "scene/reach.hpp"

namespace pvsbake {
namespace {

constexpr int kZstdLevel = 9;

std::string metaOf(const FileHead& head, std::size_t cells) {
    ByteWriter meta;
    meta.u32(head.objectCount);
    meta.u32(static_cast<std::uint32_t>(cells));
    meta.u32(head.flags);
    meta.u64(head.plan.bake.scene);
    for (const double coordinate : head.origin) meta.f64(coordinate);
    meta.f64(head.tolerance.gap);
    meta.f64(head.tolerance.touch());
    return std::move(meta.bytes);
}

std::string namesOf(const Scene& scene) {
    ByteWriter names;
    for (const Object& object : scene.objects) {
        names.u32(static_cast<std::uint32_t>(object.name.size()));
        names.bytes += object.name;
    }
    return std::move(names.bytes);
}

std::string nodesOf(const Scene& scene) {
    ByteWriter nodes;
    for (const Object& object : scene.objects) {
        const std::optional<NodeMark>& mark = object.node;
        nodes.u8(!mark ? 0 : object.mayBeAnywhere() ? format::kHasNode | format::kMoves : format::kHasNode);
        if (!mark) continue;
        for (const std::uint32_t number : {mark->file, mark->node, mark->instance}) nodes.u32(number);
        nodes.u32(static_cast<std::uint32_t>(mark->id.size()));
        nodes.bytes += mark->id;
    }
    return std::move(nodes.bytes);
}

std::string objectsOf(const Scene& scene) {
    const std::vector<Box> bounds = objectReaches(scene);
    const std::vector<std::uint32_t> triangles = objectTriangleCounts(scene);
    ByteWriter objects;
    for (std::size_t i = 0; i < bounds.size(); ++i) {
        for (const float coordinate : toFloatBox(bounds[i])) objects.f32(coordinate);
        objects.u32(triangles[i]);
    }
    return std::move(objects.bytes);
}

std::string movingOf(const Scene& scene, std::span<const SharingSet> sets) {
    std::vector<bool> isShared(scene.objects.size());
    for (const SharingSet& set : sets) {
        for (const std::uint32_t object : set.objects) isShared[object] = true;
    }
    const std::vector<Box> bounds = objectBounds(scene);
    ByteWriter table;
    for (std::uint32_t number = 0; number < bounds.size(); ++number) {
        const Object& object = scene.objects[number];
        if (object.reach == 0 && object.door.empty() && !isShared[number]) continue;
        table.u32(number);
        table.f32(object.mayBeAnywhere() ? -1 : object.door.empty() ? -floatAbove(-object.reach) + 0.0F : 0);
        for (const float coordinate : toFloatBox(bounds[number])) table.f32(coordinate);
    }
    return std::move(table.bytes);
}

std::string levelsOf(std::span<const SharingSet> sets) {
    ByteWriter table;
    for (const auto& [objects, levels] : sets) {
        table.u32(static_cast<std::uint32_t>(objects.size()));
        for (std::size_t i = 0; i < objects.size(); ++i) {
            table.u32(objects[i]);
            table.u32(levels[i]);
        }
    }
    return std::move(table.bytes);
}

void writeCarving(std::span<const format::CarveNode> nodes, ByteWriter& table) {
    table.u32(static_cast<std::uint32_t>(nodes.size()));
    for (const auto& [plane, next] : nodes) {
        const Eigen::Vector3f normal(plane.data());
        int axis = 0;
        const bool alongAxis = normal.maxCoeff(&axis) == 1 && normal.count() == 1;
        table.u8(static_cast<std::uint8_t>(alongAxis ? axis : format::kAnyPlane));
        for (const float number : std::span(plane).last(alongAxis ? 1 : 4)) table.f32(number);
        for (const std::uint32_t link : next) table.u32(link);
    }
}

std::string cellsOf(std::span<const StoredCell> cells) {
    ByteWriter boxes, section;
    for (const StoredCell& cell : cells) {
        for (const double coordinate : cell.box.min()) boxes.f64(coordinate);
        for (const double coordinate : cell.box.max()) boxes.f64(coordinate);
    }
    const std::string frame = Packer(kZstdLevel).pack(boxes.bytes);
    section.u64(frame.size());
    section.bytes += frame;
    section.frameList(packBlocks(cells.size(), [&](std::size_t first, std::size_t count) {
        ByteWriter carvings;
        for (const StoredCell& cell : cells.subspan(first, count)) writeCarving(cell.carving, carvings);
        return std::move(carvings.bytes);
    }));
    return std::move(section.bytes);
}

std::string floorsOf(std::span<const float> areas) {
    ByteWriter section, table;
    for (const float area : areas) table.f32(area);
    section.u32(static_cast<std::uint32_t>(areas.size()));
    return section.bytes + Packer(kZstdLevel).pack(table.bytes);
}

std::string editSectionOf(const FileHead& head, const FileCells& cells) {
    ByteWriter section{head.editNotes};
    section.u32(cells.firstFloating);
    if (head.depths) return std::move(section.bytes);
    std::string roughMaps;
    for (const std::string& map : cells.maps) roughMaps += map;
    return section.bytes + Packer(kZstdLevel).pack(roughMaps);
}

/// A section's bytes are `start`, then `rest`, which is too large to copy twice.
struct Section {
    std::string_view tag;
    std::string start;
    std::span<const std::string> rest = {};

    [[nodiscard]] std::uint64_t size() const {
        std::uint64_t size = start.size();
        for (const std::string& piece : rest) size += piece.size();
        return size;
    }
};

std::string containerOf(std::span<const Section> sections) {
    std::uint64_t offset = format::kHeaderBytes + format::kSectionEntryBytes * sections.size();
    std::uint64_t size = offset + format::kChecksumBytes;
    for (const Section& section : sections) size += section.size();
    ByteWriter file;
    file.bytes.reserve(size);
    file.bytes += format::kMagic;
    file.u32(format::kVersion);
    file.u32(static_cast<std::uint32_t>(sections.size()));
    file.u64(size);
    for (const Section& section : sections) {
        file.bytes += section.tag;
        file.u64(offset);
        file.u64(section.size());
        offset += section.size();
    }
    for (const Section& section : sections) {
        file.bytes += section.start;
        for (const std::string& piece : section.rest) file.bytes += piece;
    }
    file.u64(XXH3_64bits(file.bytes.data(), file.bytes.size()));
    PVSBAKE_ASSERT(file.bytes.size() == size, "a file is as long as its header says");
    return std::move(file.bytes);
}

}  // namespace

detail::PieceTable FileHead::pieceTable() const {
    return {detail::ByteReader(std::as_bytes(std::span(pieces))), objectCount, toPoint(origin)};
}

void describeObjects(const Scene& scene, FileHead& head) {
    head.objectCount = static_cast<std::uint32_t>(scene.objects.size());
    head.triangleCount = static_cast<std::uint64_t>(
        std::ranges::count_if(scene.triangles, [](const Triangle& triangle) { return !triangle.isStandIn; }));
    Packer packer(kZstdLevel);
    head.names = packer.pack(namesOf(scene));
    head.objects = packer.pack(objectsOf(scene));
    if (std::ranges::any_of(scene.objects, [](const Object& object) { return object.node.has_value(); }))
        head.nodes = packer.pack(nodesOf(scene));
    const std::vector<SharingSet> sets = sharingSetsOf(scene);
    if (const std::string moving = movingOf(scene, sets); !moving.empty()) head.moving = packer.pack(moving);
    if (!sets.empty()) head.levels = packer.pack(levelsOf(sets));
    ByteWriter kept;
    for (std::uint32_t object = 0; object < head.objectCount; ++object) {
        if (scene.objects[object].alwaysVisible) kept.u32(object);
    }
    head.alwaysVisible = std::move(kept.bytes);
    if (const std::vector<Door> doors = doorsOf(scene); !doors.empty()) head.doors = encodeDoors(doors);
}

std::string encodeFile(const FileHead& head, FileCells cells) {
    const std::size_t count = cells.shapes.size();
    PVSBAKE_ASSERT(cells.visiblePieces.size() == count, "each cell has a PVS");
    PVSBAKE_ASSERT(!head.depths || cells.maps.size() == count, "each cell has an occlusion map");
    PVSBAKE_ASSERT(!head.linksCells || cells.visibleCells.size() == count, "each cell has its links");
    std::string shapes, visiblePieces, visibleCells;
    tbb::parallel_invoke([&] { shapes = cellsOf(std::exchange(cells.shapes, {})); },
                         [&] { visiblePieces = encodeTable(std::exchange(cells.visiblePieces, {}), head.pieceCount); },
                         [&] { visibleCells = encodeTable(std::exchange(cells.visibleCells, {}), count); });

    std::vector<Section> sections;
    sections.push_back({format::kMeta, metaOf(head, count)});
    sections.push_back({format::kSettings, head.plan.bake.settings});
    sections.push_back({kMadeTag, madeSectionOf(head.plan.bake)});
    if (!head.advice.empty()) sections.push_back({kAdviceTag, encodeAdvice(head.advice)});
    sections.push_back({format::kNames, head.names});
    sections.push_back({format::kObjects, head.objects});
    sections.push_back({format::kPieces, Packer(kZstdLevel).pack(head.pieces)});
    if (!head.alwaysVisible.empty()) sections.push_back({format::kAlwaysVisible, head.alwaysVisible});
    if (!head.nodes.empty()) sections.push_back({format::kNodes, head.nodes});
    if (!head.surfaces.empty()) sections.push_back({format::kSurfaces, head.surfaces});
    if (!head.moving.empty()) sections.push_back({format::kMoving, head.moving});
    if (!head.levels.empty()) sections.push_back({format::kLevelsOfDetail, head.levels});
    sections.push_back({format::kCells, std::move(shapes)});
    if (!cells.floorAreas.empty()) sections.push_back({format::kFloors, floorsOf(cells.floorAreas)});
    if (!head.navmesh.empty()) sections.push_back({format::kNavmesh, head.navmesh});
    sections.push_back({format::kVisibleObjects, std::move(visiblePieces)});
    if (head.linksCells) sections.push_back({format::kVisibleCells, std::move(visibleCells)});
    if (!head.doors.empty()) {
        sections.push_back({format::kDoors, Packer(kZstdLevel).pack(head.doors)});
        sections.push_back({format::kObjectLayers, std::move(cells.objectLayers)});
        if (head.linksCells) sections.push_back({format::kCellLayers, std::move(cells.cellLayers)});
    }
    if (!head.editNotes.empty()) sections.push_back({kEditTag, editSectionOf(head, cells)});
    if (head.depths) {
        ByteWriter tables;
        for (const float depth : *head.depths) tables.f32(depth);
        tables.u8(head.mapLevel);
        tables.frameEnds(cells.maps);
        sections.push_back({format::kOcclusionMaps, std::move(tables.bytes), cells.maps});
    }
    return containerOf(sections);
}

}  // namespace pvsbake
