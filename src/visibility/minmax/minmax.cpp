#include "visibility/minmax/minmax.hpp"

#include "occluders/eye_hull.hpp"

namespace pvsbake {

MinMaxMethod::MinMaxMethod(const Scene& scene, const RoomGraph& graph, double cellSize, std::uint32_t occluders)
    : graph_(graph),
      occluders_(occluders),
      minVolumes_(scene, graph.tolerance.gap, cellSize),
      maxVolumes_(scene, graph.tolerance.gap) {}

void MinMaxMethod::look(const Look& look) const {
    const std::vector<Vec3> eyes = occluders::eyeHull(graph_, look.cell, look.rooms);
    maxVolumes_.markUnshaded(minVolumes_.shadowsFrom(eyes, occluders_).volumes, 0, look.seen);
}

}  // namespace pvsbake
