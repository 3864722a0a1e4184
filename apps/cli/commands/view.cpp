#include "cli/commands/commands.hpp"
#include "cli/lens_options.hpp"
#include "options/values.hpp"
#include "viewer/viewer.hpp"

namespace pvsbake {
namespace {

struct ViewArguments {
    std::vector<std::string> files;
    std::string at, lookAt, path, culling = "both";
    LensOptions lens{"1280,720"};
    bool bare = false;
    viewer::Options options;
};

int run(const ViewArguments& arguments) {
    viewer::Options options = arguments.options;
    if (!arguments.path.empty() && !(arguments.at + arguments.lookAt).empty())
        throw Error("--path places the camera, so --at and --look-at do not go with it");
    if (!arguments.at.empty()) options.at = parsePoint("--at", arguments.at);
    if (!arguments.lookAt.empty()) options.lookAt = parsePoint("--look-at", arguments.lookAt);
    if (options.lookAt && options.lookAt == options.at) throw Error("--look-at must differ from --at");
    options.lens = arguments.lens.lens();
    options.switches.panels = !arguments.bare;
    const auto& names = viewer::kCullingNames;
    options.switches.culling =
        static_cast<viewer::Culling>(std::find(names.begin(), names.end(), arguments.culling) - names.begin());
    options.title = std::filesystem::path(arguments.files.front()).filename().string();

    const viewer::Loader load = [&] { return std::make_unique<BakedScene>("view", arguments.files, Detail::drawing); };
    std::unique_ptr<const BakedScene> baked = load();
    if (!arguments.path.empty()) options.path = walk::readPath(arguments.path, baked->scene().upAxis);
    viewer::show(std::move(baked), load, options);
    return kExitDone;
}

}  // namespace

void addView(Command& program) {
    const auto arguments = std::make_shared<ViewArguments>();
    viewer::Switches& switches = arguments->options.switches;
    Command command = program.subcommand("view", "Walk through a level in a window, culling as a game would");
    declareSceneAndBakedFile(command, arguments->files);
    command.text("--at", arguments->at, "Where the eye starts, as x,y,z (default: on the main floor)");
    command.text("--look-at", arguments->lookAt, "The point x,y,z that it faces");
    command.choice("--culling", arguments->culling, {viewer::kCullingNames.begin(), viewer::kCullingNames.end()},
                   "The tests to start with; all but none include the frustum");
    command.flag("--fly", switches.flying, "Start by flying instead of walking");
    command.flag("--freeze", switches.frozen, "Freeze the culling where the eye starts");
    command.flag("--show-cells", switches.cells, "Start with the cells shown");
    command.flag("--show-occluders", switches.occluders, "Start with the top occluders shown");
    command.flag("--no-panels", arguments->bare, "Start with no counts or keys on the screen");
    arguments->lens.declare(command, "The window's width and height");
    command.input("--path", arguments->path, "Play these frames, one 'x y z [dx dy dz]' a line, then quit");
    command.output("--record", arguments->options.folder,
                   "Save each frame of the path, or else the first, as a PNG in this folder, then quit");
    command.example("pvsbake view level.obj level.pvs");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
