#include "analysis/verify/sight.hpp"

namespace pvsbake::verifying {

Sight::Sight(const Scene& scene, const VerifySettings& settings)
    : scene_(scene),
      opaque_(scene, true),
      seeThrough_(scene, false),
      tree_(scene),
      gap_(settings.gap),
      far_(4 * boundsOf(scene).diagonal().norm() + 1000 * settings.gap),
      backfacesCulled_(settings.backfacesCulled) {
    for (const LodModel& model : scene.models) {
        Box bounds;
        for (const std::uint32_t index : model.levels.back()) {
            const Triangle& triangle = scene.triangles[index];
            if (triangle.opaque && triangle.hidesAtItsLevel) bounds.extend(boundsOf(scene.corners(triangle)));
        }
        if (!bounds.isEmpty()) coarseModels_.push_back(grown(bounds, gap_));
    }
    coarseTree_ = BoxHierarchy(coarseModels_, 1);
}

bool Sight::isInCoarseModel(const Vec3& eye) const {
    return coarseTree_.find(Box(eye), [&](std::uint32_t model) { return coarseModels_[model].contains(eye); });
}

Shot Sight::shoot(const Vec3& eye, const Vec3& along, bool precisely) const {
    precisely = precisely || opaque_.errorAt(eye) > gap_ / 2;
    // An eye may be far outside the scene.
    const double far = far_ + 2 * (eye - cornersOf(0)[0]).norm();
    Shot shot{eye, along, far, {}, {}};
    if (const auto wall = precisely ? tree_.firstWall(eye, along, far) : opaque_.cast(eye, along, 0, far)) {
        shot.wall = wall->triangle;
        shot.length = wall->distance;
    }
    if (precisely) {
        shot.panes = tree_.allHits(eye, along, shot.length + gap_);
        std::erase_if(shot.panes, [&](const Hit& hit) { return scene_.hides(scene_.triangles[hit.triangle], along); });
    } else {
        shot.panes = seeThrough_.castThrough(eye, along, shot.length + gap_);
    }
    return shot;
}

std::optional<Passage> Sight::passage(Vec3 eye, Vec3 end, std::optional<std::uint32_t> face, const Box& eyes) const {
    constexpr int kMostNudges = 12;
    // The ball stops just short of the surface, and a nudge leaves it a little more room than it needs.
    const double radius = gap_ / 2, standOff = 1.01 * radius, nudgedTo = 1.15 * radius;
    const Vec3 normal = face ? normalOf(*face) : Vec3::Zero();
    for (int nudge = 0; nudge <= kMostNudges && !isInCoarseModel(eye); ++nudge) {
        Vec3 stop = end;
        double height = 0;
        if (face) {
            const Vec3 corner = cornersOf(*face)[0];
            height = normal.dot(eye - corner);
            const double descent = normal.dot(eye - end);
            if (std::abs(height) <= standOff || !(height * descent > 0)) break;
            end = eye + (end - eye) * (height / descent);
            stop = end + (eye - end) * (standOff / std::abs(height));
        }
        const std::optional<Approach> obstacle = tree_.obstacle(eye, stop, radius);
        if (!obstacle && !face) return Passage{eye, end, stop, {}};
        if (!obstacle)
            return Passage{eye, end, stop, objectsAt(eye, stop - std::copysign(standOff, height) * normal, *face)};

        // Move both ends by the least that takes the line clear of this triangle.
        const double apart = obstacle->away.norm(), share = obstacle->share;
        if (!(apart > 0)) break;
        const Vec3 push = obstacle->away * (nudgedTo / apart - 1) / (share * share + (1 - share) * (1 - share));
        eye = (eye + (1 - share) * push).cwiseMax(eyes.min()).cwiseMin(eyes.max());
        end = stop + share * push;
    }
    return std::nullopt;
}

std::vector<std::uint32_t> Sight::objectsAt(const Vec3& eye, const Vec3& point, std::uint32_t face) const {
    constexpr double kCosineOfFiveDegrees = 0.9962;
    const double onIt = 0.02 * gap_, behindIt = 0.98 * gap_;
    Vec3 inward = normalOf(face);
    if (inward.dot(point - eye) < 0) inward = -inward;
    std::vector<Hit> layers = tree_.allHits(point - onIt * inward, inward, onIt + behindIt);
    std::erase_if(layers, [&](const Hit& layer) {
        // Just over a ridge, a face may turn to the ball the side that no line from the eye can meet.
        const Vec3 normal = normalOf(layer.triangle);
        return std::abs(normal.dot(inward)) < kCosineOfFiveDegrees ||
               normal.dot(inward) * normal.dot(point - eye) < 0 || !shows(layer.triangle, inward) ||
               !shows(layer.triangle, point - eye);
    });
    const auto isOnIt = [&](const Hit& layer) { return layer.distance <= 2 * onIt; };
    const bool isOnWall = std::ranges::any_of(layers, [&](const Hit& layer) {
        return isOnIt(layer) && scene_.hides(scene_.triangles[layer.triangle], inward);
    });
    std::vector<std::uint32_t> objects;
    for (const Hit& layer : layers) {
        if (isOnWall || isOnIt(layer)) objects.push_back(objectOf(layer.triangle));
    }
    return objects;
}

}  // namespace pvsbake::verifying
