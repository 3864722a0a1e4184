#include "scene/load_options.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "pvsbake/error.hpp"
#include "scene/encoding.hpp"

namespace pvsbake {
namespace {

using PatternList = std::vector<std::string> LoadOptions::*;
constexpr std::array<std::pair<const char*, PatternList>, 10> kPatternLists = {{
    {"see_through", &LoadOptions::seeThrough},
    {"opaque", &LoadOptions::opaque},
    {"always_visible", &LoadOptions::alwaysVisible},
    {"ignore", &LoadOptions::ignore},
    {"no_floor", &LoadOptions::noFloor},
    {"one_sided", &LoadOptions::oneSided},
    {"two_sided", &LoadOptions::twoSided},
    {"moving", &LoadOptions::moving},
    {"door", &LoadOptions::doors},
    {"joined_door", &LoadOptions::joinedDoors},
}};

}  // namespace

ObjectRule objectRuleNamed(std::string_view name) {
    const auto* const found = std::find(kObjectRuleNames.begin(), kObjectRuleNames.end(), name);
    if (found == kObjectRuleNames.end()) throw Error("there is no object rule '" + std::string(name) + "'");
    return static_cast<ObjectRule>(found - kObjectRuleNames.begin());
}

std::string nameOf(ObjectRule rule) { return std::string(kObjectRuleNames.at(static_cast<std::size_t>(rule))); }

std::string encodeLoadOptions(const LoadOptions& options) {
    nlohmann::json json = {{"objects", nameOf(options.objects)},
                           {"up", options.upAxis == 2 ? "z" : "y"},
                           {"metres_per_unit", options.metresPerUnit},
                           {"floors", options.floorsOfEitherWinding ? "any" : "up"}};
    for (const auto& [key, list] : kPatternLists) {
        for (const std::string& pattern : options.*list) json[key].push_back(toUtf8(pattern));
    }
    if (!options.gltfScene.empty()) json["gltf_scene"] = toUtf8(options.gltfScene);
    return json.dump();
}

LoadOptions decodeLoadOptions(std::string_view text) {
    const auto damaged = [] { return Error("the stored scene options are damaged; bake the scene again"); };
    try {
        const auto json = nlohmann::json::parse(text);
        const std::string up = json.value("up", "y"), floors = json.value("floors", "up");
        LoadOptions options;
        options.objects = objectRuleNamed(json.value("objects", "auto"));
        options.upAxis = up == "z" ? 2 : 1;
        options.metresPerUnit = json.value("metres_per_unit", 1.0);
        options.gltfScene = json.value("gltf_scene", "");
        options.floorsOfEitherWinding = floors == "any";
        for (const auto& [key, list] : kPatternLists) options.*list = json.value(key, std::vector<std::string>());
        if ((up != "y" && up != "z") || (floors != "up" && floors != "any") ||
            options.metresPerUnit < kLeastMetresPerUnit || options.metresPerUnit > kMostMetresPerUnit) {
            throw damaged();
        }
        return options;
    } catch (const nlohmann::json::exception&) {
        throw damaged();
    }
}

}  // namespace pvsbake
