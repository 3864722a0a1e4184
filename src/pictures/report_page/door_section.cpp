#include <fmt/core.h>

#include <numeric>

#include "base/text.hpp"
#include "file/door_savings.hpp"
#include "pictures/report_page/sections.hpp"

namespace pvsbake::report {

std::string doorsHtml(const Survey& survey) {
    constexpr std::size_t kMostRows = 2000;
    const detail::Contents& file = survey.file;
    if (file.doors.empty()) return "";
    CellReader reader(file);
    const std::vector<DoorSaving> savings = savingsOfDoors(
        file.doors, file.pieces, file.objectLayers, [&](std::uint32_t cell) { return reader.pieces(cell); },
        survey.totals.floorShares, file.pieces.triangles);
    std::vector<std::size_t> order(savings.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::size_t door) { return savings[door].amongOpen + savings[door].amongShut; });
    std::string rows;
    for (const std::size_t door : std::span(order).first(std::min(order.size(), kMostRows))) {
        const auto& [name, objects] = file.doors[door];
        rows += fmt::format(
            "<tr><td><button data-object=\"{}\">{}</button></td><td class=\"number\">{:.1f}</td><td "
            "class=\"number\">{:.1f}</td></tr>\n",
            objects.empty() ? 0 : static_cast<std::uint32_t>(objects[0]), forMarkup(name), savings[door].amongOpen,
            savings[door].amongShut);
    }
    return fmt::format(
        "<section class=\"card\" id=\"doors\"><h2>What each door saves</h2>\n"
        "<p class=\"faint\">Triangles that shutting it culls, in the mean over the whole floor. All else on this page "
        "is "
        "for every door open.{}</p>\n<div style=\"max-height:24em;overflow-y:auto\"><table><thead><tr><th>Door</th>"
        "<th class=\"number\">The others open</th><th class=\"number\">The others shut</th></tr></thead><tbody>\n{}"
        "</tbody></table></div></section>\n",
        order.size() > kMostRows ? fmt::format(" These are the best {}.", withCommas(kMostRows)) : "", rows);
}

}  // namespace pvsbake::report
