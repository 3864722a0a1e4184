#include "bake/cell_to_cell.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <numeric>

namespace pvsbake {
namespace {

/// The cells as the sweep's targets: each is a facet, facing every way, of each room that it has part of.
std::vector<std::vector<Facet>> cellsByRoom(const RoomGraph& graph, std::span<const BakedCell> cells) {
    std::vector<std::vector<Facet>> targets(graph.rooms.size());
    for (std::uint32_t cell = 0; cell < cells.size(); ++cell) {
        const CellShape& shape = cells[cell].shape;
        for (const RoomId room : shape.rooms) {
            const double gap = graph.tolerance.gap;
            const Box part = grown(shape.box, gap).intersection(grown(graph.tiles[graph[room].tile].box, gap));
            targets[indexOf(room)].push_back({toFloatBox(part), {}, 0, 0, cell});
        }
    }
    return targets;
}

/// Each row is conservative alone, and sight goes both ways, so a pair stays only if both rows have it.
void keepMutual(std::vector<PackedRow>& rows) {
    std::vector<PackedRow> columns(rows.size());
    for (std::uint32_t row = 0; row < rows.size(); ++row) {
        for (const std::uint32_t column : rows[row].members()) columns[column].append(row);
    }
    tbb::parallel_for(std::size_t{0}, rows.size(), [&](std::size_t i) {
        std::vector<std::uint32_t> mutual;
        std::ranges::set_intersection(rows[i].members(), columns[i].members(), std::back_inserter(mutual));
        rows[i] = PackedRow(mutual);
    });
}

}  // namespace

std::vector<PackedRow> findVisibleCells(const BakeContext& context, std::span<const BakedCell> cells,
                                        const BakeListener& listener) {
    std::vector<Box> boxes;
    for (const BakedCell& cell : cells) boxes.push_back(cell.shape.reach(context.graph.tolerance));
    const shield::Targets shieldTargets(boxes);
    const std::vector<std::vector<Facet>> sweepTargets = cellsByRoom(context.graph, cells);

    const auto* const sweep = dynamic_cast<const SweepMethod*>(context.method);

    struct Tools {
        std::optional<Sweeper> sweeper;
        std::optional<ShieldStage::Worker> shield;
    };
    tbb::enumerable_thread_specific<Tools> threadTools;
    std::vector<PackedRow> rows(cells.size());
    tbb::parallel_for(std::size_t{0}, cells.size(), [&](std::size_t i) {
        Tools& tools = threadTools.local();
        std::vector<std::uint8_t> seen(cells.size(), sweep != nullptr ? 0 : 1);
        if (sweep != nullptr) {
            if (!tools.sweeper) tools.sweeper.emplace(*sweep);
            tools.sweeper->sweep({{cells[i].shape.box, cells[i].shape.rooms, seen}, sweepTargets});
        }
        std::vector<std::uint32_t> visible;
        for (std::uint32_t cell = 0; cell < cells.size(); ++cell) {
            if (seen[cell] != 0) visible.push_back(cell);
        }
        if (context.shield != nullptr) {
            if (!tools.shield) tools.shield.emplace(*context.shield);
            context.shield->trimBoxes(*tools.shield, boxes[i], cells[i].visible.members(), shieldTargets, visible);
        }
        rows[i] = PackedRow(visible);
        if (listener.advance) listener.advance(1 / static_cast<double>(cells.size()));
    });
    keepMutual(rows);
    return rows;
}

}  // namespace pvsbake
