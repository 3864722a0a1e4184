#include "rays/ray_caster.hpp"

#include <embree3/rtcore.h>

#include <algorithm>

#include "pvsbake/error.hpp"

namespace pvsbake {
namespace {

Vec3 medianCorner(const Scene& scene) {
    Vec3 median = Vec3::Zero();
    std::vector<double> values(scene.triangles.size());
    for (int axis = 0; axis < 3 && !values.empty(); ++axis) {
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = scene.corners(scene.triangles[i])[i % 3][axis];
        const auto middle = values.begin() + std::ssize(values) / 2;
        std::ranges::nth_element(values, middle);
        median[axis] = *middle;
    }
    return median;
}

RTCRay embreeRay(const Vec3& from, const Vec3& along, double near, double far) {
    const Eigen::Vector3f start = from.cast<float>(), direction = along.cast<float>();
    RTCRay ray{};
    std::tie(ray.org_x, ray.org_y, ray.org_z) = std::tie(start.x(), start.y(), start.z());
    std::tie(ray.dir_x, ray.dir_y, ray.dir_z) = std::tie(direction.x(), direction.y(), direction.z());
    ray.tnear = static_cast<float>(near);
    ray.tfar = static_cast<float>(far);
    ray.mask = ~0U;
    return ray;
}

/// Notes each hit and turns it down, so that the ray goes on.
struct HitCollector : RTCIntersectContext {
    std::vector<RayCaster::Hit> hits;

    static void note(const RTCFilterFunctionNArguments* arguments) {
        static_cast<HitCollector*>(arguments->context)
            ->hits.push_back(
                {RTCHitN_primID(arguments->hit, arguments->N, 0), RTCRayN_tfar(arguments->ray, arguments->N, 0)});
        *arguments->valid = 0;
    }
};

constexpr std::uint8_t kPassesFront = 1, kPassesBack = 2;

void passSides(const RTCFilterFunctionNArguments* arguments) {
    const RTCHit hit = rtcGetHitFromHitN(arguments->hit, arguments->N, 0);
    const std::uint8_t passed = static_cast<const std::uint8_t*>(arguments->geometryUserPtr)[hit.primID];
    if (passed == 0) return;
    const RTCRay ray = rtcGetRayFromRayN(arguments->ray, arguments->N, 0);
    const bool isBack = Vec3(hit.Ng_x, hit.Ng_y, hit.Ng_z).dot(Vec3(ray.dir_x, ray.dir_y, ray.dir_z)) >= 0;
    if ((passed & (isBack ? kPassesBack : kPassesFront)) != 0) *arguments->valid = 0;
}

}  // namespace

RayCaster::RayCaster(const Scene& scene, bool opaque, Backs backs) : origin_(medianCorner(scene)) {
    for (std::uint32_t i = 0; i < scene.triangles.size(); ++i) {
        const Triangle& triangle = scene.triangles[i];
        if (!(opaque ? triangle.opaque : triangle.mayBePane())) continue;
        triangles_.push_back(i);
        const bool passesBack = backs == Backs::passed && (opaque ? triangle.oneSided : !triangle.isSeenFromBehind());
        passed_->push_back(static_cast<std::uint8_t>((passesBack ? kPassesBack : 0) |
                                                     (!opaque && triangle.opaque ? kPassesFront : 0)));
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
    rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST | RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION);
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
    if (std::ranges::max(*passed_) != 0) {
        rtcSetGeometryUserData(mesh.get(), passed_->data());
        rtcSetGeometryIntersectFilterFunction(mesh.get(), passSides);
        rtcSetGeometryOccludedFilterFunction(mesh.get(), passSides);
    }
    rtcCommitGeometry(mesh.get());
    rtcAttachGeometry(scene_.get(), mesh.get());
    rtcCommitScene(scene_.get());
    check();
}

std::optional<RayCaster::Hit> RayCaster::cast(const Vec3& from, const Vec3& along, double near, double far) const {
    if (!scene_ || !(near <= far)) return std::nullopt;
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    RTCRayHit query{};
    query.ray = embreeRay(from - origin_, along, near, far);
    query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    rtcIntersect1(scene_.get(), &context, &query);
    if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
    return Hit{triangles_[query.hit.primID], query.ray.tfar};
}

std::vector<RayCaster::Hit> RayCaster::castThrough(const Vec3& from, const Vec3& along, double far) const {
    if (!scene_ || !(far >= 0)) return {};
    HitCollector collector{};
    rtcInitIntersectContext(&collector);
    collector.filter = HitCollector::note;
    RTCRay ray = embreeRay(from - origin_, along, 0, far);
    rtcOccluded1(scene_.get(), &collector, &ray);
    for (Hit& hit : collector.hits) hit.triangle = triangles_[hit.triangle];
    std::ranges::sort(collector.hits, {}, [](const Hit& hit) { return std::pair(hit.distance, hit.triangle); });
    return std::move(collector.hits);
}

double RayCaster::errorAt(const Vec3& point) const {
    return 2 * std::numeric_limits<float>::epsilon() * (point - origin_).norm();
}

}  // namespace pvsbake
