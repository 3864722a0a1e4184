#include "runtime/occlusion_map.hpp"

#include <algorithm>

namespace pvsbake::detail {
namespace {

/// A box's outline on one face, in texels of the finest level, and its least depth.
struct Outline {
    std::array<int, 2> first, last;
    double depth;
};

/// Whether a texel of the outline, under the given one, is as deep as the box.
bool reachesUnder(const DepthPyramid& face, const format::DepthTable& depths, const Outline& box, int level, int column,
                  int row) {
    const std::uint8_t step = face.at(level, column, row);
    if (step != format::kEndless && depths[step] < box.depth) return false;
    if (level == face.finestLevel()) return true;
    const int shift = face.finestLevel() - level - 1;
    for (int y = std::max(2 * row, box.first[1] >> shift); y <= std::min(2 * row + 1, box.last[1] >> shift); ++y) {
        for (int x = std::max(2 * column, box.first[0] >> shift); x <= std::min(2 * column + 1, box.last[0] >> shift);
             ++x) {
            if (reachesUnder(face, depths, box, level + 1, x, y)) return true;
        }
    }
    return false;
}

int texelOf(double slope, int level) {
    const int width = 1 << level;
    return std::min(static_cast<int>((std::clamp(slope, -1.0, 1.0) + 1) * 0.5 * width), width - 1);
}

}  // namespace

void DepthPyramid::assign(int level, std::span<const std::uint8_t> steps) {
    finest_ = level;
    steps_.resize(firstOf(level + 1));
    std::copy(steps.begin(), steps.end(), steps_.data() + firstOf(level));
    for (; level > 0; --level) {
        const std::size_t width = std::size_t{1} << (level - 1);
        const std::uint8_t* fine = steps_.data() + firstOf(level);
        std::uint8_t* coarse = steps_.data() + firstOf(level - 1);
        for (std::size_t row = 0; row < width; ++row, fine += 4 * width, coarse += width) {
            for (std::size_t x = 0; x < width; ++x) {
                coarse[x] = std::max(std::max(fine[2 * x], fine[2 * x + 1]),
                                     std::max(fine[2 * (width + x)], fine[2 * (width + x) + 1]));
            }
        }
    }
}

void OcclusionMap::decode(Bytes bytes) {
    ByteReader reader(bytes);
    for (DepthPyramid& face : faces_) {
        const int level = reader.u8();
        require(level <= format::kMaxFaceLevel, "an occlusion map is too large");
        const Bytes steps = reader.take(std::uint64_t{1} << (2 * level));
        face.assign(level, {reinterpret_cast<const std::uint8_t*>(steps.data()), steps.size()});
    }
}

bool OcclusionMap::maySee(const Bounds& box, const Point& eye, const Point& centre,
                          const format::DepthTable& depths) const {
    // Endless boxes are cut to a size at which no slope below is infinity over infinity.
    constexpr double kFar = 1e150;
    Point low{}, high{};
    double nearest = 0;  // No point of the box is nearer, by its greatest coordinate.
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (!(box.low[axis] <= box.high[axis])) return true;  // No box at all: the safe answer.
        low[axis] = std::clamp(box.low[axis] - eye[axis], -kFar, kFar);
        high[axis] = std::clamp(box.high[axis] - eye[axis], -kFar, kFar);
        nearest = std::max({nearest, low[axis], -high[axis]});
    }
    if (nearest == 0) return true;

    for (std::size_t index = 0; index < faces_.size(); ++index) {
        const std::size_t axis = index / 2;
        const bool forward = index % 2 == 1;
        const double farthest = forward ? high[axis] : -low[axis];
        if (farthest < nearest) continue;
        const DepthPyramid& face = faces_[index];
        Outline outline{{}, {}, nearest + (forward ? eye[axis] - centre[axis] : centre[axis] - eye[axis])};
        for (std::size_t side = 0; side < 2; ++side) {
            const double from = low[(axis + 1 + side) % 3], to = high[(axis + 1 + side) % 3];
            outline.first[side] = texelOf(from / (from < 0 ? nearest : farthest), face.finestLevel());
            outline.last[side] = texelOf(to / (to > 0 ? nearest : farthest), face.finestLevel());
        }
        if (reachesUnder(face, depths, outline, 0, 0, 0)) return true;
    }
    return false;
}

}  // namespace pvsbake::detail
