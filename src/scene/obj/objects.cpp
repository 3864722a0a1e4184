#include "scene/obj/objects.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "base/text.hpp"
#include "pvsbake/error.hpp"
#include "scene/clusters.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

/// A number that is the same for the parts of one object, and the object's name, which may be empty.
std::pair<std::size_t, std::string_view> identify(const ObjFile& file, const ObjPart& part, ObjectRule rule) {
    if (rule == ObjectRule::material) {
        if (part.material != kAbsent) return {1 + part.material, file.materials[part.material]};
    } else if (rule == ObjectRule::group && part.group != kAbsent) {
        return {1 + file.objects.size() + part.group, file.groups[part.group]};
    } else if (part.object != kAbsent) {
        return {1 + part.object, file.objects[part.object]};
    }
    return {0, ""};
}

}  // namespace

ObjectRule chooseRule(ObjectRule rule, const ObjFile& file, bool isAlone) {
    if (rule != ObjectRule::automatic) return rule;
    if (file.objects.size() >= 2) return ObjectRule::object;
    if (!file.groups.empty()) return ObjectRule::group;
    // One object among several files is a prop. Alone, it is a whole level, of which nothing could be culled.
    const bool hasOtherFaces = file.parts.front().object == kAbsent;
    return file.objects.size() == 1 && (!isAlone || hasOtherFaces) ? ObjectRule::object : ObjectRule::cluster;
}

void addObjects(Scene& scene, std::size_t firstTriangle, const ObjectSource& source) {
    const ObjFile& file = source.file;
    const std::span<Triangle> triangles = std::span(scene.triangles).subspan(firstTriangle);
    const bool byCluster = source.rule == ObjectRule::cluster, byTriangle = source.rule == ObjectRule::triangle;
    const auto checkCount = [&](std::size_t count) {
        if (count <= source.maxObjects) return;
        throw Error(fmt::format("{}: the scene is over the limit of {} objects; use --objects cluster", file.name,
                                withCommas(source.maxObjects)));
    };
    const std::size_t firstObject = scene.objects.size();
    if (byTriangle) checkCount(firstObject + triangles.size());
    const std::vector<std::uint32_t> clusters =
        byCluster ? findClusters(scene, triangles) : std::vector<std::uint32_t>();

    std::vector<std::uint32_t> objectOfKey;
    for (std::size_t i = 0; i < triangles.size(); ++i) {
        const std::uint32_t part = triangles[i].object;
        auto [key, name] = identify(file, file.parts[part], source.rule);
        if (byCluster || byTriangle) key = byCluster ? clusters[i] : i;
        if (key >= objectOfKey.size()) objectOfKey.resize(key + 1, kAbsent);
        if (objectOfKey[key] == kAbsent) {
            checkCount(scene.objects.size() + 1);
            objectOfKey[key] = static_cast<std::uint32_t>(scene.objects.size());
            if (byCluster || byTriangle) {
                scene.objects.push_back({fmt::format("{}_{}", nameOf(source.rule), scene.objects.size())});
            } else {
                scene.objects.push_back({name.empty() ? source.defaultName : std::string(name)});
            }
        }
        triangles[i].object = objectOfKey[key];
        source.partMatches[part].applyTo(scene.objects[objectOfKey[key]]);
    }
    // An object that was too small to cut keeps its name.
    if (byCluster && scene.objects.size() == firstObject + 1 && file.objects.size() == 1 && !file.objects[0].empty()) {
        scene.objects.back().name = file.objects[0];
    }
}

void makeNamesUnique(std::vector<Object>& objects, std::vector<std::string>& warnings) {
    // The keys view the first object of each name, which is never renamed, or a renamed one, which is not again.
    std::unordered_map<std::string_view, std::uint32_t> lastSuffix;
    lastSuffix.reserve(objects.size());
    std::vector<Object*> repeats;
    for (Object& object : objects) {
        if (!lastSuffix.try_emplace(object.name, 1).second) repeats.push_back(&object);
    }
    for (Object* object : repeats) {
        std::uint32_t& suffix = lastSuffix.at(object->name);
        std::string name;
        do {
            name = fmt::format("{}~{}", object->name, ++suffix);
        } while (lastSuffix.contains(name));
        object->name = name;
        lastSuffix.emplace(object->name, 1);
    }
    // A game finds these by their nodes.
    std::erase_if(repeats, [](const Object* object) { return object->node.has_value(); });
    if (repeats.empty()) return;
    warnings.push_back(
        fmt::format("renamed {} that had the name of an earlier one, such as {}; name them apart if the game finds "
                    "objects by name",
                    counted(repeats.size(), "object"), excerpt(repeats.front()->name)));
}

}  // namespace pvsbake
