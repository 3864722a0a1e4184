#include "bake/assemble.hpp"

#include <utility>

#include "bake/cell_advice.hpp"
#include "bake/cell_links.hpp"
#include "bake/records.hpp"

namespace pvsbake {
namespace {

std::string frameListOf(const std::vector<std::string>& frames) {
    ByteWriter list;
    list.frameList(frames);
    return std::move(list.bytes);
}

/// A cell in the form that the file takes, whether it was baked or kept.
struct FinishedCell {
    StoredCell shape;
    PackedRow visible;
    std::string map, doorLayers;
    CellUse use;
};

CellUse useOfKept(const update::KeptCell& cell, const update::EarlierBake& earlier) {
    const bool isAir = cell.number >= earlier.file.fineCells;
    return {isAir, earlier.floorAreas[cell.number], cell.triangles, !isAir && cell.number >= earlier.firstFloating};
}

/// For each cell of the records, and then each kept one, its number in the file.
std::vector<std::uint32_t> numbersOfCells(const Findings& findings) {
    std::vector<std::uint32_t> baked, kept;
    std::uint32_t next = 0;
    const auto passKept = [&](std::uint32_t place) {
        while (kept.size() < findings.update->kept.size() && findings.update->kept[kept.size()].number < place)
            kept.push_back(next++);
    };
    for (Job job = 0; job < findings.cells.size(); ++job) {
        if (findings.update) passKept(findings.update->places[job]);
        for (std::size_t left = cellCountOf(findings.cells[job]); left > 0; --left) baked.push_back(next++);
    }
    if (findings.update) passKept(update::kGone);
    baked.insert(baked.end(), kept.begin(), kept.end());
    return baked;
}

/// In the order of the file.
std::vector<FinishedCell> finishCells(Findings& findings, std::span<const std::uint32_t> numbers) {
    const FileHead& head = findings.head;
    std::vector<FinishedCell> cells(numbers.size());
    auto number = numbers.begin();
    for (BakedCell& cell : cellsIn(std::move(findings.cells), head.pieceCount)) {
        cells[*number++] = {storedCell(std::exchange(cell.shape, {}), head.origin, head.tolerance),
                            std::move(cell.visible), std::move(cell.map), std::move(cell.doorLayers), cell.use};
    }
    if (!findings.update) return cells;
    for (update::KeptCell& cell : findings.update->kept) {
        cells[*number++] = {std::move(cell.shape), std::move(cell.visible), std::move(cell.map),
                            std::move(cell.doorLayers), useOfKept(cell, findings.update->earlier)};
    }
    return cells;
}

/// In the order of the file.
std::vector<LinkRow> finishLinks(Findings& findings, std::span<const std::uint32_t> numbers, const FileCells& cells) {
    const std::size_t baked = numbers.size() - (findings.update ? findings.update->kept.size() : 0);
    std::vector<LinkRow> rows = linksIn(std::move(findings.links), baked, static_cast<std::uint32_t>(numbers.size()));
    if (!findings.update) return rows;
    std::vector<Box> fresh;
    for (const std::uint32_t cell : numbers.first(baked)) fresh.push_back(cells.shapes[cell].box);
    const UpdatePlan& plan = *findings.update;
    std::ranges::move(keptLinksOf(plan.earlier, plan.changes, plan.kept, fresh), std::back_inserter(rows));

    std::vector<LinkRow> links(rows.size());
    const auto renumber = [&](PackedRow& row) { row = PackedRow(update::renumbered(row.members(), numbers)); };
    for (std::size_t i = 0; i < rows.size(); ++i) {
        LinkRow& row = links[numbers[i]] = std::move(rows[i]);
        renumber(row.cells);
        for (DoorLayer& layer : row.layers) renumber(layer.members);
    }
    return links;
}

void addLinks(const FileHead& head, std::vector<LinkRow> links, FileCells& cells) {
    constexpr int kZstdLevel = 3;
    for (LinkRow& row : links) cells.visibleCells.push_back(std::move(row.cells));
    makeLinksMutual(cells.visibleCells, (head.flags & format::kOneSidedFaces) == 0);
    if (head.doors.empty()) return;
    Packer packer(kZstdLevel);
    std::vector<std::string> frames;
    for (std::size_t cell = 0; cell < links.size(); ++cell)
        frames.push_back(packer.pack(encodeLayers(links[cell].layers, cells.visibleCells[cell].members())));
    cells.cellLayers = frameListOf(frames);
}

/// Over the floor, or where there is none, over the fine cells.
double meanCallsOf(const detail::PieceTable& pieces, const FileCells& cells) {
    std::vector<std::uint64_t> callsBefore{0};
    for (const std::uint32_t calls : pieces.calls) callsBefore.push_back(callsBefore.back() + calls);
    const bool hasFloor = std::ranges::any_of(cells.floorAreas, [](float area) { return area > 0; });
    WeightedValues byCell;
    for (std::size_t cell = 0; cell < cells.floorAreas.size(); ++cell) {
        std::uint64_t calls = 0;
        std::size_t counted = 0;
        cells.visiblePieces[cell].forEachRun([&](std::uint32_t first, std::uint32_t end) {
            const std::size_t from = std::max(counted, static_cast<std::size_t>(pieces.owners[first]));
            counted = static_cast<std::size_t>(pieces.owners[end - 1]) + 1;
            calls += callsBefore[counted] - callsBefore[from];
        });
        byCell.add(static_cast<double>(calls), hasFloor ? cells.floorAreas[cell] : 1);
    }
    return byCell.empty() ? 0 : byCell.mean();
}

}  // namespace

BakeTotals totalsOf(const Findings& findings) {
    BakeTotals totals;
    totals.objects = findings.head.objectCount;
    totals.pieces = findings.head.pieceCount;
    totals.triangles = findings.head.triangleCount;
    totals.rooms = findings.head.roomCount;
    totals.leftOut = findings.head.leftOut;
    totals.graphFallbacks = findings.head.fallbacks;
    totals.advice = findings.head.advice;
    for (const std::string& record : findings.cells) {
        if (!record.empty()) tallyCells(record, totals);
    }
    if (!findings.update) return totals;
    const UpdatePlan& plan = *findings.update;
    for (const update::KeptCell& cell : plan.kept) totals.add(useOfKept(cell, plan.earlier));
    totals.cells += plan.kept.size();
    totals.update = {plan.changes.story, plan.kept.size(), plan.earlier.cellCount()};
    return totals;
}

std::string assembleFile(Findings findings, BakeTotals& totals) {
    FileCells cells;
    std::vector<std::string> layers;
    const std::vector<std::uint32_t> numbers = numbersOfCells(findings);
    for (FinishedCell& cell : finishCells(findings, numbers)) {
        cells.shapes.push_back(std::move(cell.shape));
        cells.visiblePieces.push_back(std::move(cell.visible));
        cells.maps.push_back(std::move(cell.map));
        if (!findings.head.doors.empty()) layers.push_back(std::move(cell.doorLayers));
        if (!cell.use.isAir) cells.floorAreas.push_back(cell.use.floorArea);
        if (!cell.use.isAir && !cell.use.isInVolume) ++cells.firstFloating;
    }
    totals.meanCalls = meanCallsOf(findings.head.pieceTable(), cells);
    cells.objectLayers = frameListOf(std::exchange(layers, {}));
    for (const Advice& advice : adviceOnCells(findings.head, cells)) {
        // An update that changes nothing has it from the earlier file.
        if (std::ranges::count(findings.head.advice, advice.message, &Advice::message) > 0) continue;
        findings.head.advice.push_back(advice);
        totals.advice.push_back(advice);
    }
    if (findings.head.linksCells) addLinks(findings.head, finishLinks(findings, numbers, cells), cells);
    return encodeFile(findings.head, std::move(cells));
}

}  // namespace pvsbake
