#include "raster/rasteriser.hpp"

#include "pvsbake/error.hpp"
#include "raster/cpu_rasteriser.hpp"
#include "raster/gl_rasteriser.hpp"
#include "raster/scan.hpp"

namespace pvsbake::raster {

Rasteriser::Rasteriser(const Scene& scene) : scene_(scene) {
    for (std::uint32_t i = 0; i < scene.triangles.size(); ++i) {
        if (scene.triangles[i].mayBePane()) seeThrough_.push_back(i);
    }
}

std::vector<std::uint32_t> Rasteriser::visibleObjects(const Camera& camera, ItemBuffer& buffer) const {
    draw(camera, buffer);
    std::vector<bool> seen(scene_.objects.size());
    for (const std::uint32_t triangle : buffer.triangles) {
        if (triangle != ItemBuffer::kNothing) seen[scene_.triangles[triangle].object] = true;
    }
    // A decal lies in its wall's plane, and must not lose to rounding.
    constexpr double kDecalShare = 1 - 1e-5;
    const Scanner scanner(camera, buffer.width, buffer.height);
    for (const std::uint32_t number : seeThrough_) {
        const Triangle& triangle = scene_.triangles[number];
        const Vec3 along = camera.towards(scene_.corners(triangle)[0]);
        if (seen[triangle.object] || !scene_.shows(triangle, along) || scene_.hides(triangle, along)) continue;
        scanner.scan(scene_.corners(triangle), [&](const Span& span) {
            for (int i = 0; i < span.count; ++i) {
                const float nearness = span.nearnessAt(i), wall = buffer.depths[span.first + static_cast<unsigned>(i)];
                if (nearness <= scanner.nearest() && kDecalShare * scanner.depthOf(nearness) <= wall)
                    seen[triangle.object] = true;
            }
        });
    }
    std::vector<std::uint32_t> objects;
    for (std::uint32_t object = 0; object < seen.size(); ++object) {
        if (seen[object]) objects.push_back(object);
    }
    return objects;
}

std::unique_ptr<Rasteriser> makeRasteriser(const Scene& scene, Device device) {
    try {
        if (device != Device::processor) return makeGlRasteriser(scene);
    } catch (const Error& error) {
        if (device == Device::openGl) {
            throw Error(std::string("OpenGL cannot draw item buffers: ") + error.what() +
                            "; install an OpenGL 3.3 driver, or draw them on the processor",
                        Error::Kind::environment);
        }
    }
    return std::make_unique<CpuRasteriser>(scene);
}

}  // namespace pvsbake::raster
