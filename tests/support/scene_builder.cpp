#include "support/scene_builder.hpp"

#include <fmt/core.h>

namespace pvsbake::test {

std::uint32_t SceneBuilder::object(const std::string& name, bool opaque) {
    opaque_ = opaque;
    scene.objects.push_back({name});
    return static_cast<std::uint32_t>(scene.objects.size() - 1);
}

void SceneBuilder::triangle(const Vec3& a, const Vec3& b, const Vec3& c) {
    const auto first = static_cast<std::uint32_t>(scene.vertices.size());
    scene.vertices.insert(scene.vertices.end(), {a, b, c});
    scene.triangles.push_back(
        {{first, first + 1, first + 2}, static_cast<std::uint32_t>(scene.objects.size() - 1), opaque_});
}

void SceneBuilder::quad(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
    triangle(a, b, c);
    triangle(a, c, d);
}

void SceneBuilder::face(const Box& box, int axis, bool upper) {
    const int u = (axis + (upper ? 1 : 2)) % 3, v = 3 - axis - u;
    const auto corner = [&](bool farU, bool farV) {
        Vec3 point;
        point[axis] = upper ? box.max()[axis] : box.min()[axis];
        point[u] = farU ? box.max()[u] : box.min()[u];
        point[v] = farV ? box.max()[v] : box.min()[v];
        return point;
    };
    quad(corner(false, false), corner(true, false), corner(true, true), corner(false, true));
}

void SceneBuilder::box(const Vec3& low, const Vec3& high) {
    for (int side = 0; side < 6; ++side) face(Box(low, high), side / 2, side % 2 == 1);
}

void SceneBuilder::sheet(const Vec3& low, const Vec3& high) {
    int axis = 0;
    (high - low).minCoeff(&axis);
    face(Box(low, high), axis, true);
}

std::string objText(const Scene& scene) {
    std::string text = "mtllib scene.mtl\n";
    for (const Vec3& point : scene.vertices) text += fmt::format("v {} {} {}\n", point.x(), point.y(), point.z());
    const Triangle* last = nullptr;
    for (const Triangle& triangle : scene.triangles) {
        if (last == nullptr || last->object != triangle.object)
            text += "o " + scene.objects[triangle.object].name + "\n";
        if (last == nullptr || last->opaque != triangle.opaque)
            text += triangle.opaque ? "usemtl solid\n" : "usemtl glass\n";
        text +=
            fmt::format("f {} {} {}\n", triangle.vertices[0] + 1, triangle.vertices[1] + 1, triangle.vertices[2] + 1);
        last = &triangle;
    }
    return text;
}

}  // namespace pvsbake::test
