#include "bake/parts.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <map>

#include "bake/assemble.hpp"
#include "bake/bake_identity.hpp"
#include "base/cpu_clock.hpp"
#include "base/files.hpp"
#include "file/baker_version.hpp"
#include "scene/load_scene.hpp"

// A part is the magic bytes, the identity, the head, the shard, the two rounds and a checksum. The baker's version
// comes first in the identity; whatever follows it, but for the checksum, may change with that version.

namespace pvsbake {
namespace {

void writeHead(const FileHead& head, ByteWriter& writer) {
    const auto& [plan, origin, tolerance, flags, objectCount, pieceCount, triangles, rooms, names, objects, kept,
                 navmesh, nodes, surfaces, moving, levels, doors, editNotes, depths, mapLevel, links, cullsByDoors,
                 leftOut, fallbacks, advice, pieces] = head;
    writeIdentity(plan, writer);
    for (const double coordinate : origin) writer.f64(coordinate);
    writer.f64(tolerance.gap);
    writer.u32(flags);
    writer.u32(objectCount);
    writer.u32(pieceCount);
    writer.u64(triangles);
    writer.u64(rooms);
    for (const std::uint64_t count : {leftOut.props, leftOut.copies, leftOut.crossing, fallbacks.tilesOutOfPlanes,
                                      fallbacks.openingsUndecided, fallbacks.joinsUnproven})
        writer.u64(count);
    writer.text(names);
    writer.text(objects);
    writer.text(kept);
    writer.text(navmesh);
    writer.text(nodes);
    writer.text(surfaces);
    writer.text(moving);
    writer.text(levels);
    writer.text(encodeAdvice(advice));
    writer.text(pieces);
    writer.text(doors);
    writer.text(editNotes);
    writer.u8(links ? 1 : 0);
    writer.u8(cullsByDoors ? 1 : 0);
    writer.u8(depths ? 1 : 0);
    if (!depths) return;
    writer.u8(mapLevel);
    for (const float depth : *depths) writer.f32(depth);
}

FileHead readHead(WrittenReader& reader) {
    FileHead head;
    head.plan = readIdentity(reader);
    for (double& coordinate : head.origin) coordinate = reader.f64();
    head.tolerance.gap = reader.f64();
    head.flags = reader.u32();
    head.objectCount = reader.u32();
    head.pieceCount = reader.u32();
    detail::require(head.tolerance.gap > 0 && head.objectCount <= format::kMaxObjects, "its head is wrong");
    head.triangleCount = reader.u64();
    head.roomCount = reader.u64();
    head.leftOut = {reader.u64(), reader.u64(), reader.u64()};
    head.fallbacks = {reader.u64(), reader.u64(), reader.u64()};
    head.names = reader.text();
    head.objects = reader.text();
    head.alwaysVisible = reader.text();
    head.navmesh = reader.text();
    head.nodes = reader.text();
    head.surfaces = reader.text();
    head.moving = reader.text();
    head.levels = reader.text();
    head.advice = decodeAdvice(reader.text(), head.objectCount);
    head.pieces = reader.text();
    detail::require(head.pieceTable().size() == head.pieceCount, "its head is wrong");
    head.doors = reader.text();
    head.editNotes = reader.text();
    head.linksCells = reader.u8() != 0;
    head.cullsByDoors = reader.u8() != 0;
    if (reader.u8() == 0) return head;
    head.mapLevel = reader.u8();
    for (float& depth : head.depths.emplace()) depth = reader.f32();
    return head;
}

Records readShare(WrittenReader& reader, Shard shard) {
    const std::uint32_t jobs = reader.u32();
    detail::require(jobs <= format::kMaxCells, "a count is past the format's limit");
    Records records(jobs);
    for (Job job = 0; job < jobs; ++job) {
        if (shard.has(job)) records[job] = reader.text();
    }
    return records;
}

struct Part {
    Shard shard;
    Findings findings;
};

Part decodePart(std::string_view file) {
    if (file.starts_with(format::kMagic))
        throw Error("this is a whole .pvs file, not a part; make parts with `pvsbake bake --shard I/N`");
    if (!isPart(file))
        throw Error("this is not a part, or its start is damaged; make parts with `pvsbake bake --shard I/N`");
    const std::string_view body = file.substr(0, file.size() - format::kChecksumBytes);
    detail::require(WrittenReader(file.substr(body.size())).u64() == XXH3_64bits(body.data(), body.size()),
                    "it is cut short, or its checksum is wrong");
    WrittenReader reader(body);
    reader.take(kPartMagic.size());
    if (const std::string_view baker = WrittenReader(reader).text(); baker != bakerVersion()) {
        throw Error(
            fmt::format("this part is from another version of pvsbake ({}, not {}); bake and merge with the same",
                        baker, bakerVersion()));
    }
    Part part{{}, {readHead(reader), {}, {}}};
    part.shard = {reader.u32(), reader.u32()};
    detail::require(part.shard.index < part.shard.count && part.shard.count <= Shard::kMostCount, "its shard is wrong");
    part.findings.cells = readShare(reader, part.shard);
    part.findings.links = readShare(reader, part.shard);
    return part;
}

/// Gathers parts, and refuses those that do not belong.
class PartGatherer {
public:
    void add(const std::filesystem::path& path) {
        const std::string bytes = readFile(path, beginsAsBaked);
        Part part;
        try {
            part = decodePart(bytes);
        } catch (const Error& error) {
            throw Error(fmt::format("{}: {}", path.string(), error.what()));
        }
        const Shard shard = part.shard;
        if (paths_.empty()) {
            first_ = path.string();
            count_ = shard.count;
            all_ = std::move(part.findings);
        } else {
            checkBelongs(path.string(), part);
            moveShare(part.findings.cells, shard, all_.cells);
            moveShare(part.findings.links, shard, all_.links);
        }
        paths_[shard.index] = path.string();
    }

