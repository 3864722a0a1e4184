#include "cells/standing_floor.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

#include "geometry/polygon.hpp"

namespace pvsbake {
namespace {

// Lengths are metres.
/// Floor is kept or dropped in patches of this width.
constexpr double kPatch = 1;
/// Floor this much higher or lower still supports a foot.
constexpr double kStep = 0.45;
/// How far from the navmesh the real floor may be. Sideways, navmeshes stop short of walls by the player's radius.
constexpr double kNavmeshHeight = 0.75, kNavmeshSide = 0.5;
/// The share of the headroom in which a carpet or a decal may lie.
constexpr double kCarpet = 0.1;

Polygon polygonOf(const Corners& corners) { return {corners.begin(), corners.end()}; }

Corners facingUp(Corners corners, int up) {
    if (areaNormal(corners)[up] < 0) std::swap(corners[1], corners[2]);
    return corners;
}

void appendFan(const Polygon& polygon, std::vector<Corners>& triangles) {
    for (std::size_t i = 2; i < polygon.size(); ++i) triangles.push_back({polygon[0], polygon[i - 1], polygon[i]});
}

bool reachesInto(const Corners& corners, const Box& box) {
    Polygon part = polygonOf(corners);
    clip(part, box);
    return !part.empty();
}

/// Whether `test` holds at the middle, or near a corner or the middle of a side.
template <class Test>
bool holdsAtAnySample(const Polygon& patch, const Test& test) {
    const Vec3 middle = middleOf(patch);
    if (test(middle)) return true;
    for (std::size_t i = 0; i < patch.size(); ++i) {
        const Vec3 side = (patch[i] + patch[(i + 1) % patch.size()]) / 2;
        if (test(0.95 * patch[i] + 0.05 * middle) || test(0.95 * side + 0.05 * middle)) return true;
    }
    return false;
}

/// What all threads ask about.
struct Ground {
    const Scene& scene;
    const StandingRules& rules;
    const TriangleTree& opaque;
    TriangleTree floors, navmesh;
};

enum class Verdict { keep, drop, cut };

/// One thread's means to judge floor.
class FloorJudge {
public:
    explicit FloorJudge(const Ground& ground)
        : ground_(ground), rules_(ground.rules), up_(ground.scene.upAxis), metre_(ground.scene.fromMetres(1)) {}

    void addFloor(const Corners& corners) {
        const Vec3 normal = areaNormal(corners).normalized();
        const double size = boundsOf(corners).sizes().maxCoeff();
        const bool byNavmesh = !rules_.navmesh.empty();
        const bool isWide = byNavmesh || areaNormal(corners)[up_] >= 1.42 * size * rules_.footprint;
        // A vast face gets larger patches, to bound their number.
        const double least = std::max(kPatch * metre_, size / (byNavmesh ? 4096 : 128));
        sortParts(corners, [&](const Polygon& part, double width) {
            if (byNavmesh && !isNearNavmesh(part, normal)) return Verdict::drop;
            if (width > least) return byNavmesh || !isWide || isOverhung(part, normal) ? Verdict::cut : Verdict::keep;
            const bool stands = hasHeadroom(part) && (isWide || hasFootprint(middleOf(part)));
            return stands ? Verdict::keep : Verdict::drop;
        });
    }

    /// Where the scene has no floor for it, the navmesh itself serves, on top of whatever surface is there.
    void addNavmesh(const Corners& corners) {
        const double least = std::max(kPatch * metre_, boundsOf(corners).sizes().maxCoeff() / 128);
        const Vec3 normal = areaNormal(corners).normalized();
        for (const Polygon& part : withinLimits(corners)) addBareNavmesh(part, normal, least);
    }

    StandingFloor found;
    double navmeshArea = 0, areaAdrift = 0;

private:
    [[nodiscard]] std::vector<Polygon> withinLimits(const Corners& corners) const {
        if (rules_.limits.empty()) return {polygonOf(corners)};
        std::vector<Polygon> inside, left{polygonOf(corners)};
        for (const Box& box : rules_.limits) {
            for (Polygon& part : std::exchange(left, {})) {
                if (Polygon within = partIn(std::move(part), box, left); !within.empty())
                    inside.push_back(std::move(within));
            }
        }
        return inside;
    }

    [[nodiscard]] static std::array<Polygon, 2> halvesOf(const Polygon& polygon) {
        const Box bounds = boundsOf(polygon);
        int axis = 0;
        bounds.sizes().maxCoeff(&axis);
        std::array<Polygon, 2> halves;
        split(polygon, Plane::across(axis, bounds.center()[axis]), halves[0], halves[1]);
        return halves;
    }

    template <class Judge>
    void sortParts(const Corners& corners, const Judge& judge) {
        for (const Polygon& part : withinLimits(corners)) record(part, verdictOn(part, judge));
    }

