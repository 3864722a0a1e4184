#include <fmt/format.h>

#include "analysis/baked/baked_scene.hpp"
#include "analysis/baked/closed_doors.hpp"
#include "analysis/baked/eyes.hpp"
#include "bake/decode_settings.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "geometry/bounds.hpp"
#include "options/values.hpp"
#include "pictures/views/picture.hpp"

namespace pvsbake {
namespace {

struct RenderArguments {
    std::vector<std::string> closed;
    std::vector<std::string> files;
    std::string output, at, view = "overhead", size = "1440,900", angle, lookAt;
    double radius = -1, cut = -1;  ///< Negative if not given.
};

picture::Framing framingOf(const RenderArguments& arguments) {
    picture::Framing framing;
    if (!arguments.angle.empty()) {
        framing.turnAndTilt = Vec2(parseNumbers("--angle", arguments.angle, "turn,tilt").data());
        if (framing.turnAndTilt->y() < 10 || framing.turnAndTilt->y() > 90)
            throw Error("--angle takes a tilt from 10 to 90 degrees, not '" + arguments.angle + "'");
    }
    if (arguments.radius >= 0) framing.radius = arguments.radius;
    if (arguments.cut >= 0) framing.cut = arguments.cut;
    if ((framing.turnAndTilt || framing.radius || framing.cut) && arguments.view != "overhead" &&
        arguments.view != "heat")
        throw Error("--angle, --radius and --cut are for --view overhead and --view heat");
    return framing;
}

std::array<int, 2> pictureSizeOf(const std::string& text) {
    constexpr double kLeast = 200, kMost = 4096;
    const std::vector<double> size = parseNumbers("--size", text, "width,height");
    if (std::ranges::any_of(size,
                            [](double side) { return side < kLeast || side > kMost || side != std::floor(side); }))
        throw Error(fmt::format("--size takes whole numbers of pixels from {} to {}, not '{}'", kLeast, kMost, text));
    return {static_cast<int>(size[0]), static_cast<int>(size[1])};
}

int run(const RenderArguments& arguments) {
    const picture::Framing framing = framingOf(arguments);
    const auto [width, height] = pictureSizeOf(arguments.size);
    std::optional<Vec3> at, target;
    if (!arguments.at.empty()) at = parsePoint("--at", arguments.at);
    if (!arguments.lookAt.empty()) target = parsePoint("--look-at", arguments.lookAt);
    if (target && arguments.view != "eye") throw Error("--look-at is for --view eye");

    if (const auto ending = std::filesystem::path(arguments.output).extension();
        ending == ".jpg" || ending == ".jpeg" || ending == ".svg")
        throw Error("render writes PNG only; name the output NAME.png");

    BakedScene baked("render", arguments.files);
    baked.shutDoors(doorsMatching(baked.contents(), arguments.closed, printWarning));
    guardOutputs({{arguments.output}}, baked.inputs());
    const picture::Subject subject{baked.scene(),
                                   baked.level(),
                                   forTerminal(std::filesystem::path(arguments.files.front()).filename().string()),
                                   at ? *at : costliestEye(baked),
                                   width,
                                   height};
    const std::string eye = fmt::format("{:.10g}", fmt::join(toPoint(subject.eye), ","));
    if (target && !((*target - subject.eye).norm() > 0)) throw Error("--look-at must differ from the eye, " + eye);
    if (!baked.level().findCell(toPoint(subject.eye))) {
        if (arguments.view == "gom") throw Error(eye + " is in no cell, so it has no occlusion map");
        printWarning(eye + " is in no cell, so everything is drawn there");
    }
    if (arguments.view == "gom" && !baked.level().hasOcclusionMaps())
        throw Error(arguments.files.back() +
                    " has no occlusion maps; bake it with --method sweep and without --no-gom");

    const auto draw = [&] {
        if (arguments.view == "overhead") return picture::overheadView(subject, framing);
        if (arguments.view == "eye") return picture::eyeView(subject, target);
        if (arguments.view == "gom") return picture::mapView(subject);
        const BakeSettings settings = decodeSettings(baked.contents());
        return picture::heatView(subject, framing, {settings.eyeLow, settings.eyeHigh});
    };
    writeOutput(arguments.output, draw().png());
    if (!at) fmt::print(stderr, "The eye is at {}, in the cell that draws the most\n", eye);
    return kExitDone;
}

}  // namespace

void addRender(Command& program) {
    const auto arguments = std::make_shared<RenderArguments>();
    Command command = program.subcommand("render", "Draw a picture of what is drawn and culled from an eye");
    declareSceneAndBakedFile(command, arguments->files);
    command.output("-o,--output", arguments->output, "The PNG file to write").required();
    command.text("--at", arguments->at, "The eye, as x,y,z (default: in the cell that draws the most)");
    command.choice("--view", arguments->view, {"overhead", "eye", "heat", "gom"},
                   "A cut-away from above, the first-person view, triangles drawn by place, or the occlusion map");
    command.text("--size", arguments->size, "The width and height, in pixels");
    command.text("--angle", arguments->angle,
                 "Views from above: turn,tilt in degrees; 0,90 is a plan (default: -15,58; for heat 0,90)");
    command.number("--radius", arguments->radius, 0.1, 1e7,
                   "Views from above: how many metres around the eye to show (default: to suit)");
    command.number("--cut", arguments->cut, 0, 1e7,
                   "Views from above: how many metres over the eye to cut the scene (default: to suit)");
    command.text("--look-at", arguments->lookAt, "--view eye: the point x,y,z to face (default: the longest view)");
    command.texts("--closed", arguments->closed, "Doors that match this glob are shut (may be repeated)");
    command.example("pvsbake render level.obj level.pvs --at 4,1.7,-12 -o view.png");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
