// glTF scenes through the commands and the runtime.

#include "apps/cli/pipeline.hpp"
#include "pvsbake/runtime.h"
#include "pvsbake/runtime.hpp"
#include "support/gltf_builder.hpp"
#include "support/scene_builder.hpp"

namespace pvsbake::test {
namespace {

/// hall.gltf is a closed hall 20 m long, with a partition at x = 10 that faces the lower x. Behind that are a crate
/// and a lift that moves; before it, a statue.
struct GltfHall : Pipeline {
    GltfHall() {
        const auto meshOf = [&](const Vec3& low, const Vec3& high, bool isTurned, const nlohmann::json& material) {
            SceneBuilder build;
            build.object("");
            low.x() == high.x() ? build.sheet(low, high) : build.box(low, high);
            for (Triangle& triangle : build.scene.triangles) {
                if (isTurned) std::swap(triangle.vertices[1], triangle.vertices[2]);
            }
            return gltf.mesh(build.scene, material);
        };
        const std::size_t cube = meshOf({0, 0, 0}, {1, 1, 1}, false, nullptr);
        gltf.root({{"name", "hall"}, {"mesh", meshOf({0, 0, 0}, {20, 4, 6}, true, nullptr)}});
        gltf.root({{"name", "partition"}, {"mesh", meshOf({10, 0, 0}, {10, 4, 6}, true, {{"name", "plaster"}})}});
        gltf.root({{"name", "statue"}, {"mesh", cube}, {"translation", {1, 0, 2}}});
        gltf.root({{"name", "crate"}, {"mesh", cube}, {"translation", {18, 0, 2}}, {"extras", {{"id", "c7"}}}});
        gltf.root({{"name", "lift"}, {"mesh", cube}, {"translation", {18, 0, 4}}});
        gltf.json["animations"][0]["channels"][0]["target"] = {{"node", 4}, {"path", "translation"}};
        save();
    }

    void save() const {
        write("hall.gltf", gltf.text("hall%20data.bin"));
        write("hall data.bin", gltf.binary);
    }
    [[nodiscard]] std::string seenFrom(const std::string& eye) const {
        return nlohmann::json::parse(succeed("query hall.pvs --names --json --at " + eye).out)["objects"].dump();
    }

