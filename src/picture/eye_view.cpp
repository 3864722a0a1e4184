#include <fmt/format.h>

#include <atomic>
#include <numbers>

#include "geometry/bounds.hpp"
#include "picture/sheet.hpp"
#include "picture/standpoint.hpp"
#include "picture/tracing.hpp"
#include "rays/ray_caster.hpp"
#include "runtime/contents.hpp"
#include "scene/statements.hpp"

namespace pvsbake::picture {
namespace {

/// The level direction with the most room ahead, counting only rays that end on something.
Vec3 roomiestHeading(const Subject& subject) {
    constexpr int kHeadings = 72, kSpread = 6;
    const Compass compass(subject.scene.upAxis);
    const RayCaster walls(subject.scene, true);
    const auto heading = [&](int i) { return compass.heading(2 * std::numbers::pi * i / kHeadings); };
    std::array<double, kHeadings> room{};
    for (int i = 0; i < kHeadings; ++i) {
        const auto hit = walls.cast(subject.eye, heading(i), 0, 1e18);
        for (int aside = -kSpread; hit && aside <= kSpread; ++aside) {
            room[static_cast<std::size_t>((i + aside + kHeadings) % kHeadings)] +=
                hit->distance * (kSpread + 1 - std::abs(aside));
        }
    }
    return heading(static_cast<int>(std::ranges::max_element(room) - room.begin()));
}

Camera cameraAt(const Subject& subject, const Vec3& forward, const Rectangle& view) {
    const Compass compass(subject.scene.upAxis);
    const Vec3 side = forward.cross(compass.up), right = side.norm() > 1e-9 ? side.normalized() : compass.east;
    // The longer side spans 90 degrees.
    return {view, subject.eye, forward, right, right.cross(forward), 2.0 / std::max(view.width, view.height), false};
}

bool mayBeInFrustum(const Camera& camera, const Box& box) {
    const double wide = camera.pixel * camera.view.width / 2, high = camera.pixel * camera.view.height / 2;
    const std::array<Vec3, 4> inward = {wide * camera.forward + camera.right, wide * camera.forward - camera.right,
                                        high * camera.forward + camera.up, high * camera.forward - camera.up};
    return std::ranges::all_of(inward, [&](const Vec3& normal) {
        return normal.dot(box.center() - camera.position) + normal.cwiseAbs().dot(box.sizes()) / 2 >= 0;
    });
}

}  // namespace

Canvas eyeView(const Subject& subject, const std::optional<Vec3>& target) {
    const Scene& scene = subject.scene;
    const Standpoint standpoint(subject);
    Sheet sheet(subject.width, subject.height);
    const Camera camera =
        cameraAt(subject, target ? Vec3(*target - subject.eye).normalized() : roomiestHeading(subject), sheet.view);
    const bool backsAreCulled = (detail::Contents::of(subject.level).flags & format::kBackfacesCulled) != 0;

    const Colour seenColour = mixed(kDrawn, kWhite, 0.72);
    std::vector<std::atomic<std::uint32_t>> samplesOf(scene.objects.size());
    // A lone ray gets through a seam, so an object counts as seen once it has a pixel's worth.
    constexpr std::uint32_t kSamplesToBeSeen = 8;
    sheet.canvas.fill(sheet.view, kSky);
    drawSolid(sheet.canvas, camera, scene, scene.fromMetres(1), [&](std::uint32_t index, const Vec3& point) {
        const Triangle& triangle = scene.triangles[index];
        const bool isDrawn = standpoint.isDrawn[triangle.object];
        if (!isDrawn && backsAreCulled && areaNormal(scene.corners(triangle)).dot(point - subject.eye) > 0)
            return Paint{kCulled, triangle.object, triangle.opaque ? 1 : 0.3};
        if (samplesOf[triangle.object] < kSamplesToBeSeen) ++samplesOf[triangle.object];
        if (!triangle.opaque) return Paint{isDrawn ? kWhite : kWrong, triangle.object, 0.35};
        return Paint{isDrawn ? seenColour : kWrong, triangle.object};
    });

    std::uint64_t seen = 0, inVain = 0, wrong = 0;
    std::vector<bool> isInVain(scene.objects.size());
    for (std::uint32_t object = 0; object < isInVain.size(); ++object) {
        if (!standpoint.isDrawn[object]) {
            wrong += samplesOf[object] >= kSamplesToBeSeen ? 1 : 0;
        } else if (samplesOf[object] > 0) {
            ++seen;
        } else if (mayBeInFrustum(camera, toBox(subject.level.objectBounds(ObjectId{object})))) {
            isInVain[object] = true;
            ++inVain;
        }
    }
    Scene ghosts;
    ghosts.vertices = scene.vertices;
    for (const Triangle& triangle : scene.triangles) {
        if (isInVain[triangle.object]) ghosts.triangles.push_back({triangle.vertices, triangle.object});
    }
    drawGhost(sheet.canvas, camera, ghosts, kCell);

    const Vec3 heading = (camera.forward * 100).array().round() / 100 + 0.0;
    sheet.head(standpoint.title,
               fmt::format("{}, looking along {:g}", standpoint.place, fmt::join(toPoint(heading), ", ")));
    sheet.key(seenColour, "Drawn and seen: " + counted(seen, "object"));
    sheet.key(mixed(kCell, kWhite, 0.4), "Drawn, but hidden from this eye: " + counted(inVain, "object"));
    sheet.key(kWrong, "Seen, but culled: " + counted(wrong, "object"));
    return std::move(sheet.canvas);
}

}  // namespace pvsbake::picture
