#include "bake/records.hpp"

#include <tbb/parallel_for.h>

#include <utility>

#include "file/written_reader.hpp"
#include "runtime/frames.hpp"

namespace pvsbake {
namespace {

constexpr std::string_view kWrongRecord = "a cell is wrong";

/// The count, then for each run how many numbers to skip, and how many to take.
void writeRuns(const PackedRow& row, ByteWriter& writer) {
    writer.varint(row.size());
    std::uint32_t next = 0;
    row.forEachRun([&](std::uint32_t first, std::uint32_t end) {
        writer.varint(first - std::exchange(next, end));
        writer.varint(end - first);
    });
}

PackedRow readRuns(WrittenReader& reader, std::uint32_t columns) {
    const std::uint32_t count = reader.varint();
    PackedRow row;
    for (std::uint64_t next = 0; row.size() < count;) {
        next += reader.varint();
        const std::uint32_t length = reader.varint();
        detail::require(length > 0 && length <= count - row.size() && next + length <= columns, kWrongRecord);
        row.append(static_cast<std::uint32_t>(next), length);
        next += length;
    }
    return row;
}

void writeUse(const CellUse& use, ByteWriter& writer) {
    const auto& [isAir, floorArea, triangles, isInVolume] = use;
    writer.u8(isAir ? 1 : 0);
    writer.f32(floorArea);
    writer.u64(triangles);
    writer.u8(isInVolume ? 1 : 0);
}

CellUse readUse(WrittenReader& reader) { return {reader.u8() != 0, reader.f32(), reader.u64(), reader.u8() != 0}; }

void writeCell(const BakedCell& cell, ByteWriter& writer) {
    // A member added to either type stops these from compiling, so it cannot be forgotten here.
    const auto& [shape, visible, map, use, doorLayers] = cell;
    const auto& [box, carving, rooms, tookPockets] = shape;
    for (const double coordinate : box.min()) writer.f64(coordinate);
    for (const double coordinate : box.max()) writer.f64(coordinate);
    writer.varint(static_cast<std::uint32_t>(carving.size()));
    for (const TileBsp::Node& node : carving) {
        for (const double part : node.plane.normal) writer.f64(part);
        writer.f64(node.plane.offset);
        writer.varint(node.back);
        writer.varint(node.front);
    }
    writer.varint(static_cast<std::uint32_t>(rooms.size()));
    for (const RoomId room : rooms) writer.varint(indexOf(room));
    writer.u8(tookPockets ? 1 : 0);
    writeRuns(visible, writer);
    writer.text(map);
    writeUse(use, writer);
    writer.text(doorLayers);
}

/// A count of things that each take a byte or more.
std::uint32_t readCount(WrittenReader& reader) {
    const std::uint32_t count = reader.varint();
    detail::require(count <= reader.rest().size(), kWrongRecord);
    return count;
}

BakedCell readCell(WrittenReader& reader, std::uint32_t pieceCount) {
    BakedCell cell;
    for (double& coordinate : cell.shape.box.min()) coordinate = reader.f64();
    for (double& coordinate : cell.shape.box.max()) coordinate = reader.f64();
    cell.shape.carving.resize(readCount(reader));
    for (TileBsp::Node& node : cell.shape.carving) {
        for (double& part : node.plane.normal) part = reader.f64();
        node.plane.offset = reader.f64();
        node.back = reader.varint();
        node.front = reader.varint();
    }
    cell.shape.rooms.resize(readCount(reader));
    for (RoomId& room : cell.shape.rooms) room = RoomId{reader.varint()};
    cell.shape.tookPockets = reader.u8() != 0;
    cell.visible = readRuns(reader, pieceCount);
    cell.map = reader.text();
    cell.use = readUse(reader);
    cell.doorLayers = reader.text();
    return cell;
}

/// All records are held until the file is written, so their items are packed.
std::string withItems(const ByteWriter& start, const ByteWriter& items) {
    constexpr int kZstdLevel = 1;
    thread_local Packer packer(kZstdLevel);
    std::string record = start.bytes + packer.pack(items.bytes);
    record.shrink_to_fit();
    return record;
}

/// Each record is a count, a text that is skipped here, and a frame of that many items. Records are freed as they are
/// read.
template <class Item, class Read>
std::vector<Item> itemsIn(Records& records, const Read& read) {
    std::vector<std::size_t> first{0};
    for (const std::string& record : records) {
        WrittenReader reader(record);
        first.push_back(first.back() + readCount(reader));
    }
    detail::require(first.back() <= format::kMaxCells, kWrongRecord);
    std::vector<Item> items(first.back());
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, records.size()), [&](const auto& jobs) {
        detail::Unpacker unpacker;
        for (std::size_t job = jobs.begin(); job < jobs.end(); ++job) {
            const std::string record = std::move(records[job]);
            WrittenReader start(record);
            start.varint();
            start.text();
            WrittenReader reader(detail::asText(unpacker.unpack(start.rest(), format::kMostTableBytes)));
            for (std::size_t i = first[job]; i < first[job + 1]; ++i) items[i] = read(reader);
        }
    });
    return items;
}

}  // namespace

