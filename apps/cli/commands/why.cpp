#include <fmt/format.h>

#include "analysis/baked/baked_scene.hpp"
#include "analysis/baked/closed_doors.hpp"
#include "analysis/baked/level_text.hpp"
#include "analysis/why/explanation_text.hpp"
#include "base/outputs.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "options/values.hpp"

namespace pvsbake {
namespace {

struct WhyArguments {
    std::vector<std::string> closed;
    std::vector<std::string> files;
    std::string at, object, output;
    bool json = false;
};

int run(const WhyArguments& arguments) {
    const Vec3 eye = parsePoint("--at", arguments.at);
    BakedScene baked("why", arguments.files);
    baked.shutDoors(doorsMatching(baked.contents(), arguments.closed, printWarning));
    const WhyQuestion question{baked.scene(), eye, objectCalled(arguments.object, baked.contents().names),
                               (baked.contents().flags & (format::kApproximate | format::kAggressive)) == 0};
    guardOutputs({{arguments.output, signatureOf("why")}}, baked.inputs());
    const explain::Explanation explanation = explain::explain(baked.scene(), baked.level(), eye, question.object);
    if (!arguments.output.empty())
        writeOutput(arguments.output, explain::objOf(explanation, baked.scene(), baked.level(), question.object));
    fmt::print("{}", (arguments.json ? explanationJson : explanationText)(question, explanation));
    return explanation.sightLine && !explanation.isDrawn ? kExitCheckFailed : kExitDone;
}

}  // namespace

void addWhy(Command& program) {
    const auto arguments = std::make_shared<WhyArguments>();
    Command command = program.subcommand("why", "Say why an object is drawn or culled from an eye");
    declareSceneAndBakedFile(command, arguments->files);
    command.text("--at", arguments->at, "The eye, as x,y,z in the scene's coordinates").required();
    command.text("--object", arguments->object, "The object's name, or its number").required();
    command.output("-o,--output", arguments->output, "Also write the sight line or the openings to this OBJ file");
    command.flag("--json", arguments->json, "Print one line of JSON");
    command.texts("--closed", arguments->closed, "Doors that match this glob are shut (may be repeated)");
    command.example("pvsbake why level.obj level.pvs --at 4,1.7,-12 --object statue -o why.obj");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
