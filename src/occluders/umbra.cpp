#include "occluders/umbra.hpp"

#include "occluders/polytope.hpp"

namespace pvsbake::occluders {
namespace {

/// The greatest excess of any point of the box.
double reach(const HalfSpace& plane, const Box& box) {
    return plane.excess((plane.normal.array() > 0).select(box.max(), box.min()));
}

bool flatLimits(const ConvexPiece& piece, const Box& cell, std::vector<HalfSpace>& limits) {
    HalfSpace front = piece.faces[0], back{-front.normal, -front.offset};
    if (reach(front, cell) <= 0) std::swap(front, back);
    if (reach(front, cell) <= 0 || reach(back, cell) > 0) return false;
    limits.push_back(front);
    const std::array<Vec3, 8> corners = cornersOf(cell);
    const bool touchesPlane = reach(back, cell) == 0;
    for (const HalfSpace& rim : std::span(piece.faces).subspan(1)) {
        for (std::size_t i = 0; touchesPlane && i < corners.size(); ++i) {
            if (front.excess(corners[i]) <= 0 && rim.excess(corners[i]) > 0) return false;
        }
        addSupportingPlane(front, rim, corners, limits);
    }
    return true;
}

}  // namespace

void addSupportingPlane(const HalfSpace& seen, const HalfSpace& other, std::span<const Vec3> corners,
                        std::vector<HalfSpace>& limits) {
    double ahead = 0, aside = -1;
    for (const Vec3& corner : corners) {
        const double cornerAhead = seen.excess(corner), cornerAside = other.excess(corner);
        if (cornerAhead <= 0 || cornerAside * ahead <= aside * cornerAhead) continue;
        ahead = cornerAhead;
        aside = cornerAside;
    }
    const HalfSpace plane{ahead * other.normal - aside * seen.normal, ahead * other.offset - aside * seen.offset};
    if (!plane.normal.isZero(0)) limits.push_back(plane);
}

bool umbraLimits(const ConvexPiece& piece, const Box& cell, std::vector<HalfSpace>& limits) {
    limits.clear();
    const Box local = piece.local(cell);
    if (piece.flat) return flatLimits(piece, local, limits);
    if (overlaps(piece, cell)) return false;
    for (const HalfSpace& face : piece.faces) {
        if (reach(face, local) > 0) limits.push_back(face);
    }
    const std::array<Vec3, 8> corners = cornersOf(local);
    for (const auto& edge : piece.edges) {
        const HalfSpace &first = piece.faces[edge[0]], &second = piece.faces[edge[1]];
        const bool firstSeen = reach(first, local) > 0, secondSeen = reach(second, local) > 0;
        if (firstSeen && !secondSeen) addSupportingPlane(first, second, corners, limits);
        if (secondSeen && !firstSeen) addSupportingPlane(second, first, corners, limits);
    }
    return !limits.empty();
}

std::vector<Outline> umbraFaces(const ConvexPiece& piece, const Box& cell, const Box& bounds) {
    std::vector<HalfSpace> limits;
    if (!umbraLimits(piece, cell, limits)) return {};
    Polytope umbra;
    umbra.assign(piece.local(bounds), limits);
    std::vector<Outline> faces(umbra.faceCount());
    for (std::size_t i = 0; i < faces.size(); ++i) {
        for (const Vec3& corner : umbra.face(i)) faces[i].emplace_back(corner + piece.centre);
    }
    return faces;
}

}  // namespace pvsbake::occluders
