// The rectangle test of TAD, "Min Max Occlusion Volumes": the far object's outer rectangle must lie within the near
// one's inner rectangle.
//
// The paper compares rectangles on the screen, but a box's outline there is no rectangle, and its bounds would cover
// more than the box does. We compare them on the faces of a cube around the eye, where each slice through a box is
// exactly a rectangle. So the answer also holds whichever way the camera turns.

#include <algorithm>
#include <cmath>

#include "pvsbake/runtime.hpp"

namespace pvsbake {
namespace {

/// The depths, along one axis, of the slices through the inner box that may still cover the outer one.
struct Slices {
    double first, last;

    /// Keeps those at which a ray of this slope has not passed `limit`.
    void keepBelow(double slope, double limit) {
        if (slope > 0) last = std::min(last, limit / slope);
        if (slope < 0) first = std::max(first, limit / slope);
        if (slope == 0 && limit < 0) last = 0;
    }
};

/// Both boxes are taken from the eye.
bool coversAlong(std::size_t axis, const Bounds& inner, const Bounds& outer) {
    const bool forward = inner.low[axis] > 0;
    const auto nearSide = [&](const Bounds& box) { return forward ? box.low[axis] : -box.high[axis]; };
    const auto farSide = [&](const Bounds& box) { return forward ? box.high[axis] : -box.low[axis]; };
    const double nearest = nearSide(outer), farthest = farSide(outer);
    Slices slices{nearSide(inner), farSide(inner)};
    if (slices.first <= 0 || nearest <= slices.first) return false;
    for (const std::size_t side : {(axis + 1) % 3, (axis + 2) % 3}) {
        const double from = outer.low[side], to = outer.high[side];
        slices.keepBelow(to / (to > 0 ? nearest : farthest), inner.high[side]);
        slices.keepBelow(-from / (from < 0 ? nearest : farthest), -inner.low[side]);
    }
    return slices.first <= slices.last && slices.first < nearest;
}

/// None unless it is a finite box.
std::optional<Bounds> takenFrom(const Point& eye, Bounds box) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
        box.low[axis] -= eye[axis];
        box.high[axis] -= eye[axis];
        const double size = box.high[axis] - box.low[axis];
        if (!std::isfinite(size) || size < 0) return std::nullopt;
    }
    return box;
}

}  // namespace

bool hides(const Point& eye, const Bounds& inner, const Bounds& outer) noexcept {
    const std::optional<Bounds> occluder = takenFrom(eye, inner), target = takenFrom(eye, outer);
    return occluder && target &&
           (coversAlong(0, *occluder, *target) || coversAlong(1, *occluder, *target) ||
            coversAlong(2, *occluder, *target));
}

}  // namespace pvsbake
