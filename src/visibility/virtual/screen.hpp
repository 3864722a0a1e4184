#pragma once

#include "occluders/shadow_volume.hpp"

namespace pvsbake::fusion {

using occluders::ShadowVolume;

/// A virtual occluder: a rectangle, every point of which is hidden from the whole cell.
struct Screen {
    Eigen::AlignedBox2d rectangle;
    double depth;
};

/// Makes screens that are square to one set of axes. Each is hidden if what it is made from is.
class Screens {
public:
    /// The columns of `axes` are of unit length and square to each other, and the last is depth. `eyes` must outlive
    /// this. No screen reaches much past `bounds`.
    Screens(const Eigen::Matrix3d& axes, std::span<const Vec3> eyes, const Box& bounds);

    /// A large screen inside `volume`. None unless every eye has less depth.
    [[nodiscard]] std::optional<Screen> within(const ShadowVolume& volume, double depth) const;
    /// What `screen` hides of the plane at a greater depth.
    [[nodiscard]] std::optional<Screen> umbraAt(const Screen& screen, double depth) const;
    /// Pushes the screen's sides out through any of `volumes` that they lie in, giving up breadth where that gains
    /// area. Returns whether it grew.
    bool expand(Screen& screen, std::span<const ShadowVolume> volumes) const;

    [[nodiscard]] std::optional<ShadowVolume> shadowOf(const Screen& screen) const;

private:
    /// The part inside `volume` and the bounds of the line along `axis` (0 or 1) whose other coordinate is `across`.
    /// Its low end is above its high one if there is none.
    [[nodiscard]] Spread chordOf(const ShadowVolume& volume, double depth, int axis, double across) const;
    /// Sets `best` to any larger rectangle that is `screen` with one side pushed out through `volume`.
    void pushSide(const Screen& screen, const ShadowVolume& volume, int axis, bool upper,
                  Eigen::AlignedBox2d& best) const;
    [[nodiscard]] Polygon cornersOf(const Screen& screen) const;

    Eigen::Matrix3d axes_;
    std::span<const Vec3> eyes_;
    std::vector<Vec3> turnedEyes_;
    Eigen::AlignedBox2d limits_;
};

}  // namespace pvsbake::fusion
