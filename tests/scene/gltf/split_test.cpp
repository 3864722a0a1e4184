#include "scene/gltf/accessor.hpp"
#include "scene/gltf/sample.hpp"
#include "scene/gltf/split_glb.hpp"

namespace pvsbake::test {
namespace {

/// Node 0 is a floor of 800 triangles, half of them glass, whose texture coordinates are x and z as shorts.
struct LargeNode : Sample {
    LargeNode() {
        Json primitives;
        for (const char* mode : {"OPAQUE", "BLEND"}) {
            SceneBuilder build;
            build.object("");
            for (int i = 0; i < 200; ++i) {
                const Vec3 corner(i % 20, 0, (i - i % 20) / 20.0 + (primitives.empty() ? 0 : 10));
                build.sheet(corner, corner + Vec3(1, 0, 1));
            }
            std::vector<std::int16_t> texture;
            for (const Vec3& vertex : build.scene.vertices)
                texture.insert(texture.end(),
                               {static_cast<std::int16_t>(vertex.x()), static_cast<std::int16_t>(vertex.z())});
            const std::size_t half = mesh(build.scene, {{"name", mode}, {"alphaMode", mode}});
            primitives.push_back(json["meshes"][half]["primitives"][0]);
            primitives.back()["attributes"]["TEXCOORD_0"] =
                accessor(bytesOf(texture), kShort, "VEC2", texture.size() / 2);
        }
        json["meshes"][0]["primitives"] = primitives;
        json["images"] = {{{"uri", "my%20wood.png"}}, {{"bufferView", view("a picture")}}};
        set("/nodes/0/scale", "[-1, 1, 1]");
    }

    /// Checks that the output has the same objects, and returns it.
    std::filesystem::path split(const LoadOptions& options) {
        folder.write("level.glb", glb());
        std::filesystem::create_directory(folder.path("out"));
        const LoadedScene loaded = loadScene({folder.path("level.glb")}, options, Detail::drawing);
        std::vector<std::string> warnings;
        folder.write("out/pieces.glb", splitGlb(loaded, options, folder.path("out"), warnings));
        const LoadedScene pieces = loadScene({folder.path("out/pieces.glb")}, byRule(ObjectRule::object));
        CHECK(namesOf(pieces) == namesOf(loaded));
        CHECK(cornersOf(pieces) == cornersOf(loaded));
        CHECK(opacityOf(pieces) == opacityOf(loaded));
        CHECK(objectTriangleCounts(pieces.scene) == objectTriangleCounts(loaded.scene));
        return folder.path("out/pieces.glb");
    }

    Workspace folder;
};

TEST_CASE_METHOD(LargeNode, "a node is one object, and is cut only on request") {
    CHECK(namesOf(load()) == Names{"a"});
    const LoadedScene lone = load(byRule(ObjectRule::cluster));
    REQUIRE(lone.scene.objects.size() > 3);
    CHECK(std::ranges::max(objectTriangleCounts(lone.scene)) <= 256);
    CHECK(lone.scene.objects[1].name == "cluster_1");
    root({{"name", "b"}, {"mesh", triangle()}});
    CHECK(namesOf(load()) == Names{"a", "b"});
    CHECK(namesOf(load(byRule(ObjectRule::material))) == Names{"material_0", "material_1", "b"});
    CHECK(load(byRule(ObjectRule::cluster)).scene.objects.size() == lone.scene.objects.size() + 1);
}

TEST_CASE_METHOD(LargeNode, "split writes the clusters with their materials, attributes and images") {
    const gltf::Document pieces(split(byRule(ObjectRule::cluster)), {});
    CHECK(pieces["materials"].json() == json["materials"]);
    CHECK(pieces["images"][0]["uri"].text() == "../my%20wood.png");
    CHECK(pieces.view(pieces["images"][1]["bufferView"]) == "a picture");
    std::size_t vertices = 0, wrong = 0;
    for (const gltf::Field& mesh : pieces["meshes"].elements()) {
        for (const gltf::Field& primitive : mesh["primitives"].elements()) {
            const gltf::Accessor position(pieces, pieces.follow(primitive["attributes"]["POSITION"], "accessors"));
            const gltf::Accessor texture(pieces, pieces.follow(primitive["attributes"]["TEXCOORD_0"], "accessors"));
            for (std::uint64_t i = 0; i < position.count; ++i, ++vertices)
                wrong +=
                    texture.value(i, 0) != position.value(i, 0) || texture.value(i, 1) != position.value(i, 2) ? 1 : 0;
        }
    }
    CHECK(vertices == 2400);
    CHECK(wrong == 0);
}

TEST_CASE_METHOD(LargeNode, "split keeps children, instances and animations, and leaves out what is ignored") {
    const std::size_t small = triangle();
    json["nodes"][0]["children"] = {add("nodes", {{"name", "lift"}, {"mesh", small}})};
    root({{"name", "tree"}, {"mesh", small}});
    json["nodes"][2]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
        vectors({0, 1, 0, 0, 2, 0});
    root({{"name", "collider"}, {"mesh", small}});
    json["animations"][0]["samplers"][0] = {{"input", accessor(bytesOf<float>({3}), kFloat, "SCALAR", 1)},
                                            {"output", vectors({4, 5, 6})}};
    set("/animations/0/channels/0", R"({"sampler": 0, "target": {"node": 1, "path": "translation"}})");
    LoadOptions options = byRule(ObjectRule::cluster);
    options.ignore = {"collider", "BLEND"};
    const gltf::Document pieces(split(options), {});
    const gltf::Field output = pieces["animations"][0]["samplers"][0]["output"];
    CHECK(gltf::Accessor(pieces, pieces.follow(output, "accessors")).value(0, 2) == 6);
}

}  // namespace
}  // namespace pvsbake::test
