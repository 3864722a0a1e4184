#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/compare/method_comparison.hpp"
#include "bake/methods.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "options/bake_options.hpp"
#include "options/scene_options.hpp"
#include "pictures/plots/method_plot.hpp"

namespace pvsbake {
namespace {

struct CompareMethodsArguments {
    SceneOptions scene;
    BakeOptions bake;
    std::vector<std::string> methods;
    std::uint64_t rays = BakeSettings().rays;
    VerifySettings check;
    std::string svg;
    bool csv = false, json = false, quiet = false;
};

std::vector<BakeSettings> bakesAskedFor(const CompareMethodsArguments& arguments) {
    std::vector<std::string> names = arguments.methods;
    if (names.empty()) names.assign(kMethodNames.begin(), kMethodNames.end());
    const BakeSettings shared = arguments.bake.settings(arguments.scene.options());
    std::vector<BakeSettings> bakes;
    for (const std::string& name : names) {
        const auto* const known = std::ranges::find(kMethodNames, name);
        if (known == kMethodNames.end())
            throw Error(fmt::format("there is no method '{}'; choose among {}", name, fmt::join(kMethodNames, ", ")));
        if (std::ranges::count(names, name) > 1) throw Error(fmt::format("--method {} is given twice", name));
        BakeSettings& settings = bakes.emplace_back(shared);
        settings.method = static_cast<Method>(known - kMethodNames.begin());
        settings.airReach = 0;  // Only the sweep would pay for them.
        settings.occlusionMaps = traitsOf(settings.method).mapLevel.has_value();
        if (settings.method == Method::sample) settings.rays = arguments.rays;
    }
    if (arguments.rays != shared.rays && std::ranges::count(names, "sample") == 0)
        throw Error("--rays is the budget of --method sample, which is not compared; --verify-rays sets the check's");
    return bakes;
}

void printMethodTable(const MethodComparison& comparison) {
    fmt::print("{} objects, {} triangles. Kept is the mean over {} eyes.\n\n", withCommas(comparison.objects),
               withCommas(comparison.triangles), withCommas(comparison.eyes));
    const auto line = [](const auto&... fields) {
        fmt::print("{:<8} {:<12} {:>7} {:>8} {:>11} {:>10} {:>7} {:>11} {:>11}\n", fields...);
    };
    line("method", "guarantee", "cells", "CPU s", "bytes", "kept", "share", "PVS misses", "GOM misses");
    for (const MethodRow& row : comparison.rows) {
        line(row.method, row.guarantee.name, withCommas(row.cells), fmt::format("{:.2f}", row.cpuSeconds),
             withCommas(row.bytes), withCommas(static_cast<std::uint64_t>(std::llround(row.trianglesKept))),
             fmt::format("{:.1f}%", 100 * comparison.shareKept(row)), withCommas(row.pvsMisses),
             row.gomBytes > 0 ? withCommas(row.gomMisses) : "-");
    }
}

nlohmann::ordered_json fieldsOf(const MethodComparison& comparison, const MethodRow& row) {
    return {{"method", row.method},
            {"guarantee", row.guarantee.name},
            {"cells", row.cells},
            {"cpu_seconds", row.cpuSeconds},
            {"bytes", row.bytes},
            {"pvs_bytes", row.pvsBytes},
            {"gom_bytes", row.gomBytes},
            {"triangles_kept", row.trianglesKept},
            {"share_kept", comparison.shareKept(row)},
            {"misses", row.pvsMisses + row.gomMisses},
            {"pvs_misses", row.pvsMisses},
            {"gom_misses", row.gomMisses},
            {"verify_rays", row.rays}};
}

void printMethodCsv(const MethodComparison& comparison) {
    for (const MethodRow& row : comparison.rows) {
        std::vector<std::string> names, values;
        const nlohmann::ordered_json fields = fieldsOf(comparison, row);
        for (const auto& [name, value] : fields.items()) {
            names.push_back(name);
            values.push_back(value.is_string()         ? value.get<std::string>()
                             : value.is_number_float() ? fmt::format("{:.6g}", value.get<double>())
                                                       : value.dump());
        }
        if (&row == comparison.rows.data()) fmt::print("{}\n", fmt::join(names, ","));
        fmt::print("{}\n", fmt::join(values, ","));
    }
}

void printMethodJson(const MethodComparison& comparison) {
    nlohmann::ordered_json all{
        {"objects", comparison.objects}, {"triangles", comparison.triangles}, {"eyes", comparison.eyes}};
    for (const MethodRow& row : comparison.rows) all["methods"].push_back(fieldsOf(comparison, row));
    fmt::print("{}\n", all.dump());
}

int runCompareMethods(const CompareMethodsArguments& arguments) {
    if (arguments.csv && arguments.json) throw Error("give --csv or --json, not both");
    const std::vector<BakeSettings> bakes = bakesAskedFor(arguments);
    LoadedScene loaded = arguments.scene.load(printWarning, Detail::visibility, wrongUnitFor(bakes.front()));
    std::ranges::copy(bakes.front().files, std::back_inserter(loaded.inputs));
    guardOutputs({{arguments.svg}}, loaded.inputs);

    Progress progress(arguments.quiet);
    const MethodComparison comparison = compareMethods(loaded.scene, bakes, arguments.check, progress.listener());
    progress.clear();
    (arguments.json ? printMethodJson : arguments.csv ? printMethodCsv : printMethodTable)(comparison);
    if (!arguments.svg.empty())
        writeOutput(arguments.svg, plotMethods(comparison, arguments.scene.files().front().filename().string()));

    int exitCode = kExitDone;
    for (const MethodRow& row : comparison.rows) {
        if (row.pvsMisses + row.gomMisses == 0 || !row.guarantee.caveat.empty()) continue;
        printError(
            fmt::format("{0} hid something that can be seen, which is a bug; bake with --method {0} and run "
                        "verify for the rays",
                        row.method));
        exitCode = kExitCheckFailed;
    }
    return exitCode;
}

}  // namespace

void addCompareMethods(Command& compare) {
    const auto arguments = std::make_shared<CompareMethodsArguments>();
    Command command =
        compare.subcommand("methods", "Bake with each method, and show its time, size, culling and misses");
    command.example("pvsbake compare methods city.obj --cell-size 8 --svg methods.svg");
    command.texts("--method", arguments->methods,
                  fmt::format("Compare only this one of {} (may be repeated)", fmt::join(kMethodNames, ", ")));
    arguments->bake.declareShared(command);
    arguments->scene.declare(command);
    command.integer("--rays", arguments->rays, 1, BakeOptions::kMostRays, "Rays for each cell of the sample method");
    command.integer("--verify-rays", arguments->check.rays, 1, BakeOptions::kMostRays,
                    "Rays for each cell in the search for misses (default: by the level's size)");
    command.integer("--seed", arguments->check.seed, 0, ~std::uint64_t{0},
                    "Picks the eyes, and the rays of that search");
    command.flag("--quiet", arguments->quiet, "Show no progress");
    command.flag("--csv", arguments->csv, "Print CSV");
    command.flag("--json", arguments->json, "Print JSON");
    command.output("--svg", arguments->svg, "Also plot the table in this SVG file");
    command.action([arguments] { return runCompareMethods(*arguments); });
}

}  // namespace pvsbake
