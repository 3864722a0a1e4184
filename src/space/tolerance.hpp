#pragma once

namespace pvsbake {

/// Every tolerance of the room graph, as a share of the one that users set. In scene units.
///
/// They rise in the order below. So a triangle snapped to a plane still covers it, and a lifted triangle is clear
/// both of its own cover and of the plane that it was snapped to.
struct Tolerance {
    double gap = 0;

    /// A triangle this near a plane needs no plane of its own. Two neighbours snapped to different planes leave a
    /// step, whose air reaches three times this far from them; the cover must close that with room to spare.
    [[nodiscard]] double snap() const { return 0.03 * gap; }
    /// A polygon that crosses a plane by less only touches it.
    [[nodiscard]] double touch() const { return 0.05 * gap; }
    /// How far a triangle's cover reaches along each of three directions: less than gap / 2 in all.
    [[nodiscard]] double cover() const { return 0.28 * gap; }
    /// How far a triangle is moved along its normal to find the air that it faces.
    [[nodiscard]] double lift() const { return 0.35 * gap; }
};

}  // namespace pvsbake
