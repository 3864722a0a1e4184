#include "analysis/why/sight_search.hpp"

#include "analysis/baked/ring.hpp"
#include "geometry/bounds.hpp"

namespace pvsbake::explain {
namespace {

constexpr double kEndlessRay = 1e18;

Scene objectAlone(const Scene& scene, std::uint32_t object) {
    Scene alone;
    for (const Triangle& triangle : scene.triangles) {
        if (triangle.object != object) continue;
        const auto first = static_cast<std::uint32_t>(alone.vertices.size());
        for (const Vec3& corner : scene.corners(triangle)) alone.vertices.push_back(corner);
        alone.triangles.push_back({{first, first + 1, first + 2}});
        alone.triangles.back().oneSided = !triangle.isSeenFromBehind();
    }
    return alone;
}

/// What rounding may do to a ray between the cell and the object, whatever else is in the scene.
double precisionOf(const RayCaster& walls, const detail::Contents& file, CellId cell, const Scene& object) {
    const Box both = boundsOf(object).merged(toBox(file.cellBounds[static_cast<std::size_t>(cell)]));
    return walls.errorAt(both.min()) + walls.errorAt(both.max());
}

}  // namespace

SightSearch::SightSearch(const Scene& scene, const detail::Contents& file, CellId cell, std::uint32_t object)
    : scene_(scene),
      file_(file),
      cell_(cell),
      object_(object),
      alone_(objectAlone(scene, object)),
      walls_(scene, true),
      target_(alone_, true),
      precision_(precisionOf(walls_, file, cell, alone_)),
      clearance_(file.gap + precision_),
      step_(std::pow(10.0, std::floor(std::log10(clearance_)))) {
    double area = 0;
    for (const Triangle& triangle : scene.triangles) {
        if (triangle.object != object) continue;
        areaUpTo_.push_back(area += areaNormal(scene.corners(triangle)).norm());
        isOpaque_.push_back(triangle.opaque);
    }
}

bool SightSearch::isInCell(const Vec3& eye) const { return file_.findCell(toPoint(eye)) == cell_; }

Vec3 SightSearch::pointIn(const Box& box) {
    Vec3 shares;
    for (double& share : shares) share = random_.uniform();
    return box.min() + shares.cwiseProduct(box.sizes());
}

Vec3 SightSearch::pointOnObject() {
    // Half by area and half by triangle, so that neither large faces nor small details are starved.
    std::size_t index = random_.below(areaUpTo_.size());
    if (random_.below(2) == 0) {
        const auto found = std::ranges::lower_bound(areaUpTo_, random_.uniform(0, areaUpTo_.back()));
        index = static_cast<std::size_t>(found - areaUpTo_.begin());
    }
    const auto [a, b, c] = alone_.corners(alone_.triangles[index]);
    const double u = random_.uniform(), v = random_.uniform();
    return u + v < 1 ? a + u * (b - a) + v * (c - a) : a + (1 - u) * (b - a) + (1 - v) * (c - a);
}

std::optional<double> SightSearch::reach(const Vec3& eye, const Vec3& along) const {
    const auto hit = target_.cast(eye, along, 0, kEndlessRay);
    if (!hit) return std::nullopt;
    const bool isBack = areaNormal(alone_.corners(alone_.triangles[hit->triangle])).dot(along) > 0;
    if (isBack && (file_.flags & format::kBackfacesCulled) != 0) return std::nullopt;
    const auto wall = walls_.cast(eye, along, 0, hit->distance + precision_);
    if (!wall || scene_.triangles[wall->triangle].object == object_) return hit->distance;
    // A decal shows on the wall that it lies in. Of two opaque faces in one plane, only the one that was hit does.
    const bool isDecal = wall->distance > hit->distance - precision_ && !isOpaque_[hit->triangle];
    return isDecal ? std::optional(hit->distance) : std::nullopt;
}

std::optional<SightLine> SightSearch::attempt(const Vec3& eye, const Vec3& aim) {
    ++rays_;
    if (aim == eye) return std::nullopt;
    const Vec3 first = (aim - eye).normalized();
    const std::optional<double> distance = reach(eye, first);
    if (!distance) return std::nullopt;
    const Vec3 target = rounded(eye + *distance * first);
    if (target == eye) return std::nullopt;

    // A lone ray gets through seams and along walls, so those around it must agree.
    const Vec3 along = (target - eye).normalized();
    for (const Vec3& beside : ringAround(eye, along, clearance_)) {
        if (!reach(beside, along)) return std::nullopt;
    }
    if (!reach(eye, along)) return std::nullopt;
    return SightLine{eye, target, panesBetween(eye, target)};
}

std::optional<SightLine> SightSearch::aimAtObject(const Vec3& eye) {
    const Vec3 aim = pointOnObject();
    if (std::optional<SightLine> line = attempt(eye, aim); line || aim == eye) return line;
    ++aimed_;
    if (const auto wall = walls_.cast(eye, (aim - eye).normalized(), 0, (aim - eye).norm())) {
        if (const std::uint32_t object = scene_.triangles[wall->triangle].object; object != object_)
            ++stoppedBy_[object];
    }
    return std::nullopt;
}

std::optional<SightLine> SightSearch::fromEye(const Vec3& eye) {
    constexpr int kRays = 20'000;
    for (int i = 0; i < kRays; ++i) {
        if (std::optional<SightLine> line = aimAtObject(eye)) return line;
    }
    return std::nullopt;
}

std::optional<SightLine> SightSearch::fromCell() {
    constexpr int kRays = 100'000;
    const Box box = toBox(file_.cellBounds[static_cast<std::size_t>(cell_)]);
    const Vec3 inset = (box.sizes() / 2).cwiseMin(2 * clearance_);
    const Box beyond(box.min() - box.sizes() / 4, box.max() + box.sizes() / 4);
    for (int i = 0; i < kRays; ++i) {
        // Eyes at the cell's sides see the most, so a third of all coordinates end up there.
        const Vec3 eye = rounded(pointIn(beyond).cwiseMax(box.min() + inset).cwiseMin(box.max() - inset));
        if (!isInCell(eye)) continue;
        if (std::optional<SightLine> line = aimAtObject(eye)) return line;
    }
    return std::nullopt;
}

std::optional<SightLine> SightSearch::through(const std::vector<Box>& windows, int rays) {
    for (int i = 0; i < rays; ++i) {
        const std::size_t far = 1 + random_.below(windows.size() - 1), near = random_.below(far);
        const Vec3 from = pointIn(windows[near]), aim = pointIn(windows[far]), run = aim - from;
        if ((run.array() == 0).any()) continue;
        // Back along the line to where it crosses the cell.
        const Vec3 one = (windows[0].min() - from).cwiseQuotient(run),
                   other = (windows[0].max() - from).cwiseQuotient(run);
        const double enters = one.cwiseMin(other).maxCoeff(), leaves = one.cwiseMax(other).minCoeff();
        if (enters > leaves) continue;
        const Vec3 eye = rounded(from + random_.uniform(enters, leaves) * run);
        if (!isInCell(eye)) continue;
        if (std::optional<SightLine> line = attempt(eye, eye + run)) return line;
    }
    return std::nullopt;
}

std::vector<Blocker> SightSearch::blockers() const {
    constexpr std::size_t kMost = 3;
    constexpr double kLeastShare = 0.02;
    std::vector<Blocker> blockers;
    for (const auto& [object, count] : stoppedBy_) {
        const double share = static_cast<double>(count) / static_cast<double>(aimed_);
        if (share >= kLeastShare) blockers.push_back({object, share});
    }
    std::ranges::stable_sort(blockers, std::greater(), &Blocker::share);
    blockers.resize(std::min(blockers.size(), kMost));
    return blockers;
}

std::vector<std::uint32_t> SightSearch::panesBetween(const Vec3& eye, const Vec3& target) const {
    const RayCaster panes(scene_, false);
    const Vec3 along = (target - eye).normalized();
    const double length = (target - eye).norm();
    std::vector<std::uint32_t> crossed;
    for (const RayCaster::Hit& hit : panes.castThrough(eye, along, length)) {
        const std::uint32_t object = scene_.triangles[hit.triangle].object;
        if (object != object_ && (crossed.empty() || crossed.back() != object)) crossed.push_back(object);
    }
    return crossed;
}

}  // namespace pvsbake::explain
