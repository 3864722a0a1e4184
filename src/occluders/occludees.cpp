#include "occluders/occludees.hpp"

namespace pvsbake::occluders {
namespace {

/// For each object, axes along its largest triangle: the normal, and the shortest edge, which in half a rectangle is a
/// side.
std::vector<Eigen::Matrix3d> objectAxes(const Scene& scene) {
    std::vector<Eigen::Matrix3d> axes(scene.objects.size(), Eigen::Matrix3d::Identity());
    std::vector<double> largest(scene.objects.size());
    for (const Triangle& triangle : scene.triangles) {
        const Corners c = scene.corners(triangle);
        const Vec3 normal = areaNormal(c);
        if (normal.norm() <= largest[triangle.object]) continue;
        const Corners edges{c[1] - c[0], c[2] - c[1], c[0] - c[2]};
        const Vec3 side = std::ranges::min(edges, {}, [](const Vec3& edge) { return edge.norm(); }).normalized();
        Eigen::Matrix3d turned;
        turned << side, normal.normalized(), side.cross(normal.normalized());
        if (!turned.isUnitary(1e-13)) continue;
        largest[triangle.object] = normal.norm();
        axes[triangle.object] = turned;
    }
    return axes;
}

}  // namespace

/// Carries down the tree, as a stack of lists, the volumes that may hold part of each node.
class Occludees::Search {
public:
    Search(const Occludees& owner, std::span<const ShadowVolume> volumes, int halvings, std::span<std::uint8_t> seen)
        : owner_(owner), halvings_(halvings), seen_(seen) {
        for (const ShadowVolume& volume : volumes) lists_.push_back(&volume);
        visit(0, 0);
    }

private:
    /// Whether one volume of the list from `first` on holds the box. If not, appends the list of those that meet it.
    bool narrow(const TurnedBox& box, std::size_t first) {
        for (std::size_t i = first, end = lists_.size(); i < end; ++i) {
            const ShadowVolume* const volume = lists_[i];
            const Overlap overlap = volume->overlapOf(box);
            if (overlap == Overlap::whole) return true;
            if (overlap == Overlap::maybe) lists_.push_back(volume);
        }
        return false;
    }

    void visit(std::uint32_t at, std::size_t first) {
        const BoxHierarchy::Node& node = owner_.tree_.nodes[at];
        const std::size_t end = lists_.size();
        if (!narrow(TurnedBox::of(node.bounds), first)) {
            for (std::uint32_t child = 0; node.count == 0 && child < 2; ++child) visit(node.first + child, end);
            for (std::uint32_t i = node.first; i < node.first + node.count; ++i) {
                const std::uint32_t object = owner_.tree_.items[i];
                if (seen_[object] == 0 && !isShaded(owner_.boxes_[object], end, halvings_)) seen_[object] = 1;
            }
        }
        lists_.resize(end);
    }

    bool isShaded(TurnedBox box, std::size_t first, int halvings) {
        const std::size_t end = lists_.size();
        bool shaded = narrow(box, first);
        const auto holdsCentre = [&](const ShadowVolume* volume) { return volume->holds(box.centre); };
        if (!shaded && halvings > 0 && std::ranges::any_of(std::span(lists_).subspan(end), holdsCentre)) {
            int longest = 0;
            box.halfSides.colwise().squaredNorm().maxCoeff(&longest);
            const Vec3 step = box.halfSides.col(longest) /= 2;
            shaded = isShaded({box.centre - step, box.halfSides}, end, halvings - 1) &&
                     isShaded({box.centre + step, box.halfSides}, end, halvings - 1);
        }
        lists_.resize(end);
        return shaded;
    }

    const Occludees& owner_;
    int halvings_;
    std::span<std::uint8_t> seen_;
    std::vector<const ShadowVolume*> lists_;
};

Occludees::Occludees(const Scene& scene, double gap) {
    const std::vector<Eigen::Matrix3d> axes = objectAxes(scene);
    std::vector<Box> upright = objectBounds(scene), turned(upright.size());
    for (const Triangle& triangle : scene.triangles) {
        for (const Vec3& corner : scene.corners(triangle))
            turned[triangle.object].extend(axes[triangle.object].transpose() * corner);
    }
    for (std::size_t object = 0; object < upright.size(); ++object) {
        // The gap keeps a wall, and whatever is painted on it, out of the wall's own shadow.
        upright[object] = grown(upright[object], gap);
        const TurnedBox fitted = TurnedBox::of(grown(turned[object], gap));
        boxes_.push_back(fitted.halfSides.trace() < upright[object].sizes().sum() / 2
                             ? TurnedBox{axes[object] * fitted.centre, axes[object] * fitted.halfSides}
                             : TurnedBox::of(upright[object]));
    }
    tree_ = BoxHierarchy(upright, 4);
}

void Occludees::markUnshaded(std::span<const ShadowVolume> volumes, int halvings, std::span<std::uint8_t> seen) const {
    const Search search(*this, volumes, halvings, seen);
}

}  // namespace pvsbake::occluders
