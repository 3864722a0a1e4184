#pragma once

#include "analysis/verify/triangle_tree.hpp"
#include "analysis/verify/verify.hpp"
#include "geometry/box_hierarchy.hpp"

namespace pvsbake::verifying {

/// What one ray met. It may have slipped through a seam, so it only suggests what is seen.
struct Shot {
    Vec3 eye, along;
    double length = 0;  ///< To the wall, or to well past the scene.
    std::optional<std::uint32_t> wall;
    std::vector<Hit> panes;  ///< See-through triangles on the way.

    [[nodiscard]] Vec3 at(double distance) const { return eye + distance * along; }
};

/// A way that a ball as wide as the gap can move without touching anything opaque. It proves what is seen.
struct Passage {
    Vec3 eye;
    Vec3 end;                            ///< On the surface that it was aimed at, if any.
    Vec3 stop;                           ///< Where the ball's centre stops: short of `end` where that is on a surface.
    std::vector<std::uint32_t> objects;  ///< Those seen where it stops, as by Sight::objectsAt.
};

/// What sight lines meet. Shared by all threads.
class Sight {
public:
    /// `scene` must outlive this.
    Sight(const Scene& scene, const VerifySettings& settings);

    /// Embree casts it where floats are finer than the gap. Elsewhere, or if `precisely`, it is cast in doubles.
    [[nodiscard]] Shot shoot(const Vec3& eye, const Vec3& along, bool precisely = false) const;

    /// Looks for a passage on or just beside the line from `eye` to `end`, which is on the triangle `face` if one is
    /// given. It starts in the box `eyes`.
    [[nodiscard]] std::optional<Passage> passage(Vec3 eye, Vec3 end, std::optional<std::uint32_t> face,
                                                 const Box& eyes) const;

    /// The objects that `eye` sees if it sees `point`, on `face`: those with a face there, and those with one that
    /// lies along an opaque one there, less than the gap behind it.
    [[nodiscard]] std::vector<std::uint32_t> objectsAt(const Vec3& eye, const Vec3& point, std::uint32_t face) const;

    /// Whether the file must keep `face` for a ray that meets it.
    [[nodiscard]] bool shows(std::uint32_t face, const Vec3& along) const {
        return (!backfacesCulled_ && scene_.triangles[face].isSeenFromBehind()) || normalOf(face).dot(along) < 0;
    }
    /// Whether it is certain which side of each surface an eye there is on.
    [[nodiscard]] bool isClear(const Vec3& eye) const { return tree_.isClear(eye, gap_ / 2); }

    [[nodiscard]] const Scene& scene() const { return scene_; }
    [[nodiscard]] const TriangleTree& tree() const { return tree_; }
    [[nodiscard]] double gap() const { return gap_; }
    [[nodiscard]] std::uint32_t objectOf(std::uint32_t face) const { return scene_.triangles[face].object; }
    [[nodiscard]] Corners cornersOf(std::uint32_t face) const { return scene_.corners(scene_.triangles[face]); }
    [[nodiscard]] Vec3 normalOf(std::uint32_t face) const { return areaNormal(cornersOf(face)).normalized(); }

private:
    /// Whether it is within the bounds of a model whose coarse level is shown. A game would show the finest there.
    [[nodiscard]] bool isInCoarseModel(const Vec3& eye) const;

    const Scene& scene_;
    RayCaster opaque_, seeThrough_;
    TriangleTree tree_;
    double gap_, far_;
    bool backfacesCulled_;
    std::vector<Box> coarseModels_;
    BoxHierarchy coarseTree_;
};

}  // namespace pvsbake::verifying
