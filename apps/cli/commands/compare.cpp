#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "base/outputs.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "options/scene_options.hpp"
#include "pictures/plots/metric_plot.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {
namespace {

using shield::MetricComparison;
using shield::MetricResult;

struct CompareMetricsOptions {
    SceneOptions scene;
    std::uint64_t samples = 32, candidates = 128, seed = 1;
    std::string svg;
    bool csv = false, json = false;
};

std::vector<shield::NamedMetric> availableMetrics() {
    std::vector<shield::NamedMetric> metrics;
    for (const std::string& name : occluders::metricNames()) {
        try {
            metrics.push_back({name, makeMetric(name, occluders::Precision::exact)});
        } catch (const Error& error) {
            printWarning(fmt::format("{} is left out, because {}", name, error.what()));
        }
    }
    return metrics;
}

void printTable(const MetricComparison& comparison) {
    fmt::print("Means over {} view cells, each ranking {} candidates\n\n", comparison.cells, comparison.candidates);
    fmt::print("{:<11}  {:>9}  {:>11}   % of triangles culled by the top\n", "", "CPU ms", "correlation");
    fmt::print("{:<11}  {:>9}  {:>11} {:>6}\n", "metric", "a cell", "with umbra", fmt::join(comparison.occluders, ""));
    for (const MetricResult& result : comparison.results) {
        fmt::print("{:<11}  {:>9.3f}  {:>11} ", result.metric, 1000 * result.secondsPerCell,
                   result.correlation ? fmt::format("{:.2f}", *result.correlation) : "-");
        for (const double share : result.culled) fmt::print("{:>6.1f}", 100 * share);
        fmt::print("\n");
    }
}

void printCsv(const MetricComparison& comparison) {
    fmt::print("metric,cpu_seconds_per_cell,correlation,culled_top_{}\n",
               fmt::join(comparison.occluders, ",culled_top_"));
    for (const MetricResult& result : comparison.results) {
        fmt::print("{},{:.6g},{},{:.6g}\n", result.metric, result.secondsPerCell,
                   result.correlation ? fmt::format("{:.6g}", *result.correlation) : "", fmt::join(result.culled, ","));
    }
}

void printJson(const MetricComparison& comparison) {
    using Json = nlohmann::json;
    Json metrics = Json::array();
    for (const MetricResult& result : comparison.results) {
        metrics.push_back({{"metric", result.metric},
                           {"cpu_seconds_per_cell", result.secondsPerCell},
                           {"correlation", result.correlation ? Json(*result.correlation) : Json()},
                           {"culled", result.culled}});
    }
    const Json all{{"cells", comparison.cells},
                   {"candidates", comparison.candidates},
                   {"occluders", comparison.occluders},
                   {"metrics", metrics}};
    fmt::print("{}\n", all.dump());
}

int runCompareMetrics(const CompareMetricsOptions& options) {
    if (options.csv && options.json) throw Error("give --csv or --json, not both");
    LoadedScene loaded = options.scene.load(printWarning);
    takeBacksAsDrawn(loaded.scene);
    guardOutputs({{options.svg}}, loaded.inputs);
    const std::vector<Box> cells = shield::sampleViewCells(loaded.scene, options.samples, options.seed);
    if (cells.size() < options.samples)
        printWarning(fmt::format("found only {} view cells that are clear of the scene's triangles", cells.size()));
    const MetricComparison comparison = compareMetrics(loaded.scene, cells, availableMetrics(),
                                                       std::min(options.candidates, loaded.scene.objects.size()));
    if (!options.svg.empty())
        writeOutput(options.svg, plotMetrics(comparison, options.scene.files().front().filename().string()));
    (options.json ? printJson : options.csv ? printCsv : printTable)(comparison);
    return kExitDone;
}

void addCompareMetrics(Command& compare) {
    const auto options = std::make_shared<CompareMetricsOptions>();
    Command command = compare.subcommand("metrics", "Time the occluder metrics, and show what their best picks cull");
    command.example("pvsbake compare metrics city.obj --svg metrics.svg");
    options->scene.declare(command);
    command.integer("--samples", options->samples, 1, 100'000, "View cells to sample");
    command.integer("--candidates", options->candidates, 2, 1'000'000, "Objects that each cell ranks");
    command.integer("--seed", options->seed, 0, std::numeric_limits<std::uint64_t>::max(), "Picks the view cells");
    command.flag("--csv", options->csv, "Print CSV");
    command.flag("--json", options->json, "Print JSON");
    command.output("--svg", options->svg, "Also plot the shares culled in this SVG file");
    command.action([options] { return runCompareMetrics(*options); });
}

}  // namespace

void addCompare(Command& program) {
    Command compare = program.subcommand("compare", "Measure methods against each other");
    addCompareMethods(compare);
    addCompareMetrics(compare);
}

}  // namespace pvsbake
