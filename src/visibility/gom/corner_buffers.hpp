#pragma once

#include <list>
#include <mutex>

#include "raster/rasteriser.hpp"

namespace pvsbake::gom {

/// Faces are 128 texels wide, as in the paper.
constexpr int kMapLevel = 7, kFaceWidth = 1 << kMapLevel;

/// For each face of the cube of directions, the triangle seen through each texel.
using ItemCube = std::array<std::vector<std::uint32_t>, 6>;

/// The item buffers at the corners of cells. The latest are kept, since neighbouring cells share corners; a buffer is
/// the same whether it was kept or drawn again. Any number of threads may ask at once.
class CornerBuffers {
public:
    /// `rasteriser` must outlive this.
    explicit CornerBuffers(const raster::Rasteriser& rasteriser) : rasteriser_(rasteriser) {}

    [[nodiscard]] std::shared_ptr<const ItemCube> at(const Vec3& corner) const;

private:
    using Entry = std::pair<Vec3, std::shared_ptr<const ItemCube>>;

    const raster::Rasteriser& rasteriser_;
    mutable std::mutex mutex_;
    mutable std::list<Entry> kept_;  ///< The last used is first.
};

}  // namespace pvsbake::gom