std::string recordOfCells(std::span<const BakedCell> cells, const StageTotals& stages,
                          std::size_t cellsOutOfShieldWork) {
    ByteWriter tally;
    const auto pockets = std::ranges::count_if(cells, [](const BakedCell& cell) { return cell.shape.tookPockets; });
    tally.varint(static_cast<std::uint32_t>(pockets));
    tally.varint(static_cast<std::uint32_t>(cellsOutOfShieldWork));
    for (const BakedCell& cell : cells) writeUse(cell.use, tally);
    for (std::size_t stage = 0; stage < stages.entries.size(); ++stage) {
        if (stages.entries[stage].objectsRemoved == 0) continue;
        tally.u8(static_cast<std::uint8_t>(stage));
        tally.u64(stages.entries[stage].objectsRemoved);
        tally.u64(stages.entries[stage].trianglesRemoved);
    }
    ByteWriter record;
    record.varint(static_cast<std::uint32_t>(cells.size()));
    record.text(tally.bytes);
    ByteWriter items;
    for (const BakedCell& cell : cells) writeCell(cell, items);
    return withItems(record, items);
}

std::size_t cellCountOf(std::string_view record) { return record.empty() ? 0 : WrittenReader(record).varint(); }

void tallyCells(std::string_view record, BakeTotals& totals) {
    WrittenReader reader(record);
    const std::uint32_t cells = readCount(reader);
    totals.cells += cells;
    WrittenReader tally(reader.text());
    totals.cellsWithPockets += tally.varint();
    totals.cellsOutOfShieldWork += tally.varint();
    for (std::uint32_t cell = 0; cell < cells; ++cell) totals.add(readUse(tally));
    while (!tally.rest().empty()) {
        const std::uint8_t stage = tally.u8();
        detail::require(stage < totals.stages.entries.size(), kWrongRecord);
        totals.stages.entries[stage].objectsRemoved += tally.u64();
        totals.stages.entries[stage].trianglesRemoved += tally.u64();
    }
}

std::vector<BakedCell> cellsIn(Records records, std::uint32_t pieceCount) {
    return itemsIn<BakedCell>(records, [&](WrittenReader& reader) { return readCell(reader, pieceCount); });
}

std::string recordOfLinks(std::span<const LinkRow> rows) {
    ByteWriter record;
    record.varint(static_cast<std::uint32_t>(rows.size()));
    record.text("");
    ByteWriter items;
    for (const auto& [cells, layers] : rows) {
        writeRuns(cells, items);
        items.u8(static_cast<std::uint8_t>(layers.size()));
        for (const DoorLayer& layer : layers) {
            items.varint(layer.door);
            items.u64(layer.leadsTo);
            writeRuns(layer.members, items);
        }
    }
    return withItems(record, items);
}

std::vector<LinkRow> linksIn(Records records, std::size_t rowCount, std::uint32_t cellCount) {
    std::vector<LinkRow> rows = itemsIn<LinkRow>(records, [&](WrittenReader& reader) {
        LinkRow row{readRuns(reader, cellCount), std::vector<DoorLayer>(reader.u8())};
        detail::require(row.layers.size() <= format::kMostLayers, kWrongRecord);
        for (DoorLayer& layer : row.layers) layer = {reader.varint(), reader.u64(), readRuns(reader, cellCount), {}};
        return row;
    });
    detail::require(rows.size() == rowCount, kWrongRecord);
    return rows;
}

}  // namespace pvsbake
