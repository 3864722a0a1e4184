#pragma once

// The bytes of jobs' results. Only the baker that wrote them reads them, so they may change with any version.

#include "bake/cell_baker.hpp"
#include "jobs/rounds.hpp"
#include "update/kept_cells.hpp"

namespace pvsbake {

/// A task's cells, with what each stage removed from them. No time is kept, so that equal tasks give equal bytes.
[[nodiscard]] std::string recordOfCells(std::span<const BakedCell> cells, const StageTotals& stages,
                                        std::size_t cellsOutOfShieldWork);
/// How many cells a record of either round is about. 0 for a job not yet done.
[[nodiscard]] std::size_t cellCountOf(std::string_view record);
/// Adds the cells, what was removed from them and their fallbacks to `totals`.
void tallyCells(std::string_view record, BakeTotals& totals);
/// The cells of all tasks in order, decoded in parallel. Throws Error if a record is wrong.
[[nodiscard]] std::vector<BakedCell> cellsIn(Records records, std::uint32_t pieceCount);

using update::LinkRow;

[[nodiscard]] std::string recordOfLinks(std::span<const LinkRow> rows);
/// Throws Error unless the records hold `rowCount` rows over `cellCount` cells.
[[nodiscard]] std::vector<LinkRow> linksIn(Records records, std::size_t rowCount, std::uint32_t cellCount);

}  // namespace pvsbake
