#include "scene/gltf/transform.hpp"

namespace pvsbake::gltf {

Transform Pose::composed(const Field& source) const {
    if (!(rotation.norm() > 0)) source.fail("a rotation must be a quaternion of length 1");
    Transform transform;
    transform.linear() = Eigen::Quaterniond(rotation.normalized()).toRotationMatrix() * scale.asDiagonal();
    transform.translation() = translation;
    return transform;
}

Pose poseOf(const Field& node) {
    Pose pose;
    node["translation"].readInto({pose.translation.data(), 3});
    node["rotation"].readInto({pose.rotation.data(), 4});
    node["scale"].readInto({pose.scale.data(), 3});
    return pose;
}

Transform parentFromNode(const Field& node) {
    if (!node["matrix"]) return poseOf(node).composed(node["rotation"]);
    Eigen::Matrix4d matrix;
    node["matrix"].readInto({matrix.data(), 16});
    if (!(matrix.row(3) - Eigen::RowVector4d::UnitW()).isZero(1e-4))
        node["matrix"].fail("its elements 3, 7, 11 and 15 must be 0, 0, 0 and 1; it may be transposed");
    return Transform(matrix.topRows<3>());
}

}  // namespace pvsbake::gltf
