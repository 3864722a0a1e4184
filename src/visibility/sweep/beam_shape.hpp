#pragma once

// How the rays of a texel are divided into beams. docs/how-it-works.md derives the arithmetic.

#include <array>
#include <cstdint>

namespace pvsbake {

/// The most texels along each side of one pass, which covers a quarter of a face.
constexpr std::size_t kBins = 32;

/// The sweep works in floats. A box's corner less the cell's centre is off by one part in 2^24, and so is each product
/// with it. Where such a value is positive, a factor of 1 + kWider covers that. Where it is negative it is within the
/// cell's own size, which is a few eighths, and kMargin of an eighth covers it.
constexpr float kWider = 0x1p-20F, kMargin = 0x1p-13F;

/// A point in a pass's frame, as one vector: x, y, and z twice.
struct alignas(16) Corner : std::array<float, 4> {};

constexpr Corner filled(float value) { return {value, value, value, value}; }

/// For each eighth of each bin, a bit for each eighth that its rays may be in once the focus has moved farther off.
using Refocus = std::array<std::array<std::uint8_t, kBins>, 8>;

/// The beams of one ring, which the eight passes with one principal axis share. For each slope, it divides the rays of
/// each bin into eighths by where they cross the plane z = focus. A beam is narrowest there.
///
/// The eighths that may touch a box run from floor(low * lowScale - far * shear + 4) to
/// floor(high * highScale - near * shear + 4), with the terms that focusedTermsOf gives.
struct alignas(64) RingShapes {
    /// A value for each bin of both slopes. A lane of a vector works out four bins of one slope in turn.
    using Values = std::array<float, 2 * kBins>;
    static constexpr std::size_t kLanes = 2 * kBins / 4;

    static constexpr std::size_t placeOf(std::size_t role, std::size_t bin) {
        return bin % 4 * kLanes + bin / 4 * 2 + role;
    }

    Values lowScale{}, highScale{};
    /// For the shallowest ray of the bin, then the steepest.
    std::array<Values, 2> shear{};
    Corner focus{};  ///< Of the two slopes, twice over.
    bool hasFocus = false;
    std::array<Refocus, 2> fromRingBefore{};  ///< For each slope that has a focus.
};

/// For the ring from depth `start` to twice that. `half` is half the cell's size in the pass's frame.
[[nodiscard]] RingShapes shapesFor(const std::array<float, 3>& half, std::size_t bins, float start,
                                   const RingShapes* before);

}  // namespace pvsbake
