#include <fmt/core.h>

#include "analysis/baked/baked_scene.hpp"
#include "base/files.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/progress.hpp"
#include "file/stored_advice.hpp"
#include "options/values.hpp"
#include "pictures/report_page/report_page.hpp"

namespace pvsbake {
namespace {

struct ReportArguments {
    std::vector<std::string> files;
    std::string output, log;
};

int run(const ReportArguments& arguments) {
    const BakedScene baked("report", arguments.files);
    guardOutputs({{arguments.output}}, baked.inputs(arguments.log));
    report::Subject subject{baked.scene(),       baked.level(),           arguments.files,
                            baked.file().size(), baked.loaded().warnings, {}};
    subject.advice = adviceOfFile(baked.file().bytes(), baked.scene().objects.size());
    if (!arguments.log.empty()) {
        subject.log = report::parseBakeLog(arguments.log, readSmallFile(arguments.log, "the report of a bake"),
                                           baked.level(), subject.bytes);
    }
    const std::string page = report::pageOf(subject);
    writeOutput(arguments.output, page);
    fmt::print(stderr, "Wrote {} ({})\n", forTerminal(arguments.output), sizeText(static_cast<double>(page.size())));
    return kExitDone;
}

}  // namespace

void addReport(Command& program) {
    const auto arguments = std::make_shared<ReportArguments>();
    Command command = program.subcommand("report", "Write one HTML page about a bake, with a plan to click on");
    declareSceneAndBakedFile(command, arguments->files);
    command.output("-o,--output", arguments->output, "The HTML file to write").required();
    command.input("--bake-report", arguments->log, "The JSON file that `bake --report` wrote, for the time per stage");
    command.example("pvsbake report level.obj level.pvs -o report.html");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
