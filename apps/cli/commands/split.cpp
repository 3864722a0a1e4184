#include "scene/obj/split.hpp"

#include <fmt/core.h>

#include <memory>

#include "base/files.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "options/scene_options.hpp"
#include "pvsbake/error.hpp"
#include "scene/gltf/load_gltf.hpp"
#include "scene/gltf/split_glb.hpp"
#include "scene/large_objects.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

/// Neither format can hold the other's materials.
void requireSameFormat(const std::vector<std::filesystem::path>& files, const std::filesystem::path& output) {
    const bool isGltf = std::ranges::any_of(files, isGltfFile);
    if (isGltf && files.size() > 1) throw Error("a glTF file is split by itself; run split once for each file");
    if (isGltf && !isStream(output) && lowerCase(output.extension().string()) != ".glb")
        throw Error("a glTF scene is split into a GLB file; end the output's name in .glb");
    if (!isGltf && isGltfFile(output))
        throw Error("an OBJ scene is split into an OBJ file; end the output's name in .obj");
}

}  // namespace

void addSplit(Command& program) {
    struct Arguments {
        SceneOptions scene;
        std::string output;
        bool large = false;
    };
    const auto arguments = std::make_shared<Arguments>();
    Command command = program.subcommand("split", "Write a scene with its objects and triangles as they are baked");
    arguments->scene.declare(command);
    command.output("-o,--output", arguments->output, "The file to write: OBJ from OBJ, and GLB from glTF").required();
    command.flag("--large", arguments->large,
                 "Also cut objects over 16 m long with 500 triangles or more; bake the output");
    command.example("pvsbake split level.obj -o pieces.obj --large");
    command.example("pvsbake split level.obj -o pieces.obj --objects cluster");
    command.action([arguments] {
        const std::filesystem::path output = arguments->output;
        requireSameFormat(arguments->scene.files(), output);
        guardOutputs({{output, signatureOf("split")}}, arguments->scene.files());
        LoadedScene loaded = arguments->scene.load(printWarning, Detail::drawing);
        guardOutputs({{output, signatureOf("split")}}, loaded.inputs);
        LoadOptions options = arguments->scene.options();
        // A file of one node is split so as to have more.
        if (isGltfFile(loaded.inputs[0]) && loaded.scene.objects.size() == 1 &&
            options.objects == ObjectRule::automatic) {
            options.objects = ObjectRule::cluster;
            loaded = loadScene(arguments->scene.files(), options, Detail::drawing);
        }
        const std::size_t cut = arguments->large ? cutLargeObjects(loaded) : 0;
        const std::filesystem::path folder = std::filesystem::absolute(output).parent_path();
        std::vector<std::string> warnings = findMaterialClashes(loaded);
        const std::string pieces =
            isGltfFile(loaded.inputs[0]) ? splitGlb(loaded, options, folder, warnings) : splitObjText(loaded, folder);
        arguments->scene.passOn(warnings, printWarning);
        writeOutput(output, pieces);
        // Not on standard output, which may be where the scene went.
        fmt::print(stderr, "{}: {}, {}{}\n", forTerminal(arguments->output),
                   counted(loaded.scene.objects.size(), "object"), counted(loaded.scene.triangles.size(), "triangle"),
                   arguments->large ? "; cut " + counted(cut, "large object") : "");
        return kExitDone;
    });
}

}  // namespace pvsbake
