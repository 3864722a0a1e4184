#include "models/stand_ins.hpp"

#include <algorithm>

namespace pvsbake::models {
namespace {

using occluders::Filling;

/// Turns the axes about the vertical, so that they lie along the largest upright wall.
Eigen::Matrix3d frameAlong(const Scene& scene, std::span<const std::uint32_t> walls) {
    const int up = scene.upAxis, first = (up + 1) % 3, second = (up + 2) % 3;
    Vec3 largest = Vec3::Zero();
    for (const std::uint32_t index : walls) {
        Vec3 normal = areaNormal(scene.corners(scene.triangles[index]));
        if (std::abs(std::exchange(normal[up], 0)) < 0.1 * normal.norm() && normal.norm() > largest.norm())
            largest = normal;
    }
    Eigen::Matrix3d frame = Eigen::Matrix3d::Identity();
    if (largest[first] == 0 || largest[second] == 0) return frame;
    frame.col(first) = largest.normalized();
    frame.col(second) = Vec3::Unit(up).cross(largest.normalized());
    return frame;
}

Scene wallsAlone(const Scene& scene, std::span<const std::uint32_t> walls, const Eigen::Matrix3d& worldFromOwn) {
    Scene alone{.vertices = {},
                .triangles = {},
                .objects = {Object()},
                .models = {},
                .upAxis = scene.upAxis,
                .metresPerUnit = scene.metresPerUnit};
    for (const std::uint32_t index : walls) {
        const auto first = static_cast<std::uint32_t>(alone.vertices.size());
        for (const Vec3& corner : scene.corners(scene.triangles[index]))
            alone.vertices.emplace_back(worldFromOwn.transpose() * corner);
        alone.triangles.push_back(
            {.vertices = {first, first + 1, first + 2}, .oneSided = scene.triangles[index].oneSided});
    }
    return alone;
}

/// Moves each side out as far as `fits` and `limits` allow, since the grid that found the box has few planes.
Box pushedOut(Box box, const Box& limits, const std::function<bool(const Box&)>& fits) {
    constexpr int kHalvings = 8;
    for (int axis = 0; axis < 3; ++axis) {
        for (const bool upper : {false, true}) {
            double& side = (upper ? box.max() : box.min())[axis];
            double good = side, bad = (upper ? limits.max() : limits.min())[axis];
            for (int i = 0; i < kHalvings && good != bad; ++i) {
                side = (good + bad) / 2;
                (fits(box) ? good : bad) = side;
            }
            side = good;
        }
    }
    return box;
}

void addFacesOf(const Box& box, const Eigen::Matrix3d& worldFromOwn, std::vector<Corners>& faces) {
    for (int axis = 0; axis < 3; ++axis) {
        for (const double way : {-1.0, 1.0}) {
            Box flat = box;
            flat.min()[axis] = flat.max()[axis] = (way > 0 ? box.max() : box.min())[axis];
            Polygon side = rectangleOf(flat, axis);
            if (areaNormal({side[0], side[1], side[2]})[axis] * way < 0) std::ranges::reverse(side);
            for (Vec3& corner : side) corner = worldFromOwn * corner;
            faces.push_back({side[0], side[1], side[2]});
            faces.push_back({side[0], side[2], side[3]});
        }
    }
}

}  // namespace

std::optional<StandIns> findStandIns(const Scene& scene, const Walls& walls, const GraphSettings& settings) {
    constexpr int kSlices = 12;
    // A smaller box, beside the bounds that the levels share, costs more planes than it hides.
    constexpr double kLeastFace = 0.02;
    // A level is given a base only if that more than doubles what it encloses in this share of its height.
    constexpr double kFootHeight = 0.03;
    const Eigen::Matrix3d worldFromOwn = frameAlong(scene, walls.back());
    std::vector<Scene> levels;
    std::vector<Corners> guides;
    Box common(Vec3::Constant(std::numeric_limits<double>::lowest()),
               Vec3::Constant(std::numeric_limits<double>::max()));
    for (const std::vector<std::uint32_t>& level : walls) {
        const Scene& alone = levels.emplace_back(wallsAlone(scene, level, worldFromOwn));
        common.clamp(boundsOf(alone));
        for (const Triangle& triangle : alone.triangles) guides.push_back(alone.corners(triangle));
    }
    if (!(common.sizes().minCoeff() > 4 * settings.tolerance.gap)) return std::nullopt;

    // The coarsest is the quickest to find empty.
    std::vector<Solid> solids;
    bool isOpenBelow = false;
    Box foot = common;
    foot.max()[scene.upAxis] = common.min()[scene.upAxis] + kFootHeight * common.sizes()[scene.upAxis];
    for (; !levels.empty(); levels.pop_back()) {
        const double share = solids.emplace_back(levels.back(), worldFromOwn, std::nullopt, settings).shareOf(foot);
        if (share < 0.5) {
            Solid withBase(levels.back(), worldFromOwn, common.min()[scene.upAxis], settings);
            if (withBase.shareOf(foot) > 2 * share + kLeastFace) {
                solids.back() = std::move(withBase);
                isOpenBelow = true;
            }
        }
        if (!solids.back().hasVolume()) return std::nullopt;
    }

    // Faces that lie in the box's sides are not exactly there. Two boxes that touch still leave less than a crack.
    const double inset = 2 * settings.tolerance.touch();
    const auto fillingOf = [&](const Box& box) {
        Filling filling = Filling::full;
        for (const Solid& solid : solids) {
            if (filling != Filling::empty) filling = std::min(filling, solid.fillingOf(grown(box, -inset)));
        }
        return filling;
    };
    const auto largestFace = [](const Box& box) { return box.volume() / box.sizes().minCoeff(); };
    std::vector<Corners> faces;
    for (const Box& found : occluders::innerBoxes(guides, common, kSlices, fillingOf)) {
        const auto fits = [&](const Box& box) { return fillingOf(box) == Filling::full; };
        if (found.sizes().minCoeff() > 4 * inset && largestFace(found) > kLeastFace * largestFace(common))
            addFacesOf(grown(pushedOut(found, common, fits), -inset), worldFromOwn, faces);
    }
    if (faces.empty()) return std::nullopt;
    return StandIns{std::move(faces), std::move(solids.back()), isOpenBelow};
}

}  // namespace pvsbake::models
