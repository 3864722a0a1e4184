#include "scene/doors.hpp"

#include <fmt/core.h>

#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "base/text.hpp"
#include "geometry/bounds.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {

Box Door::swing() const { return grown(shut, std::max(shut.diagonal().norm(), travel)); }

std::string doorApart(const std::string& name, std::size_t number) { return name + '\0' + std::to_string(number); }

void settleDoors(Scene& scene) {
    std::unordered_map<std::string, std::string> nameOfKey;
    std::unordered_map<std::string, std::uint32_t> repeats;
    std::unordered_set<std::string> taken;
    for (Object& object : scene.objects) {
        if (object.door.empty()) continue;
        const auto [entry, isNew] = nameOfKey.try_emplace(object.door);
        if (isNew) {
            const std::string wanted = object.door.substr(0, std::max<std::size_t>(object.door.find('\0'), 1));
            for (entry->second = wanted; !taken.insert(entry->second).second;)
                entry->second = fmt::format("{}~{}", wanted, ++repeats[wanted] + 1);
        }
        object.door = entry->second;
    }
    if (taken.size() > kMostDoors) {
        throw Error(fmt::format("the scene has {} doors, over the limit of {}; narrow --door, or use --joined-door",
                                withCommas(taken.size()), withCommas(kMostDoors)));
    }
    for (Triangle& triangle : scene.triangles) {
        if (taken.empty() || scene.objects[triangle.object].door.empty()) continue;
        triangle.hidesWhenShut = std::exchange(triangle.opaque, false);
    }
    for (const Door& door : doorsOf(scene)) {
        for (const std::uint32_t object : door.objects) {
            if (double& travel = scene.objects[object].travel; travel <= door.shut.diagonal().norm()) travel = 0;
        }
    }
}

std::vector<Door> doorsOf(const Scene& scene) {
    std::vector<Door> doors;
    std::unordered_map<std::string_view, std::size_t> numbers;
    std::vector<Box> bounds;
    for (std::uint32_t object = 0; object < scene.objects.size(); ++object) {
        const std::string& name = scene.objects[object].door;
        if (name.empty()) continue;
        if (bounds.empty()) bounds = objectBounds(scene);
        const auto [entry, isNew] = numbers.try_emplace(name, doors.size());
        if (isNew) doors.push_back({name, {}, {}});
        Door& door = doors[entry->second];
        door.objects.push_back(object);
        door.shut.extend(bounds[object]);
        door.travel = std::max(door.travel, scene.objects[object].travel);
    }
    return doors;
}

void setDoorsShut(Scene& scene, std::span<const std::uint8_t> shut) {
    const std::vector<Door> doors = doorsOf(scene);
    std::vector<bool> isShut(scene.objects.size());
    for (std::size_t door = 0; door < doors.size(); ++door) {
        for (const std::uint32_t object : doors[door].objects) isShut[object] = shut[door] != 0;
    }
    for (Triangle& triangle : scene.triangles) {
        if (triangle.hidesWhenShut && !triangle.isOutlying) triangle.opaque = isShut[triangle.object];
    }
}

}  // namespace pvsbake
