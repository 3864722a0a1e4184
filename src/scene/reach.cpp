#include "scene/reach.hpp"

#include "scene/doors.hpp"
#include "scene/levels_of_detail.hpp"

namespace pvsbake {

std::vector<Box> objectReaches(const Scene& scene) {
    std::vector<Box> reaches = objectBounds(scene);
    for (const auto& [object, box] : movingBoxesOf(scene)) reaches[object] = box;
    for (const Door& door : doorsOf(scene)) {
        for (const std::uint32_t object : door.objects) reaches[object].extend(door.swing());
    }
    for (const SharingSet& set : sharingSetsOf(scene)) {
        Box whole;
        for (const std::uint32_t object : set.objects) whole.extend(reaches[object]);
        for (const std::uint32_t object : set.objects) reaches[object] = whole;
    }
    return reaches;
}

std::vector<MovingBox> movingBoxesOf(const Scene& scene) {
    std::vector<MovingBox> boxes;
    std::vector<Box> bounds;
    for (std::uint32_t number = 0; number < scene.objects.size(); ++number) {
        const Object& object = scene.objects[number];
        if (object.reach == 0 || object.mayBeAnywhere()) continue;
        if (bounds.empty()) bounds = objectBounds(scene);
        boxes.push_back({number, grown(bounds[number], object.reach)});
    }
    return boxes;
}

}  // namespace pvsbake
