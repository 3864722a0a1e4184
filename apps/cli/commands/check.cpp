#include <fmt/format.h>

#include "analysis/baked/baked_scene.hpp"
#include "analysis/check/file_checker.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "options/bake_options.hpp"
#include "options/scene_options.hpp"

namespace pvsbake {
namespace {

constexpr std::uint64_t kNoBudget = FileChecker::kNoBudget;

struct CheckArguments {
    std::vector<std::string> files;
    SceneOptions scene;
    BakeOptions bake;
    std::uint64_t maxTriangles = kNoBudget, maxObjects = kNoBudget, maxBytes = kNoBudget, worst = 5;
    std::string junit;
    std::vector<std::string> given;
    bool sameSettings = false, sameBaker = false, whole = false, json = false;
};

int run(const CheckArguments& arguments) {
    requireSceneThenBakedFile("check", arguments.files);
    const std::string& path = arguments.files.back();
    const std::vector<std::string> scene(arguments.files.begin(), arguments.files.end() - 1);
    FileChecker checker(path, arguments.worst);
    LoadedScene loaded = loadScene({scene.begin(), scene.end()}, checker.loadOptions());
    arguments.scene.passOn(loaded.warnings, printWarning);
    if (!arguments.junit.empty()) {
        loaded.inputs.emplace_back(path);
        std::ranges::copy(arguments.bake.settings(checker.loadOptions()).files, std::back_inserter(loaded.inputs));
        guardOutputs({{arguments.junit}}, loaded.inputs);
    }

    checker.checkScene(loaded.scene, fmt::format("{}", fmt::join(scene, ", ")));
    checker.checkSettings(arguments.bake.settings(arguments.scene.options()), arguments.sameSettings, arguments.given);
    checker.checkBaker(arguments.sameBaker);
    checker.checkWhole(arguments.whole);
    checker.checkCells("triangle", &CellCost::triangles, arguments.maxTriangles);
    checker.checkCells("object", &CellCost::objects, arguments.maxObjects);
    checker.checkBytes(arguments.maxBytes);

    if (!arguments.junit.empty()) writeOutput(arguments.junit, junitXml(path, checker.cases()));
    if (arguments.json) {
        fmt::print("{}\n", checker.json());
    } else {
        for (const JunitCase& each : checker.cases()) {
            fmt::print("{:<6}{:<15}{}\n", each.passed ? "ok" : "FAIL", each.name, forTerminal(each.message));
            for (const std::string& line : each.details) fmt::print("      {}\n", line);
        }
    }
    return checker.passed() ? kExitDone : kExitCheckFailed;
}

}  // namespace

void addCheck(Command& program) {
    constexpr std::uint64_t kMostBudget = 1'000'000'000'000'000;
    const auto arguments = std::make_shared<CheckArguments>();
    Command command = program.subcommand("check", "Fail if a baked file is stale or over a budget");
    command.texts("FILES", arguments->files, "The scene's files, then the .pvs file baked from them").required();
    command.integer("--max-triangles", arguments->maxTriangles, 0, kMostBudget,
                    "The most triangles that a cell may see (default: no limit)");
    command.integer("--max-objects", arguments->maxObjects, 0, kMostBudget,
                    "The most objects that a cell may see (default: no limit)");
    command.integer("--max-bytes", arguments->maxBytes, 0, kMostBudget,
                    "The greatest size of the .pvs file, in bytes (default: no limit)");
    command.integer("--worst", arguments->worst, 0, format::kMaxCells, "How many cells to name for each budget passed");
    command.output("--junit", arguments->junit, "Also write the results to this JUnit XML file");
    command.flag("--json", arguments->json, "Print one line of JSON");
    command.flag("--same-baker", arguments->sameBaker, "Also fail if another version of pvsbake baked it");
    command.flag("--whole-bake", arguments->whole, "Also fail if it was updated since its last whole bake");
    command.flag("--same-settings", arguments->sameSettings,
                 "Compare all the options below with the bake's, not only those that are given");
    arguments->bake.declare(command);
    arguments->scene.declareWithoutFiles(command);
    command.example("pvsbake check level.obj level.pvs --max-triangles 200000 --junit check.xml");
    command.action([arguments, command] {
        arguments->given = command.given();
        return run(*arguments);
    });
}

}  // namespace pvsbake
