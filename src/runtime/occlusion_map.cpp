#include "runtime/occlusion_map.hpp"

#include <algorithm>
#include <limits>

#include "runtime/bounds_tree.hpp"

namespace pvsbake::detail {
namespace {

/// Fills `pyramid`, which has room for every level down to `level`, from that level's `steps`.
void buildPyramid(int level, const std::uint8_t* steps, std::uint8_t* pyramid) {
    std::copy_n(steps, std::size_t{1} << (2 * level), pyramid + firstOfLevel(level));
    for (; level > 0; --level) {
        const std::size_t width = std::size_t{1} << (level - 1);
        const std::uint8_t* fine = pyramid + firstOfLevel(level);
        std::uint8_t* coarse = pyramid + firstOfLevel(level - 1);
        for (std::size_t row = 0; row < width; ++row, fine += 4 * width, coarse += width) {
            for (std::size_t x = 0; x < width; ++x) {
                coarse[x] = std::max(std::max(fine[2 * x], fine[2 * x + 1]),
                                     std::max(fine[2 * (width + x)], fine[2 * (width + x) + 1]));
            }
        }
    }
}

int texelOf(double slope, int level) {
    const int width = 1 << level;
    return std::min(static_cast<int>((std::min(std::max(slope, -1.0), 1.0) + 1) * 0.5 * width), width - 1);
}

}  // namespace

MapFace MapFace::read(ByteReader& reader) {
    const int level = reader.u8();
    require(level <= format::kMaxFaceLevel, "an occlusion map is too large");
    return {level, reinterpret_cast<const std::uint8_t*>(reader.take(std::uint64_t{1} << (2 * level)).data())};
}

void OcclusionMap::decode(Bytes bytes) {
    ByteReader reader(bytes);
    std::size_t end = 0;
    for (std::size_t face = 0; face < format::kFaces; ++face) {
        const auto [level, steps] = MapFace::read(reader);
        levels_[face] = level;
        starts_[face] = end;
        end += firstOfLevel(level + 1);
        if (steps_.size() < end) steps_.resize(end);
        buildPyramid(level, steps, steps_.data() + starts_[face]);
    }
}

bool OcclusionMap::maySee(const Bounds& box, const Point& eye, const Point& centre,
                          const format::DepthTable& depths) const {
    return MapView(*this, eye, centre, depths).maySee(box);
}

/// A shape's outline on one face, in texels of the finest level, and its least depth.
class MapView::Outline {
public:
    const Face& face;
    const format::DepthTable& depths;
    double depth;
    std::array<int, 2> first{}, last{};

    [[nodiscard]] bool isReachedAt(int column, int row) const { return isDeep(at(face.level, column, row)); }

    /// Whether any texel of the outline is as deep as the shape.
    [[nodiscard]] bool isReached() const {
        // Most shapes that pass do so at their middle.
        if (isReachedAt((first[0] + last[0]) / 2, (first[1] + last[1]) / 2)) return true;
        // Start at the level where the outline is at most two texels wide.
        const auto wider = static_cast<unsigned>(std::max(last[0] - first[0], last[1] - first[1]));
        const int shift = static_cast<int>(std::bit_width(wider));
        return isReachedAmong(shift, first[0] >> shift, first[1] >> shift, last[0] >> shift, last[1] >> shift);
    }

private:
    [[nodiscard]] std::uint8_t at(int level, int column, int row) const {
        return face.pyramid[firstOfLevel(level) + static_cast<std::size_t>((row << level) + column)];
    }
    [[nodiscard]] bool isDeep(std::uint8_t step) const { return step == format::kEndless || depths[step] >= depth; }

