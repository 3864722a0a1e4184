#include "models/shared_faces.hpp"

#include "geometry/box_hierarchy.hpp"
#include "space/cover.hpp"

namespace pvsbake::models {
namespace {

/// The walls of one coarse level.
class LevelWalls {
public:
    LevelWalls(const Scene& scene, std::span<const std::uint32_t> walls, double slack) : slack_(slack) {
        std::vector<Box> bounds;
        for (const std::uint32_t index : walls) {
            const Corners corners = scene.corners(scene.triangles[index]);
            if (const std::optional<Cover> cover = Cover::of(corners)) {
                walls_.push_back({*cover, scene.triangles[index].oneSided});
                bounds.push_back(grown(boundsOf(corners), slack));
            }
        }
        tree_ = BoxHierarchy(bounds, 4, BoxHierarchy::Split::inHalves);
    }

    /// Whether they hide all that the front of `corners` does. Sets `oneSided` if one that it lies in is.
    bool hold(const Corners& corners, bool& oneSided) const {
        // With more parts left than this it counts as not held, which is the safe side.
        constexpr std::size_t kMostParts = 64;
        const Vec3 normal = areaNormal(corners);
        std::vector<Polygon> left{{corners.begin(), corners.end()}}, rest;
        tree_.find(boundsOf(corners), [&](std::uint32_t number) {
            const auto& [cover, isOneSided] = walls_[number];
            if (!spreadOf(corners, cover.plane()).within(slack_) ||
                (isOneSided && cover.plane().normal.dot(normal) <= 0))
                return false;
            rest.clear();
            for (const Polygon& part : left) {
                if (cover.subtractBlock(part, slack_, rest)) {
                    oneSided = oneSided || isOneSided;
                } else {
                    rest.push_back(part);
                }
            }
            left.swap(rest);
            return left.empty() || left.size() > kMostParts;
        });
        return left.empty();
    }

private:
    struct Wall {
        Cover cover;
        bool isOneSided;
    };

    double slack_;
    std::vector<Wall> walls_;
    BoxHierarchy tree_;
};

}  // namespace

std::vector<SharedFace> findSharedFaces(const Scene& scene, const Walls& walls, double slack) {
    std::vector<SharedFace> shared;
    for (const std::uint32_t index : walls[0]) shared.push_back({index, scene.triangles[index].oneSided});
    // The coarsest has the fewest triangles, and rules out the most.
    for (std::size_t level = walls.size(); --level > 0 && !shared.empty();) {
        const LevelWalls others(scene, walls[level], slack);
        std::vector<SharedFace> held;
        for (SharedFace face : shared) {
            if (others.hold(scene.corners(scene.triangles[face.triangle]), face.oneSided)) held.push_back(face);
        }
        shared = std::move(held);
    }
    return shared;
}

}  // namespace pvsbake::models