    /// `cut` if the halves differ, and are recorded already.
    template <class Judge>
    Verdict verdictOn(const Polygon& part, const Judge& judge) {
        if (part.empty()) return Verdict::drop;
        if (const Verdict verdict = judge(part, boundsOf(part).sizes().maxCoeff()); verdict != Verdict::cut)
            return verdict;
        const std::array<Polygon, 2> halves = halvesOf(part);
        const Verdict lower = verdictOn(halves[0], judge), upper = verdictOn(halves[1], judge);
        if (lower == upper) return lower;
        record(halves[0], lower);
        record(halves[1], upper);
        return Verdict::cut;
    }

    void record(const Polygon& part, Verdict verdict) {
        if (verdict == Verdict::keep) appendFan(part, found.standable);
        if (verdict == Verdict::drop && rules_.listsPassable) appendFan(part, found.passable);
    }

    [[nodiscard]] Box around(Box box, double sideways, double vertically) const {
        Vec3 margin = Vec3::Constant(sideways);
        margin[up_] = vertically;
        return {box.min() - margin, box.max() + margin};
    }

    /// A face too steep to be floor counts where the navmesh is as steep.
    [[nodiscard]] bool mayStandFor(const Vec3& floorNormal, const Vec3& navmeshNormal) const {
        constexpr double kAlike = 0.9;
        return floorNormal[up_] >= leastRiseOfFloor(rules_.maxSlopeDegrees) || floorNormal.dot(navmeshNormal) > kAlike;
    }

    [[nodiscard]] bool isNearNavmesh(const Polygon& part, const Vec3& normal) const {
        const Box near = around(boundsOf(part), kNavmeshSide * metre_, kNavmeshHeight * metre_);
        return ground_.navmesh.findAny(near, [&](const Corners& corners) {
            return mayStandFor(normal, areaNormal(corners).normalized()) && reachesInto(corners, near);
        });
    }

    void addBareNavmesh(Polygon part, const Vec3& normal, double least) {
        if (part.empty()) return;
        if (boundsOf(part).sizes().maxCoeff() > least) {
            for (const Polygon& half : halvesOf(part)) addBareNavmesh(half, normal, least);
            return;
        }
        const double height = kNavmeshHeight * metre_, area = areaOf(part);
        navmeshArea += area;
        const Box near = around(Box(middleOf(part)), 0.1 * metre_, height);
        const auto isFloorNear = [&](const Corners& corners) {
            return mayStandFor(areaNormal(corners).normalized(), normal) && reachesInto(corners, near);
        };
        if (ground_.floors.findAny(near, isFloorNear)) return;

        const Vec3 upward = Vec3::Unit(up_);
        std::optional<double> rise;
        holdsAtAnySample(part, [&](const Vec3& point) {
            if (const auto hit = ground_.opaque.cast(point + height * upward, -upward, 2 * height))
                rise = std::max(rise, std::optional(height - hit->distance));
            return false;
        });
        if (!rise) areaAdrift += area;
        for (Vec3& corner : part) corner[up_] += rise.value_or(0);
        appendFan(part, found.standable);
    }

    /// Whether anything that could stop a vertical line is within the headroom.
    [[nodiscard]] bool isOverhung(const Polygon& part, const Vec3& normal) const {
        const Vec3 upward = Vec3::Unit(up_);
        const Plane low = Plane::through(part[0] + kCarpet * rules_.headroom * upward, normal);
        const Plane high = Plane::through(part[0] + rules_.headroom * upward, -normal);
        Box over = boundsOf(part);
        over.min()[up_] += kCarpet * rules_.headroom;
        over.max()[up_] += rules_.headroom;
        return ground_.opaque.findAny(over, [&](const Corners& corners) {
            if (areaNormal(corners)[up_] == 0 || spreadOf(corners, low).high <= 0) return false;
            Polygon inside = polygonOf(corners);
            clip(inside, low);
            clip(inside, high);
            for (std::size_t i = 0; i < part.size() && !inside.empty(); ++i) {
                const Vec3 inward = upward.cross(part[(i + 1) % part.size()] - part[i]).normalized();
                clip(inside, Plane::through(part[i] + 0.01 * metre_ * inward, inward));
            }
            return !inside.empty();
        });
    }

    bool hasHeadroom(const Polygon& patch) {
        const Vec3 over = rules_.headroom * Vec3::Unit(up_);
        const auto isClear = [&](const Vec3& point) {
            const Vec3 from = point + kCarpet * over;
            const auto blocks = [&](const Corners& corners) {
                if (!TriangleTree::castAt(corners, from, over, 1 - kCarpet - 1e-6)) return false;
                lastBlocker_ = &corners;
                return true;
            };
            if (lastBlocker_ != nullptr && blocks(*lastBlocker_)) return false;
            return !ground_.opaque.findAny(grown(Box(from, point + over), 1e-6 * metre_), blocks);
        };
        return rules_.headroom == 0 || holdsAtAnySample(patch, isClear);
    }

