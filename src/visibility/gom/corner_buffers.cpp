#include "visibility/gom/corner_buffers.hpp"

#include <algorithm>

namespace pvsbake::gom {

std::shared_ptr<const ItemCube> CornerBuffers::at(const Vec3& corner) const {
    constexpr std::size_t kMostKept = 256;  // About 100 MB.
    {
        const std::scoped_lock lock(mutex_);
        if (const auto found = std::ranges::find(kept_, corner, &Entry::first); found != kept_.end()) {
            kept_.splice(kept_.begin(), kept_, found);
            return found->second;
        }
    }
    auto cube = std::make_shared<ItemCube>();
    raster::ItemBuffer buffer{kFaceWidth, kFaceWidth};
    for (std::size_t face = 0; face < cube->size(); ++face) {
        rasteriser_.draw(raster::Camera::cubeFace(corner, static_cast<int>(face)), buffer);
        (*cube)[face] = buffer.triangles;
    }
    const std::scoped_lock lock(mutex_);
    kept_.emplace_front(corner, cube);
    if (kept_.size() > kMostKept) kept_.pop_back();
    return cube;
}

}  // namespace pvsbake::gom
