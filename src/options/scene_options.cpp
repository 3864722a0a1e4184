#include "options/scene_options.hpp"

#include <fmt/core.h>

#include "pvsbake/error.hpp"
#include "scene/statements.hpp"

namespace pvsbake {

StoppedByWarning::StoppedByWarning(std::string_view name, const std::vector<std::string>& warnings)
    : Error(fmt::format("--{0} stops at {1}; mend the scene, or leave out --{0}", name,
                        counted(warnings.size(), "warning"))),
      option(name),
      firstWarning(warnings.front()) {}

void AdviceOptions::declare(Options& options) {
    options.flag("--strict-advice", strict_, "Treat advice, on what makes the bake slow or cull less, as an error");
}

void AdviceOptions::passOn(std::span<const Advice> advice, const std::function<void(const std::string&)>& warn) const {
    std::vector<std::string> messages;
    for (const Advice& piece : advice) warn(messages.emplace_back(piece.message));
    if (strict_ && !messages.empty()) throw StoppedByWarning("strict-advice", messages);
}

void SceneOptions::declare(Options& options) {
    options.texts("SCENE.obj", files_, "The scene, as OBJ, glTF or GLB; several files are read as one").required();
    declareWithoutFiles(options);
}

void SceneOptions::declareWithoutFiles(Options& options) {
    options.choice("--objects", objects_, {kObjectRuleNames.begin(), kObjectRuleNames.end()},
                   "What makes one object; auto tries o, then g, then clusters");
    options.choice("--up", up_, {"y", "z"}, "The scene's vertical axis");
    options.number("--metres-per-unit", metresPerUnit_, kLeastMetresPerUnit, kMostMetresPerUnit,
                   "The scene's unit: 0.01 for centimetres (default: 1)");
    options.choice("--floors", floors_, {"up", "any"}, "Whether floors must face up, or may have either winding");
    options.texts("--see-through", options_.seeThrough,
                  "Faces whose material, object or group matches this glob hide nothing (may be repeated)");
    options.texts("--opaque", options_.opaque, "Faces that match this glob hide things, whatever their material says");
    options.texts("--always-visible", options_.alwaysVisible, "Objects that match this glob are never culled");
    options.texts("--ignore", options_.ignore, "Faces that match this glob are left out");
    options.texts("--no-floor", options_.noFloor, "Faces that match this glob are not walked on");
    options.texts("--one-sided", options_.oneSided, "Faces that match this glob are not drawn from behind");
    options.texts("--two-sided", options_.twoSided,
                  "Faces that match this glob are drawn from behind, and hide from there too");
    options.texts("--moving", options_.moving,
                  "GLOB or GLOB=METRES: objects that may be anywhere, or within that distance; they hide nothing");
    options.texts("--door", options_.doors, "Each object that matches this glob is a door, as it stands when shut");
    options.texts("--joined-door", options_.joinedDoors, "All objects that match this glob are the leaves of one door");
    options.text("--gltf-scene", options_.gltfScene, "The name or number of the scene to take from a glTF file");
    options.flag("--strict", strict_, "Treat warnings about the scene as errors");
}

LoadedScene SceneOptions::load(const Warn& warn, Detail detail, WrongUnit wrongUnit) const {
    LoadedScene loaded = loadScene(files(), options(), detail);
    vet(loaded, warn, wrongUnit);
    return loaded;
}

void SceneOptions::vet(LoadedScene& loaded, const Warn& warn, WrongUnit wrongUnit) const {
    if (!loaded.wrongUnit.empty() && metresPerUnit_ == 0) {
        if (wrongUnit == WrongUnit::stops) throw Error(loaded.wrongUnit);
        loaded.warnings.push_back(loaded.wrongUnit);
    }
    passOn(loaded.warnings, warn);
}

void SceneOptions::passOn(const std::vector<std::string>& warnings, const Warn& warn) const {
    for (const std::string& warning : warnings) warn(warning);
    if (strict_ && !warnings.empty()) throw StoppedByWarning("strict", warnings);
}

LoadOptions SceneOptions::options() const {
    LoadOptions options = options_;
    options.objects = objectRuleNamed(objects_);
    if (metresPerUnit_ > 0) options.metresPerUnit = metresPerUnit_;
    options.upAxis = up_ == "z" ? 2 : 1;
    options.floorsOfEitherWinding = floors_ == "any";
    return options;
}

std::vector<std::filesystem::path> SceneOptions::files() const { return {files_.begin(), files_.end()}; }

}  // namespace pvsbake