    /// Whether the floor around `point` spans the footprint in every direction, holes or not. It is worked out once for
    /// each cube of a grid, since a scan may have thousands of triangles under one foot.
    bool hasFootprint(const Vec3& point) {
        const double spacing = std::min(rules_.footprint, kStep * metre_) / 2;
        const Vec3 cube = (point / spacing).array().round();
        const auto [known, isNew] = footprints_.try_emplace({cube.x(), cube.y(), cube.z()});
        if (isNew) known->second = spansFootprint(cube * spacing, spacing);
        return known->second;
    }

    [[nodiscard]] bool spansFootprint(const Vec3& centre, double spacing) const {
        using Row = Eigen::Array<double, 8, 1>;
        static const Row kCosines{1, 0.924, 0.707, 0.383, 0, -0.383, -0.707, -0.924};
        static const Row kSines{0, 0.383, 0.707, 0.924, 1, 0.924, 0.707, 0.383};
        const Box near = around(Box(centre), rules_.footprint + spacing / 2, kStep * metre_);
        Row low = Row::Constant(std::numeric_limits<double>::infinity()), high = -low;
        return ground_.floors.findAny(near, [&](const Corners& corners) {
            Polygon part = polygonOf(corners);
            clip(part, near);
            for (const Vec3& corner : part) {
                const Row along = corner[(up_ + 1) % 3] * kCosines + corner[(up_ + 2) % 3] * kSines;
                low = low.min(along);
                high = high.max(along);
            }
            return (high - low).minCoeff() >= 0.999 * rules_.footprint;
        });
    }

    const Ground& ground_;
    const StandingRules& rules_;
    int up_;
    double metre_;
    std::map<std::array<double, 3>, bool> footprints_;
    const Corners* lastBlocker_ = nullptr;  ///< What hangs over one point mostly hangs over the next.
};

/// With a navmesh to say where players are, neither the winding nor the slope of a face rules it out.
TriangleTree possibleFloorsOf(const Scene& scene, const StandingRules& rules) {
    std::vector<Corners> floors;
    for (const Triangle& triangle : scene.triangles) {
        if (!triangle.mayBeFloor) continue;
        const Corners corners = facingUp(scene.corners(triangle), scene.upAxis);
        if (isFloor(scene, triangle, rules.maxSlopeDegrees) ||
            (!rules.navmesh.empty() && areaNormal(corners).normalized()[scene.upAxis] > 0.1)) {
            floors.push_back(corners);
        }
    }
    return TriangleTree(floors);
}

}  // namespace

TriangleTree opaqueTrianglesOf(const Scene& scene) {
    std::vector<Corners> opaque;
    opaque.reserve(static_cast<std::size_t>(std::ranges::count_if(scene.triangles, &Triangle::opaque)));
    for (const Triangle& triangle : scene.triangles) {
        if (triangle.opaque) opaque.push_back(scene.corners(triangle));
    }
    return TriangleTree(opaque);
}

StandingFloor findStandingFloor(const Scene& scene, const TriangleTree& opaque, const StandingRules& rules,
                                const std::function<void(double)>& progress) {
    constexpr std::size_t kBatch = 512;
    std::vector<Corners> navmesh = rules.navmesh;
    for (Corners& corners : navmesh) corners = facingUp(corners, scene.upAxis);
    const Ground ground{scene, rules, opaque, possibleFloorsOf(scene, rules), TriangleTree(navmesh)};
    const std::span<const Corners> floors = ground.floors.triangles();
    const std::size_t count = floors.size() + navmesh.size();

    struct Batch {
        StandingFloor found;
        double navmeshArea = 0, areaAdrift = 0;
    };
    std::vector<Batch> batches((count + kBatch - 1) / kBatch);
    tbb::parallel_for(std::size_t{0}, batches.size(), [&](std::size_t batch) {
        FloorJudge judge(ground);
        for (std::size_t i = batch * kBatch; i < std::min(count, (batch + 1) * kBatch); ++i) {
            const Corners& corners = i < floors.size() ? floors[i] : navmesh[i - floors.size()];
            if (rules.isWanted && !rules.isWanted(boundsOf(corners))) continue;
            if (i < floors.size()) {
                judge.addFloor(corners);
            } else {
                judge.addNavmesh(corners);
            }
        }
        batches[batch] = {std::move(judge.found), judge.navmeshArea, judge.areaAdrift};
        if (progress) progress(1 / static_cast<double>(batches.size()));
    });

    StandingFloor all;
    double navmeshArea = 0, areaAdrift = 0;
    for (Batch& batch : batches) {
        std::ranges::copy(std::exchange(batch.found.standable, {}), std::back_inserter(all.standable));
        std::ranges::copy(std::exchange(batch.found.passable, {}), std::back_inserter(all.passable));
        navmeshArea += batch.navmeshArea;
        areaAdrift += batch.areaAdrift;
    }
    if (navmeshArea > 0) all.navmeshAdrift = areaAdrift / navmeshArea;
    if (!all.standable.empty() || rules.isWanted || (rules.headroom == 0 && rules.footprint == 0)) return all;
    StandingRules anyFloor = rules;
    anyFloor.headroom = anyFloor.footprint = 0;
    return findStandingFloor(scene, opaque, anyFloor);
}

}  // namespace pvsbake
