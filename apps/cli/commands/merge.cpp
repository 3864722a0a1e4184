#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "driver/driver.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

struct MergeArguments {
    std::vector<std::string> parts;
    std::string output, summaryFile;
    std::uint64_t threads = 0;
    AdviceOptions advice;
};

int run(const MergeArguments& arguments) {
    const BakeSummary summary =
        mergeFiles({arguments.parts.begin(), arguments.parts.end()}, arguments.output, arguments.summaryFile,
                   static_cast<unsigned>(arguments.threads),
                   [&](std::span<const Advice> advice) { arguments.advice.passOn(advice, printWarning); });
    fmt::print("{}", summary.text(
                         fmt::format("Merged {} into {}", counted(arguments.parts.size(), "part"), arguments.output)));
    return kExitDone;
}

}  // namespace

void addMerge(Command& program) {
    const auto arguments = std::make_shared<MergeArguments>();
    Command command = program.subcommand("merge", "Join the parts that 'bake --shard' wrote into one .pvs file");
    command.texts("PART.pvs", arguments->parts, "Every part of one bake, in any order").required();
    command.output("-o,--output", arguments->output, "The file to write").required();
    command.integer("--threads", arguments->threads, 0, 1024, "0 uses every core; the result is the same");
    command.output("--report", arguments->summaryFile, "Also write the summary to this JSON file");
    arguments->advice.declare(command);
    command.example("pvsbake merge part0.pvs part1.pvs -o level.pvs");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
