#include "driver/bake_summary.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "runtime/contents.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

/// Such as "1 changed (wall), 2 added (urn, ...)".
std::string storyText(const update::EditStory& edit) {
    std::vector<std::string> parts;
    for (const auto& [names, deed] :
         {std::pair(&edit.changed, "changed"), std::pair(&edit.added, "added"), std::pair(&edit.removed, "removed")}) {
        if (names->empty()) continue;
        parts.push_back(fmt::format("{} {} ({}{})", withCommas(names->size()), deed,
                                    forTerminal(excerpt(names->front())), names->size() > 1 ? ", ..." : ""));
    }
    if (edit.renamed > 0) parts.push_back(withCommas(edit.renamed) + " renamed");
    return parts.empty() ? "no object changed" : fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

void BakeSummary::measure(const detail::Contents& file) {
    totals.cells = file.cellBounds.size();
    totals.airCells = totals.cells - file.fineCells;
    totals.objects = file.names.size();
    totals.pieces = file.pieces.size();
    totals.triangles = file.triangles;
    pvsBytes = file.pvsBytes;
    gomBytes = file.gomBytes;
}

std::string BakeSummary::json() const {
    nlohmann::ordered_json stages = nlohmann::ordered_json::array();
    for (std::size_t i = 0; i < kStageNames.size(); ++i) {
        const StageTotals::Entry& stage = totals.stages.entries[i];
        stages.push_back({{"name", kStageNames[i]},
                          {"cpu_seconds", stage.cpuSeconds},
                          {"objects_removed", stage.objectsRemoved},
                          {"triangles_removed", stage.trianglesRemoved}});
    }
    nlohmann::ordered_json fields{
        {"cells", totals.cells},
        {"air_cells", totals.airCells},
        {"cells_resumed", cellsResumed},
        {"up_to_date", upToDate},
        {"objects", totals.objects},
        {"pieces", totals.pieces},
        {"triangles", totals.triangles},
        {"rooms", totals.rooms},
        {"triangles_left_out",
         {{"props", totals.leftOut.props}, {"copies", totals.leftOut.copies}, {"crossing", totals.leftOut.crossing}}},
        {"share_culled", totals.shareCulled()},
        {"triangles_mean", totals.drawn().mean()},
        {"triangles_p95", std::llround(totals.drawn().quantile(0.95))},
        {"calls_mean", totals.meanCalls},
        {"bytes", bytes},
        {"pvs_bytes", pvsBytes},
        {"gom_bytes", gomBytes},
        {"wall_seconds", wallSeconds},
        {"serial", {{"wall_seconds", serialSeconds}, {"cpu_seconds", serialCpuSeconds}}},
        {"stages", stages},
        {"advice", nlohmann::ordered_json::parse(encodeAdvice(totals.advice))},
        {"fallbacks",
         {{"cells_with_pockets", totals.cellsWithPockets},
          {"cells_out_of_shield_work", totals.cellsOutOfShieldWork},
          {"tiles_out_of_planes", totals.graphFallbacks.tilesOutOfPlanes},
          {"openings_undecided", totals.graphFallbacks.openingsUndecided},
          {"joins_unproven", totals.graphFallbacks.joinsUnproven}}}};
    fields["cells_kept"] = totals.update ? totals.update->cellsKept : 0;
    if (totals.update) {
        const update::EditStory& edit = totals.update->edit;
        fields["update"] = {{"earlier_cells", totals.update->earlierCells},
                            {"objects_changed", edit.changed.size()},
                            {"objects_added", edit.added.size()},
                            {"objects_removed", edit.removed.size()},
                            {"objects_renamed", edit.renamed}};
    }
    if (!whyWhole.empty()) fields["update_refused"] = forTerminal(whyWhole);
    if (upToDate) {
        for (const char* unknown : {"rooms", "triangles_left_out", "share_culled", "triangles_mean", "triangles_p95",
                                    "calls_mean", "fallbacks"})
            fields.erase(unknown);
    }
    return fields.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

std::string BakeSummary::text(std::string_view deed) const {
    const auto perCell = [&](std::size_t size) {
        return sizeText(static_cast<double>(size) / static_cast<double>(totals.cells));
    };
    std::string text = fmt::format("{} in {:.1f} s\n", forTerminal(deed), wallSeconds);
    text += fmt::format("  scene   {}{}, {} triangles\n", counted(totals.objects, "object"),
                        totals.pieces > totals.objects ? fmt::format(" in {} pieces", withCommas(totals.pieces)) : "",
                        withCommas(totals.triangles));
    text += fmt::format("  cells   {}{}{}\n", withCommas(totals.cells),
                        totals.airCells > 0 ? fmt::format(" ({} in the air)", withCommas(totals.airCells)) : "",
                        cellsResumed > 0 ? fmt::format(", of which {} resumed", withCommas(cellsResumed)) : "");
    if (totals.update) {
        text += fmt::format("  edit    {}\n  kept    {} of the {} earlier cells\n", storyText(totals.update->edit),
                            withCommas(totals.update->cellsKept), withCommas(totals.update->earlierCells));
    }
    if (const WeightedValues& drawn = totals.drawn(); !drawn.empty()) {
        const auto whole = [](double number) { return withCommas(static_cast<std::uint64_t>(std::llround(number))); };
        text += fmt::format("  culled  {:.1f}% of triangles, in the mean over {}\n", 100 * totals.shareCulled(),
                            totals.drawnByFloor.empty() ? "cells" : "the floor");
        text += fmt::format("  drawn   {} triangles in the mean, {} at the 95th percentile\n", whole(drawn.mean()),
                            whole(drawn.quantile(0.95)));
        if (totals.meanCalls > 0)
            text += fmt::format("  calls   {:.1f} in the mean, with no batching\n", totals.meanCalls);
    }
    text += fmt::format("  size    {} bytes{}{}\n", withCommas(bytes),
                        pvsBytes > 0 ? "; for each cell, PVS " + perCell(pvsBytes) : "",
                        gomBytes > 0 ? " and GOM " + perCell(gomBytes) : "");
    std::string stages;
    for (std::size_t i = 0; i < kStageNames.size(); ++i) {
        const double spent = totals.stages.entries[i].cpuSeconds;
        if (spent > 0) stages += fmt::format("{}{} {:.2f}", stages.empty() ? "" : ", ", kStageNames[i], spent);
    }
    return text + fmt::format("  CPU s   {}\n", stages);
}

}  // namespace pvsbake
