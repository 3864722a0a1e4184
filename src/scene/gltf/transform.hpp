#pragma once

#include <Eigen/Geometry>

#include "scene/gltf/field.hpp"

namespace pvsbake::gltf {

using Transform = Eigen::Transform<double, 3, Eigen::AffineCompact>;

/// A transform in its three parts.
struct Pose {
    Eigen::Vector3d translation{0, 0, 0};
    Eigen::Vector4d rotation{0, 0, 0, 1};  ///< x, y, z, w.
    Eigen::Vector3d scale{1, 1, 1};

    /// `source` is blamed if the rotation has no length.
    [[nodiscard]] Transform composed(const Field& source) const;
};

/// Of a node that has no matrix.
[[nodiscard]] Pose poseOf(const Field& node);
[[nodiscard]] Transform parentFromNode(const Field& node);

}  // namespace pvsbake::gltf
