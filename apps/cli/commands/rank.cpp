#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>
#include <numeric>

#include "analysis/export/umbrae.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "occluders/ranking.hpp"
#include "options/scene_options.hpp"
#include "options/values.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {
namespace {

using occluders::RankedObject;

struct RankOptions {
    SceneOptions scene;
    std::string cell, bounds, dump, metric = occluders::metricNames().front();
    double delta = 0;
    bool csv = false, json = false;
};

Box parseViewCell(const std::string& text) {
    if (std::count(text.begin(), text.end(), ',') == 2) return Box(parsePoint("--cell", text));
    return parseBox("--cell", text);
}

void warnOfOverlaps(const Scene& scene, const Box& cell, const std::vector<RankedObject>& ranking) {
    const auto overlapsCell = [&](const RankedObject& entry) { return entry.piece && overlaps(*entry.piece, cell); };
    const auto first = std::find_if(ranking.begin(), ranking.end(), overlapsCell);
    if (first == ranking.end()) return;
    const auto others = std::count_if(first + 1, ranking.end(), overlapsCell);
    printWarning(fmt::format("an occluder that overlaps the cell scores 0: '{}'{}", scene.objects[first->object].name,
                             others > 0 ? fmt::format(" and {} more", others) : ""));
}

void printRanking(const RankOptions& options, const Scene& scene, const std::vector<RankedObject>& ranking) {
    const auto nameOf = [&](const RankedObject& entry) { return scene.objects[entry.object].name; };
    if (options.json) {
        nlohmann::json list = nlohmann::json::array();
        for (const RankedObject& entry : ranking) list.push_back({{"object", nameOf(entry)}, {"score", entry.score}});
        fmt::print("{}\n", list.dump());
    } else if (options.csv) {
        fmt::print("object,score\n");
        for (const RankedObject& entry : ranking) fmt::print("{},{}\n", forCsv(nameOf(entry)), entry.score);
    } else {
        fmt::print("{:>6}  {:>12}  object\n", "rank", options.metric);
        for (std::size_t i = 0; i < ranking.size(); ++i)
            fmt::print("{:>6}  {:>12.6g}  {}\n", i + 1, ranking[i].score, forTerminal(nameOf(ranking[i])));
    }
}

int runRank(const RankOptions& options) {
    if (options.csv && options.json) throw Error("give --csv or --json, not both");
    occluders::View view;
    view.cell = parseViewCell(options.cell);
    if (!options.bounds.empty()) view.bounds = parseBox("--bounds", options.bounds);
    LoadedScene loaded = options.scene.load(printWarning);
    takeBacksAsDrawn(loaded.scene);
    guardOutputs({{options.dump, signatureOf("rank")}}, loaded.inputs);
    const Scene& scene = loaded.scene;
    if (options.bounds.empty()) view.bounds = boundsOf(scene);
    view.delta = options.delta > 0 ? options.delta : scene.fromMetres(1);
    view.upAxis = scene.upAxis;

    const std::unique_ptr<occluders::Metric> metric = makeMetric(options.metric, occluders::Precision::exact);
    const occluders::Ranker ranker(scene, occluders::Precision::exact);
    std::vector<std::uint32_t> objects(scene.objects.size());
    std::iota(objects.begin(), objects.end(), 0U);
    const std::vector<RankedObject> ranking = ranker.rank(*metric, view, objects);

    warnOfOverlaps(scene, view.cell, ranking);
    if (!options.dump.empty()) writeOutput(options.dump, umbraeAsObj(scene, view, ranking));
    printRanking(options, scene, ranking);
    return kExitDone;
}

}  // namespace

void addRank(Command& program) {
    const auto options = std::make_shared<RankOptions>();
    Command command = program.subcommand("rank", "Rank a scene's objects as occluders for one view cell");
    command.example("pvsbake rank level.obj --cell=0,0.5,0,2,2.2,2 --metric ratio");
    options->scene.declare(command);
    command.text("--cell", options->cell, "The view cell: a box x0,y0,z0,x1,y1,z1 or a point x,y,z").required();
    command.choice("--metric", options->metric, occluders::metricNames(), "How to score an occluder");
    command.text("--bounds", options->bounds, "The box within which an umbra counts (default: the scene's bounds)");
    command.number("--delta", options->delta, 1e-9, 1e9,
                   "Distance between the two planes of ratio and stencil, in the scene's units (default: 1 m)");
    command.flag("--csv", options->csv, "Print CSV");
    command.flag("--json", options->json, "Print JSON");
    command.output("--dump-umbra", options->dump, "Write the umbra of each object that scores to this OBJ file");
    command.action([options] { return runRank(*options); });
}

}  // namespace pvsbake
