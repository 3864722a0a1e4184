#include "visibility/gom/gom.hpp"

#include "visibility/gom/construction.hpp"

namespace pvsbake {
namespace {

/// Whether some texel that `object` falls on, from some eye in `cell`, has its barrier no nearer than the object.
bool passesMap(const Box& object, const Box& cell, const BarrierDepths& map) {
    // Every line from an eye to a point of the object.
    const Vec3 low = object.min() - cell.max(), high = object.max() - cell.min();
    const double nearest = low.cwiseMax(-high).maxCoeff();
    if (nearest <= 0) return true;
    for (std::size_t face = 0; face < 6; ++face) {
        const auto axis = static_cast<int>(face / 2);
        const bool forward = face % 2 == 1;
        const double farthest = forward ? high[axis] : -low[axis], half = cell.sizes()[axis] / 2;
        if (farthest < nearest) continue;
        const double depth = std::max((forward ? low[axis] : -high[axis]) + half, nearest - half);
        const auto texelAt = [&](double aside, bool least) {
            const double slope = std::clamp(aside / ((aside < 0) == least ? nearest : farthest), -1.0, 1.0);
            return std::min(static_cast<std::size_t>((slope + 1) / 2 * gom::kFaceWidth), map.width() - 1);
        };
        const int across = (axis + 1) % 3, up = (axis + 2) % 3;
        const std::size_t first = texelAt(low[across], true), count = texelAt(high[across], false) - first + 1;
        for (std::size_t row = texelAt(low[up], true), last = texelAt(high[up], false); row <= last; ++row) {
            const std::span<const float> barriers = map.face(face).subspan(row * map.width() + first, count);
            if (std::ranges::any_of(barriers, [&](float barrier) { return barrier >= depth; })) return true;
        }
    }
    return false;
}

}  // namespace

GomMethod::GomMethod(const Scene& scene, double gap, raster::Device device)
    : scene_(scene),
      gap_(gap),
      processor_(scene),
      other_(device == raster::Device::processor ? nullptr : raster::makeRasteriser(scene, device)),
      corners_(other_ ? *other_ : processor_),
      objects_(objectBounds(scene)) {
    for (int axis = 0; axis < 3; ++axis) {
        std::vector<Box> square;
        for (const Triangle& triangle : scene.triangles) {
            const Box bounds = boundsOf(scene.corners(triangle));
            if (triangle.opaque && bounds.sizes()[axis] < gap / 4) square.push_back(bounds);
        }
        walls_[static_cast<std::size_t>(axis)] = BoxHierarchy(square, 1);
    }
}

Box GomMethod::clearOfWalls(const Box& cell) const {
    Box clear = cell;
    for (int axis = 0; axis < 3; ++axis) {
        const auto hasWall = [&](double position) {
            Box side = cell;
            side.min()[axis] = side.max()[axis] = position;
            return walls_[static_cast<std::size_t>(axis)].find(grown(side, gap_ / 8), [](auto) { return true; });
        };
        const double inset = std::min(gap_ / 2, cell.sizes()[axis] / 2);
        if (hasWall(cell.min()[axis])) clear.min()[axis] += inset;
        if (hasWall(cell.max()[axis])) clear.max()[axis] = std::max(cell.max()[axis] - inset, clear.min()[axis]);
    }
    return clear;
}

void GomMethod::look(const Look& look) const {
    std::optional<BarrierDepths> own;
    BarrierDepths& map = look.depths != nullptr ? *look.depths : own.emplace(gom::kMapLevel);
    const Box cell = clearOfWalls(look.cell);
    std::array<std::shared_ptr<const gom::ItemCube>, 8> cubes;
    for (std::size_t i = 0; i < cubes.size(); ++i) cubes[i] = corners_.at(cell.corner(static_cast<Box::CornerType>(i)));

    for (std::size_t face = 0; face < 6; ++face) {
        gom::Viewport viewport{cell, static_cast<int>(face), {}};
        for (std::size_t i = 0; i < cubes.size(); ++i) viewport.items[i] = (*cubes[i])[face];
        gom::constructFace(scene_, processor_, gap_, viewport, map.face(face));
    }
    for (std::size_t object = 0; object < objects_.size(); ++object) {
        if (look.seen[object] == 0 && passesMap(objects_[object], look.cell, map)) look.seen[object] = 1;
    }
}

}  // namespace pvsbake
