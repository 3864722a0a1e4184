#include "occluders/projection_planes.hpp"

#include <algorithm>

namespace pvsbake::occluders {

Polygon ProjectionPlanes::window(std::size_t plane) const {
    const auto at = [&](double x, double y) -> Vec3 {
        return origin + axes * Vec3(x * spread, y * spread, 1) * depth[plane];
    };
    return {at(-1, -1), at(1, -1), at(1, 1), at(-1, 1)};
}

std::optional<ProjectionPlanes> projectionPlanes(const View& view, const ConvexPiece& piece) {
    const Box cell = piece.local(view.cell);
    const Vec3 origin = cell.center();
    if (!(origin.norm() > 0) || overlaps(piece, view.cell)) return std::nullopt;
    const Vec3 line = -origin.normalized();
    double depth = 0;
    for (const Vec3& vertex : piece.vertices) depth = std::max(depth, line.dot(vertex - origin));
    if (depth <= line.cwiseAbs().dot(cell.sizes()) / 2) return std::nullopt;

    // With one axis along the piece's longest edge as seen, a thin piece fills the rectangle around its projection.
    Vec3 longest = Vec3::Zero();
    for (const ConvexPiece::Facet& facet : piece.facets) {
        const Corners corners = piece.corners(facet);
        for (std::size_t i = 0; i < 3; ++i) {
            const Vec3 seen = line.cross(corners[(i + 1) % 3] - corners[i]);
            if (seen.squaredNorm() > longest.squaredNorm()) longest = seen;
        }
    }
    constexpr double kWindowOverPiece = 64;
    ProjectionPlanes planes{
        origin, {}, {depth, depth + view.delta}, kWindowOverPiece * (1 + piece.halfSize.norm() / depth)};
    planes.axes.col(0) = longest.normalized();
    planes.axes.col(1) = line.cross(longest).normalized();
    planes.axes.col(2) = line;
    return planes;
}

double areaRatio(const ConvexPiece& piece, double first, double second) {
    return first > 1e-9 * piece.area ? second / first : 0;
}

}  // namespace pvsbake::occluders
