#include "scene/advice.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "pvsbake/error.hpp"
#include "scene/statements.hpp"

namespace pvsbake {

std::string listedObjects(const Scene& scene, std::span<const std::uint32_t> objects) {
    std::vector<std::string> names;
    // The pieces of an object share its name.
    std::set<std::string_view> told;
    for (const std::uint32_t object : objects) {
        if (told.insert(scene.objects[object].name).second) names.push_back(scene.objects[object].name);
    }
    return listed(names);
}

std::string encodeAdvice(std::span<const Advice> advice) {
    nlohmann::json list = nlohmann::json::array();
    for (const auto& [kind, message, objects] : advice)
        list.push_back({{"kind", kind}, {"message", message}, {"objects", objects}});
    return list.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::vector<Advice> decodeAdvice(std::string_view json, std::size_t objectCount) {
    const auto damaged = [] { return Error("the stored advice is damaged; bake the scene again"); };
    std::vector<Advice> advice;
    try {
        const nlohmann::json list = nlohmann::json::parse(json);
        if (!list.is_array()) throw damaged();
        for (const nlohmann::json& piece : list) {
            advice.push_back({piece.at("kind"), piece.at("message"), piece.at("objects")});
            if (std::ranges::any_of(advice.back().objects, [&](std::uint32_t object) { return object >= objectCount; }))
                throw damaged();
        }
    } catch (const nlohmann::json::exception&) {
        throw damaged();
    }
    return advice;
}

}  // namespace pvsbake
