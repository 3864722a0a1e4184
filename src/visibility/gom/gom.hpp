#pragma once

// Hua, Bao, Peng and Forrest, "The Global Occlusion Map", section 4. It tests the one direction through the centre of
// each texel, so it is approximate. docs/methods/gom.md lists where we depart from it.

#include "raster/cpu_rasteriser.hpp"
#include "visibility/gom/corner_buffers.hpp"
#include "visibility/method.hpp"

namespace pvsbake {

class GomMethod : public StatelessMethod {
public:
    /// `scene` must outlive the method. `device` draws the item buffers at the corners of whole cells. Make and
    /// destroy it on the main thread.
    GomMethod(const Scene& scene, double gap, raster::Device device);

    void look(const Look& look) const override;

private:
    /// `cell`, with each side that has a wall in it moved just off that wall.
    [[nodiscard]] Box clearOfWalls(const Box& cell) const;

    const Scene& scene_;
    double gap_;
    raster::CpuRasteriser processor_;
    std::unique_ptr<raster::Rasteriser> other_;  ///< Null if the processor draws the corners too.
    gom::CornerBuffers corners_;
    std::vector<Box> objects_;
    /// For each axis, the bounds of the opaque triangles that are square to it.
    std::array<BoxHierarchy, 3> walls_;
};

}  // namespace pvsbake
