#include "bake/file_writer.hpp"

#include <xxhash.h>

#include "bake/byte_writer.hpp"

namespace pvsbake {
namespace {

constexpr int kZstdLevel = 9;

std::string metaOf(const Scene& scene, const FileParts& parts) {
    ByteWriter meta;
    meta.u32(static_cast<std::uint32_t>(scene.objects.size()));
    meta.u32(static_cast<std::uint32_t>(parts.cells.size()));
    meta.u32(parts.flags);
    meta.u64(parts.sceneHash);
    for (const double coordinate : parts.origin) meta.f64(coordinate);
    meta.f64(parts.tolerance.gap);
    meta.f64(parts.tolerance.touch());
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

std::string objectsOf(const Scene& scene) {
    const std::vector<Box> bounds = objectBounds(scene);
    const std::vector<std::uint32_t> triangles = objectTriangleCounts(scene);
    ByteWriter objects;
    for (std::size_t i = 0; i < bounds.size(); ++i) {
        for (const float coordinate : toFloatBox(bounds[i])) objects.f32(coordinate);
        objects.u32(triangles[i]);
    }
    return std::move(objects.bytes);
}

/// `box` in the scene's coordinates, rounded to decimals well inside the slack so that 2.2 prints as 2.2.
Box storedBox(const Box& box, const FileParts& parts) {
    double scale = 1;
    while (scale * parts.tolerance.touch() < 10) scale *= 10;
    const auto tidy = [&](double value) { return std::round(value * scale) / scale + 0.0; };
    return {(box.min() + parts.origin).unaryExpr(tidy), (box.max() + parts.origin).unaryExpr(tidy)};
}

void writeCarving(const CellShape& cell, const Vec3& centre, ByteWriter& table) {
    const auto count = static_cast<std::uint32_t>(cell.carving.size());
    table.u32(count);
    for (auto node = cell.carving.rbegin(); node != cell.carving.rend(); ++node) {
        int axis = 0;
        const bool alongAxis = node->plane.normal.maxCoeff(&axis) == 1 && node->plane.normal.count() == 1;
        table.u8(static_cast<std::uint8_t>(alongAxis ? axis : format::kAnyPlane));
        if (!alongAxis) {
            for (const double part : node->plane.normal) table.f32(static_cast<float>(part));
        }
        table.f32(static_cast<float>(-node->plane.distance(centre)));
        for (const std::uint32_t link : {node->back, node->front}) {
            table.u32(link == CellShape::kOutside  ? format::CarveNode::kOutside
                      : link == CellShape::kInside ? format::CarveNode::kInside
                                                   : count + 1 - link);
        }
    }
}

std::string cellsOf(const FileParts& parts) {
    ByteWriter boxes, carvings;
    for (const CellShape& cell : parts.cells) {
        const Box box = storedBox(cell.box, parts);
        for (const double coordinate : box.min()) boxes.f64(coordinate);
        for (const double coordinate : box.max()) boxes.f64(coordinate);
        writeCarving(cell, box.center() - parts.origin, carvings);
    }
    return boxes.bytes + carvings.bytes;
}

}  // namespace

std::string encodeFile(const Scene& scene, FileParts parts) {
    Packer packer(kZstdLevel);
    std::vector<std::pair<std::string_view, std::string>> sections;
    sections.emplace_back(format::kMeta, metaOf(scene, parts));
    sections.emplace_back(format::kSettings, parts.settings);
    sections.emplace_back(format::kNames, packer.pack(namesOf(scene)));
    sections.emplace_back(format::kObjects, packer.pack(objectsOf(scene)));
    sections.emplace_back(format::kCells, packer.pack(cellsOf(parts)));
    sections.emplace_back(format::kVisibleObjects, encodeTable(parts.visibleObjects, scene.objects.size()));
    if (parts.visibleCells) {
        sections.emplace_back(format::kVisibleCells, encodeTable(*parts.visibleCells, parts.cells.size()));
    }
    if (parts.depths) {
        ByteWriter maps;
        for (const float depth : *parts.depths) maps.f32(depth);
        maps.frameList(parts.maps);
        sections.emplace_back(format::kOcclusionMaps, std::move(maps.bytes));
    }
    parts = {};

    std::uint64_t offset = format::kHeaderBytes + format::kSectionEntryBytes * sections.size();
    std::uint64_t size = offset + format::kChecksumBytes;
    for (const auto& [tag, bytes] : sections) size += bytes.size();
    ByteWriter file;
    file.bytes.reserve(size);
    file.bytes += format::kMagic;
    file.u32(format::kVersion);
    file.u32(static_cast<std::uint32_t>(sections.size()));
    file.u64(size);
    for (const auto& [tag, bytes] : sections) {
        file.bytes += tag;
        file.u64(offset);
        file.u64(bytes.size());
        offset += bytes.size();
    }
    for (const auto& [tag, bytes] : sections) file.bytes += bytes;
    file.u64(XXH3_64bits(file.bytes.data(), file.bytes.size()));
    return std::move(file.bytes);
}

}  // namespace pvsbake
