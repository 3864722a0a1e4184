#include <fmt/core.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "options/scene_options.hpp"
#include "options/values.hpp"
#include "visibility/shield/shield_tester.hpp"

namespace pvsbake {
namespace {

struct ShieldOptions {
    SceneOptions scene;
    std::string a, b;
    bool json = false;
};

const char* nameOf(shield::Verdict verdict) {
    if (verdict == shield::Verdict::occluded) return "occluded";
    return verdict == shield::Verdict::visible ? "visible" : "undecided";
}

int runShield(const ShieldOptions& options) {
    const Box a = parseBox("--a", options.a), b = parseBox("--b", options.b);
    Scene scene = options.scene.load(printWarning).scene;
    takeBacksAsDrawn(scene);
    const shield::Surface surface(scene, a.merged(b));
    const shield::Finding finding = shield::ShieldTester(surface).test(a, b, surface.selectAll());
    if (options.json) {
        fmt::print("{{\"verdict\": \"{}\", \"crossed\": {}, \"invaded\": {}}}\n", nameOf(finding.verdict),
                   finding.crossed, finding.invaded);
    } else {
        fmt::print("{} (triangles crossed: {}, invaded: {})\n", nameOf(finding.verdict), finding.crossed,
                   finding.invaded);
    }
    return kExitDone;
}

}  // namespace

void addShield(Command& program) {
    const auto options = std::make_shared<ShieldOptions>();
    Command command = program.subcommand("shield", "Test whether a surface of the scene hides one box from another");
    command.example("pvsbake shield terrain.obj --a=0,5,0,2,7,2 --b=60,3,0,68,6,8");
    options->scene.declare(command);
    command.text("--a", options->a, "One cell, as x0,y0,z0,x1,y1,z1").required();
    command.text("--b", options->b, "The other cell").required();
    command.flag("--json", options->json, "Print JSON");
    command.action([options] { return runShield(*options); });
}

}  // namespace pvsbake
