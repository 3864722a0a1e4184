#include "viewer/mesh.hpp"

#include <glad/gl.h>

#include "geometry/bounds.hpp"

namespace pvsbake::viewer {
namespace {

using picture::Colour;

/// Quiet colours, so that the cells and occluders stand out against them.
constexpr std::array<Colour, 8> kMaterialColours{{{222, 205, 175},
                                                  {176, 200, 170},
                                                  {214, 168, 140},
                                                  {172, 188, 210},
                                                  {226, 214, 150},
                                                  {196, 178, 204},
                                                  {160, 200, 200},
                                                  {204, 196, 188}}};
constexpr Colour kGlassColour{130, 200, 235};
constexpr std::uint8_t kGlassOpacity = 90;

/// Level faces are cooler than walls, and each object is a little lighter or darker, so that it shows on another. The
/// light is alike on both sides of a face.
Colour litColour(Colour material, const Corners& corners, std::uint32_t object, int upAxis) {
    constexpr Colour kLevelColour{170, 190, 195};
    constexpr double kGoldenShare = 0.6180339887;
    Vec3 towardsLight(0.62, 0.28, 0.28);
    towardsLight[upAxis] = 0.73;
    const Vec3 normal = areaNormal(corners).normalized();
    const double light = 0.7 + 0.42 * std::abs(normal.dot(towardsLight));
    const double own = 0.86 + 0.14 * std::fmod(object * kGoldenShare, 1);
    return mixed({}, mixed(material, kLevelColour, 0.7 * normal[upAxis] * normal[upAxis]), std::min(1.0, light * own));
}

void addTriangle(const LoadedScene& loaded, std::size_t number, bool opaque, const Vec3& origin,
                 std::vector<Vertex>& vertices) {
    const Triangle& triangle = loaded.scene.triangles[number];
    const Corners corners = loaded.scene.corners(triangle);
    const Colour material =
        opaque ? kMaterialColours[loaded.surfaces[number].material % kMaterialColours.size()] : kGlassColour;
    const Colour lit = litColour(material, corners, triangle.object, loaded.scene.upAxis);
    for (const Vec3& corner : corners)
        vertices.emplace_back(corner - origin, lit, opaque ? 255 : kGlassOpacity).isOneSided = triangle.oneSided;
}

/// Ranges of triangles for one draw call.
class MultiDraw {
public:
    void add(std::uint32_t first, std::uint32_t count) {
        if (count == 0) return;
        firsts_.push_back(static_cast<int>(3 * first));
        counts_.push_back(static_cast<int>(3 * count));
    }
    void draw(const VertexBuffer& vertices) const {
        vertices.bind();
        glMultiDrawArrays(GL_TRIANGLES, firsts_.data(), counts_.data(), static_cast<GLsizei>(firsts_.size()));
    }

private:
    std::vector<int> firsts_, counts_;
};

}  // namespace

Vertex::Vertex(const Vec3& offset, Colour tint, std::uint8_t opacity)
    : position{static_cast<float>(offset.x()), static_cast<float>(offset.y()), static_cast<float>(offset.z())},
      colour{tint.red, tint.green, tint.blue, opacity} {}

VertexBuffer::VertexBuffer() {
    glGenVertexArrays(1, &array_);
    glGenBuffers(1, &buffer_);
    bind();
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), nullptr);
    glEnableVertexAttribArray(1);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer.
    const auto* offset = reinterpret_cast<const void*>(offsetof(Vertex, colour));
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(Vertex), offset);
    glEnableVertexAttribArray(2);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): likewise.
    offset = reinterpret_cast<const void*>(offsetof(Vertex, isOneSided));
    glVertexAttribPointer(2, 1, GL_UNSIGNED_BYTE, GL_FALSE, sizeof(Vertex), offset);
}

VertexBuffer::~VertexBuffer() {
    glDeleteBuffers(1, &buffer_);
    glDeleteVertexArrays(1, &array_);
}

void VertexBuffer::bind() const {
    glBindVertexArray(array_);
    glBindBuffer(GL_ARRAY_BUFFER, buffer_);
}

void VertexBuffer::assign(std::span<const Vertex> vertices) const {
    bind();
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(vertices.size_bytes()), vertices.data(), GL_STATIC_DRAW);
}

Mesh::Mesh(const LoadedScene& loaded, const BakedLevel& level, const Vec3& origin) {
    const Scene& scene = loaded.scene;
    if (scene.triangles.size() > std::numeric_limits<int>::max() / 3)
        throw Error("the scene has more triangles than OpenGL can draw", Error::Kind::environment);
    std::vector<Vertex> vertices;
    vertices.reserve(3 * scene.triangles.size());
    for (std::size_t next = 0; next < scene.triangles.size();) {
        const std::uint32_t object = scene.triangles[next].object;
        std::array<std::vector<std::size_t>, 2> numbers;
        std::array<std::vector<TriangleCorners>, 2> corners;
        for (; next < scene.triangles.size() && scene.triangles[next].object == object; ++next) {
            const Triangle& triangle = scene.triangles[next];
            const std::size_t mesh = triangle.opaque || triangle.hidesWhenShut ? 1 : 0;
            const auto [a, b, c] = scene.corners(triangle);
            numbers.at(mesh).push_back(next);
            corners.at(mesh).push_back({toPoint(a), toPoint(b), toPoint(c)});
        }
        const MeshOrder& sorted = orders_.emplace_back(
            level, ObjectId{object}, std::array<std::span<const TriangleCorners>, 2>{corners[0], corners[1]});
        for (const std::size_t mesh : {0U, 1U}) {
            for (const std::uint32_t place : sorted.order(mesh))
                addTriangle(loaded, numbers.at(mesh)[place], mesh == 1, origin, vertices);
            starts_.push_back(static_cast<std::uint32_t>(vertices.size() / 3));
        }
    }
    vertices_.assign(vertices);
}

void Mesh::draw(std::span<const ObjectId> objects, bool opaque) const {
    MultiDraw call;
    for (const ObjectId object : objects) {
        const std::size_t mesh = 2 * static_cast<std::size_t>(object) + (opaque ? 1 : 0);
        call.add(starts_[mesh], starts_[mesh + 1] - starts_[mesh]);
    }
    call.draw(vertices_);
}

void Mesh::draw(const DrawList& list, bool opaque) {
    const std::size_t mesh = opaque ? 1 : 0;
    MultiDraw call;
    for (const ObjectId object : list.objects) {
        const auto number = static_cast<std::size_t>(object);
        for (const auto& [first, count] : orders_[number].ranges(list, mesh))
            call.add(starts_[2 * number + mesh] + first, count);
    }
    call.draw(vertices_);
}

}  // namespace pvsbake::viewer
