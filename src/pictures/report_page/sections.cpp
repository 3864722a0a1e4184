#include "pictures/report_page/sections.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "geometry/bounds.hpp"
#include "scene/statements.hpp"

namespace pvsbake::report {
namespace {

std::string figureHtml(std::string_view id, std::string_view label, std::string_view value, std::string_view note) {
    return fmt::format("<div id=\"{}\"><dt>{}</dt><dd><b>{}</b>{}</dd></div>\n", id, label, value, note);
}

std::string barHtml(double share) {
    return fmt::format("<td class=\"bar\"><span><i style=\"width:{:.1f}%\"></i></span></td>",
                       100 * std::clamp(share, 0.0, 1.0));
}

std::string storedSizeText(std::size_t bytes) {
    const auto size = static_cast<double>(bytes);
    return size < 1e6 ? fmt::format("{:.1f} kB", size / 1e3) : fmt::format("{:.1f} MB", size / 1e6);
}

std::string durationText(double seconds) {
    return seconds < 600 ? fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 1)
                         : fmt::format("{:.0f} min", seconds / 60);
}

double cpuSecondsOf(const BakeLog& log) {
    double seconds = 0;
    for (const BakeLog::Stage& stage : log.stages) seconds += stage.cpuSeconds;
    return seconds;
}

}  // namespace

std::string percentText(double share) {
    if (share > 0 && share < 0.0005) return "&lt;0.1%";
    return share < 1 && share > 0.9995 ? "&gt;99.9%" : fmt::format("{:.1f}%", 100 * share);
}

std::string figuresHtml(const Survey& survey) {
    const detail::Contents& file = survey.file;
    const auto all = static_cast<double>(survey.scene.triangles.size());
    const std::uint64_t worst = survey.worstCells.empty() ? 0 : survey.totals.trianglesDrawn[survey.worstCells[0]];
    const std::optional<BakeLog>& log = survey.subject.log;
    const std::size_t air = file.cellBounds.size() - file.fineCells;
    double calls = 0;
    for (std::size_t cell = 0; cell < file.fineCells; ++cell)
        calls += survey.totals.floorShares[cell] * static_cast<double>(survey.totals.calls[cell]);
    return figureHtml("culled", "Culled", percentText(1 - survey.meanTriangles / all),
                      "of triangles, mean over the floor") +
           figureHtml(
               "mean", "A player draws", withCommas(static_cast<std::uint64_t>(std::llround(survey.meanTriangles))),
               fmt::format("of {}, in {:.0f} calls", counted(survey.scene.triangles.size(), "triangle"), calls)) +
           figureHtml("p95", "95th percentile", withCommas(static_cast<std::uint64_t>(survey.drawn.quantile(0.95))),
                      "a twentieth of the floor draws more") +
           figureHtml("worst", "The worst draws", withCommas(worst),
                      percentText(static_cast<double>(worst) / all) + " of the scene") +
           figureHtml("cells", "View cells", withCommas(file.cellBounds.size()),
                      "for " + counted(file.names.size(), "object") +
                          (air > 0 ? fmt::format("; {} in the air, not shown", withCommas(air)) : "")) +
           figureHtml("size", "File", storedSizeText(survey.subject.bytes),
                      fmt::format("PVS {}, {}", storedSizeText(file.pvsBytes),
                                  file.occlusionMaps ? "GOM " + storedSizeText(file.gomBytes) : "no GOM")) +
           (log ? figureHtml("time", "Baked in", durationText(log->wallSeconds),
                             durationText(cpuSecondsOf(*log)) + " of processor time")
                : "");
}

std::string worstCellsHtml(const Survey& survey) {
    const std::vector<std::uint64_t>& triangles = survey.totals.trianglesDrawn;
    const int decimals = std::max(0, static_cast<int>(-std::lround(std::log10(survey.step))));
    std::string rows;
    for (const std::uint32_t cell : survey.worstCells) {
        const Vec3 eye = survey.eyes[cell].value_or(toBox(survey.file.cellBounds[cell]).center());
        rows += fmt::format(
            "<tr data-cell=\"{0}\"><td><button>{0}</button></td><td class=\"faint\">{1:.{4}f}, {2:.{4}f}, "
            "{3:.{4}f}</td>"
            "<td class=\"number\">{5}</td><td class=\"number\">{6}</td>{7}</tr>\n",
            cell, eye.x(), eye.y(), eye.z(), decimals, withCommas(survey.totals.objectsDrawn[cell]),
            withCommas(triangles[cell]),
            barHtml(static_cast<double>(triangles[cell]) / static_cast<double>(survey.scene.triangles.size())));
    }
    return rows;
}

