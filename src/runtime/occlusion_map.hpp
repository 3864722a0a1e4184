#pragma once

#include <vector>

#include "pvsbake/runtime.hpp"
#include "runtime/byte_reader.hpp"
#include "runtime/format.hpp"

namespace pvsbake::detail {

/// Where a level starts in a pyramid that is stored coarsest first. Each texel is the greatest of its four children.
constexpr std::size_t firstOfLevel(int level) {
    return static_cast<std::size_t>(0x55555555U & ((1U << (2 * level)) - 1));
}

/// One face of a map, as it is stored.
struct MapFace {
    int level = 0;
    const std::uint8_t* steps = nullptr;  ///< 4^level of them, row by row.

    /// Throws Error if no face comes next.
    [[nodiscard]] static MapFace read(ByteReader& reader);
};

/// A cell's decoded map: Hua, Bao, Peng and Forrest, "The Global Occlusion Map", section 5. It holds the six
/// pyramids in one block, so that its size is known from the size of a frame.
class OcclusionMap {
public:
    static constexpr std::uint64_t kMostBytes = format::mapBytesAt(format::kMaxFaceLevel);

    /// After this, decoding up to `bytes` allocates nothing.
    void reserve(std::size_t bytes) { steps_.reserve(bytes + bytes / 3); }
    /// Throws Error if `bytes` is no map.
    void decode(Bytes bytes);

    [[nodiscard]] MapFace face(std::size_t index) const {
        return {levels_[index], steps_.data() + starts_[index] + firstOfLevel(levels_[index])};
    }

    /// For one question; a MapView is quicker for many.
    [[nodiscard]] bool maySee(const Bounds& box, const Point& eye, const Point& centre,
                              const format::DepthTable& depths) const;

private:
    friend class MapView;

    std::array<int, format::kFaces> levels_{};
    std::array<std::size_t, format::kFaces> starts_{};
    std::vector<std::uint8_t> steps_;
};

/// A map as seen from one eye in the cell centred on `centre`. The map and the depths must outlive it, unchanged.
class MapView {
public:
    MapView(const OcclusionMap& map, const Point& eye, const Point& centre, const format::DepthTable& depths);

    /// False only if all of `box` lies behind the barriers.
    [[nodiscard]] bool maySee(const Bounds& box) const;
    [[nodiscard]] bool maySee(const Point& centre, double radius) const;
    /// A quick test of one point of a finite box. If it is true, so is maySee(box).
    [[nodiscard]] bool surelyPasses(const Bounds& box) const;

private:
    struct Face {
        const std::uint8_t* pyramid;
        int level;
        double eyeDepth;  ///< How far the eye is past the cell's centre.
        double deepest;   ///< The farthest barrier.
    };
    class Outline;

    /// `narrow(face, axis, from, to)` may tighten the range of slopes that the box has on a face, along an axis.
    template <class Narrow>
    [[nodiscard]] bool reaches(const Bounds& box, const Narrow& narrow) const;

    std::array<Face, format::kFaces> faces_{};
    Point eye_;
    const format::DepthTable* depths_;
};

}  // namespace pvsbake::detail
