#include <fmt/core.h>

#include "base/text.hpp"
#include "geometry/bounds.hpp"
#include "pictures/report_page/sections.hpp"
#include "scene/statements.hpp"

namespace pvsbake::report {
namespace {

/// Each is a piece of HTML.
using Warnings = std::vector<std::string>;

std::string objectHtml(const Survey& survey, std::uint32_t object) {
    return fmt::format("<button data-object=\"{}\">{}</button>", object, forMarkup(survey.file.names[object]));
}

void warnOfTheMethod(const Survey& survey, Warnings& warnings) {
    const std::string_view method = kMethodNames.at(static_cast<std::size_t>(survey.settings.method));
    if ((survey.file.flags & (format::kApproximate | format::kAggressive)) != 0) {
        warnings.push_back(
            fmt::format("<code>--method {}</code> may hide things that can be seen. <code>pvsbake "
                        "verify</code> looks for them; <code>--method sweep</code> hides none.",
                        method));
    }
    if ((survey.file.flags & format::kBackfacesCulled) != 0) {
        warnings.emplace_back(
            "<code>--cull-backfaces</code> dropped what is seen only from behind, so two-sided "
            "materials may vanish.");
    }
    constexpr double kManyCells = 0.02;
    if (const auto& log = survey.subject.log; log && survey.shareOfCells(log->cellsWithPockets) > kManyCells) {
        warnings.push_back(counted(log->cellsWithPockets, "cell") +
                           " took in the insides of small sealed things, and may draw more than is needed.");
    }
    if (const auto& log = survey.subject.log; log && log->graphFallbacks > 0) {
        warnings.push_back("In " + counted(log->graphFallbacks, "place") +
                           " too many triangles crowd together to tell whether sight passes, so it is taken to.");
    }
}

/// The objects that it names become buttons.
std::string adviceHtml(const Survey& survey, const Advice& advice) {
    constexpr std::size_t kMostLinked = 20;
    std::string html;
    for (std::string_view rest = advice.message; !rest.empty();) {
        const auto linked = std::span(advice.objects).first(std::min(advice.objects.size(), kMostLinked));
        const auto named = std::ranges::find_if(
            linked, [&](std::uint32_t object) { return rest.starts_with(excerpt(survey.file.names[object])); });
        const std::size_t length =
            named != linked.end() ? excerpt(survey.file.names[*named]).size() : rest.find('\'', 1);
        html += named != linked.end() ? objectHtml(survey, *named) : forMarkup(rest.substr(0, length));
        rest.remove_prefix(std::min(length, rest.size()));
    }
    return html;
}

void warnOfOpenCells(const Survey& survey, Warnings& warnings) {
    constexpr double kNearlyAll = 0.9;
    const double limit = kNearlyAll * static_cast<double>(survey.scene.triangles.size());
    std::size_t open = 0;
    double floor = 0;
    for (std::size_t cell = 0; cell < survey.totals.trianglesDrawn.size(); ++cell) {
        if (static_cast<double>(survey.totals.trianglesDrawn[cell]) <= limit) continue;
        ++open;
        floor += survey.totals.floorShares[cell];
    }
    if (open == 0) return;
    warnings.push_back(fmt::format(
        "Over 90% of the scene is drawn in {} ({} of the floor), such as <button data-cell=\"{}\">cell {}</button>. "
        "If nobody goes there, <code>--navmesh</code>, <code>--start</code> or <code>--no-floor</code> leaves them "
        "out.",
        counted(open, "cell"), percentText(std::min(floor + 1e-9, 1.0)), survey.worstCells[0], survey.worstCells[0]));
}

void warnOfUnseenObjects(const Survey& survey, Warnings& warnings) {
    constexpr std::size_t kMostNamed = 3;
    std::vector<std::uint32_t> unseen;
    std::uint64_t triangles = 0;
    for (std::uint32_t object = 0; object < survey.file.names.size(); ++object) {
        if (survey.totals.cellsDrawing[object] > 0) continue;
        unseen.push_back(object);
        triangles += survey.file.objectTriangles[object];
    }
    if (unseen.empty()) return;
    std::ranges::stable_sort(unseen, std::greater(),
                             [&](std::uint32_t object) { return survey.file.objectTriangles[object]; });
    std::string named;
    for (std::size_t i = 0; i < std::min(unseen.size(), kMostNamed); ++i)
        named += (i > 0 ? ", " : "") + objectHtml(survey, unseen[i]);
    warnings.push_back(
        fmt::format("No cell draws {} ({}): {}{}. If one should be seen, look for glass that was read as a wall.",
                    counted(unseen.size(), "object"), counted(triangles, "triangle"), named,
                    unseen.size() > kMostNamed ? " and more" : ""));
}

}  // namespace

std::string warningsHtml(const Survey& survey) {
    Warnings warnings;
    warnOfTheMethod(survey, warnings);
    for (const std::string& warning : survey.subject.sceneWarnings) warnings.push_back(forMarkup(warning));
    for (const Advice& advice : survey.subject.advice) warnings.push_back(adviceHtml(survey, advice));
    warnOfOpenCells(survey, warnings);
    warnOfUnseenObjects(survey, warnings);
    if (warnings.empty()) return "<p id=\"warnings\" class=\"none\">No warnings.</p>";
    std::string items;
    for (const std::string& warning : warnings) items += "<li>" + warning + "</li>\n";
    return fmt::format("<details id=\"warnings\" open><summary>{}</summary><ul>\n{}</ul></details>",
                       counted(warnings.size(), "warning"), items);
}

}  // namespace pvsbake::report
