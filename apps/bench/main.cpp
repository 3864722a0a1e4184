// Times whole bakes, each in a process of its own, beside other ways of getting a PVS.

#include <fmt/core.h>
#include <unistd.h>

#include "analysis/bench/stress.hpp"
#include "analysis/bench/tables.hpp"
#include "bake/settings.hpp"
#include "cli/command_line.hpp"
#include "cli/console.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake::bench {
namespace {

namespace fs = std::filesystem;

struct Arguments {
    Plan plan;
    std::vector<std::string> paths, cities, buildings;
    std::string vis, visInputs;
    bool noSample = false, stress = false;
};

void addLevelsAt(const fs::path& path, std::vector<Level>& levels) {
    if (!fs::exists(path)) throw Error(fmt::format("there is no file or folder {}", path.string()));
    std::vector<fs::path> scenes;
    if (fs::is_directory(path)) {
        for (const fs::path& file : fs::directory_iterator(path)) {
            if (file.stem().extension() == ".nav") continue;
            if (file.extension() == ".obj" || file.extension() == ".OBJ") scenes.push_back(file);
        }
        if (scenes.empty()) throw Error(fmt::format("the folder {} has no .obj file", path.string()));
        std::ranges::sort(scenes);
    } else {
        scenes.push_back(path);
    }
    for (const fs::path& scene : scenes) {
        Level& level = levels.emplace_back(Level{scene.stem(), fs::absolute(scene), {}});
        const fs::path settings = fs::path(level.scene).replace_extension(".toml");
        if (fs::exists(settings)) level.options = {"--config", settings};
        const fs::path navmesh = fs::path(level.scene).replace_extension(".nav.obj");
        if (fs::exists(navmesh)) level.options.insert(level.options.end(), {"--navmesh", navmesh});
    }
}

std::vector<Level> levelsOf(const Arguments& arguments, const std::string& program, const Scratch& scratch) {
    std::vector<Level> levels;
    for (const std::string& path : arguments.paths) addLevelsAt(path, levels);
    const auto generate = [&](const std::string& kind, const std::string& size, std::vector<std::string> options) {
        const std::string file = scratch.path(fmt::format("{}.obj", levels.size()));
        std::vector<std::string> command{program, "generate", kind, "--size", size, "-o", file};
        if (std::ranges::count(options, "--door") > 0) command.emplace_back("--doors");
        std::ignore = scratch.run(command);
        levels.push_back({kind + ' ' + size, file, std::move(options)});
    };
    std::vector<std::string> cities = arguments.cities;
    if (levels.empty() && cities.empty() && arguments.buildings.empty() && !arguments.stress) {
        generate("building", "16", {});
        generate("terrain", "12", {});
        cities = {"4"};
    }
    for (const std::string& size : cities) generate("city", size, {"--cell-size", "4"});
    for (const std::string& size : arguments.buildings) generate("building", size, {"--door", "door_*"});
    if (arguments.stress) std::ranges::move(writeStressScenes(scratch), std::back_inserter(levels));
    return levels;
}

Plan planOf(const Arguments& arguments) {
    Plan plan = arguments.plan;
    plan.program = fs::read_symlink("/proc/self/exe").replace_filename("pvsbake");
    plan.say = [](const std::string& line) { fmt::print(stderr, "{}\n", line); };
    plan.samples = !arguments.noSample;
    if (arguments.vis.empty() != arguments.visInputs.empty()) throw Error("--vis and --vis-inputs go together");
    if (arguments.vis.empty()) return plan;
    plan.vis = fs::absolute(arguments.vis);
    plan.visInputs = fs::absolute(arguments.visInputs);
    if (!fs::is_regular_file(plan.vis) || access(plan.vis.c_str(), X_OK) != 0) {
        throw Error(fmt::format("--vis {} is not a program", arguments.vis));
    }
    if (!fs::is_directory(plan.visInputs))
        throw Error(fmt::format("--vis-inputs {} is not a folder", arguments.visInputs));
    return plan;
}

int run(const Arguments& arguments) {
    const Plan plan = planOf(arguments);
    const Scratch scratch;
    std::vector<LevelFigures> figures;
    int exitCode = kExitDone;
    for (const Level& level : levelsOf(arguments, plan.program, scratch)) {
        // One bad level does not cost the figures of the rest.
        try {
            figures.push_back(measure(plan, level, scratch));
            if (figures.back().bake.misses > 0) exitCode = std::max(exitCode, kExitCheckFailed);
        } catch (const Error& error) {
            printError(fmt::format("{}: {}", level.name, error.what()));
            exitCode = std::max(exitCode, error.kind() == Error::Kind::badInput ? kExitBadInput : kExitEnvironment);
        }
    }
    if (!plan.vis.empty() && std::ranges::none_of(figures, [](const auto& level) { return level.vis.has_value(); })) {
        printWarning(fmt::format("vis was not run: {} has no NAME.bsp for any of these levels", arguments.visInputs));
    }
    if (!figures.empty()) fmt::print("{}", tablesOf(figures));
    return exitCode;
}

void addRun(Command& program) {
    const auto arguments = std::make_shared<Arguments>();
    Plan& plan = arguments->plan;
    Command command = program.subcommand("run", "Time whole bakes, and print the figures as Markdown tables");
    command.texts("LEVELS", arguments->paths, "OBJ files, or folders of them (default: three generated scenes)");
    command.texts("--city", arguments->cities,
                  "Also bake a generated city this many blocks wide, with 4 m cells (may be repeated)");
    command.texts("--building", arguments->buildings,
                  "Also bake a generated building with doors, this many rooms long (may be repeated)");
    command.flag("--stress", arguments->stress,
                 "Also bake generated halls full of vases, crossing triangles and copies");
    command.choice("--quality", plan.quality, {kQualityNames.begin(), kQualityNames.end()}, "As for bake");
    command.integer("--threads", plan.threads, 1, 512, "Threads for each bake, and for vis");
    command.text("--vis", arguments->vis, "The program vis of ericw-tools, to time beside the bake");
    command.input("--vis-inputs", arguments->visInputs,
                  "The folder with its NAME.bsp and NAME.prt for a level NAME.obj");
    command.flag("--no-sample", arguments->noSample, "Do not give --method sample the same time");
    command.flag("--updates", plan.timesUpdates, "Also move three objects, one at a time, and time bake --update");
    command.flag("--scaling", plan.timesScaling, "Also bake on twice the threads");
    command.flag("--instruction-sets", plan.timesInstructionSets, "Also bake with each that this processor has");
    command.example("pvsbake-bench run levels --vis ericw/vis --vis-inputs levels/peer");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace
}  // namespace pvsbake::bench

int main(int argc, char** argv) { return pvsbake::runCommandLine(argc, argv, pvsbake::bench::addRun); }
