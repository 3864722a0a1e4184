#include "bake/bake.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "bake_options.hpp"
#include "base/cpu_clock.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "command_line.hpp"
#include "console.hpp"
#include "depfile.hpp"
#include "progress.hpp"
#include "runtime/contents.hpp"
#include "scene_options.hpp"
#include "visibility/sweep/sweep.hpp"

namespace pvsbake {
namespace {

struct BakeArguments {
    SceneOptions scene;
    BakeOptions bake;
    std::string output, report, depfile;
    std::uint64_t threads = 0;
    bool quiet = false;
};

/// Throws Error unless all outputs can be written without harm to `inputs` or to each other.
void checkOutputs(const BakeArguments& arguments, std::vector<std::filesystem::path> inputs) {
    if (!arguments.bake.cellsFile().empty()) inputs.emplace_back(arguments.bake.cellsFile());
    const auto check = [&](const std::string& output) {
        for (const std::filesystem::path& input : inputs) requireDistinct(output, input);
        requireWritable(output);
        inputs.emplace_back(output);
    };
    check(arguments.output);
    if (!arguments.report.empty()) check(arguments.report);
    if (!arguments.depfile.empty()) check(arguments.depfile);
}

std::string reportJson(const BakeResult& result, const detail::Contents& file, double seconds) {
    const BakeReport& report = result.report;
    nlohmann::ordered_json stages = nlohmann::ordered_json::array();
    for (std::size_t i = 0; i < kStageNames.size(); ++i) {
        const StageTotals::Entry& stage = report.stages.entries[i];
        stages.push_back({{"name", kStageNames[i]},
                          {"cpu_seconds", stage.cpuSeconds},
                          {"objects_removed", stage.objectsRemoved},
                          {"triangles_removed", stage.trianglesRemoved}});
    }
    const nlohmann::ordered_json json{
        {"cells", report.cells},
        {"cells_resumed", 0},
        {"objects", report.objects},
        {"triangles", report.triangles},
        {"rooms", report.rooms},
        {"share_culled", report.shareCulled()},
        {"bytes", result.file.size()},
        {"pvs_bytes", file.pvsBytes},
        {"gom_bytes", file.gomBytes},
        {"wall_seconds", seconds},
        {"stages", stages},
        {"fallbacks",
         {{"cells_with_pockets", report.cellsWithPockets}, {"cells_out_of_shield_work", report.cellsOutOfShieldWork}}}};
    return json.dump(2) + '\n';
}

void printSummary(const std::string& output, const BakeResult& result, const detail::Contents& file, double seconds) {
    const BakeReport& report = result.report;
    const auto perCell = [&](std::size_t bytes) {
        return sizeText(static_cast<double>(bytes) / static_cast<double>(report.cells));
    };
    fmt::print("Baked {} in {:.1f} s\n", forTerminal(output), seconds);
    fmt::print("  scene   {} objects, {} triangles\n", withCommas(report.objects), withCommas(report.triangles));
    fmt::print("  cells   {}\n", withCommas(report.cells));
    fmt::print("  culled  {:.1f}% of triangles, in the mean over cells\n", 100 * report.shareCulled());
    fmt::print("  size    {} bytes; for each cell, PVS {}{}\n", withCommas(result.file.size()), perCell(file.pvsBytes),
               file.occlusionMaps ? " and GOM " + perCell(file.gomBytes) : "");
    std::string stages;
    for (std::size_t i = 0; i < kStageNames.size(); ++i) {
        const double spent = report.stages.entries[i].cpuSeconds;
        if (spent > 0) stages += fmt::format("{}{} {:.2f}", stages.empty() ? "" : ", ", kStageNames[i], spent);
    }
    fmt::print("  CPU s   {}\n", stages);
}

int run(const BakeArguments& arguments) {
    const double start = wallSeconds();
    if (const char* name = std::getenv("PVSBAKE_SIMD"); name != nullptr && *name != '\0') useInstructionSet(name);
    const BakeSettings settings = arguments.bake.settings(arguments.scene.options());
    checkOutputs(arguments, arguments.scene.files());
    StageTotals outside;
    LoadedScene loaded =
        timed(outside[Stage::load].cpuSeconds, processCpuSeconds, [&] { return arguments.scene.load(); });
    checkOutputs(arguments, loaded.inputs);
    if (!arguments.bake.cellsFile().empty()) loaded.inputs.emplace_back(arguments.bake.cellsFile());
    if (!arguments.depfile.empty()) replaceFile(arguments.depfile, depfileText(arguments.output, loaded.inputs));

    Progress progress(arguments.quiet);
    const BakeListener listener{[&](std::string_view task) { progress.begin(task); },
                                [&](double share) { progress.advance(share); },
                                [&](const std::string& message) {
                                    progress.clear();
                                    printWarning(message);
                                }};
    BakeResult result = bake(std::move(loaded.scene), settings, static_cast<unsigned>(arguments.threads), listener);
    // Reading it back proves that it opens before it replaces one that did.
    const detail::Contents file = timed(outside[Stage::write].cpuSeconds, processCpuSeconds, [&] {
        detail::Contents opened(std::as_bytes(std::span(result.file)));
        replaceFile(arguments.output, result.file);
        return opened;
    });
    progress.clear();

    result.report.stages.add(outside);
    const double seconds = wallSeconds() - start;
    if (!arguments.report.empty()) replaceFile(arguments.report, reportJson(result, file, seconds));
    if (!arguments.quiet) printSummary(arguments.output, result, file, seconds);
    return kExitDone;
}

}  // namespace

void addBake(Command& program) {
    const auto arguments = std::make_shared<BakeArguments>();
    Command command = program.subcommand("bake", "Work out what can be seen from where, and write it to a .pvs file");
    command.text("-o,--output", arguments->output, "The file to write").required();
    arguments->bake.declare(command);
    arguments->scene.declare(command);
    command.integer("--threads", arguments->threads, 0, 1024, "0 uses every core; the result is the same");
    command.text("--report", arguments->report, "Also write the summary to this JSON file");
    command.text("--depfile", arguments->depfile, "Also list the files that were read, for Make or Ninja");
    command.flag("--quiet", arguments->quiet, "Print only warnings and errors");
    command.example("pvsbake bake level.obj -o level.pvs");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
