#include "scene/generate/generate.hpp"

#include <catch2/catch.hpp>
#include <map>

#include "base/files.hpp"
#include "scene/load_scene.hpp"
#include "support/program.hpp"

namespace pvsbake::test {
namespace {

std::map<std::string, Box> boundsByName(const Scene& scene) {
    std::map<std::string, Box> byName;
    const std::vector<Box> bounds = objectBounds(scene);
    for (std::size_t i = 0; i < bounds.size(); ++i) byName[scene.objects[i].name] = bounds[i];
    return byName;
}

/// Whether an opaque triangle lies between two points.
bool isBlocked(const Scene& scene, const Vec3& from, const Vec3& to) {
    return std::any_of(scene.triangles.begin(), scene.triangles.end(), [&](const Triangle& triangle) {
        const auto [a, b, c] = scene.corners(triangle);
        const Vec3 along = to - from, normal = areaNormal({a, b, c});
        const Vec3 sides(along.dot(areaNormal({from, a, b})), along.dot(areaNormal({from, b, c})),
                         along.dot(areaNormal({from, c, a})));
        return triangle.opaque && normal.dot(from - a) * normal.dot(to - a) < 0 &&
               (sides.minCoeff() >= 0 || sides.maxCoeff() <= 0);
    });
}

TEST_CASE("a generated scene follows its seed, and reads back exactly with no warnings") {
    const auto generate = GENERATE(&generateBuilding, &generateCity, &generateTerrain);
    const Scene scene = generate({5, 3});
    CHECK(hashScene(scene) == hashScene(generate({5, 3})));
    CHECK(hashScene(scene) != hashScene(generate({6, 3})));
    CHECK(scene.triangles.size() < generate({5, 4}).triangles.size());
    const Workspace folder;
    writeGenerated(scene, folder.path("scene.obj"));
    LoadedScene loaded = loadScene({folder.path("scene.obj")}, {});
    takeBacksAsDrawn(loaded.scene);
    CHECK(hashScene(loaded.scene) == hashScene(scene));
    CHECK(loaded.warnings.empty());
    CHECK(loaded.faces.zeroArea == 0);
}

TEST_CASE("the building has walls, doorways, glass and stairs") {
    const Scene scene = generateBuilding({});
    const std::map<std::string, Box> bounds = boundsByName(scene);
    const Vec3 pane = bounds.at("storey1_north2_window_wall_glass").center();
    CHECK_FALSE(isBlocked(scene, pane - Vec3::UnitZ(), pane + Vec3::UnitZ()));
    CHECK(isBlocked(scene, pane - Vec3(0, 0.8, 0.5), pane + Vec3(0, -0.8, 0.5)));

    int openTenths = 0;
    for (int tenth = 0; tenth < 50; ++tenth) {
        const double x = 0.1 * tenth + 0.05;
        openTenths += isBlocked(scene, {x, 1.7, 0}, {x, 1.7, 1.45}) ? 0 : 1;
    }
    CHECK(openTenths == 10);

    CHECK(bounds.at("storey0_lower_flight").max().y() == bounds.at("storey0_landing").max().y());
    CHECK(bounds.at("storey0_upper_flight").max().y() == bounds.at("storey1_corridor0").max().y());
    CHECK(bounds.at("storey0_upper_flight").max().x() == bounds.at("storey1_corridor0").min().x());
}

TEST_CASE("the city is off the axes, and reaches benchmark size") {
    const Scene scene = generateCity({1, 30});
    CHECK(scene.triangles.size() >= 1'500'000);
    CHECK(scene.objects.size() >= 30'000);
    CHECK(std::none_of(scene.triangles.begin(), scene.triangles.end(), [&](const Triangle& triangle) {
        const Vec3 normal = areaNormal(scene.corners(triangle));
        return normal.norm() > 20 && normal.normalized().cwiseAbs().x() > 0.999;
    }));
}

TEST_CASE("the terrain is hilly, walkable and cut into 8 m chunks") {
    const Scene scene = generateTerrain({});
    CHECK(scene.objects.size() == 256);
    CHECK(boundsOf(scene).sizes().y() > 10);
    for (const Box& chunk : objectBounds(scene)) CHECK((chunk.sizes().x() == 8 && chunk.sizes().z() == 8));
    CHECK(std::all_of(scene.triangles.begin(), scene.triangles.end(),
                      [&](const Triangle& triangle) { return isFloor(scene, triangle, 45); }));
}

TEST_CASE("the demo scene is what the command makes") {
    const Workspace folder;
    REQUIRE(folder.run("generate building -o building.obj").exitCode == 0);
    for (const std::string name : {"building.obj", "building.mtl"}) {
        CHECK((folder.read(name) == readFile(PVSBAKE_SOURCE_DIR "/data/" + name)));
    }
}

TEST_CASE("generate refuses what makes no sense, and writes nothing") {
    const Workspace folder;
    for (const std::string arguments : {"castle -o a.obj", "city -o a.obj --size 0", "city -o a.obj --size 151",
                                        "city -o a.obj --seed -1", "city -o a.mtl", "city"}) {
        CHECK(folder.run("generate " + arguments).exitCode == 2);
        CHECK_FALSE((exists(folder.path("a.obj")) || exists(folder.path("a.mtl"))));
    }
}

}  // namespace
}  // namespace pvsbake::test
