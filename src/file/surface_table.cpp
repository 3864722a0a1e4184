#include "file/surface_table.hpp"

#include <algorithm>

#include "file/byte_writer.hpp"

namespace pvsbake {

std::vector<ObjectSurface> measureSurfaces(const Scene& scene) {
    if (std::ranges::none_of(scene.objects, [](const Object& object) { return object.node.has_value(); })) return {};
    std::vector<ObjectSurface> surfaces(scene.objects.size());
    // An object that holds several levels of detail is known by its finest.
    std::vector<bool> hasFinest(scene.objects.size());
    for (const LodModel& model : scene.models) {
        for (const std::uint32_t triangle : model.levels[0]) hasFinest[scene.triangles[triangle].object] = true;
    }
    for (const Triangle& triangle : scene.triangles) {
        const Corners corners = scene.corners(triangle);
        const double area = areaNormal(corners).norm() / 2;
        ObjectSurface& surface = surfaces[triangle.object];
        surface.area += area;
        if (!triangle.opaque && !triangle.hidesWhenShut && (!triangle.hidesAtItsLevel || hasFinest[triangle.object]))
            continue;
        surface.opaque += area;
        surface.twoSided += triangle.oneSided ? 0 : area;
        surface.moment += area / 3 * (corners[0] + corners[1] + corners[2]);
    }
    return surfaces;
}

std::string encodeSurfaces(std::vector<ObjectSurface> surfaces, std::span<const std::uint32_t> idleObjects) {
    for (const std::uint32_t object : idleObjects) surfaces[object] = {.area = surfaces[object].area};
    ByteWriter table;
    for (const auto& [area, opaque, twoSided, moment] : surfaces) {
        const Vec3 centroid = opaque > 0 ? Vec3(moment / opaque) : Vec3::Zero();
        constexpr double kMost = std::numeric_limits<float>::max();
        for (const double number : {area, opaque, twoSided, centroid.x(), centroid.y(), centroid.z()})
            table.f32(static_cast<float>(std::clamp(number, -kMost, kMost)));
    }
    return std::move(table.bytes);
}

}  // namespace pvsbake