    /// Looks under a block of at most 2 x 2 texels, `shift` levels above the finest.
    [[nodiscard]] bool isReachedAmong(int shift, int left, int top, int right, int bottom) const {
        const int level = face.level - shift, finer = shift - 1;
        if (!isDeep(std::max(
                {at(level, left, top), at(level, right, top), at(level, left, bottom), at(level, right, bottom)})))
            return false;
        if (shift == 0) return true;
        for (int y = top; y <= bottom; ++y) {
            for (int x = left; x <= right; ++x) {
                if (isDeep(at(level, x, y)) &&
                    isReachedAmong(finer, std::max(2 * x, first[0] >> finer), std::max(2 * y, first[1] >> finer),
                                   std::min(2 * x + 1, last[0] >> finer), std::min(2 * y + 1, last[1] >> finer)))
                    return true;
            }
        }
        return false;
    }
};

MapView::MapView(const OcclusionMap& map, const Point& eye, const Point& centre, const format::DepthTable& depths)
    : eye_(eye), depths_(&depths) {
    for (std::size_t index = 0; index < faces_.size(); ++index) {
        const std::uint8_t* pyramid = map.steps_.data() + map.starts_[index];
        const double past = eye[index / 2] - centre[index / 2];
        faces_[index] = {pyramid, map.levels_[index], index % 2 == 1 ? past : -past,
                         *pyramid == format::kEndless ? std::numeric_limits<double>::infinity() : depths[*pyramid]};
    }
}

template <class Narrow>
bool MapView::reaches(const Bounds& box, const Narrow& narrow) const {
    // Endless boxes are cut to a size at which no slope below is infinity over infinity.
    constexpr double kFar = 1e150;
    std::array<double, format::kFaces> extent{};  // How far the box goes from the eye towards each face.
    double nearest = 0;                           // No point of the box is nearer, by its greatest coordinate.
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (!(box.low[axis] <= box.high[axis])) return true;  // No box at all: the safe answer.
        extent[2 * axis] = std::min(std::max(eye_[axis] - box.low[axis], -kFar), kFar);
        extent[2 * axis + 1] = std::min(std::max(box.high[axis] - eye_[axis], -kFar), kFar);
        nearest = std::max(nearest, -std::min(extent[2 * axis], extent[2 * axis + 1]));
    }
    if (nearest == 0) return true;

    // Which faces to look at cannot be foreseen, so they are found with no branch.
    unsigned faces = 0;
    for (unsigned index = 0; index < format::kFaces; ++index) {
        faces |= (static_cast<unsigned>(extent[index] >= nearest) &
                  static_cast<unsigned>(faces_[index].deepest >= nearest + faces_[index].eyeDepth))
                 << index;
    }
    for (; faces != 0; faces &= faces - 1) {
        const auto index = static_cast<std::size_t>(std::countr_zero(faces));
        const Face& face = faces_[index];
        Outline outline{face, *depths_, nearest + face.eyeDepth};
        for (std::size_t i = 0; i < 2; ++i) {
            const std::size_t side = (index / 2 + 1 + i) % 3;
            const double low = -extent[2 * side], high = extent[2 * side + 1];
            double from = std::min(low / nearest, low / extent[index]);
            double to = std::max(high / nearest, high / extent[index]);
            narrow(index, side, from, to);
            outline.first[i] = texelOf(from, face.level);
            outline.last[i] = texelOf(to, face.level);
        }
        if (outline.isReached()) return true;
    }
    return false;
}

bool MapView::maySee(const Bounds& box) const {
    return reaches(box, [](std::size_t, std::size_t, double&, double&) {});
}

bool MapView::surelyPasses(const Bounds& box) const {
    // The way to the box's nearest point, with its first two parts repeated so that no index has to wrap.
    std::array<double, 5> way{};
    for (std::size_t axis = 0; axis < 3; ++axis)
        way[axis] = std::min(std::max(eye_[axis], box.low[axis]), box.high[axis]) - eye_[axis];
    way[3] = way[0];
    way[4] = way[1];
    const double x = std::abs(way[0]), y = std::abs(way[1]), z = std::abs(way[2]), nearest = std::max({x, y, z});
    if (nearest == 0) return true;
    const std::size_t axis = static_cast<std::size_t>(x < nearest) << static_cast<std::size_t>(y < nearest);
    const Face& face = faces_[2 * axis + static_cast<std::size_t>(way[axis] > 0)];
    const int column = texelOf(way[axis + 1] / nearest, face.level), row = texelOf(way[axis + 2] / nearest, face.level);
    return Outline{face, *depths_, nearest + face.eyeDepth}.isReachedAt(column, row);
}

bool MapView::maySee(const Point& centre, double radius) const {
    const auto toTangents = [&](std::size_t face, std::size_t side, double& from, double& to) {
        // Where the sphere nearly meets the eye's plane, or is vast, tangents are ill-conditioned: keep the box.
        constexpr double kClear = 1.01, kVast = 1e100, kRounding = 1e-9;
        const double along = (centre[face / 2] - eye_[face / 2]) * (face % 2 == 1 ? 1 : -1);
        const double across = centre[side] - eye_[side];
        const double scale = along * along - radius * radius;
        if (!(along > kClear * radius && along + std::abs(across) < kVast && scale > 1 / kVast)) return;
        const double middle = across * along / scale, spread = radius * std::sqrt(across * across + scale) / scale;
        from = std::max(from, std::min(middle - spread - kRounding, to));
        to = std::min(to, std::max(middle + spread + kRounding, from));
    };
    return !(radius >= 0) || reaches(grown({centre, centre}, radius), toTangents);
}

}  // namespace pvsbake::detail
