#include "occluders/convex_piece.hpp"

#include <algorithm>
#include <limits>

#include "occluders/triangle_box.hpp"

namespace pvsbake::occluders {
namespace {

ConvexPiece centred(std::vector<Vec3> vertices) {
    Box bounds;
    for (const Vec3& vertex : vertices) bounds.extend(vertex);
    ConvexPiece piece;
    piece.centre = bounds.center();
    piece.halfSize = bounds.sizes() / 2;
    piece.vertices = std::move(vertices);
    for (Vec3& vertex : piece.vertices) vertex -= piece.centre;
    return piece;
}

std::vector<std::array<std::uint32_t, 2>> facesThatMeet(const std::vector<ConvexPiece::Facet>& facets) {
    WeldedMesh mesh;
    for (const ConvexPiece::Facet& facet : facets) mesh.triangles.push_back(facet.vertices);
    const EdgeBundles bundles(mesh);
    std::vector<std::array<std::uint32_t, 2>> pairs;
    for (std::size_t i = 0; i < bundles.size(); ++i) {
        const auto [low, high] = std::minmax(facets[bundles[i].front() / 3].face, facets[bundles[i].back() / 3].face);
        if (low != high) pairs.push_back({low, high});
    }
    std::sort(pairs.begin(), pairs.end());
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    return pairs;
}

}  // namespace

ConvexPiece flatPiece(const Outline& polygon) {
    ConvexPiece piece = centred(polygon);
    piece.flat = true;
    const Vec3 area = areaVector(piece.vertices), normal = area.normalized();
    piece.area = area.norm();
    piece.faces.push_back({normal, normal.dot(piece.vertices[0])});
    const auto count = static_cast<std::uint32_t>(polygon.size());
    for (std::uint32_t i = 0; i < count; ++i) {
        const Vec3 outward = (piece.vertices[(i + 1) % count] - piece.vertices[i]).cross(normal).normalized();
        piece.faces.push_back({outward, outward.dot(piece.vertices[i])});
        piece.edges.push_back({0, i + 1});
        if (i >= 2) piece.facets.push_back({{0, i - 1, i}, 0});
    }
    return piece;
}

ConvexPiece prismPiece(const Outline& base, const Vec3& rise) {
    const auto count = static_cast<std::uint32_t>(base.size());
    std::vector<Vec3> vertices = base;
    std::vector<ConvexPiece::Facet> facets;
    for (std::uint32_t i = 0; i < count; ++i) {
        vertices.emplace_back(base[i] + rise);
        const std::uint32_t next = (i + 1) % count;
        facets.push_back({{i, next, count + next}, i + 2});
        facets.push_back({{i, count + next, count + i}, i + 2});
        if (i < 2) continue;
        facets.push_back({{0, i - 1, i}, 0});
        facets.push_back({{count, count + i - 1, count + i}, 1});
    }
    return solidPiece(std::move(vertices), std::move(facets));
}

ConvexPiece solidPiece(std::vector<Vec3> vertices, std::vector<ConvexPiece::Facet> facets) {
    ConvexPiece piece = centred(std::move(vertices));
    piece.facets = std::move(facets);
    Vec3 inside = Vec3::Zero();
    for (const Vec3& vertex : piece.vertices) inside += vertex;
    inside /= static_cast<double>(piece.vertices.size());

    for (ConvexPiece::Facet& facet : piece.facets) {
        const Vec3 normal = areaNormal(piece.corners(facet));
        const double cone = normal.dot(piece.vertices[facet.vertices[0]] - inside);
        if (cone < 0) std::swap(facet.vertices[1], facet.vertices[2]);
        if (facet.face >= piece.faces.size())
            piece.faces.resize(facet.face + 1, {Vec3::Zero(), std::numeric_limits<double>::lowest()});
        piece.faces[facet.face].normal += cone < 0 ? -normal : normal;
        piece.volume += std::abs(cone);
        piece.area += normal.norm() / 2;
    }
    piece.volume /= 6;
    for (HalfSpace& face : piece.faces) face.normal.normalize();
    for (const ConvexPiece::Facet& facet : piece.facets) {
        HalfSpace& face = piece.faces[facet.face];
        for (const Vec3& corner : piece.corners(facet)) face.offset = std::max(face.offset, face.normal.dot(corner));
    }
    piece.edges = facesThatMeet(piece.facets);
    return piece;
}

double apparentSize(const ConvexPiece& piece, const Vec3& eye) {
    const Vec3 line = piece.centre - eye;
    const double facing = piece.flat ? std::abs(piece.faces[0].normal.dot(line.normalized())) : 0.25;
    return piece.area * facing / (line.squaredNorm() + piece.area);
}

bool overlaps(const ConvexPiece& piece, const Box& cell) {
    const Box local = piece.local(cell);
    const Vec3 inset = 1e-9 * local.sizes(), low = local.min() + inset, high = local.max() - inset;
    if (!Box(low, high).intersects(Box(-piece.halfSize, piece.halfSize))) return false;
    const auto holdsCell = [&](const HalfSpace& face) { return face.excess(local.center()) <= 0; };
    if (!piece.flat && std::all_of(piece.faces.begin(), piece.faces.end(), holdsCell)) return true;
    return std::any_of(piece.facets.begin(), piece.facets.end(), [&](const ConvexPiece::Facet& facet) {
        return triangleMeetsBox<double>(piece.corners(facet), low, high);
    });
}

}  // namespace pvsbake::occluders
