#include "space/tile_bsp.hpp"

#include <algorithm>

#include "space/disjoint_sets.hpp"
#include "space/seams.hpp"

namespace pvsbake {
namespace {

using Link = TileBsp::Link;

/// The part of a triangle that is inside the node being split.
struct Fragment {
    Polygon polygon;
    const Cover* cover;
};

class Builder {
public:
    Builder(const Box& tile, Tolerance tolerance) : tile_(tile), tolerance_(tolerance) {}

    TileBsp build(std::span<const Cover> covers) {
        std::vector<Fragment> fragments;
        std::vector<const Cover*> near;
        const Box interior = grown(tile_, -tolerance_.snap());
        for (const Cover& cover : covers) {
            near.push_back(&cover);
            Polygon polygon(cover.corners().begin(), cover.corners().end());
            clip(polygon, tile_);
            if (!polygon.empty() && boundsOf(polygon).intersects(interior)) fragments.push_back({polygon, &cover});
        }
        leavesLeft_ = kLeavesPerFragment * (fragments.size() + 1);
        tree_.root = grow(fragments, near);

        std::vector<std::uint32_t> roomOf(leaves_.size());
        std::uint32_t rooms = 0;
        for (std::uint32_t leaf = 0; leaf < roomOf.size(); ++leaf) {
            const std::uint32_t first = leaves_.find(leaf);
            roomOf[leaf] = first == leaf ? rooms++ : roomOf[first];
        }
        tree_.renumber(roomOf);
        return std::move(tree_);
    }

private:
    static constexpr std::size_t kManyFragments = 32, kLeavesPerFragment = 64, kMostDepth = 256;

    Link grow(std::vector<Fragment>& fragments, const std::vector<const Cover*>& near) {
        std::optional<Plane> chosen;
        if (leavesLeft_ > 0 && path_.size() < kMostDepth) {
            chosen = fragments.empty() ? findSeam(tile_, path_, near, tolerance_) : choosePlane(fragments);
        }
        if (!chosen) return leaves_.add() | TileBsp::kLeaf;
        --leavesLeft_;
        const Plane plane = *chosen;

        std::array<std::vector<Fragment>, 2> sides;
        for (Fragment& fragment : fragments) {
            const Spread spread = spreadOf(fragment.polygon, plane);
            const bool behind = spread.low < -tolerance_.snap();
            const bool ahead = spread.high > tolerance_.snap();
            if (behind && ahead) {
                for (std::vector<Fragment>& side : sides) side.push_back({{}, fragment.cover});
                split(fragment.polygon, plane, sides[0].back().polygon, sides[1].back().polygon);
            } else if (behind || ahead) {
                sides[ahead ? 1 : 0].push_back(std::move(fragment));
            }
        }
        fragments = std::vector<Fragment>();  // Frees them before going deeper.

        std::array<std::vector<const Cover*>, 2> nearSide;
        std::vector<const Cover*> nearPlane;
        for (const Cover* cover : near) {
            const Spread spread = spreadOf(cover->corners(), plane);
            const bool behind = spread.low < tolerance_.gap / 2;
            const bool ahead = spread.high > -tolerance_.gap / 2;
            if (behind) nearSide[0].push_back(cover);
            if (ahead) nearSide[1].push_back(cover);
            if (behind && ahead) nearPlane.push_back(cover);
        }

        path_.push_back(plane.flipped());
        const Link back = grow(sides[0], nearSide[0]);
        path_.back() = plane;
        const Link front = grow(sides[1], nearSide[1]);
        path_.pop_back();

        joinAcross({plane, back, front}, nearPlane);
        if (TileBsp::isLeaf(back) && TileBsp::isLeaf(front) && setOf(back) == setOf(front)) return back;
        tree_.nodes.push_back({plane, back, front});
        return static_cast<Link>(tree_.nodes.size() - 1);
    }

