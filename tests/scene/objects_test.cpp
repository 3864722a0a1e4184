#include "loading.hpp"
#include "scene/generate/generate.hpp"
#include "support/scene_builder.hpp"

namespace pvsbake::test {
namespace {

/// `statements` with each '*' made a triangle and each ';' a line break.
std::string objOf(const std::string& statements) {
    return kSquare + replaced(replaced(statements + ";", "*", "f 1 2 3"), ";", "\n");
}

TEST_CASE("objects are numbered in order of their first face") {
    using Counts = std::vector<std::uint32_t>;
    const auto [rule, statements, names, counts] = GENERATE(table<std::string, std::string, Names, Counts>({
        {"auto", "o b;*;o a;g x;*;g y;*", {"b", "a"}, {1, 2}},
        {"auto", "o a;g y;*;g x;*;g y;*", {"y", "x"}, {2, 1}},
        {"auto", "g default;g x;*;g default;g y  z;*;g;*", {"x", "y z", "default"}, {1, 1, 1}},
        {"auto", "*;o a;*;o b;*", {"default", "a", "b"}, {1, 1, 1}},
        {"auto", "o only;*;*", {"only"}, {2}},
        {"auto", "*;*", {"cluster_0"}, {2}},
        {"auto", "o a;*;o b;*;o a;*;o a~2;*", {"a", "b", "a~3", "a~2"}, {1, 1, 1, 1}},
        {"auto", "o flat;f 1 1 1;o thin;f 1 2 1 2 1;o a;*", {"flat", "thin", "a"}, {1, 1, 1}},
        {"auto", "o wire;l 1 2;o a;*;o b;*", {"a", "b"}, {1, 1}},
        {"auto", "o# no name;*;o a \\;b #note;*", {"default", "a b"}, {1, 1}},
        {"object", "o a;g x;*;g y;*", {"a"}, {2}},
        {"group", "o a;g x;*;o b;*;g x;*;g y;o c;*", {"x", "b", "x~2", "y"}, {1, 1, 1, 1}},
        {"material", "*;o a;usemtl m;*;usemtl n;*;o b;*;usemtl m;*", {"default", "m", "n"}, {1, 2, 2}},
        {"triangle", "o a;f 1 2 3 4;*", {"triangle_0", "triangle_1", "triangle_2"}, {1, 1, 1}},
        {"cluster", "o a;*;o b;*", {"cluster_0"}, {2}},
    }));
    INFO(statements);
    const LoadedScene loaded = load(objOf(statements), "", byRule(objectRuleNamed(rule)));
    CHECK(namesOf(loaded) == names);
    CHECK(objectTriangleCounts(loaded.scene) == counts);
}

TEST_CASE("renamed and empty objects give warnings") {
    CHECK_THAT(warningsOf(load(objOf("o a;*;o a;*"))), Contains("renamed 1 object") && Contains("'a~2'"));
    CHECK_THAT(warningsOf(load(objOf("o a;*;o b;o c;*"))), Contains("left out 1 object with no faces"));
    CHECK(load(objOf("g a;*;g b;g a;*")).warnings.empty());
}

TEST_CASE("a file with no groups is cut into small, compact clusters") {
    Scene terrain = generateTerrain({1, 6});
    for (Triangle& triangle : terrain.triangles) triangle.object = 0;
    const std::string named = objText(terrain);
    for (const std::string& text : {named, replaced(named, "o chunk0_0\n", "")}) {
        const Scene scene = load(text).scene;
        CHECK(areaOf(scene) == Approx(areaOf(terrain)));
        CHECK(scene.objects.size() <= 100);
        for (const std::uint32_t count : objectTriangleCounts(scene)) CHECK((count >= 1 && count <= 256));
        for (const Box& bounds : objectBounds(scene)) CHECK(bounds.sizes().maxCoeff() <= 9);
    }
    CHECK(load(named, "", byRule(ObjectRule::object)).scene.objects.size() == 1);
}

TEST_CASE("triangles in one place are still cut into clusters") {
    std::string text = kSquare;
    for (int i = 0; i < 1000; ++i) text += "f 1 2 3\n";
    CHECK(objectTriangleCounts(load(text).scene) == std::vector<std::uint32_t>(4, 250));
}

TEST_CASE("several files are one scene, each with its own vertices and materials") {
    const Workspace folder;
    folder.write("a/room.obj", "mtllib m.mtl\nusemtl m\n" + objOf("*;o one;*;o two;*"));
    folder.write("a/m.mtl", "newmtl m\n");
    folder.write("b/prop.obj", "mtllib m.mtl\nusemtl m\no one\nv 5 0 0\nv 5 0 1\nv 6 0 0\nf 1 2 3\n");
    folder.write("b/m.mtl", "newmtl m\nd 0.5\n");
    const LoadedScene loaded = loadScene({folder.path("a/room.obj"), folder.path("b/prop.obj")}, {});
    CHECK(namesOf(loaded) == Names{"room", "one", "two", "one~2"});
    CHECK(opacityOf(loaded) == "###.");
    CHECK(objectBounds(loaded.scene).back().min() == Vec3(5, 0, 0));
    CHECK(loaded.inputs.size() == 4);
}

}  // namespace
}  // namespace pvsbake::test
