#include "occluders/blocker_tree.hpp"

#include <queue>

#include "occluders/leeway.hpp"

namespace pvsbake::occluders {
namespace {

/// For each blocker wanted. Running out only leaves fewer shadows.
constexpr std::size_t kNodesTriedPerBlocker = 32;

}  // namespace

BlockerTree::BlockerTree(const Scene& scene, double gap, double cellSize)
    : gap_(gap), blockers_(findBlockers(scene, gap, cellSize * cellSize / 16)) {
    std::vector<Box> boxes;
    boxes.reserve(blockers_.size());
    for (const Blocker& blocker : blockers_)
        boxes.emplace_back(blocker.piece.centre - blocker.piece.halfSize,
                           blocker.piece.centre + blocker.piece.halfSize);
    tree_ = BoxHierarchy(boxes, 1);
    largest_.resize(tree_.nodes.size());
    for (std::size_t at = largest_.size(); at-- > 0;) {
        const BoxHierarchy::Node& node = tree_.nodes[at];
        largest_[at] = node.count > 0 ? blockers_[tree_.items[node.first]].piece.area
                                      : std::max(largest_[node.first], largest_[node.first + 1]);
    }
}

std::optional<ShadowVolume> BlockerTree::shadowOf(const Blocker& blocker, std::span<const Vec3> eyes) const {
    if (blocker.piece.flat) return shadowOfPolygon(blocker.faces, eyes);
    // A solid stands for the shell around it, and hides nothing from an eye in that shell.
    const bool outside = std::ranges::any_of(blocker.fences, [&](const HalfSpace& fence) {
        return spreadOf(eyes, {fence.normal, fence.offset}).low > -leeway::kEyeInShell * gap_;
    });
    return outside ? shadowOfSolid(blocker.faces, eyes) : std::nullopt;
}

Shadows BlockerTree::shadowsFrom(std::span<const Vec3> eyes, std::size_t count) const {
    Box cell;
    for (const Vec3& eye : eyes) cell.extend(eye);
    const auto blockerOf = [&](const BoxHierarchy::Node& leaf) -> const Blocker& {
        return blockers_[tree_.items[leaf.first]];
    };
    std::priority_queue<std::pair<double, std::uint32_t>> waiting;
    const auto offer = [&](std::uint32_t at) {
        const BoxHierarchy::Node& node = tree_.nodes[at];
        const double area = largest_[at];
        const double size = node.count > 0 ? apparentSize(blockerOf(node).piece, cell.center())
                                           : area / (node.bounds.squaredExteriorDistance(cell.center()) + area);
        // The shadow of something smaller than the cell soon ends.
        waiting.emplace(size * area / (area + cell.sizes().squaredNorm()), at);
    };

    Shadows shadows;
    const auto isShaded = [&](const Vec3& inside, const auto&... shape) {
        return std::ranges::any_of(shadows.volumes, [&](const ShadowVolume& volume) {
            return volume.holds(inside) && volume.overlapOf(shape...) == Overlap::whole;
        });
    };
    if (!tree_.nodes.empty()) offer(0);
    for (std::size_t tried = 0; !waiting.empty() && shadows.volumes.size() < count; ++tried) {
        if (tried > kNodesTriedPerBlocker * (count + 64)) break;
        const BoxHierarchy::Node& node = tree_.nodes[waiting.top().second];
        waiting.pop();
        if (node.count == 0) {
            if (isShaded(node.bounds.center(), TurnedBox::of(node.bounds))) continue;
            offer(node.first);
            offer(node.first + 1);
            continue;
        }
        const ConvexPiece& piece = blockerOf(node).piece;
        if (isShaded(piece.centre + piece.vertices[0], piece.vertices, piece.centre)) continue;
        if (std::optional<ShadowVolume> volume = shadowOf(blockerOf(node), eyes)) {
            shadows.pieces.push_back(&piece);
            shadows.volumes.push_back(std::move(*volume));
        }
    }
    return shadows;
}

}  // namespace pvsbake::occluders
