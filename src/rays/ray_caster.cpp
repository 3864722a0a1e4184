#include "rays/ray_caster.hpp"

#include <embree3/rtcore.h>

#include "pvsbake/error.hpp"

namespace pvsbake {

RayCaster::RayCaster(const Scene& scene, bool opaque) : origin_(boundsOf(scene).center()) {
    for (std::uint32_t i = 0; i < scene.triangles.size(); ++i) {
        if (scene.triangles[i].opaque == opaque) triangles_.push_back(i);
    }
    if (triangles_.empty()) return;

    const std::shared_ptr<RTCDeviceTy> device(rtcNewDevice(nullptr), [](RTCDevice made) {
        if (made != nullptr) rtcReleaseDevice(made);
    });
    const auto check = [&] {
        if (!device || rtcGetDeviceError(device.get()) != RTC_ERROR_NONE) {
            throw Error("Embree could not take the scene; it may be out of memory", Error::Kind::environment);
        }
    };
    check();
    scene_.reset(rtcNewScene(device.get()), rtcReleaseScene);
    rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);
    const std::shared_ptr<RTCGeometryTy> mesh(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_TRIANGLE),
                                              rtcReleaseGeometry);
    using Position = std::array<float, 3>;
    using Indices = std::array<std::uint32_t, 3>;
    auto* positions = static_cast<Position*>(rtcSetNewGeometryBuffer(
        mesh.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(Position), scene.vertices.size()));
    auto* indices = static_cast<Indices*>(rtcSetNewGeometryBuffer(
        mesh.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, sizeof(Indices), triangles_.size()));
    check();
    for (const Vec3& vertex : scene.vertices) {
        const Eigen::Vector3f position = (vertex - origin_).cast<float>();
        *positions++ = {position.x(), position.y(), position.z()};
    }
    for (const std::uint32_t triangle : triangles_) *indices++ = scene.triangles[triangle].vertices;
    rtcCommitGeometry(mesh.get());
    rtcAttachGeometry(scene_.get(), mesh.get());
    rtcCommitScene(scene_.get());
    check();
}

std::optional<RayCaster::Hit> RayCaster::cast(const Vec3& from, const Vec3& along, double near, double far) const {
    if (!scene_ || !(near <= far)) return std::nullopt;
    const Eigen::Vector3f start = (from - origin_).cast<float>(), direction = along.cast<float>();
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    RTCRayHit query{};
    query.ray = {start.x(),
                 start.y(),
                 start.z(),
                 static_cast<float>(near),
                 direction.x(),
                 direction.y(),
                 direction.z(),
                 0,
                 static_cast<float>(far),
                 ~0U,
                 0,
                 0};
    query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    rtcIntersect1(scene_.get(), &context, &query);
    if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
    return Hit{triangles_[query.hit.primID], query.ray.tfar};
}

}  // namespace pvsbake
