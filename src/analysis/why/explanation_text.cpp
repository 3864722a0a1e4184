#include "analysis/why/explanation_text.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "geometry/bounds.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

using explain::Explanation;
using explain::Reason;

/// Puts one explanation into words.
class Wording {
public:
    Wording(const WhyQuestion& question, const Explanation& explanation)
        : question_(question), scene_(question.scene), found_(explanation) {}

    [[nodiscard]] std::string text() const {
        const auto object = static_cast<std::uint32_t>(question_.object);
        const std::string head =
            fmt::format("{} (object {}) is {} at {}{}.\n", name(object), object, found_.isDrawn ? "drawn" : "culled",
                        point(question_.eye),
                        found_.cell ? fmt::format(", in cell {}", static_cast<std::uint32_t>(*found_.cell)) : "") +
            pieces();
        switch (found_.reason) {
            case Reason::noCell:
                return head +
                       "The eye is in no cell, so everything is drawn. Cells are at eye height over floors; see\n"
                       "--eye-height, --start and --volume.\n";
            case Reason::alwaysVisible:
                return head + (scene_.objects[object].mayBeAnywhere()
                                   ? "It moves, and may be anywhere, so it is never culled.\n"
                                   : "It matches --always-visible, so it is never culled.\n");
            case Reason::sightLine:
                return head + sightLine(found_.sightLine.value());
            case Reason::openings:
                return head + openings() + blockers();
            case Reason::unproved:
                return head +
                       fmt::format(
                           "None of {} rays from the cell reached it, and no chain of openings leads to it,\n"
                           "but --method {} did not prove it hidden.\n",
                           withCommas(found_.rays), found_.method) +
                       blockers();
            case Reason::openDoor:
                return head +
                       "No ray reached it where it stands when shut, but an open door may have swung into view.\n";
            case Reason::moves:
                return head + "No ray reached it where it stands, but it moves, and may come into view.\n";
            case Reason::otherLevel:
                return head +
                       "No ray reached it, but it is a level of detail. It is drawn if any level of its model may be\n"
                       "seen, past what all the levels of other models have in common.\n" +
                       blockers();
            case Reason::removed:
                break;
        }
        return head + removal() + blockers();
    }

private:
    [[nodiscard]] std::string pieces() const {
        if (found_.pieces == 1 || !found_.isDrawn) return "";
        return fmt::format("Of its {} pieces, {} may be seen, with {}.\n", withCommas(found_.pieces),
                           withCommas(found_.piecesDrawn), counted(found_.trianglesDrawn, "triangle"));
    }
    [[nodiscard]] std::string name(std::uint32_t object) const {
        return fmt::format("'{}'", forTerminal(scene_.objects[object].name));
    }
    [[nodiscard]] std::string names(const std::vector<std::uint32_t>& objects) const {
        std::string list;
        for (const std::uint32_t object : objects) list += (list.empty() ? "" : ", ") + name(object);
        return list;
    }
    [[nodiscard]] static std::string point(const Vec3& at) {
        return fmt::format("{:.12g}", fmt::join(toPoint(at.array() + 0.0), ","));
    }
    [[nodiscard]] std::string length(double units) const {
        const double metres = units * scene_.metresPerUnit;
        if (std::isinf(metres)) return "open";
        return metres < 0.1 ? fmt::format("{:.0f} mm", 1000 * metres) : fmt::format("{:.2f} m", metres);
    }

    [[nodiscard]] std::string sightLine(const explain::SightLine& line) const {
        const bool isFromEye = line.eye == question_.eye;
        std::string text = fmt::format("It can be seen from {}:\n  sight line from {} to {}, {} long\n",
                                       isFromEye ? "that very point" : "another point of the same cell",
                                       point(line.eye), point(line.target), length((line.target - line.eye).norm()));
        if (!line.panes.empty()) text += "  through the see-through " + names(line.panes) + '\n';
        if (found_.isDrawn)
            return text + (isFromEye
                               ? ""
                               : "A cell draws what any point of it sees; a smaller --cell-size may cull it here.\n");
        return text +
               (question_.isConservative
                    ? "That is a miss, and a bug in pvsbake: please report it with this command and the scene.\n"
                    : "That is a miss: --method " + found_.method + " may hide what can be seen; sweep does not.\n");
    }

