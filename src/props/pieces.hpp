#pragma once

// How triangles hang together, by the positions of their corners rather than by the exporter's numbering.

#include "geometry/disjoint_sets.hpp"
#include "scene/scene.hpp"

namespace pvsbake::props {

/// Numbers of triangles, in rising order.
using TriangleList = std::vector<std::uint32_t>;

/// Names each vertex by the first one at exactly the same position.
class Welding {
public:
    explicit Welding(const Scene& scene);

    [[nodiscard]] std::array<std::uint32_t, 3> cornersOf(const Triangle& triangle) const {
        return {first_[triangle.vertices[0]], first_[triangle.vertices[1]], first_[triangle.vertices[2]]};
    }

private:
    std::vector<std::uint32_t> first_;
};

struct Copy {
    std::uint32_t copy, original;
};

/// The triangles that repeat an earlier one, with the same winding and the same flags.
[[nodiscard]] std::vector<Copy> findCopies(const Scene& scene, const Welding& welding);

/// Sets of the opaque triangles that hang together. In an object one shared corner joins them. Between objects it takes
/// two, so that a vase does not become part of the floor by standing on one of its vertices.
[[nodiscard]] DisjointSets joinTriangles(const Scene& scene, const Welding& welding);

struct Piece {
    Box bounds;
    std::uint32_t triangles = 0;
};

/// The sets that have an opaque triangle, numbered from 0.
struct Pieces {
    static constexpr std::uint32_t kNone = ~0U;

    Pieces(const Scene& scene, DisjointSets& sets);

    std::vector<Piece> all;
    std::vector<std::uint32_t> ofTriangle;  ///< kNone for one that is not opaque.
};

}  // namespace pvsbake::props
