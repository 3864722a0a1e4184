#include "scene/generate/generate.hpp"

#include <fmt/core.h>

#include <limits>
#include <memory>

#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "scene/statements.hpp"

namespace pvsbake {

void addGenerate(Command& program) {
    struct Arguments {
        std::string kind, output;
        GenerateSettings settings;
    };
    const auto arguments = std::make_shared<Arguments>();
    constexpr std::uint64_t kAnyNumber = std::numeric_limits<std::uint64_t>::max();
    Command command = program.subcommand("generate", "Make a seeded scene to try or measure the baker on");
    command.choice("KIND", arguments->kind, {"building", "city", "terrain"}, "What to make").required();
    command.output("-o,--output", arguments->output, "The OBJ file to write; its MTL file goes beside it").required();
    command.integer("--seed", arguments->settings.seed, 0, kAnyNumber, "The same seed gives the same scene");
    command.integer("--size", arguments->settings.size, 1, 500,
                    "Rooms (default 4), city blocks (4) or terrain chunks (16) along one side");
    command.flag("--doors", arguments->settings.doors, "Give a building doors, to bake with --door 'door_*'");
    command.example("pvsbake generate city -o city.obj --size 30");
    command.action([arguments] {
        if (arguments->settings.doors && arguments->kind != "building") throw Error("--doors is for a building");
        guardOutputs({{arguments->output, signatureOf("generate")}});
        const auto generate = arguments->kind == "building" ? generateBuilding
                              : arguments->kind == "city"   ? generateCity
                                                            : generateTerrain;
        const Scene scene = generate(arguments->settings);
        writeGenerated(scene, arguments->output);
        fmt::print("{}: {}, {}\n", forTerminal(arguments->output), counted(scene.objects.size(), "object"),
                   counted(scene.triangles.size(), "triangle"));
        return kExitDone;
    });
}

}  // namespace pvsbake
