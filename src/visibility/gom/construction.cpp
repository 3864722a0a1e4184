#include "visibility/gom/construction.hpp"

#include "geometry/bounds.hpp"
#include "visibility/gom/corner_buffers.hpp"
#include "visibility/gom/directional_test.hpp"

namespace pvsbake::gom {
namespace {

using raster::ItemBuffer;

/// The paper's figures: a cell with more uncertain texels than this is subdivided, at most so many times over.
constexpr std::size_t kMostUncertain = 300;
constexpr int kDeepestSubdivision = 3;
/// Pixels across the cell in an orthographic projection.
constexpr int kProjectionWidth = 16;

/// A texel of the paper's occlusion buffer, for the whole cell. It is occluded until some part says otherwise.
enum class Occlusion : std::uint8_t { occluded, notOccluded, uncertain };

/// A texel that a part of the cell has yet to settle, and the triangle that each of the part's corners sees there.
struct Sample {
    std::uint32_t texel;
    std::array<std::uint32_t, 8> triangles;
};

/// Bit 2 * axis for the lower side of the whole cell, and the next for the upper.
using Sides = unsigned;
constexpr Sides kAllSides = 63;

class Construction {
public:
    Construction(const Scene& scene, const raster::CpuRasteriser& rasteriser, double gap, const Viewport& viewport,
                 std::span<float> barriers)
        : scene_(scene),
          rasteriser_(rasteriser),
          gap_(gap),
          viewport_(viewport),
          axis_(viewport.face / 2),
          camera_(raster::Camera::cubeFace(viewport.cell.center(), viewport.face)),
          barriers_(barriers),
          occlusion_(barriers.size(), Occlusion::occluded) {}

    void run() {
        std::ranges::fill(barriers_, 0.0F);
        std::vector<Sample> samples(barriers_.size());
        for (std::uint32_t texel = 0; texel < samples.size(); ++texel) {
            samples[texel].texel = texel;
            for (std::size_t i = 0; i < 8; ++i) samples[texel].triangles[i] = viewport_.items[i][texel];
        }
        refine(viewport_.cell, kAllSides, 0, std::move(samples));
        for (std::uint32_t texel = 0; texel < barriers_.size(); ++texel) {
            if (occlusion_[texel] == Occlusion::uncertain) occlusion_[texel] = project(texel);
            if (occlusion_[texel] == Occlusion::notOccluded) barriers_[texel] = std::numeric_limits<float>::infinity();
        }
    }

private:
    [[nodiscard]] Vec3 directionOf(std::uint32_t texel) const {
        const auto slope = [](std::uint32_t i) { return (2 * i + 1.0) / kFaceWidth - 1; };
        return camera_.forward + camera_.right * slope(texel % kFaceWidth) + camera_.up * slope(texel / kFaceWidth);
    }

    /// The three sides by which the texel's rays leave the cell.
    [[nodiscard]] Sides exitsOf(std::uint32_t texel) const {
        const auto side = [&](int turn, std::uint32_t i) {
            return 1U << (2 * ((axis_ + turn) % 3) + (i >= kFaceWidth / 2 ? 1 : 0));
        };
        return 1U << viewport_.face | side(1, texel % kFaceWidth) | side(2, texel / kFaceWidth);
    }

    /// Equation 5: the barrier stands behind every vertex of the visible triangles.
    void pushBehind(std::uint32_t texel, std::uint32_t triangle) {
        double depth = 0;
        for (const std::uint32_t vertex : scene_.triangles[triangle].vertices)
            depth = std::max(depth, (scene_.vertices[vertex][axis_] - camera_.origin[axis_]) * camera_.forward[axis_]);
        if (depth + gap_ > barriers_[texel]) barriers_[texel] = floatAbove(depth + gap_);
    }

    /// The paper's DVBComp.
    Occlusion test(const Box& part, const Sample& sample) {
        std::array<std::uint32_t, 8> distinct{};
        auto* end = distinct.begin();
        for (const std::uint32_t triangle : sample.triangles) {
            if (triangle == ItemBuffer::kNothing) return Occlusion::notOccluded;
            if (std::find(distinct.begin(), end, triangle) != end) continue;
            *end++ = triangle;
            pushBehind(sample.texel, triangle);
        }
        // A triangle is convex, so one that every corner sees covers the part.
        const bool covered = end == distinct.begin() + 1 || occludesAlong(scene_, {distinct.begin(), end}, part,
                                                                          directionOf(sample.texel), axis_, gap_ / 4);
        return covered ? Occlusion::occluded : Occlusion::uncertain;
    }

    /// The paper's Refine. `sides` are those of the whole cell that `part` touches.
    void refine(const Box& part, Sides sides, int depth, std::vector<Sample> samples) {
        std::erase_if(samples, [&](const Sample& sample) {
            const Occlusion result = test(part, sample);
            if (result == Occlusion::notOccluded) occlusion_[sample.texel] = result;
            return result != Occlusion::uncertain;
        });
        if (samples.size() > kMostUncertain && depth < kDeepestSubdivision)
            return subdivide(part, sides, depth, samples);
        for (const Sample& sample : samples) occlusion_[sample.texel] = Occlusion::uncertain;
    }

    /// Of `sides`, those that the points of a part's 3 x 3 x 3 lattice from `low` to `high` have next to them.
    static Sides sidesNear(Sides sides, const Eigen::Array3i& low, const Eigen::Array3i& high) {
        for (int axis = 0; axis < 3; ++axis) {
            if (low[axis] > 0) sides &= ~(1U << (2 * axis));
            if (high[axis] < 2) sides &= ~(2U << (2 * axis));
        }
        return sides;
    }

