#include "visibility/gom/directional_test.hpp"

#include <boost/container/static_vector.hpp>

namespace pvsbake::gom {
namespace {

/// The inside of a line is where `line . (s, t, 1)` is not negative.
using Region = boost::container::static_vector<Vec3, 4>;
using Figure = boost::container::static_vector<Vec2, 24>;

/// Takes a region away from `figure`, and asks the remaining regions to cover each part that is left.
bool isCoveredBy(Figure figure, std::span<const Region> regions) {
    if (regions.empty()) return false;
    Figure inside, outside;
    for (const Vec3& line : regions[0]) {
        // Too many corners to go on. The texel stays uncertain, which is the safe side.
        if (2 * figure.size() > Figure::capacity()) return false;
        inside.clear();
        outside.clear();
        const Vec2* from = &figure.back();
        double before = line.dot(from->homogeneous());
        for (const Vec2& to : figure) {
            const double after = line.dot(to.homogeneous());
            if ((before < 0) != (after < 0)) {
                inside.push_back(*from + (to - *from) * (before / (before - after)));
                outside.push_back(inside.back());
            }
            (after < 0 ? outside : inside).push_back(to);
            from = &to;
            before = after;
        }
        if (outside.empty()) continue;
        if (!isCoveredBy(outside, regions.subspan(1))) return false;
        if (inside.empty()) return true;
        figure = inside;
    }
    return true;
}

}  // namespace

bool occludesAlong(const Scene& scene, std::span<const std::uint32_t> triangles, const Box& cell, const Vec3& along,
                   int axis, double crack) {
    // In these axes the cell is centred, and rays run along (u, v, 1) with neither negative.
    const std::array<int, 3> order{(axis + 1) % 3, (axis + 2) % 3, axis};
    const auto turned = [&](const Vec3& p) { return Vec3(p[order[0]], p[order[1]], p[order[2]]); };
    const Vec3 signs = turned(along).unaryExpr([](double x) { return x < 0 ? -1.0 : 1.0; });
    const Vec3 half = turned(cell.sizes() / 2), centre = cell.center();
    const Vec2 slope = turned(along).head<2>().cwiseAbs();

    boost::container::static_vector<Region, 24> regions;
    for (const std::uint32_t triangle : triangles) {
        Corners at = scene.corners(scene.triangles[triangle]), flat;
        for (std::size_t i = 0; i < 3; ++i) {
            at[i] = turned(at[i] - centre).cwiseProduct(signs);
            flat[i] = (at[i].head<2>() - slope * at[i].z()).homogeneous();
        }
        const double area = flat[0].dot(flat[1].cross(flat[2]));
        if (area == 0) continue;
        // Each gives a corner's share of a point, so blends of them give anything that is linear on the triangle.
        const Corners shares{flat[1].cross(flat[2]) / area, flat[2].cross(flat[0]) / area,
                             flat[0].cross(flat[1]) / area};
        Region region(shares.begin(), shares.end());
        for (Vec3& line : region) line.z() += crack * line.head<2>().cwiseAbs().maxCoeff();

        const Vec3 low = at[0].cwiseMin(at[1]).cwiseMin(at[2]), high = at[0].cwiseMax(at[1]).cwiseMax(at[2]);
        if (!Box(low, high).intersects(Box(-half, half))) {
            regions.push_back(region);
            continue;
        }
        // A ray has left the cell once it is past any one of three sides.
        for (int k = 0; k < 3; ++k) {
            if (high[k] <= half[k]) continue;
            regions.emplace_back(region).push_back(shares[0] * (at[0][k] - half[k]) + shares[1] * (at[1][k] - half[k]) +
                                                   shares[2] * (at[2][k] - half[k]));
        }
    }

    const Vec2 shift = slope * half.z(), far = half.head<2>() + shift;
    const Vec2 right(far.x(), shift.y() - half.y()), bottom(half.x() - shift.x(), -far.y());
    return isCoveredBy({-far, bottom, right, far, -bottom, -right}, {regions.data(), regions.size()});
}

}  // namespace pvsbake::gom
