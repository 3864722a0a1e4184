#include "analysis/baked/cell_costs.hpp"

#include "analysis/baked/cell_reader.hpp"

namespace pvsbake {

std::vector<CellCost> costsOfCells(const BakedLevel& level) {
    const detail::Contents& file = detail::Contents::of(level);
    const TableTotals totals = CellReader(file).totals();
    std::vector<CellCost> costs(file.fineCells);
    for (std::uint32_t cell = 0; cell < costs.size(); ++cell) {
        CellCost& cost =
            costs[cell] = {CellId{cell}, totals.objectsDrawn[cell], totals.trianglesDrawn[cell], totals.calls[cell]};
        cost.bytes = file.visiblePieces[cell / format::kRowsPerBlock].size() / format::kRowsPerBlock;
        if (file.occlusionMaps) cost.bytes += (*file.occlusionMaps)[cell].size();
    }
    return costs;
}

}  // namespace pvsbake