    Findings finish() {
        constexpr std::size_t kMostNamed = 20;
        std::vector<std::string> missing;
        for (std::uint32_t index = 0; index < count_ && missing.size() < kMostNamed; ++index) {
            if (!paths_.contains(index)) missing.push_back(fmt::format("{}/{}", index, count_));
        }
        if (missing.empty()) return std::move(all_);
        const std::size_t total = count_ - paths_.size();
        throw Error(fmt::format(
            "{} {}{} {} missing from the bake that {} is part of; bake what is missing with --shard, and merge all {}",
            total == 1 ? "shard" : "shards", fmt::join(missing, ", "),
            total > missing.size() ? fmt::format(" and {} more", total - missing.size()) : "",
            total == 1 ? "is" : "are", first_, count_));
    }

private:
    void checkBelongs(const std::string& path, const Part& part) const {
        std::string difference = differenceOf(part.findings.head.plan, all_.head.plan);
        if (difference.empty() && part.shard.count != count_)
            difference = fmt::format("a bake in {} shards, not {}", part.shard.count, count_);
        if (difference.empty() &&
            (part.findings.cells.size() != all_.cells.size() || part.findings.links.size() != all_.links.size())) {
            difference = "a machine that splits cells differently";
        }
        if (!difference.empty()) {
            throw Error(fmt::format("{} does not match {}: it is from {}; bake every shard with the same command", path,
                                    first_, difference));
        }
        if (const auto other = paths_.find(part.shard.index); other != paths_.end()) {
            throw Error(fmt::format("shard {}/{} is given twice, as {} and as {}; give each part once",
                                    part.shard.index, count_, other->second, path));
        }
    }

    static void moveShare(Records& from, Shard shard, Records& to) {
        for (Job job = 0; job < from.size(); ++job) {
            if (shard.has(job)) to[job] = std::move(from[job]);
        }
    }

    std::map<std::uint32_t, std::string> paths_;
    std::string first_;
    std::uint32_t count_ = 0;
    Findings all_;
};

Findings gather(const std::vector<std::filesystem::path>& parts) {
    PartGatherer gatherer;
    for (const std::filesystem::path& path : parts) gatherer.add(path);
    return gatherer.finish();
}

}  // namespace

std::string encodePart(const Findings& findings, Shard shard) {
    ByteWriter part;
    part.bytes = kPartMagic;
    writeHead(findings.head, part);
    part.u32(shard.index);
    part.u32(shard.count);
    for (const Records* records : {&findings.cells, &findings.links}) {
        part.u32(static_cast<std::uint32_t>(records->size()));
        for (Job job = 0; job < records->size(); ++job) {
            if (shard.has(job)) part.text((*records)[job]);
        }
    }
    part.u64(XXH3_64bits(part.bytes.data(), part.bytes.size()));
    return std::move(part.bytes);
}

bool beginsAsBaked(std::string_view file) { return isPart(file) || file.starts_with(format::kMagic); }

bool isPart(std::string_view file) { return file.starts_with(kPartMagic); }

PartLabel labelOfPart(std::string_view file) {
    const Part part = decodePart(file);
    return {part.findings.head.plan, part.shard, totalsOf(part.findings)};
}

Findings partsToLink(const std::vector<std::filesystem::path>& parts, const Scene& scene, BakeSettings settings) {
    Findings findings = gather(parts);
    const PlanIdentity& found = findings.head.plan;
    settings.cellToCell = findings.head.linksCells;
    const std::string difference = differenceOf(found, {identityOf(hashScene(scene), settings), found.tasks});
    if (!difference.empty()) {
        throw Error(fmt::format("{} is from {}; bake the parts with the same command, but for --cell-to-cell",
                                parts[0].string(), difference));
    }
    return findings;
}

BakeResult mergeParts(const std::vector<std::filesystem::path>& parts, unsigned threads) {
    StageTotals spent;
    Findings findings = timed(spent[Stage::load].cpuSeconds, [&] { return gather(parts); });
    BakeResult result;
    result.totals = totalsOf(findings);
    if (result.totals.cells == 0) {
        throw Error(
            "no part has a cell: the scene has no walkable floor with open air over it at eye height; check "
            "--up, --metres-per-unit and --max-slope, or give --volume or --cells");
    }
    withThreads(threads, [&] {
        const Stopwatch stopwatch(spent[Stage::write].cpuSeconds, processCpuSeconds);
        result.file = assembleFile(std::move(findings), result.totals);
    });
    result.totals.stages.add(spent);
    return result;
}

}  // namespace pvsbake
