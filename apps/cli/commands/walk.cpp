#include <fmt/core.h>

#include "analysis/walk/generate_path.hpp"
#include "analysis/walk/tables.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/lens_options.hpp"
#include "options/values.hpp"
#include "pictures/plots/walk_plot.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

constexpr std::uint64_t kWalkFrames = 700;

struct WalkArguments {
    std::vector<std::string> files;
    std::string path, at, savedPath, svg;
    LensOptions lens{"960,540"};
    std::uint64_t frames = kWalkFrames, seed = 1;
    bool csv = false, json = false;
};

std::vector<walk::Pose> pathToWalk(const WalkArguments& arguments, const BakedScene& baked) {
    if (!arguments.path.empty()) return walk::readPath(arguments.path, baked.scene().upAxis);
    const walk::Walker walker(baked.scene());
    const std::optional<walk::Stance> start = arguments.at.empty()
                                                  ? chooseStart(walker, baked.level(), arguments.seed)
                                                  : walker.standUnder(parsePoint("--at", arguments.at), baked.level());
    if (start) return generatePath(walker, baked.level(), *start, arguments.frames);
    throw Error(arguments.at.empty() ? "no cell has a floor under it to walk on; give a path with --path"
                                     : fmt::format("--at {} is not in a cell above a floor", arguments.at));
}

void warnOfWalk(std::span<const walk::Frame> frames, const BakedLevel& level) {
    const auto outside =
        std::count_if(frames.begin(), frames.end(), [](const walk::Frame& frame) { return !frame.cell; });
    if (outside > 0) {
        printWarning(fmt::format("the eye is in no cell in {}, where only the frustum culls",
                                 counted(static_cast<std::uint64_t>(outside), "frame")));
    }
    if (!level.hasOcclusionMaps()) printWarning("the file has no occlusion maps, so the GOM culls nothing");
    const auto misses = [](const walk::Frame& frame) { return !frame.missed.empty(); };
    const auto first = std::find_if(frames.begin(), frames.end(), misses);
    if (first == frames.end()) return;
    printWarning(fmt::format("something culled covers a pixel in {}, first '{}' in frame {}; {}",
                             counted(static_cast<std::uint64_t>(std::count_if(first, frames.end(), misses)), "frame"),
                             level.objectName(ObjectId{first->missed.front()}), first - frames.begin(),
                             level.isConservative()
                                 ? "a crack narrower than the gap can do that, and `pvsbake verify` tells them apart"
                                 : "the file was baked by a method that is not conservative"));
}

int run(const WalkArguments& arguments) {
    if (arguments.csv && arguments.json) throw Error("give --csv or --json, not both");
    if (!arguments.path.empty() && (!arguments.at.empty() || arguments.frames != kWalkFrames || arguments.seed != 1))
        throw Error("--at, --frames and --seed shape a generated path, so they do not go with --path");
    const walk::Lens lens = arguments.lens.lens();
    const BakedScene baked("walk", arguments.files);
    guardOutputs({{arguments.svg}, {arguments.savedPath}}, baked.inputs(arguments.path));

    const std::vector<walk::Pose> path = pathToWalk(arguments, baked);
    const std::vector<walk::Frame> frames = measure(baked, path, lens);
    if (!arguments.savedPath.empty()) {
        std::string text;
        for (const walk::Pose& pose : path) text += lineOf(pose);
        writeOutput(arguments.savedPath, text);
    }
    if (!arguments.svg.empty()) {
        const std::string name = std::filesystem::path(arguments.files.front()).filename().string();
        writeOutput(arguments.svg, asSvg(frames, baked.level(), name));
    }
    fmt::print("{}", arguments.json ? asJson(frames, baked.level()) : arguments.csv ? asCsv(frames) : asTable(frames));
    warnOfWalk(frames, baked.level());
    return kExitDone;
}

}  // namespace

void addWalk(Command& program) {
    const auto arguments = std::make_shared<WalkArguments>();
    Command command = program.subcommand("walk", "Count what each kind of culling leaves along a camera path");
    declareSceneAndBakedFile(command, arguments->files);
    command.input("--path", arguments->path, "A file of frames, one 'x y z [dx dy dz]' a line (default: generate one)");
    command.text("--at", arguments->at, "Where a generated path starts, as x,y,z");
    command.integer("--frames", arguments->frames, 1, 1'000'000, "Frames in a generated path, 25 cm apart");
    command.integer("--seed", arguments->seed, 0, ~std::uint64_t{0}, "Another seed starts the path elsewhere");
    command.output("--save-path", arguments->savedPath, "Write the path to this file, for --path and for view");
    arguments->lens.declare(command, "The width and height of the item buffer that finds what is truly seen");
    command.flag("--csv", arguments->csv, "Print CSV");
    command.flag("--json", arguments->json, "Print JSON");
    command.output("--svg", arguments->svg, "Also plot the counts in this SVG file");
    command.example("pvsbake walk level.obj level.pvs --svg walk.svg");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
