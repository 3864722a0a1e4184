#pragma once

#include <cstdint>

#include "occluders/outline.hpp"
#include "occluders/weld.hpp"

namespace pvsbake::occluders {

/// A convex solid or a flat convex polygon. Its geometry is relative to `centre`, so that a piece far from the origin
/// loses no precision.
struct ConvexPiece {
    struct Facet {
        VertexIds vertices;  ///< Counter-clockwise about the face's normal.
        std::uint32_t face = 0;
    };

    Vec3 centre;    ///< Of its bounds.
    Vec3 halfSize;  ///< Of its bounds.
    std::vector<Vec3> vertices;
    /// With unit normals. A flat piece has its own plane first, then one square to it through each edge.
    std::vector<HalfSpace> faces;
    /// Pairs of faces that meet in an edge.
    std::vector<std::array<std::uint32_t, 2>> edges;
    std::vector<Facet> facets;
    double volume = 0;
    double area = 0;  ///< A flat piece counts one side.
    bool flat = false;

    [[nodiscard]] Corners corners(const Facet& facet) const {
        return {vertices[facet.vertices[0]], vertices[facet.vertices[1]], vertices[facet.vertices[2]]};
    }
    /// `box` relative to the centre.
    [[nodiscard]] Box local(const Box& box) const { return {box.min() - centre, box.max() - centre}; }
};

/// `polygon` must have area.
[[nodiscard]] ConvexPiece flatPiece(const Outline& polygon);

/// The solid that `base` sweeps along `rise`, which must leave its plane.
[[nodiscard]] ConvexPiece prismPiece(const Outline& base, const Vec3& rise);

/// The solid bounded by `facets`, which may be in either winding and number their faces from 0 with no gap. The
/// caller vouches that they close a convex solid.
[[nodiscard]] ConvexPiece solidPiece(std::vector<Vec3> vertices, std::vector<ConvexPiece::Facet> facets);

/// A rough, cheap measure of how large the piece looks from `eye`. It is at most area / (distance^2 + area).
[[nodiscard]] double apparentSize(const ConvexPiece& piece, const Vec3& eye);

/// Whether the piece reaches into `cell`, or holds it. Merely touching its outside does not count.
[[nodiscard]] bool overlaps(const ConvexPiece& piece, const Box& cell);

}  // namespace pvsbake::occluders
