#pragma once

#include "occluders/convex_piece.hpp"

namespace pvsbake::occluders {

/// Adds the plane through the edge between `seen` and `other` that rests on the cell with these corners, one of which
/// must be in front of `seen`. Written as a blend of the two faces, it stays accurate however short the edge is.
void addSupportingPlane(const HalfSpace& seen, const HalfSpace& other, std::span<const Vec3> corners,
                        std::vector<HalfSpace>& limits);

/// Sets `limits` to the half-spaces, relative to the piece's centre, that bound the piece and all that it hides from
/// every point of `cell`. Returns false if it hides nothing: it overlaps the cell, or is seen edge on from part of it.
/// A flat piece's own plane comes first.
///
/// The umbra is the intersection of the shadows cast from the cell's corners (Nishita and Nakamae's construction, as
/// Koltun and Cohen-Or use it). Of all their planes, only the faces that some corner sees and one supporting plane for
/// each silhouette edge can bound it.
[[nodiscard]] bool umbraLimits(const ConvexPiece& piece, const Box& cell, std::vector<HalfSpace>& limits);

/// The faces, in scene coordinates, of the piece together with its umbra, inside `bounds`.
[[nodiscard]] std::vector<Outline> umbraFaces(const ConvexPiece& piece, const Box& cell, const Box& bounds);

}  // namespace pvsbake::occluders