std::string mostSeenHtml(const Survey& survey) {
    std::string rows;
    for (const std::uint32_t object : survey.mostSeen) {
        const double share = std::min(std::round(1e9 * survey.totals.floorDrawing[object]) / 1e9, 1.0);
        rows += fmt::format(
            "<tr data-object=\"{0}\"><td class=\"name\"><button title=\"{1}\">{1}</button></td><td "
            "class=\"number\">{2}</td>"
            "<td class=\"number\">{3}</td>{4}</tr>\n",
            object, forMarkup(survey.file.names[object]), withCommas(survey.file.objectTriangles[object]),
            percentText(share), barHtml(share));
    }
    return rows;
}

std::string stagesHtml(const Survey& survey) {
    const std::optional<BakeLog>& log = survey.subject.log;
    if (!log) {
        return "<p>A baked file holds no times. To see them here, bake with <code>--report bake.json</code>, and give "
               "<code>--bake-report bake.json</code> to <code>pvsbake report</code>.</p>";
    }
    // The log counts cells alike, so it only says how the stages share what is culled.
    const double culled = 1 - survey.meanTriangles / static_cast<double>(survey.scene.triangles.size());
    double allRemoved = 0;
    for (const BakeLog::Stage& stage : log->stages) allRemoved += stage.trianglesRemoved;
    std::string rows;
    for (const BakeLog::Stage& stage : log->stages) {
        if (stage.cpuSeconds <= 0) continue;
        const double removed = culled * stage.trianglesRemoved / std::max(allRemoved, 1.0);
        rows += fmt::format("<tr><td>{}</td><td class=\"number\">{}</td><td class=\"number\">{}</td>{}</tr>\n",
                            forMarkup(stage.name), removed > 0 ? percentText(removed) : "",
                            durationText(stage.cpuSeconds), barHtml(stage.cpuSeconds / cpuSecondsOf(*log)));
    }
    if (rows.empty()) return "<p>That bake found the file up to date, so its report holds no times.</p>";
    return "<table><thead><tr><th>Stage</th><th class=\"number\">Triangles culled</th><th class=\"number\">Processor "
           "time</th>"
           "<th></th></tr></thead><tbody>\n" +
           rows + "</tbody></table>";
}

std::string settingsHtml(const Survey& survey) {
    nlohmann::ordered_json settings = nlohmann::ordered_json::parse(survey.file.settings);
    const nlohmann::ordered_json scene = settings["scene"];
    settings.erase("scene");
    settings.update(scene);
    std::string items;
    for (const auto& [name, value] : settings.items()) {
        if (value.empty()) continue;
        items += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>\n", forMarkup(name),
                             forMarkup(value.is_string() ? value.get<std::string>() : value.dump()));
    }
    return items;
}

std::string thinningHtml(const Survey& survey, const PlanData& plan, const CellDetails& details) {
    std::vector<std::string> cuts;
    const std::size_t cells = survey.file.fineCells;
    if (details.cells.size() < cells) {
        cuts.push_back(
            fmt::format("Only {} of {} cells have their objects and occlusion map here: the worst, and an even "
                        "spread of the rest.",
                        withCommas(details.cells.size()), withCommas(cells)));
    }
    if (details.mapsAreCoarse)
        cuts.push_back(
            fmt::format("Occlusion maps are shown at {0} × {0} texels a face.", 1 << CellDetails::kCoarseMapLevel));
    if (plan.outlines.empty())
        cuts.emplace_back("Cells are drawn as their boxes, without what is walled off from them.");
    if (plan.shapesKept < plan.shapesInAll) {
        cuts.push_back(fmt::format("The plan draws the largest {} of {} pieces of floor and wall.",
                                   withCommas(plan.shapesKept), withCommas(plan.shapesInAll)));
    }
    if (cuts.empty()) return "";
    return fmt::format(
        "<p id=\"thinned\"><b>Thinned to keep this page small.</b> {} Every cell's counts are exact.</p>",
        fmt::join(cuts, " "));
}

}  // namespace pvsbake::report