    [[nodiscard]] std::string openings() const {
        std::string text =
            fmt::format("None of {} rays from the cell reached it, but the bake could not rule out a line",
                        withCommas(found_.rays));
        text += found_.openings.empty() ? ":\nit found only open air between the cell and the object.\n"
                                        : "\nthrough these openings (width x height):\n";
        const double round = std::pow(10.0, std::floor(std::log10(scene_.fromMetres(0.0101))));
        for (std::size_t i = 0; i < found_.openings.size(); ++i) {
            const explain::Opening& opening = found_.openings[i];
            text += fmt::format("  {}. {} x {} at {}{}\n     bounded by {}\n", i + 1, length(opening.width),
                                length(opening.height), point((opening.box.center() / round).array().round() * round),
                                found_.narrowest == i ? "  <- narrowest" : "", names(opening.between));
        }
        return text + (found_.needsWidth
                           ? "It is a near miss: the sweep's beams have width, and reach it where a line would not.\n"
                           : "The bake takes openings as rectangles, and sees past small things between them.\n");
    }

    [[nodiscard]] std::string removal() const {
        if (found_.stage.empty())
            return "No stage removes it when asked again; the file may come from another version of pvsbake.\n";
        const std::string how =
            found_.byLargerCell        ? "it was already hidden from the larger cell that this one was split from"
            : found_.stage == "shield" ? "ShieldTester proved that one surface hides its bounds from the whole cell"
            : found_.method == "sweep" ? "no beam from the cell gets through the openings to it"
                                       : "--method " + found_.method + " found no sight of it from the cell";
        return fmt::format("Stage '{}' removed it: {}.\n", found_.stage, how);
    }

    [[nodiscard]] std::string blockers() const {
        std::string text = found_.blockers.empty() ? "" : "Rays aimed at it were stopped by:\n";
        for (const explain::Blocker& blocker : found_.blockers)
            text += fmt::format("  {:3.0f}%  {}\n", 100 * blocker.share, name(blocker.object));
        return text;
    }

    const WhyQuestion& question_;
    const Scene& scene_;
    const Explanation& found_;
};

}  // namespace

std::string explanationText(const WhyQuestion& question, const Explanation& explanation) {
    return Wording(question, explanation).text();
}

std::string explanationJson(const WhyQuestion& question, const Explanation& explanation) {
    using Json = nlohmann::ordered_json;
    constexpr std::array<std::string_view, 9> kReasons = {"no-cell",   "always-visible", "sight-line",
                                                          "openings",  "unproved",       "removed",
                                                          "open-door", "moves",          "other-level"};
    const std::vector<Object>& objects = question.scene.objects;
    const auto namesOf = [&](const std::vector<std::uint32_t>& some) {
        Json names = Json::array();
        for (const std::uint32_t object : some) names.push_back(objects[object].name);
        return names;
    };
    Json line, openings = Json::array(), blockers = Json::array();
    if (const auto& found = explanation.sightLine)
        line = {{"eye", toPoint(found->eye)}, {"target", toPoint(found->target)}, {"through", namesOf(found->panes)}};
    for (const explain::Opening& opening : explanation.openings) {
        // An infinite span is written as null.
        openings.push_back({{"box", toSixNumbers(toBounds(opening.box))},
                            {"width", opening.width},
                            {"height", opening.height},
                            {"between", namesOf(opening.between)},
                            {"narrowest", explanation.narrowest == openings.size()}});
    }
    for (const explain::Blocker& blocker : explanation.blockers)
        blockers.push_back({{"name", objects[blocker.object].name}, {"share", blocker.share}});
    const Json json{{"object", question.object},
                    {"name", objects[static_cast<std::size_t>(question.object)].name},
                    {"cell", explanation.cell ? Json(*explanation.cell) : Json()},
                    {"drawn", explanation.isDrawn},
                    {"pieces", explanation.pieces},
                    {"pieces_drawn", explanation.piecesDrawn},
                    {"triangles_drawn", explanation.trianglesDrawn},
                    {"reason", kReasons.at(static_cast<std::size_t>(explanation.reason))},
                    {"sight_line", line},
                    {"openings", openings},
                    {"stage", explanation.stage.empty() ? Json() : Json(explanation.stage)},
                    {"blockers", blockers}};
    return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace pvsbake
