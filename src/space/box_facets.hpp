#pragma once

// Facets for the triangles of Likeness::bounds: a few boxes for each object in each room that they touch. Likewise
// for all within reach of an object that moves.

#include "space/tile_contents.hpp"

namespace pvsbake {

/// Triangles of one object that follow each other in the scene and lie close together.
struct TriangleRun {
    Box bounds;
    std::uint32_t object;
    std::uint32_t first = 0, end = 0;  ///< With no triangles, the object may be anywhere in the bounds.
};

/// All the triangles of Likeness::bounds, then the bent faces and the objects that move.
/// No run of several is longer than `longest`.
[[nodiscard]] std::vector<TriangleRun> runsToBox(const Scene& scene, double longest);

/// Gives each room of the tile facets that hold, with the gap to spare, all of `runs` that is within the gap of it.
/// They are solid and face every way, so they also hold for an eye inside one.
void addBoxFacets(const Scene& scene, std::span<const TriangleRun> runs, Tolerance tolerance, TileContents& contents);

}  // namespace pvsbake
