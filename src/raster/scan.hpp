#pragma once

// Scan conversion in homogeneous coordinates, which needs no clipping. Two triangles work out the edge that they share
// to the same bits, and both take the pixels on it, so a mesh shows no cracks.

#include <algorithm>
#include <cmath>

#include "raster/camera.hpp"

namespace pvsbake::raster {

/// Pixels side by side in one row. Nearness is linear across a triangle and grows toward the camera: it is one over
/// the depth in perspective, and otherwise minus the depth.
struct Span {
    std::size_t first;  ///< In the whole picture, row by row.
    int count;
    float nearness, step;

    [[nodiscard]] float nearnessAt(int i) const { return nearness + step * static_cast<float>(i); }
};

/// Pixels from `first` to `last`, both included.
struct PixelRange {
    int first = 0, last = -1;

    [[nodiscard]] bool empty() const { return last < first; }
};

/// Where a box may show, and a nearness that none of it exceeds.
struct Footprint {
    PixelRange columns, rows;
    float nearness = 0;

    [[nodiscard]] bool empty() const { return columns.empty() || rows.empty(); }
};

class Scanner {
public:
    Scanner(const Camera& camera, int width, int height)
        : camera_(camera),
          viewFromWorld_(camera.viewFromWorld()),
          reach_(viewFromWorld_.cwiseAbs()),
          width_(width),
          height_(height),
          nearest_(nearnessOf(camera.near)) {}

    /// The nearness of the near plane. Spans are not cut there.
    [[nodiscard]] float nearest() const { return nearest_; }
    [[nodiscard]] float depthOf(float nearness) const { return camera_.perspective ? 1 / nearness : -nearness; }

    [[nodiscard]] Footprint footprintOf(const Box& box) const {
        const Vec3 centre = viewFromWorld_ * (box.center() - camera_.origin), half = reach_ * (box.sizes() / 2);
        Vec3 low = centre - half, high = centre + half;
        double depth = std::max(low.z(), camera_.near);
        if (camera_.perspective) depth = std::max({depth, low.x(), -high.x(), low.y(), -high.y(), kLeastDepth});
        if (depth > high.z()) return {};
        for (int k = 0; camera_.perspective && k < 2; ++k) {
            low[k] /= low[k] < 0 ? depth : high.z();
            high[k] /= high[k] > 0 ? depth : high.z();
        }
        return {within(pixelOf(low.x(), 1, width_) - kPad, pixelOf(high.x(), 1, width_) + kPad, width_),
                within(pixelOf(low.y(), 1, height_) - kPad, pixelOf(high.y(), 1, height_) + kPad, height_),
                nearnessOf(depth)};
    }

    /// Calls `fill(span)` for each row in which the triangle covers the centre of a pixel.
    template <class Fill>
    void scan(const Corners& triangle, const Fill& fill) const {
        Corners at;
        Vec3 depths;
        for (std::size_t i = 0; i < 3; ++i) {
            const Vec3 view = viewFromWorld_ * (triangle[i] - camera_.origin);
            const double w = camera_.perspective ? view.z() : 1;
            at[i] = {pixelOf(view.x(), w, width_), pixelOf(view.y(), w, height_), w};
            depths[static_cast<int>(i)] = view.z();
        }
        if (depths.maxCoeff() < camera_.near) return;
        PixelRange rows{0, height_ - 1};
        if (!camera_.perspective || depths.minCoeff() > 0) {
            rows = extentOf(at, 1, height_);
            if (rows.empty() || extentOf(at, 0, width_).empty()) return;
        }

        Corners edges{at[1].cross(at[2]), at[2].cross(at[0]), at[0].cross(at[1])};
        const double volume = edges[0].dot(at[0]);
        const Vec3 weights = camera_.perspective ? Vec3::Ones() : Vec3(-depths);
        const Vec3 nearness = (edges[0] * weights[0] + edges[1] * weights[1] + edges[2] * weights[2]) / volume;
        if (!(nearness.cwiseAbs().sum() < 1 / kLeastDepth)) return;  // It is seen edge on.
        const std::array<Edge, 3> sides{Edge(edges[0], volume), Edge(edges[1], volume), Edge(edges[2], volume)};
        for (int row = rows.first; row <= rows.last; ++row) {
            double left = 0, right = width_;
            for (const Edge& side : sides) side.narrow(row, left, right);
            const PixelRange columns = within(left, right, width_);
            if (columns.empty()) continue;
            fill(Span{
                static_cast<std::size_t>(row) * static_cast<unsigned>(width_) + static_cast<unsigned>(columns.first),
                columns.last - columns.first + 1, static_cast<float>(nearness.dot(Vec3(columns.first, row, 1))),
                static_cast<float>(nearness.x())});
        }
    }

private:
    /// In pixels: more than any rounding, so that bounds never cut off what the edges take.
    static constexpr double kPad = 1e-6;
    static constexpr double kLeastDepth = 1e-30;

    class Edge {
    public:
        /// The inside is where `line . (column, row, 1)` has the sign of `inside`.
        Edge(const Vec3& line, double inside) {
            const bool level = std::abs(line.x()) <= 1e-14 * std::abs(line.y());
            side_ = level ? 0 : (line.x() > 0) == (inside > 0) ? -1 : 1;
            const double scale = level ? std::copysign(1.0, inside) : -1 / line.x();
            slope_ = line.y() * scale;
            start_ = line.z() * scale;
        }
        void narrow(int row, double& left, double& right) const {
            const double at = slope_ * row + start_;
            if (side_ < 0) left = std::max(left, at);
            if (side_ > 0) right = std::min(right, at);
            if (side_ == 0 && at < 0) right = -1;
        }

    private:
        int side_;  ///< -1 for a left edge, 1 for a right one, 0 if it runs along the rows.
        double slope_, start_;
    };

    /// Pixel centres are at whole numbers.
    static double pixelOf(double x, double w, int size) { return 0.5 * (x * size + w * (size - 1)); }

    static PixelRange within(double low, double high, int size) {
        low = std::max(low, 0.0);
        high = std::min(high, size - 1.0);
        if (!(low <= high)) return {};
        const auto below = static_cast<int>(low);
        return {below < low ? below + 1 : below, static_cast<int>(high)};
    }

    static PixelRange extentOf(const Corners& at, int axis, int size) {
        const Vec3 along(at[0][axis] / at[0].z(), at[1][axis] / at[1].z(), at[2][axis] / at[2].z());
        return within(along.minCoeff() - kPad, along.maxCoeff() + kPad, size);
    }

    [[nodiscard]] float nearnessOf(double depth) const {
        return static_cast<float>(camera_.perspective ? 1 / std::max(depth, kLeastDepth) : -depth);
    }

    Camera camera_;
    Eigen::Matrix3d viewFromWorld_, reach_;
    int width_, height_;
    float nearest_;
};

}  // namespace pvsbake::raster
