#include "analysis/export/export.hpp"

#include <fmt/format.h>

#include "analysis/baked/baked_file.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"

namespace pvsbake {
namespace {

struct ExportArguments {
    std::string file, output, format;
    bool names = false;
};

std::string exportFormatOf(const ExportArguments& arguments) {
    if (!arguments.format.empty()) return arguments.format;
    if (arguments.output.empty()) return "json";
    const std::string ending = lowerCase(std::filesystem::path(arguments.output).extension().string());
    if (ending != ".obj" && ending != ".json" && ending != ".csv")
        throw Error(arguments.output + " does not end in .obj, .json or .csv; say what to write with --format");
    return ending.substr(1);
}

int run(const ExportArguments& arguments) {
    const std::string format = exportFormatOf(arguments);
    const BakedFile baked(arguments.file);
    std::string whole;
    ExportSink write = [](std::string_view piece) { fmt::print("{}", piece); };
    if (!arguments.output.empty()) {
        guardOutputs({{arguments.output, format == "obj" ? signatureOf("export") : ""}}, {{arguments.file}});
        write = [&](std::string_view piece) { whole += piece; };
    }
    if (format == "obj") {
        exportBoxes(baked.contents(), write);
    } else {
        (format == "json" ? exportJson : exportCsv)(baked.contents(), arguments.names, write);
    }
    if (!arguments.output.empty()) writeOutput(arguments.output, whole);
    return kExitDone;
}

}  // namespace

void addExport(Command& program) {
    const auto arguments = std::make_shared<ExportArguments>();
    Command command = program.subcommand("export", "Write the cells as OBJ boxes, or what each sees as JSON or CSV");
    command.text("FILE.pvs", arguments->file, "The baked file").required();
    command.output("-o,--output", arguments->output, "The file to write (default: standard output)");
    command.choice("--format", arguments->format, {"obj", "json", "csv"},
                   "What to write (default: by the output's ending, or json)");
    command.flag("--names", arguments->names, "List objects by name instead of by number");
    command.example("pvsbake export level.pvs -o cells.obj");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
