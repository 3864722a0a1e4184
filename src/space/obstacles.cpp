#include "space/obstacles.hpp"

#include <algorithm>
#include <numbers>

namespace pvsbake {
namespace {

/// Takes covers out of one polygon.
class Subtraction {
public:
    using List = boost::container::small_vector<std::uint32_t, 32>;

    Subtraction(std::span<const Cover> covers, std::span<const Box> bounds, const Reach& reach)
        : covers_(covers), bounds_(bounds), reach_(reach), block_(reach.most / std::numbers::sqrt3) {}

    /// Cuts the blocks of `shaping` out of the polygon, and appends each part that is left and has a point outside
    /// `all`.
    void appendOpenParts(const Polygon& polygon, const List& shaping, const List& all, int depth,
                         std::vector<OpenPart>& parts) const {
        List near = touching(polygon, shaping);
        std::vector<Polygon> rest;
        // One that holds the middle takes most away. Failing that, meshes are listed in sweeps, so the middle one tends
        // to halve what is left.
        for (auto chosen = blockHolding(middleOf(polygon), near); !near.empty() && depth < kMostDepth;
             chosen = near.end()) {
            if (chosen == near.end()) chosen = near.begin() + std::ssize(near) / 2;
            const Cover& cover = covers_[*chosen];
            near.erase(chosen);
            if (!cover.subtractBlock(polygon, block_, rest)) continue;
            for (const Polygon& part : rest) appendOpenParts(part, near, all, depth + 1, parts);
            return;
        }
        if (const std::optional<Found> open = openPointIn(polygon, all, depth))
            parts.push_back({polygon, open->point, open->isSure});
    }

private:
    struct Found {
        Vec3 point;
        bool isSure;
    };

    /// Each level uses up a cover or its block. Past this many the polygon counts as open.
    static constexpr int kMostDepth = 1000;

    [[nodiscard]] List touching(const Polygon& polygon, const List& covers) const {
        List near;
        if (covers.empty()) return near;
        const Box bounds = boundsOf(polygon);
        near.resize(covers.size(), boost::container::default_init);
        std::size_t count = 0;
        for (const std::uint32_t cover : covers) {
            near[count] = cover;
            count += boxesTouch(bounds_[cover], bounds) ? 1 : 0;
        }
        near.resize(count);
        return near;
    }

    [[nodiscard]] List::const_iterator blockHolding(const Vec3& point, const List& covers) const {
        return std::ranges::find_if(covers,
                                    [&](std::uint32_t cover) { return covers_[cover].isInBlock(0.9 * block_, point); });
    }

    [[nodiscard]] std::optional<Found> openPointIn(const Polygon& polygon, const List& covers, int depth) const {
        const List near = touching(polygon, covers);
        const Vec3 middle = middleOf(polygon);
        const auto holder = std::ranges::find_if(
            near, [&](std::uint32_t cover) { return covers_[cover].isWithin(reach_.holds, middle); });
        if (holder == near.end()) return Found{middle, true};
        const auto isHeld = [&](const Vec3& point) { return covers_[*holder].isWithin(reach_.most, point); };
        if (std::ranges::all_of(polygon, isHeld)) return std::nullopt;

        std::vector<Polygon> rest;
        const auto block = blockHolding(middle, near);
        if (depth >= kMostDepth || !(block != near.end() ? covers_[*block].subtractBlock(polygon, block_, rest)
                                                         : covers_[*holder].subtractRounded(polygon, reach_, rest))) {
            return Found{middle, false};
        }
        for (const Polygon& part : rest) {
            if (std::optional<Found> open = openPointIn(part, near, depth + 1)) return open;
        }
        return std::nullopt;
    }

    std::span<const Cover> covers_;
    std::span<const Box> bounds_;
    Reach reach_;
    double block_;  ///< Covers are taken as blocks of this size wherever that will do, as it does for all but cracks.
};

/// Whether covers along its sides could pinch off no part of it: it is wide, and has no sharp corner.
bool isStout(const Polygon& polygon, double gap) {
    constexpr double kLeastGaps = 25, kCosineOfSharpTurn = -0.94;
    Vec3 arriving = polygon[0] - polygon.back();
    double around = 0;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Vec3 leaving = polygon[(i + 1) % polygon.size()] - polygon[i];
        const double length = leaving.norm();
        // A side this short may hide a sharp corner.
        if (length < 4 * gap || leaving.dot(arriving) < kCosineOfSharpTurn * length * arriving.norm()) return false;
        around += length;
        arriving = leaving;
    }
    return 2 * areaOf(polygon) > kLeastGaps * gap * around;
}

}  // namespace

