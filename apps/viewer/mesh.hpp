#pragma once

#include "pictures/views/palette.hpp"
#include "pvsbake/runtime.hpp"
#include "scene/load_scene.hpp"

namespace pvsbake::viewer {

/// As shaders/view.vert takes it.
struct Vertex {
    /// `offset` is from the origin that the renderer chose, which keeps floats exact enough far from the scene's.
    Vertex(const Vec3& offset, picture::Colour tint, std::uint8_t opacity = 255);

    std::array<float, 3> position;
    std::array<std::uint8_t, 4> colour;
    std::uint8_t isOneSided = 0;
};

/// Vertices in OpenGL. A context must be current from first to last.
class VertexBuffer {
public:
    VertexBuffer();
    VertexBuffer(const VertexBuffer&) = delete;
    VertexBuffer& operator=(const VertexBuffer&) = delete;
    ~VertexBuffer();

    void assign(std::span<const Vertex> vertices) const;
    void bind() const;

private:
    unsigned array_ = 0, buffer_ = 0;
};

/// A scene in OpenGL, lit and coloured by material, of which any pieces can be drawn.
class Mesh {
public:
    /// Throws Error if the scene has more triangles than OpenGL can number.
    Mesh(const LoadedScene& loaded, const BakedLevel& level, const Vec3& origin);

    /// These draw the opaque, or else the see-through, triangles: of whole objects in that order, or of a list's
    /// pieces.
    void draw(std::span<const ObjectId> objects, bool opaque) const;
    void draw(const DrawList& list, bool opaque);

private:
    VertexBuffer vertices_;
    /// An object is two meshes: its see-through triangles, then its opaque ones.
    std::vector<MeshOrder> orders_;
    std::vector<std::uint32_t> starts_{0};  ///< The first triangle of each mesh, and one past the last.
};

}  // namespace pvsbake::viewer
