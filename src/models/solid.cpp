#include "models/solid.hpp"

#include <algorithm>

#include "base/random.hpp"
#include "space/back_portals.hpp"

namespace pvsbake::models {
namespace {

void addBase(Scene& walls, double height) {
    Box sheet = boundsOf(walls);
    sheet.min()[walls.upAxis] = sheet.max()[walls.upAxis] = height;
    const auto first = static_cast<std::uint32_t>(walls.vertices.size());
    for (const Vec3& corner : rectangleOf(sheet, walls.upAxis)) walls.vertices.push_back(corner);
    walls.triangles.push_back({{first, first + 1, first + 2}});
    walls.triangles.push_back({{first, first + 2, first + 3}});
}

}  // namespace

Solid::Solid(Scene walls, const Eigen::Matrix3d& worldFromOwn, std::optional<double> base, GraphSettings settings)
    : worldFromOwn_(worldFromOwn) {
    // Tiles only bound the cost of their BSPs here.
    constexpr double kTrianglesPerTile = 200;
    if (base) addBase(walls, *base);
    const Box bounds = boundsOf(walls);
    const double size = bounds.diagonal().norm() + 100 * settings.tolerance.gap;
    settings.leastTile =
        size / std::max(1.0, std::sqrt(static_cast<double>(walls.triangles.size()) / kTrianglesPerTile));
    settings.margin = size;
    settings.largestPocket = 0;
    settings.hasGates = false;
    graph_ = buildRoomGraph(walls, {&bounds, 1}, settings);
    isReached_ = openBacks(graph_, walls, roomsIn(graph_, Box(graph_.bounds.min())));
    graph_.facets = {};
    graph_.portals = {};
    graph_.backPortals = {};
}

bool Solid::hasVolume() const {
    for (std::size_t i = 0; i < graph_.rooms.size(); ++i) {
        if (!isReached_[i] && !graph_.rooms[i].isClosed) return true;
    }
    return false;
}

double Solid::shareOf(const Box& box) const {
    constexpr int kPoints = 128;
    Random random(1);
    int inside = 0;
    for (int i = 0; i < kPoints; ++i) {
        Vec3 point;
        for (int axis = 0; axis < 3; ++axis) point[axis] = random.uniform(box.min()[axis], box.max()[axis]);
        inside += fillingOf(Box(point)) == occluders::Filling::full ? 1 : 0;
    }
    return static_cast<double>(inside) / kPoints;
}

occluders::Filling Solid::fillingOf(const Box& box) const {
    const std::vector<RoomId> rooms = roomsIn(graph_, box);
    const auto reached = std::ranges::count_if(rooms, [&](RoomId room) { return isReached_[indexOf(room)]; });
    using occluders::Filling;
    return reached == 0 ? Filling::full : reached == std::ssize(rooms) ? Filling::empty : Filling::partial;
}

bool Solid::carveOutOf(CellShape& cell) const {
    const Box around = cell.reach(graph_.tolerance).transformed(Eigen::Affine3d(worldFromOwn_.transpose()));
    std::optional<std::vector<TileBsp::Node>> carving =
        carvingOf(graph_, around, [&](RoomId room) { return isReached_[indexOf(room)]; });
    if (!carving) return false;
    for (TileBsp::Node& node : *carving) node.plane.normal = worldFromOwn_ * node.plane.normal;
    cell.carveFurther(*carving);
    return true;
}

}  // namespace pvsbake::models