Obstacles::Obstacles(const Scene& scene, std::span<const std::uint32_t> triangles, Tolerance tolerance)
    : tolerance_(tolerance) {
    covers_.reserve(triangles.size());
    bounds_.reserve(triangles.size());
    for (const std::uint32_t index : triangles) {
        const Triangle& triangle = scene.triangles[index];
        if (!triangle.opaque) continue;
        if (const std::optional<Cover> cover = Cover::of(scene.corners(triangle))) {
            covers_.push_back(*cover);
            bounds_.push_back(grown(boundsOf(cover->corners()), tolerance.gap / 2));
        }
    }
    constexpr std::uint32_t kFewCovers = 32, kCoversPerLeaf = 8;
    hierarchy_ = BoxHierarchy(bounds_, covers_.size() <= kFewCovers ? kFewCovers : kCoversPerLeaf);
}

template <class Test, class Visit>
bool Obstacles::find(const Test& test, const Visit& visit, std::uint32_t at) const {
    if (covers_.empty()) return false;
    const BoxHierarchy::Node& node = hierarchy_.nodes[at];
    if (!test(node.bounds)) return false;
    if (node.count == 0) return find(test, visit, node.first) || find(test, visit, node.first + 1);
    return std::ranges::any_of(hierarchy_.itemsOf(node),
                               [&](std::uint32_t cover) { return test(bounds_[cover]) && visit(cover); });
}

bool Obstacles::isOpen(const Vec3& point, const Reach& reach) const {
    return !find([&](const Box& box) { return boxesTouch(box, Box(point)); },
                 [&](std::uint32_t cover) { return covers_[cover].isWithin(reach.holds, point); });
}

std::vector<OpenPart> Obstacles::openParts(const Polygon& polygon, const Vec3& normal, const Reach& reach,
                                           Shaping shaping) const {
    constexpr double kCosineOfFlat = 0.999;
    const Box bounds = boundsOf(polygon);
    const Plane plane = Plane::through(polygon[0], normal);
    const auto isNear = [&](const Spread& spread) { return spread.low < reach.cut && spread.high > -reach.cut; };
    const bool mayBePinched = shaping == Shaping::allCovers && !isStout(polygon, tolerance_.gap);
    Subtraction::List shapers, all;
    find([&](const Box& box) { return boxesTouch(box, bounds); },
         [&](std::uint32_t number) {
             const Cover& cover = covers_[number];
             if (!isNear(spreadOf(cover.corners(), plane))) return false;
             const Spread sides = spreadOf(polygon, cover.plane());
             if (!isNear(sides)) return false;
             all.push_back(number);
             const bool crosses = std::min(-sides.low, sides.high) > tolerance_.snap();
             if ((shaping == Shaping::allCovers && (crosses || mayBePinched)) ||
                 std::abs(cover.plane().normal.dot(normal)) > kCosineOfFlat)
                 shapers.push_back(number);
             return false;
         });
    std::vector<OpenPart> parts;
    Subtraction(covers_, bounds_, reach).appendOpenParts(polygon, shapers, all, 0, parts);
    return parts;
}

double Obstacles::widthOf(const OpenPart& part, double most) const {
    const auto widthAt = [&](const Vec3& point) {
        const Box around = grown(Box(point), most / 2);
        double width = most;
        find([&](const Box& box) { return boxesTouch(box, around); },
             [&](std::uint32_t cover) {
                 if (covers_[cover].isWithin(width / 2, point))
                     width = 2 * (covers_[cover].nearestTo(point) - point).norm();
                 return false;
             });
        return width;
    };
    double widest = widthAt(part.point);
    const Vec3 middle = middleOf(part.polygon);
    for (const Vec3& corner : part.polygon) {
        if (widest < most) widest = std::max(widest, widthAt((corner + middle) / 2));
    }
    return widest;
}

std::optional<Plane> Obstacles::planeBetween(const Vec3& from, const Vec3& to) const {
    const Box bounds = Box(from).extend(to);
    const Vec3 run = to - from, length = run.cwiseAbs();
    const auto mayMeet = [&](const Box& box) {
        if (!boxesTouch(box, bounds)) return false;
        // The line and the box are apart along some axis that is square to the line and to an edge of the box.
        const Vec3 apart = (box.center() - from).cross(run).cwiseAbs(), half = box.sizes() / 2;
        return apart.x() <= half.y() * length.z() + half.z() * length.y() &&
               apart.y() <= half.z() * length.x() + half.x() * length.z() &&
               apart.z() <= half.x() * length.y() + half.y() * length.x();
    };
    std::optional<Plane> plane;
    find(mayMeet, [&](std::uint32_t cover) {
        plane = covers_[cover].planeBetween(from, to, tolerance_.clearance());
        return plane.has_value();
    });
    return plane;
}

}  // namespace pvsbake
