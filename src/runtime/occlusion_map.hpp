#pragma once

#include <vector>

#include "pvsbake/runtime.hpp"
#include "runtime/byte_reader.hpp"
#include "runtime/format.hpp"

namespace pvsbake::detail {

/// One face of an occlusion map with every coarser level, each texel the greatest of its four children.
class DepthPyramid {
public:
    /// `steps` holds 4^level texels, row by row.
    void assign(int level, std::span<const std::uint8_t> steps);

    [[nodiscard]] int finestLevel() const { return finest_; }
    [[nodiscard]] std::span<const std::uint8_t> texels(int level) const {
        return std::span(steps_).subspan(firstOf(level), std::size_t{1} << (2 * level));
    }
    [[nodiscard]] std::uint8_t at(int level, int column, int row) const {
        return steps_[firstOf(level) + static_cast<std::size_t>((row << level) + column)];
    }

private:
    static std::size_t firstOf(int level) { return ((std::size_t{1} << (2 * level)) - 1) / 3; }

    int finest_ = 0;
    std::vector<std::uint8_t> steps_;
};

/// A cell's decoded map: Hua, Bao, Peng and Forrest, "The Global Occlusion Map", section 5.
class OcclusionMap {
public:
    static constexpr std::uint64_t kMostBytes = format::kFaces * (1 + (1U << (2 * format::kMaxFaceLevel)));

    /// Throws Error if `bytes` is no map.
    void decode(Bytes bytes);
    /// False only if all of `box` lies behind the barriers, seen from `eye` in the cell centred on `centre`.
    [[nodiscard]] bool maySee(const Bounds& box, const Point& eye, const Point& centre,
                              const format::DepthTable& depths) const;

private:
    std::array<DepthPyramid, format::kFaces> faces_;
};

}  // namespace pvsbake::detail
