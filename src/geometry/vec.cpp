#include "geometry/vec.hpp"

namespace pvsbake {

Vec3 areaNormal(const Corners& triangle) { return (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]); }

Box boundsOf(const Corners& triangle) { return Box(triangle[0]).extend(triangle[1]).extend(triangle[2]); }

Box grown(const Box& box, double margin) {
    return {box.min() - Vec3::Constant(margin), box.max() + Vec3::Constant(margin)};
}

}  // namespace pvsbake