    /// A ray sees no less from where it leaves the cell, so only parts on a texel's exits are asked about it. Nor is
    /// any asked once another has left the texel open or uncertain, since the projection then answers for all.
    [[nodiscard]] bool isAsked(std::uint32_t texel, Sides sides) const {
        return occlusion_[texel] == Occlusion::occluded && (exitsOf(texel) & sides) != 0;
    }

    /// What the lattice point `at` of `part` sees, for each of `samples` that a child around it may be asked about.
    std::vector<std::uint32_t> sampleAt(const Box& part, Sides sides, const Eigen::Array3i& at,
                                        std::span<const Sample> samples) {
        std::vector<std::uint32_t> triangles;
        triangles.reserve(samples.size());
        if ((at != 1).all()) {
            const auto corner = static_cast<unsigned>(at.x() / 2 + at.y() + 2 * at.z());
            for (const Sample& sample : samples) triangles.push_back(sample.triangles[corner]);
            return triangles;
        }
        const Sides around = sidesNear(sides, at - 1, at + 1);
        pixels_.clear();
        for (const Sample& sample : samples) {
            if (isAsked(sample.texel, around)) pixels_.push_back(sample.texel);
        }
        rasteriser_.drawOnly(raster::Camera::cubeFace(latticePoint(part, at), viewport_.face), pixels_, items_);
        for (const Sample& sample : samples) triangles.push_back(items_.triangles[sample.texel]);
        return triangles;
    }

    static Vec3 latticePoint(const Box& part, const Eigen::Array3i& at) {
        return part.min().array() + part.sizes().array() * at.cast<double>() / 2;
    }

    static Eigen::Array3i cornerOffset(std::size_t corner) {
        const auto bits = static_cast<int>(corner);
        return {bits & 1, bits >> 1 & 1, bits >> 2};
    }

    void subdivide(const Box& part, Sides sides, int depth, std::span<const Sample> samples) {
        std::array<std::vector<std::uint32_t>, 27> lattice;
        for (std::size_t child = 0; child < 8; ++child) {
            const Eigen::Array3i low = cornerOffset(child);
            const Sides touched = sidesNear(sides, low, low + 1);
            std::vector<std::size_t> asked;
            for (std::size_t i = 0; i < samples.size(); ++i) {
                if (isAsked(samples[i].texel, touched)) asked.push_back(i);
            }
            if (asked.empty()) continue;

            std::vector<Sample> own(asked.size());
            for (std::size_t i = 0; i < asked.size(); ++i) own[i].texel = samples[asked[i]].texel;
            for (std::size_t corner = 0; corner < 8; ++corner) {
                const Eigen::Array3i at = low + cornerOffset(corner);
                std::vector<std::uint32_t>& seen = lattice[static_cast<unsigned>(at.x() + 3 * at.y() + 9 * at.z())];
                if (seen.empty()) seen = sampleAt(part, sides, at, samples);
                for (std::size_t i = 0; i < asked.size(); ++i) own[i].triangles[corner] = seen[asked[i]];
            }
            refine({latticePoint(part, low), latticePoint(part, low + 1)}, touched, depth + 1, std::move(own));
        }
    }

    /// Draws the scene along the texel's direction, from each side by which its rays leave the cell.
    Occlusion project(std::uint32_t texel) {
        const Vec3 along = directionOf(texel), half = viewport_.cell.sizes() / 2;
        for (int axis = 0; axis < 3; ++axis) {
            const int across = (axis + 1) % 3, up = (axis + 2) % 3;
            const raster::Camera camera{camera_.origin + Vec3::Unit(axis) * std::copysign(half[axis], along[axis]),
                                        Vec3::Unit(across) * std::max(half[across], gap_),
                                        Vec3::Unit(up) * std::max(half[up], gap_), along, false};
            // A side that is seen at a slant needs fewer pixels along the slant.
            const int slanted = 1 + static_cast<int>((kProjectionWidth - 1) * std::abs(along[axis]));
            projection_.width = across == axis_ ? slanted : kProjectionWidth;
            projection_.height = up == axis_ ? slanted : kProjectionWidth;
            rasteriser_.draw(camera, projection_);
            std::uint32_t last = ItemBuffer::kNothing;
            for (const std::uint32_t triangle : projection_.triangles) {
                if (triangle == ItemBuffer::kNothing) return Occlusion::notOccluded;
                if (triangle != last) pushBehind(texel, triangle);
                last = triangle;
            }
        }
        return Occlusion::occluded;
    }

    const Scene& scene_;
    const raster::CpuRasteriser& rasteriser_;
    double gap_;
    const Viewport& viewport_;
    int axis_;
    raster::Camera camera_;  ///< At the cell's centre.
    std::span<float> barriers_;
    std::vector<Occlusion> occlusion_;
    std::vector<std::uint32_t> pixels_;
    ItemBuffer items_{kFaceWidth, kFaceWidth}, projection_;
};

}  // namespace

void constructFace(const Scene& scene, const raster::CpuRasteriser& rasteriser, double gap, const Viewport& viewport,
                   std::span<float> barriers) {
    Construction(scene, rasteriser, gap, viewport, barriers).run();
}

}  // namespace pvsbake::gom
