#pragma once

// Compresses occlusion maps as in section 6 of Hua, Bao, Peng and Forrest, "The Global Occlusion Map".

#include "file/edit_notes.hpp"
#include "runtime/format.hpp"
#include "visibility/method.hpp"

namespace pvsbake {

class MapEncoder {
public:
    /// The depth steps run from the nearest to at least the farthest, each a like share greater than the last.
    /// A face is stored at half the width for as long as no more than `gamma` of those coarser texels hide a
    /// difference, and at no level above `mostLevel`. Unless `gamma` is 0, thin bands of one step join the next deeper.
    MapEncoder(DepthRange range, double gamma, int mostLevel = format::kMaxFaceLevel);

    [[nodiscard]] const format::DepthTable& depths() const { return depths_; }
    /// Every rounding moves a barrier away from the cell.
    [[nodiscard]] std::string encode(const BarrierDepths& map) const;
    /// The same before it is coded.
    [[nodiscard]] std::string facesOf(const BarrierDepths& map) const;

private:
    /// A run of one step, in some rows that are all alike.
    struct Patch {
        std::size_t left, right, rows;
        std::uint8_t step;
    };
    /// They cover a face, row by row.
    using Patches = std::vector<Patch>;

    [[nodiscard]] Patches patchesOf(std::span<const float> face, std::size_t width) const;
    void mergeBands(Patches& patches, std::size_t width) const;
    [[nodiscard]] static std::string stepsOf(const Patches& patches, std::size_t width);

    format::DepthTable depths_{};
    std::vector<std::uint8_t> stepOfCode_;
    double gamma_;
    int mostLevel_;
};

}  // namespace pvsbake
