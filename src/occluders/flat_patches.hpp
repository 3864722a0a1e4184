#pragma once

#include "occluders/outline.hpp"
#include "occluders/weld.hpp"

namespace pvsbake::occluders {

/// Triangles in one plane, joined by their edges.
struct FlatRegion {
    std::vector<std::uint32_t> triangles;  ///< The largest first.
    Vec3 normal;                           ///< Of unit length.
    double area = 0;
};

/// Sorts `triangles` of the mesh into flat regions, the largest region first. `triangles` must hold every neighbour of
/// its members. A triangle with no area joins a region beside it, or none.
[[nodiscard]] std::vector<FlatRegion> flatRegions(const WeldedMesh& mesh, const EdgeBundles& bundles,
                                                  std::span<const std::uint32_t> triangles);

/// Convex polygons that tile the region: one if it is convex, and none that covers a hole or a notch.
[[nodiscard]] std::vector<Outline> convexPatches(const WeldedMesh& mesh, const EdgeBundles& bundles,
                                                 const FlatRegion& region);

}  // namespace pvsbake::occluders
