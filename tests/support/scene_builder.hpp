#pragma once

#include <string>

#include "scene/scene.hpp"

namespace pvsbake::test {

/// Builds small scenes by hand. Faces go to the object begun last.
class SceneBuilder {
public:
    /// Begins an object and returns its number.
    std::uint32_t object(const std::string& name, bool opaque = true);
    void triangle(const Vec3& a, const Vec3& b, const Vec3& c);
    void quad(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d);
    /// Six faces, wound outward.
    void box(const Vec3& low, const Vec3& high);
    /// A box that is flat along one axis, as one face that looks up that axis.
    void sheet(const Vec3& low, const Vec3& high);

    Scene scene;

private:
    void face(const Box& box, int axis, bool upper);

    bool opaque_ = true;
};

/// The scene as plain OBJ text. See-through faces use the material `glass` of "scene.mtl".
[[nodiscard]] std::string objText(const Scene& scene);
constexpr const char* kSceneMtl = "newmtl solid\nKd 1 1 1\nnewmtl glass\nd 0.5\n";

}  // namespace pvsbake::test
