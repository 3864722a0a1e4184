#include "raster/camera.hpp"

#include <numbers>

namespace pvsbake::raster {

Camera Camera::looking(const Vec3& eye, const Vec3& along, const Vec3& upward, double fieldOfView, double aspect) {
    const Vec3 forward = along.normalized(), side = forward.cross(upward.normalized());
    const Vec3 right = side.norm() > 1e-9 ? side.normalized() : forward.unitOrthogonal();
    const double spread = std::tan(fieldOfView * std::numbers::pi / 360);
    return {eye, right * spread * aspect, right.cross(forward) * spread, forward};
}

Camera Camera::cubeFace(const Vec3& eye, int face) {
    const int axis = face / 2;
    return {eye, Vec3::Unit((axis + 1) % 3), Vec3::Unit((axis + 2) % 3), Vec3::Unit(axis) * (face % 2 == 1 ? 1 : -1)};
}

Eigen::Matrix3d Camera::viewFromWorld() const {
    Eigen::Matrix3d worldFromView;
    worldFromView << right, up, forward;
    return worldFromView.inverse();
}

}  // namespace pvsbake::raster
