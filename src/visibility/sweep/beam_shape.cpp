#include "visibility/sweep/beam_shape.hpp"

#include <algorithm>

namespace pvsbake {
namespace {

/// Where the rays of one bin cross a plane.
struct Crossing {
    Crossing(double across, double along, std::size_t bin, std::size_t bins, double depth)
        : shallowest(static_cast<double>(bin) / static_cast<double>(bins)),
          steepest(shallowest + 1 / static_cast<double>(bins)),
          intercept(across + steepest * along),
          middle((shallowest + steepest) / 2 * depth),
          eighth((intercept + depth / static_cast<double>(2 * bins)) / 4) {}

    double shallowest, steepest;
    double intercept;  ///< No ray is farther from the axis at z = 0.
    double middle, eighth;
};

Refocus refocus(float across, float along, std::size_t bins, float from, float to) {
    Refocus eighths{};
    const double farther = double{to} - from, growth = from > 0 ? farther / from : 0;
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const Crossing before(across, along, bin, bins, from), after(across, along, bin, bins, to);
        const double scale = 1 / after.eighth;
        const auto eighthOf = [&](double x, double margin) {
            return static_cast<unsigned>(std::clamp((x - after.middle) * scale + 4 + margin, 0.0, 7.0));
        };
        for (std::size_t eighth = 0; eighth < 8; ++eighth) {
            const double low = before.middle + (static_cast<double>(eighth) - 4) * before.eighth;
            const double high = low + before.eighth;
            // A ray's slope is in the bin, and it also joins this eighth to the cell.
            double least = before.shallowest * farther, most = before.steepest * farther;
            if (from > 0) {
                least = std::max(least, (low - before.intercept) * growth);
                most = std::min(most, (high + before.intercept) * growth);
            }
            eighths[eighth][bin] = static_cast<std::uint8_t>((2U << eighthOf(high + most, kMargin)) -
                                                             (1U << eighthOf(low + least, -kMargin)));
        }
    }
    return eighths;
}

/// The cell's half-sizes are `across` along this slope's own axis, and `along` along z.
void shapeSlope(float across, float along, std::size_t bins, std::size_t role, RingShapes& shapes) {
    const float focus = shapes.focus[role];
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const Crossing rays(across, along, bin, bins, focus);
        const double scale = 1 / rays.eighth, less = scale * (1 - kWider), more = scale * (1 + kWider);
        const std::size_t at = RingShapes::placeOf(role, bin);
        shapes.lowScale[at] = static_cast<float>(less);
        shapes.highScale[at] = static_cast<float>(more);
        shapes.shear[0][at] = static_cast<float>(focus > 0 ? rays.middle * scale : rays.shallowest * less);
        shapes.shear[1][at] = static_cast<float>(focus > 0 ? rays.middle * scale : rays.steepest * more);
    }
}

}  // namespace

RingShapes shapesFor(const std::array<float, 3>& half, std::size_t bins, float start, const RingShapes* before) {
    // Unfocused, a beam widens by a whole bin's angle. Focused, by about a fifth of the cell's width over the ring.
    constexpr float kHalvesToFocus = 16, kFocusInRing = 1.7F;
    RingShapes shapes;
    for (std::size_t role = 0; role < 2; ++role) {
        const bool focuses = before != nullptr && start >= std::max(kHalvesToFocus * half[role], 4 * half[2]);
        const float focus = focuses ? kFocusInRing * start : 0;
        shapes.focus[role] = shapes.focus[role + 2] = focus;
        shapes.hasFocus |= focuses;
        shapeSlope(half[role], half[2], bins, role, shapes);
        if (focuses) shapes.fromRingBefore[role] = refocus(half[role], half[2], bins, before->focus[role], focus);
    }
    return shapes;
}

}  // namespace pvsbake
