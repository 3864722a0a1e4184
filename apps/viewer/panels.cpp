#include "viewer/panels.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace pvsbake::viewer {
namespace {

constexpr std::array<const char*, kCullingNames.size()> kCullingTitles{"None", "Frustum", "Frustum + PVS",
                                                                       "Frustum + GOM", "Frustum + PVS + GOM"};
constexpr double kTextSize = 15, kRowHeight = 19, kMargin = 10, kGutter = 14;

std::string shareOf(std::uint64_t part, std::uint64_t whole) {
    const double percent = 100 * static_cast<double>(part) / static_cast<double>(std::max<std::uint64_t>(whole, 1));
    return fmt::format("{} of {} ({:.1f}%)", withCommas(part), withCommas(whole), percent);
}

/// Keeps the end of a long name, which is where names tend to differ, and whole characters of it.
std::string shortName(std::string_view name) {
    constexpr std::size_t kMostBytes = 32;
    if (name.size() <= kMostBytes) return forTerminal(name);
    name.remove_prefix(name.size() - kMostBytes);
    while (!name.empty() && (static_cast<unsigned char>(name[0]) & 0xC0U) == 0x80U) name.remove_prefix(1);
    return "..." + forTerminal(name);
}

}  // namespace

std::vector<Row> countRows(const Session& session, double frameSeconds) {
    const Switches& switches = session.switches();
    const BakedLevel& level = session.level();
    const std::optional<CellId> cell = session.standpoint().cell;
    const Vec3& eye = session.pilot().pose().eye;
    std::vector<Row> rows{
        {"Culling", kCullingTitles[static_cast<std::size_t>(switches.culling)]},
        {"Objects", shareOf(session.drawn().objects.size(), session.everything().objects.size())},
        {"Triangles", shareOf(session.drawn().pieceTriangles, session.everything().triangles)},
        {"Frame", fmt::format("{:.1f} ms, culling {:.3f} ms", 1e3 * frameSeconds, 1e3 * session.cullSeconds())},
        {switches.flying ? "Flying at" : "Walking at",
         fmt::format("{:.2f}, {:.2f}, {:.2f}", eye.x(), eye.y(), eye.z())},
        cell ? Row{"Cell", std::to_string(static_cast<std::uint32_t>(*cell))}
             : Row{"Cell", "None, so nothing counts as hidden", Row::Tone::warning}};
    if (switches.frozen) rows.push_back({"Frozen", "Culled for the yellow camera", Row::Tone::warning});
    if (!level.hasOcclusionMaps() && switches.culling >= Culling::gom)
        rows.push_back({"GOM", "This file has none", Row::Tone::warning});
    if (!level.isConservative()) rows.push_back({"Method", "May hide what can be seen", Row::Tone::warning});
    const Frustum inView = session.standpoint().lens.frustumAt(session.pilot().pose(), session.scene().upAxis);
    for (std::size_t i = 0; i < session.occluders().size(); ++i) {
        const ObjectId object = session.occluders()[i];
        const char* aside = inView.touches(level.objectBounds(object)) ? "" : " (out of view)";
        rows.push_back(
            {fmt::format("Occluder {}", i + 1), shortName(level.objectName(object)) + aside, Row::Tone::occluder});
    }
    if (switches.occluders && session.occluders().empty()) rows.push_back({"Occluders", "None here"});
    return rows;
}

std::vector<Row> keyRows(const Session& session) {
    const Switches& switches = session.switches();
    const auto toneOf = [](bool isOn) { return isOn ? Row::Tone::on : Row::Tone::plain; };
    std::vector<Row> rows;
    for (std::size_t i = 0; i < kCullingTitles.size(); ++i) {
        rows.push_back({std::to_string(i + 1), i == 0 ? "No culling" : kCullingTitles[i],
                        toneOf(static_cast<std::size_t>(switches.culling) == i)});
    }
    if (session.level().doorCount() > 0) rows.push_back({"T", "Open or shut the door ahead", toneOf(false)});
    rows.push_back({"F", "Freeze the culling", toneOf(switches.frozen)});
    if (switches.frozen) rows.push_back({"G", "Ghosts of the culled", toneOf(switches.ghosts)});
    rows.insert(rows.end(), {{"C", "Cells", toneOf(switches.cells)},
                             {"O", "Top occluders", toneOf(switches.occluders)},
                             {"V", "Fly", toneOf(switches.flying)},
                             {"R", switches.frozen ? "Back to the frozen eye" : "Back to the start"},
                             {"WASD", "Move; Shift to hurry"}});
    if (switches.flying) rows.push_back({"Q E", "Down, up"});
    rows.insert(rows.end(), {{"Drag", "Look"}, {"P", "Print this place"}, {"H", "Hide the panels"}, {"Esc", "Quit"}});
    return rows;
}

picture::Canvas paintPanel(std::span<const Row> rows, double leastWidth, double scale) {
    using picture::Colour;
    constexpr Colour kLabel{160, 170, 188};
    constexpr std::array<Colour, 4> kTones{picture::kWhite, {120, 230, 140}, kStandpointColour, {255, 140, 175}};
    double leftWidth = 0, rightWidth = 0;
    for (const Row& row : rows) {
        leftWidth = std::max(leftWidth, picture::textWidth(row.left, kTextSize));
        rightWidth = std::max(rightWidth, picture::textWidth(row.right, kTextSize));
    }
    const double width = std::max(leastWidth, leftWidth + kGutter + rightWidth + 2 * kMargin);
    const double height = kRowHeight * static_cast<double>(rows.size()) + kMargin;
    picture::Canvas canvas(static_cast<int>(scale * width), static_cast<int>(scale * height), picture::kInk);
    double y = (kMargin + kRowHeight) / 2;
    for (const Row& row : rows) {
        const Colour colour = kTones[static_cast<std::size_t>(row.tone)];
        canvas.text(scale * Vec2(kMargin, y), row.left, scale * kTextSize,
                    row.tone == Row::Tone::plain ? kLabel : colour);
        canvas.text(scale * Vec2(kMargin + leftWidth + kGutter, y), row.right, scale * kTextSize, colour);
        y += kRowHeight;
    }
    return canvas;
}

picture::Canvas paintBadge(std::size_t number, double scale) {
    const int side = static_cast<int>(scale * (kRowHeight + 2));
    picture::Canvas canvas(side, side, picture::kInk);
    canvas.text(Vec2::Constant(side / 2.0), std::to_string(number), scale * kTextSize, picture::kWhite,
                picture::Align::centre);
    return canvas;
}

}  // namespace pvsbake::viewer
