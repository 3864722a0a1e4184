#include "viewer/marks.hpp"

#include "geometry/bounds.hpp"
#include "raster/camera.hpp"
#include "viewer/panels.hpp"

namespace pvsbake::viewer {
namespace {

/// With a `flatAxis`, only the four edges at the low end of it.
void addEdges(std::vector<Vertex>& lines, const Box& box, picture::Colour colour, std::optional<int> flatAxis = {}) {
    for (int corner = 0; corner < 8; ++corner) {
        for (int axis = 0; axis < 3; ++axis) {
            const int other = corner | 1 << axis;
            if (other == corner || (flatAxis && (other >> *flatAxis & 1) != 0)) continue;
            for (const int end : {corner, other})
                lines.emplace_back(box.corner(static_cast<Box::CornerType>(end)), colour);
        }
    }
}

void addPyramid(std::vector<Vertex>& lines, const raster::Camera& camera, double length) {
    const auto corner = [&](int i) -> Vec3 {
        const double x = (i + 1) % 4 < 2 ? -1 : 1, y = i % 4 < 2 ? -1 : 1;
        return camera.origin + length * (camera.forward + x * camera.right + y * camera.up);
    };
    for (int i = 0; i < 4; ++i) {
        for (const Vec3& end : {camera.origin, corner(i), corner(i), corner(i + 1)})
            lines.emplace_back(end, kStandpointColour);
    }
}

}  // namespace

Marks marksOf(const Session& session, const Vec3& origin) {
    constexpr double kCellReachMetres = 40, kLeastPyramidMetres = 1.5, kPyramidPerDistance = 0.06;
    const Scene& scene = session.scene();
    const auto& [pose, lens, cell] = session.standpoint();
    const auto boxOf = [&](CellId id) { return toBox(session.level().cellBounds(id)).translated(-origin); };
    Marks marks;
    if (session.switches().cells) {
        // Whole boxes would be a thicket, so the other cells show only their footprints.
        std::array<CellId, 2000> room{};
        for (const CellId other :
             session.level().cellsNear(toPoint(pose.eye), scene.fromMetres(kCellReachMetres), room))
            addEdges(marks.hidable, boxOf(other), picture::kCell, scene.upAxis);
        if (cell) addEdges(marks.onTop, boxOf(*cell), kStandpointColour);
    }
    if (session.switches().frozen) {
        const double distance = (session.pilot().pose().eye - pose.eye).norm();
        addPyramid(marks.onTop,
                   raster::Camera::looking(pose.eye - origin, pose.along, Vec3::Unit(scene.upAxis), lens.degrees,
                                           lens.aspect()),
                   std::max(scene.fromMetres(kLeastPyramidMetres), kPyramidPerDistance * distance));
    }
    return marks;
}

}  // namespace pvsbake::viewer
