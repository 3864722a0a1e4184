#include "scene/plausibility.hpp"

#include "loading.hpp"
#include "scene/generate/generate.hpp"
#include "support/scene_builder.hpp"

namespace pvsbake::test {
namespace {

void turnInsideOut(Scene& scene) {
    for (Triangle& triangle : scene.triangles) std::swap(triangle.vertices[1], triangle.vertices[2]);
}

/// One closed hull that faces inward, with crates on its floor.
Scene sealedHall() {
    SceneBuilder hall;
    hall.object("hull");
    hall.box({0, 0, 0}, {20, 4, 16});
    turnInsideOut(hall.scene);
    for (const double x : {3, 9, 15}) {
        hall.object("crate");
        hall.box({x, 0.01, x / 2}, {x + 2, 1, x / 2 + 3});
    }
    return hall.scene;
}

Scene sample(const std::string& kind) {
    if (kind == "hall") return sealedHall();
    return kind == "building" ? generateBuilding({}) : kind == "city" ? generateCity({1, 2}) : generateTerrain({1, 8});
}

void checkDoubt(const Scene& scene, const std::string& cure) {
    std::vector<std::string> warnings;
    if (std::string refusal = warnIfImplausible(scene, warnings); !refusal.empty()) warnings.push_back(refusal);
    CAPTURE(cure, warnings);
    REQUIRE(warnings.size() == (cure.empty() ? 0 : 1));
    if (!cure.empty())
        CHECK_THAT(warnings[0], Contains(cure + ",") || Contains(cure + " (") || Catch::Matchers::EndsWith(cure));
}

TEST_CASE("a wrong up axis is noticed, and the option settles it") {
    Scene scene = sample(GENERATE("building", "city", "terrain", "hall"));
    checkDoubt(scene, "");
    scene.upAxis = 2;
    checkDoubt(scene, "--up y");
    for (Vec3& point : scene.vertices) point = Vec3(point.x(), -point.z(), point.y());
    checkDoubt(scene, "");
    scene.upAxis = 1;
    checkDoubt(scene, "--up z");
}

TEST_CASE("a wrong unit is noticed, and the option settles it") {
    const std::string kind = GENERATE("building", "city", "terrain", "hall");
    INFO(kind);
    Scene scene = sample(kind);
    for (Vec3& point : scene.vertices) point *= 100;
    checkDoubt(scene, "--metres-per-unit 0.01");
    scene.metresPerUnit = 0.01;
    checkDoubt(scene, "");
}

TEST_CASE("a scene in millimetres, or scaled down twice, is noticed") {
    Scene scene = sealedHall();
    scene.metresPerUnit = 0.01;
    checkDoubt(scene, "--metres-per-unit 1");
    scene.metresPerUnit = 1;
    for (Vec3& point : scene.vertices) point *= 1000;
    checkDoubt(scene, "--metres-per-unit 0.001");
}

TEST_CASE("a scene wound inside out is noticed, and the option settles it") {
    const std::string kind = GENERATE("building", "city", "terrain", "hall");
    INFO(kind);
    Scene scene = sample(kind);
    turnInsideOut(scene);
    checkDoubt(scene, "--floors any");
    scene.floorsOfEitherWinding = true;
    checkDoubt(scene, "");
}

TEST_CASE("a level that is carved out of rock is not taken for inside out") {
    // Under each hall lies the underside of the rock, at an uneven depth.
    SceneBuilder rock;
    for (const double x : {0, 10, 20, 30}) {
        rock.object("underside");
        rock.quad({x, -3 - x / 10, 0}, {x + 10, -3 - x / 10, 0}, {x + 10, -3 - x / 10, 16}, {x, -3 - x / 10, 16});
        rock.object("floor");
        rock.sheet({x, 0, 0}, {x + 10, 0, 16});
        if (x > 10) continue;
        rock.object("ceiling");
        rock.quad({x, 5, 0}, {x + 10, 5, 0}, {x + 10, 5, 16}, {x, 5, 16});
    }
    checkDoubt(rock.scene, "");
}

TEST_CASE("solid blocks and long ramps are not doubted") {
    SceneBuilder blocks;
    blocks.object("slab");
    blocks.box({0, -3, 0}, {20, 0, 20});
    checkDoubt(blocks.scene, "");
    blocks.object("tower");
    blocks.box({5, -1, 5}, {12, 9, 12});
    checkDoubt(blocks.scene, "");

    SceneBuilder ramp;
    ramp.object("ramp");
    ramp.quad({0, 0, 0}, {0, 0, 30}, {10, 3, 30}, {10, 3, 0});
    checkDoubt(ramp.scene, "");
}

}  // namespace
}  // namespace pvsbake::test