    GltfBuilder gltf;
};

TEST_CASE_METHOD(GltfHall, "a glTF level is baked, verified and explained as an engine draws it") {
    succeed("bake hall.gltf -o hall.pvs");
    CHECK(seenFrom("5,1.5,3") == R"(["hall","partition","statue","lift"])");
    CHECK(seenFrom("15,1.5,3") == R"(["hall","statue","crate","lift"])");
    succeed("verify hall.gltf hall.pvs --rays 500");
    CHECK_THAT(succeed("why hall.gltf hall.pvs --at 5,1.5,3 --object crate").out, Catch::Contains("partition"));
    CHECK_THAT(succeed("why hall.gltf hall.pvs --at 15,1.5,3 --object statue").out, Catch::Contains("sight line"));
    CHECK_THAT(succeed("shield hall.gltf --a=4,1,2,5,2,3 --b=14,1,2,15,2,3 --json").out, Catch::Contains("occluded"));
    CHECK_THAT(succeed("shield hall.gltf --b=4,1,2,5,2,3 --a=14,1,2,15,2,3 --json").out, Catch::Contains("visible"));

    gltf.json["materials"][0]["alphaMode"] = "MASK";
    save();
    succeed("bake hall.gltf -o hall.pvs");
    CHECK_THAT(seenFrom("5,1.5,3"), Catch::Contains("crate"));
    CHECK_THAT(succeed("inspect hall.gltf").out,
               Catch::Contains("plaster (alphaMode MASK), one-sided") && Catch::Contains("lift (moves"));
}

TEST_CASE_METHOD(GltfHall, "the runtime gives each object's node, and never culls what moves") {
    write("shed.obj", "o shed\nv 30 0 0\nv 30 0 2\nv 32 0 2\nf 1 2 3\n");
    for (const std::string part : {"0/2 -o part0", "1/2 -o part1"}) succeed("bake shed.obj hall.gltf --shard " + part);
    succeed("merge part0 part1 -o hall.pvs");
    const BakedLevel level = BakedLevel::open(path("hall.pvs"));
    CHECK_FALSE(level.objectNode(ObjectId{0}));
    const ObjectNode crate = level.objectNode(ObjectId{4}).value();
    CHECK(std::tuple(crate.file, crate.node, crate.instance, crate.id, crate.moves) ==
          std::tuple(1U, 3U, 0U, "c7", false));
    CHECK_THROWS_AS(level.objectNode(ObjectId{6}), std::out_of_range);

    Cursor cursor(level);
    cursor.moveTo({5, 1.5, 3});
    const DrawList drawn = cursor.cull(Frustum::perspective({5, 1.5, 3}, {-1, 0, 0}, {0, 1, 0}, 1, 1));
    CHECK(std::ranges::equal(drawn.objects, std::array{ObjectId{1}, ObjectId{3}, ObjectId{5}}));

    const std::unique_ptr<pvsbake_level, void (*)(pvsbake_level*)> inC(
        pvsbake_open_file(path("hall.pvs").c_str(), nullptr), pvsbake_close);
    pvsbake_object_node node{};
    CHECK_FALSE(pvsbake_get_object_node(inC.get(), 0, &node));
    CHECK_FALSE(pvsbake_get_object_node(inC.get(), 6, &node));
    REQUIRE(pvsbake_get_object_node(inC.get(), 4, &node));
    CHECK(std::tuple(node.file, node.node, std::string(node.id)) == std::tuple(1U, 3U, "c7"));
    CHECK((pvsbake_get_object_node(inC.get(), 5, &node) && node.moves));
}

TEST_CASE_METHOD(GltfHall, "an external buffer counts for the depfile and for staleness") {
    const std::string bake = "bake hall.gltf -o hall.pvs --if-stale --depfile hall.d";
    succeed(bake);
    const std::string before = read("hall.pvs");
    std::filesystem::remove(path("hall.d"));
    CHECK_THAT(succeed(bake).out, Catch::Contains("up to date"));
    CHECK_THAT(read("hall.d"), Catch::Contains("hall\\ data.bin"));
    gltf.binary.replace(0, 4, GltfBuilder::bytesOf<float>({-0.5}));
    save();
    CHECK(run("check hall.gltf hall.pvs").exitCode == 1);
    succeed(bake);
    CHECK(read("hall.pvs") != before);
    CHECK(run("bake hall.gltf -o 'hall data.bin'").exitCode == 2);
}

TEST_CASE_METHOD(GltfHall, "a navmesh may be glTF") {
    SceneBuilder build;
    build.object("");
    build.sheet({3, 0.2, 1}, {7, 0.2, 5});
    GltfBuilder navmesh;
    navmesh.root({{"mesh", navmesh.mesh(build.scene)}});
    write("nav.gltf", navmesh.text("nav.bin"));
    write("nav.bin", navmesh.binary);
    succeed("bake hall.gltf -o hall.pvs --navmesh nav.gltf --depfile hall.d");
    CHECK(seenFrom("5,1.5,3") == R"(["hall","partition","statue","lift"])");
    CHECK_FALSE(BakedLevel::open(path("hall.pvs")).findCell({15, 1.5, 3}));
    CHECK_THAT(read("hall.d"), Catch::Contains("nav.bin"));
}

TEST_CASE_METHOD(Pipeline, "players see into an OBJ room through its backs, and get advice that names --two-sided") {
    const auto writeLawn = [&](bool facesInward) {
        SceneBuilder build;
        build.object("room");
        build.box({0, 0, 0}, {8, 4, 8});
        for (Triangle& triangle : build.scene.triangles) {
            if (facesInward) std::swap(triangle.vertices[1], triangle.vertices[2]);
        }
        build.object("lawn");
        build.sheet({-10, -0.05, -10}, {18, -0.05, 18});
        build.object("hero");
        build.box({3, 0.5, 3}, {4, 1.5, 4});
        write("lawn.obj", objText(build.scene));
        write("scene.mtl", kSceneMtl);
    };
    const std::string bake = "bake lawn.obj -o lawn.pvs --strict ", query = "query lawn.pvs --names --at=-3,1.5,4";
    writeLawn(false);
    CHECK_THAT(succeed(bake).err, !Catch::Contains("--two-sided"));
    CHECK_THAT(succeed(query).out, !Catch::Contains("hero"));
    writeLawn(true);
    CHECK_THAT(succeed(bake).err, Catch::Contains("'room': ") && Catch::Contains("--two-sided"));
    CHECK_THAT(succeed(query).out, Catch::Contains("hero") && Catch::Contains("room"));
    succeed("verify lawn.obj lawn.pvs --rays 2000");
    CHECK_THAT(succeed(bake + "--one-sided '*'").err, !Catch::Contains("--two-sided"));
    CHECK_THAT(succeed(query).out, Catch::Contains("hero"));
    CHECK_THAT(succeed(bake + "--two-sided room").err, !Catch::Contains("--two-sided"));
    CHECK_THAT(succeed(query).out, !Catch::Contains("hero"));
    succeed(bake + "--two-sided room --one-sided '*'");
    CHECK_THAT(succeed(query).out, Catch::Contains("hero"));
}

TEST_CASE_METHOD(Pipeline, "a file of one node is baked as one object in pieces, and is split into clusters") {
    SceneBuilder build;
    build.object("");
    for (int i = 0; i < 40; ++i) build.box({2.0 * i, 0, 0}, {2.0 * i + 1.5, 0.2, 2});
    GltfBuilder gltf;
    gltf.root({{"name", "steps"}, {"mesh", gltf.mesh(build.scene, nullptr)}});
    write("steps.glb", gltf.glb());
    succeed("bake steps.glb -o steps.pvs");
    const auto info = nlohmann::json::parse(succeed("info steps.pvs --json").out);
    CHECK((info["objects"] == 1 && info["pieces"] > 1));
    succeed("split steps.glb -o clusters.glb");
    CHECK(nlohmann::json::parse(succeed("inspect clusters.glb --json").out)["objects"] > 1);
}

TEST_CASE_METHOD(GltfHall, "split keeps to the scene's format") {
    gltf.json.erase("animations");
    save();
    refuse("split hall.gltf -o pieces.obj", "end the output's name in .glb");
    refuse("split level.obj -o pieces.glb", "end the output's name in .obj");
    refuse("split hall.gltf level.obj -o pieces.glb", "once for each file");
    succeed("split hall.gltf -o pieces.glb --objects triangle");
    CHECK(nlohmann::json::parse(succeed("inspect pieces.glb --json").out)["objects"] == 50);
}

}  // namespace
}  // namespace pvsbake::test
