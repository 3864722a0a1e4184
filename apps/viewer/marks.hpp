#pragma once

#include "viewer/mesh.hpp"
#include "viewer/session.hpp"

namespace pvsbake::viewer {

/// Lines to draw over the scene, each a pair of vertices.
struct Marks {
    std::vector<Vertex> hidable;  ///< The cells around the standpoint.
    std::vector<Vertex> onTop;    ///< Its own cell, and the frozen camera.
};

[[nodiscard]] Marks marksOf(const Session& session, const Vec3& origin);

}  // namespace pvsbake::viewer
