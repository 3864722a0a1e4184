#include "analysis/verify/verify.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/baked/baked_scene.hpp"
#include "analysis/baked/closed_doors.hpp"
#include "analysis/baked/guarantee.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "geometry/bounds.hpp"
#include "jobs/rounds.hpp"
#include "options/values.hpp"

namespace pvsbake {
namespace {

constexpr std::uint64_t kEveryCell = ~std::uint64_t{0};
constexpr std::size_t kMostWitnesses = 1000;
/// In the order of Miss::Test.
constexpr std::array<std::string_view, 3> kTestKeys = {"pvs", "gom", "cell-to-cell"},
                                          kTestNames = {"PVS", "GOM", "cell-to-cell table"};

struct VerifyArguments {
    std::vector<std::string> closed;
    std::vector<std::string> files;
    VerifySettings settings;
    std::uint64_t cell = kEveryCell, threads = 0;
    std::string line;
    bool json = false;
};

std::string replayOf(const VerifyArguments& arguments, const BakedLevel& level, const Miss& miss) {
    std::string command = "pvsbake verify";
    for (const std::string& file : arguments.files) command += ' ' + forShell(file);
    for (const DoorId door : miss.shutDoors) command += " --closed " + forShell(std::string(level.doorName(door)));
    return command +
           fmt::format(" --line={},{}", fmt::join(toPoint(miss.eye), ","), fmt::join(toPoint(miss.end()), ","));
}

void printVerdictJson(const VerifyArguments& arguments, const BakedLevel& level, const Verdict& verdict,
                      std::span<const Miss> shown) {
    using Json = nlohmann::ordered_json;
    Json witnesses = Json::array();
    for (const Miss& miss : shown) {
        witnesses.push_back({{"cell", miss.cell},
                             {"test", kTestKeys.at(static_cast<std::size_t>(miss.test))},
                             {"object", miss.object ? Json(*miss.object) : Json()},
                             {"name", miss.object ? Json(level.objectName(*miss.object)) : Json()},
                             {"far_cell", miss.farCell ? Json(*miss.farCell) : Json()},
                             {"eye", toPoint(miss.eye)},
                             {"along", toPoint(miss.along)},
                             {"distance", miss.distance},
                             {"replay", replayOf(arguments, level, miss)}});
    }
    const Json json{{"misses", verdict.misses.size()},
                    {"witnesses", witnesses},
                    {"cells", verdict.cells},
                    {"rays", verdict.rays},
                    {"over_rays", verdict.overRays},
                    {"guarantee", guaranteeOf(detail::Contents::of(level).flags).name},
                    {"cells_unchecked", verdict.cellsUnchecked},
                    {"passed", verdict.misses.empty() && verdict.checkedEnough()}};
    fmt::print("{}\n", json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

void printVerdictText(const VerifyArguments& arguments, const BakedLevel& level, const Verdict& verdict,
                      std::span<const Miss> shown) {
    for (const Miss& miss : shown) {
        const std::string what = miss.object ? fmt::format("object {} '{}'", static_cast<std::uint32_t>(*miss.object),
                                                           forTerminal(level.objectName(*miss.object)))
                                 : miss.farCell ? fmt::format("cell {}", static_cast<std::uint32_t>(*miss.farCell))
                                                : "open space";
        fmt::print("miss: the {} of cell {} hides {}\n  eye {} along {} for {:.6g}\n  replay: {}\n",
                   kTestNames.at(static_cast<std::size_t>(miss.test)), static_cast<std::uint32_t>(miss.cell), what,
                   fmt::join(toPoint(miss.eye), ","), fmt::join(toPoint(miss.along), ","), miss.distance,
                   forTerminal(replayOf(arguments, level, miss)));
    }
    if (shown.size() < verdict.misses.size())
        fmt::print("and {} more\n", withCommas(verdict.misses.size() - shown.size()));
    fmt::print("{} {} in {} rays from {} of {} cells\n", withCommas(verdict.misses.size()),
               verdict.misses.size() == 1 ? "miss" : "misses", withCommas(verdict.rays), withCommas(verdict.cells),
               withCommas(level.cellCount()));
    if (arguments.line.empty() && verdict.rays > 0)
        fmt::print("The PVS holds {:.2f} times the triangles that rays reached\n", verdict.overRays);
    const Guarantee guarantee = guaranteeOf(detail::Contents::of(level).flags);
    if (!verdict.misses.empty() && !guarantee.caveat.empty()) {
        fmt::print("Misses are expected, since this file is {}: {}.\nBake with --method sweep to have none.\n",
                   guarantee.name, guarantee.caveat);
    }
}

Verdict verifyGivenLine(const BakedScene& baked, const VerifySettings& settings, const std::string& line) {
    const std::vector<double> ends = parseNumbers("--line", line, "x0,y0,z0,x1,y1,z1");
    const Vec3 eye(ends[0], ends[1], ends[2]), aim(ends[3], ends[4], ends[5]);
    if (eye == aim) throw Error("--line needs two different points: the eye, then what it looks at");
    return verifyLine(baked.scene(), baked.level(), settings, eye, aim);
}

std::string shortfallOf(const VerifyArguments& arguments, const Verdict& verdict) {
    if (!arguments.line.empty())
        return "the eye is in no cell, or within half the gap of a surface, so nothing was checked";
    const std::string_view cause = "an eye must be half the bake's --gap from every surface, and in no earlier cell";
    if (verdict.cells == 0) return fmt::format("no eye found room, so nothing was checked; {}", cause);
    return fmt::format("no eye found room in {} cells, so too few were checked; {}", withCommas(verdict.cellsUnchecked),
                       cause);
}

int run(const VerifyArguments& arguments) {
    if (!arguments.line.empty() && arguments.cell != kEveryCell) throw Error("give --line or --cell, not both");
    BakedScene baked("verify", arguments.files);
    if (!arguments.closed.empty()) baked.shutDoors(doorsMatching(baked.contents(), arguments.closed, printWarning));
    const detail::Contents& file = baked.contents();
    VerifySettings settings = arguments.settings;
    settings.gap = file.gap;
    settings.triesDoors = arguments.closed.empty();
    settings.backfacesCulled = (file.flags & format::kBackfacesCulled) != 0;
    if (arguments.cell != kEveryCell) {
        if (arguments.cell >= file.cellBounds.size()) {
            throw Error(fmt::format("there is no cell {}; the file has {}, numbered from 0", arguments.cell,
                                    withCommas(file.cellBounds.size())));
        }
        settings.onlyCell = CellId{static_cast<std::uint32_t>(arguments.cell)};
    }
    Verdict verdict;
    withThreads(static_cast<unsigned>(arguments.threads), [&] {
        verdict = arguments.line.empty() ? verify(baked.scene(), baked.level(), settings)
                                         : verifyGivenLine(baked, settings, arguments.line);
    });
    if (!verdict.checkedEnough()) printWarning(shortfallOf(arguments, verdict));
    if (!verdict.misses.empty() && file.version < format::kVersion)
        printWarning(
            "the file is from an earlier pvsbake, which let more hide, such as the backs of OBJ faces; bake it again");
    const auto shown = std::span(verdict.misses).first(std::min(verdict.misses.size(), kMostWitnesses));
    (arguments.json ? printVerdictJson : printVerdictText)(arguments, baked.level(), verdict, shown);
    return verdict.misses.empty() && verdict.checkedEnough() ? kExitDone : kExitCheckFailed;
}

}  // namespace

void addVerify(Command& program) {
    const auto arguments = std::make_shared<VerifyArguments>();
    Command command =
        program.subcommand("verify", "Cast rays from every cell, and report whatever the file hides from them");
    declareSceneAndBakedFile(command, arguments->files);
    command.integer("--rays", arguments->settings.rays, 1, 1'000'000'000,
                    "Rays for each cell (default: by the level's size)");
    command.integer("--seed", arguments->settings.seed, 0, ~std::uint64_t{0}, "Another seed casts other rays");
    command.integer("--cell", arguments->cell, 0, format::kMaxCells, "Check only this cell");
    command.text("--line", arguments->line,
                 "Check only this sight line, x0,y0,z0,x1,y1,z1: the eye, then a point that it looks at");
    command.integer("--threads", arguments->threads, 0, 1024, "0 uses every core; the result is the same");
    command.flag("--json", arguments->json, "Print one line of JSON");
    command.texts("--closed", arguments->closed,
                  "Check only with these doors shut (default: all open, all shut and two random states)");
    command.example("pvsbake verify level.obj level.pvs");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