    /// The plane of the largest fragment, unless there are so many that halving them first is cheaper.
    Plane choosePlane(const std::vector<Fragment>& fragments) const {
        if (fragments.size() > kManyFragments) {
            if (const std::optional<Plane> halving = halvingPlane(fragments)) return *halving;
        }
        const Fragment* largest = nullptr;
        double largestArea = -1;
        for (const Fragment& fragment : fragments) {
            if (const double area = areaOf(fragment.polygon); area > largestArea) {
                largest = &fragment;
                largestArea = area;
            }
        }
        return largest->cover->plane();
    }

    /// An axis plane that leaves at most three quarters of the fragments on each side.
    std::optional<Plane> halvingPlane(const std::vector<Fragment>& fragments) const {
        std::vector<Box> boxes;
        boxes.reserve(fragments.size());
        for (const Fragment& fragment : fragments) boxes.push_back(boundsOf(fragment.polygon));
        std::optional<Plane> best;
        auto bestCount = std::ssize(boxes) * 3 / 4;
        for (int axis = 0; axis < 3; ++axis) {
            const auto median = boxes.begin() + std::ssize(boxes) / 2;
            std::nth_element(boxes.begin(), median, boxes.end(),
                             [&](const Box& a, const Box& b) { return a.min()[axis] < b.min()[axis]; });
            const double position = median->min()[axis], snap = tolerance_.snap();
            const auto count = std::max(std::count_if(boxes.begin(), boxes.end(),
                                                      [&](const Box& b) { return b.min()[axis] < position - snap; }),
                                        std::count_if(boxes.begin(), boxes.end(),
                                                      [&](const Box& b) { return b.max()[axis] > position + snap; }));
            if (count < bestCount && !isOnPath(axis, position)) {
                bestCount = count;
                best = Plane::across(axis, position);
            }
        }
        return best;
    }

    /// Whether the node is bounded by this plane already. Using it again would make a leaf with no thickness.
    bool isOnPath(int axis, double position) const {
        const Plane plane = Plane::across(axis, position);
        Polygon section = sectionOf(tile_, plane);
        for (const Plane& side : path_) clip(section, Plane{side.normal, side.offset + tolerance_.touch()});
        return section.empty() || position <= tile_.min()[axis] + tolerance_.touch() ||
               position >= tile_.max()[axis] - tolerance_.touch();
    }

    /// Joins each pair of leaves that meet at an open point of the node's plane.
    void joinAcross(const TileBsp::Node& node, const std::vector<const Cover*>& covers) {
        Polygon section = sectionOf(tile_, node.plane);
        for (const Plane& side : path_) clip(section, side);
        if (section.empty()) return;
        tree_.cutUp(node.back, section, 0, [&](std::uint32_t behind, const Polygon& part) {
            tree_.cutUp(node.front, part, 0, [&](std::uint32_t ahead, const Polygon& piece) {
                if (leaves_.find(behind) != leaves_.find(ahead) && isOpen(piece, covers)) leaves_.join(behind, ahead);
            });
        });
    }

    std::uint32_t setOf(Link leaf) { return leaves_.find(leaf & ~TileBsp::kLeaf); }

    Box tile_;
    Tolerance tolerance_;
    TileBsp tree_;
    DisjointSets leaves_;
    std::size_t leavesLeft_ = 0;
    std::vector<Plane> path_;  ///< The node being split is in front of each.
};

}  // namespace

void TileBsp::renumber(std::span<const std::uint32_t> roomOf) {
    // Children come before their parents.
    std::vector<Link> linkOf(nodes.size());
    const auto moved = [&](Link link) { return isLeaf(link) ? roomOf[link & ~kLeaf] | kLeaf : linkOf[link]; };
    Link kept = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const Link back = moved(nodes[i].back), front = moved(nodes[i].front);
        linkOf[i] = back == front ? back : kept;
        if (back != front) nodes[kept++] = {nodes[i].plane, back, front};
    }
    root = moved(root);
    nodes.resize(kept);
    nodes.shrink_to_fit();
    roomCount = 1 + *std::max_element(roomOf.begin(), roomOf.end());
}

TileBsp buildTileBsp(const Box& tile, std::span<const Cover> covers, Tolerance tolerance) {
    return Builder(tile, tolerance).build(covers);
}

}  // namespace pvsbake
