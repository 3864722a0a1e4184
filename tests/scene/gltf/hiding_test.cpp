// Only what is surely drawn there may hide.

#include "scene/gltf/sample.hpp"

namespace pvsbake::test {
namespace {

TEST_CASE_METHOD(Sample, "a material hides unless it has an alpha mode or transmission") {
    const auto [material, reason] = GENERATE(table<const char*, std::string>({
        {"{}", ""},
        {R"({"alphaMode": "OPAQUE", "alphaCutoff": 0.5, "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0]}})",
         ""},
        {R"({"extensions": {"KHR_materials_transmission": {}}})", ""},
        {R"({"alphaMode": "MASK"})", "alphaMode MASK"},
        {R"({"alphaMode": "BLEND"})", "alphaMode BLEND"},
        {R"({"extensions": {"KHR_materials_transmission": {"transmissionFactor": 0.25}}})", "transmission 0.25"},
        {R"({"extensions": {"ADOBE_materials_thin_transparency": {}}})", "ADOBE_materials_thin_transparency"},
    }));
    CAPTURE(material);
    set("/materials", "[{}]").set("/materials/1", material).set("/meshes/0/primitives/0/material", "1");
    CHECK(load().materials.at(0).reason == reason);
    CHECK(opacityOf(load()) == (reason.empty() ? "#" : "."));
    LoadOptions options;
    options.opaque = {"material_1"};
    CHECK(opacityOf(load(options)) == "#");

    set("/meshes/0/primitives/0/material", "0");
    CHECK(opacityOf(load()) == "#");
    SECTION("as a variant") {
        set("/meshes/0/primitives/0/extensions/KHR_materials_variants/mappings", R"([{"material": 1}])");
    }
    SECTION("as a level of detail") { set("/materials/0/extensions/MSFT_lod/ids", "[1]"); }
    CHECK(opacityOf(load()) == (reason.empty() ? "#" : "."));
    CHECK_THAT(load().materials.at(0).reason, Contains(reason));
}

TEST_CASE_METHOD(Sample, "transmission that is animated hides nothing") {
    set("/materials", "[{}]").set("/meshes/0/primitives/0/material", "0");
    const std::string pointer = "/animations/0/channels/0/target/extensions/KHR_animation_pointer/pointer";
    CHECK(opacityOf(set(pointer, R"("/materials/0/emissiveFactor")").load()) == "#");
    CHECK(
        opacityOf(set(pointer, R"("/materials/0/extensions/KHR_materials_transmission/transmissionFactor")").load()) ==
        ".");
}

TEST_CASE_METHOD(Sample, "a face is one-sided unless its material is double-sided") {
    const auto isOneSided = [&](const LoadOptions& options = {}) -> bool {
        return load(options).scene.triangles.at(0).oneSided;
    };
    CHECK(isOneSided());
    set("/materials", R"([{"doubleSided": true}, {}])").set("/meshes/0/primitives/0/material", "1");
    CHECK(isOneSided());
    set("/meshes/0/primitives/0/material", "0");
    CHECK_FALSE(isOneSided());
    LoadOptions options;
    options.oneSided = {"a"};
    CHECK(isOneSided(options));
    CHECK(hashScene(load(options).scene) != hashScene(load().scene));
    // Its back may show, and may not hide.
    set("/meshes/0/primitives/0/extensions/KHR_materials_variants/mappings", R"([{"material": 1}])");
    CHECK(isOneSided());
    CHECK(load().scene.triangles.at(0).isSeenFromBehind());
}

TEST_CASE_METHOD(Sample, "a mirrored instance may be drawn with either winding, so it hides only if double-sided") {
    json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["SCALE"] = vectors({1, 1, 1, -1, 1, 1});
    set("/nodes/0/scale", GENERATE("[1, 1, 1]", "[1, 1, -1]"));
    const LoadedScene loaded = load();
    CHECK(opacityOf(loaded) == "#.");
    CHECK((!loaded.scene.triangles[0].isSeenFromBehind() && loaded.scene.triangles[1].isSeenFromBehind()));
    CHECK_THAT(adviceOf(loaded), Contains("mirrored-instances") && Contains("('a')") && Contains("--two-sided"));
    LoadOptions options;
    options.twoSided = {"a"};
    CHECK(opacityOf(load(options)) == "##");
    set("/materials", R"([{"doubleSided": true}])").set("/meshes/0/primitives/0/material", "0");
    CHECK(opacityOf(load()) == "##");
}

TEST_CASE_METHOD(Sample, "a node that a behaviour graph can set moves, and one that it only reads does not") {
    const auto [operation, pointer, values, opacity, moving] =
        GENERATE(table<std::string, std::string, const char*, std::string, std::string>({
            {"pointer/set", "/nodes/1/translation", "{}", "#.", "-m"},
            {"pointer/interpolate", "/nodes/{n}/rotation", R"({"n": {"type": 0, "value": [1]}})", "#.", "-m"},
            {"pointer/set", "/nodes/[n]/scale", R"({"n": {"value": ["/nodes/0"]}})", ".#", "m-"},
            {"pointer/set", "/nodes/{n}/translation", R"({"n": {"node": 3, "socket": "value"}})", "..", "mm"},
            {"pointer/set", "/nodes/1/extensions/KHR_node_visibility/visible", "{}", "#.", "--"},
            {"pointer/set", "/nodes/1/extensions/KHR_node_selectability/selectable", "{}", "##", "--"},
            {"pointer/set", "/nodes/9/translation", "{}", "##", "--"},
            {"pointer/get", "/nodes/1/translation", "{}", "##", "--"},
        }));
    CAPTURE(operation, pointer, values);
    root({{"name", "b"}, {"mesh", 0}});
    json["extensionsRequired"] = {"KHR_interactivity"};
    Json& graph = json["extensions"]["KHR_interactivity"]["graphs"][0];
    graph["declarations"][0]["op"] = operation;
    graph["nodes"][0] = {{"declaration", 0}, {"values", Json::parse(values)}};
    graph["nodes"][0]["configuration"]["pointer"]["value"] = {pointer};
    const LoadedScene loaded = load();
    CHECK(opacityOf(loaded) == opacity);
    for (std::size_t i = 0; i < 2; ++i) CHECK(loaded.scene.objects.at(i).mayBeAnywhere() == (moving[i] == 'm'));
    if (moving != "mm") return;
    CHECK_THAT(adviceOf(loaded), Contains("may-move") && Contains("--opaque"));
    LoadOptions options;
    options.opaque = {"a"};
    CHECK(opacityOf(load(options)) == "#.");
    CHECK_FALSE(load(options).scene.objects[0].alwaysVisible);
}

TEST_CASE_METHOD(Sample, "a mark says that a node moves, or how far, and distances add up down the tree") {
    json["nodes"][0]["children"] = {add("nodes", {{"name", "child"}, {"mesh", 0}})};
    root({{"name", "other"}, {"mesh", 0}});
    LoadOptions options;
    options.metresPerUnit = 0.5;
    options.moving = {"child=0,25"};
    const LoadedScene loaded = set("/nodes/0/extras/pvsbake_moving", "1.5").load(options);
    CHECK(opacityOf(loaded) == "..#");
    CHECK(std::tuple(loaded.scene.objects[0].reach, loaded.scene.objects[1].reach) == std::tuple(3.0, 3.5));
    CHECK_FALSE(loaded.scene.objects[1].alwaysVisible);
    CHECK(set("/nodes/0/extras/pvsbake_moving", "true").load().scene.objects[1].alwaysVisible);
    CHECK_THAT(set("/nodes/0/extras/pvsbake_moving", "-1").refusal(), Contains("pvsbake_moving") && Contains("metres"));
    options.moving = {GENERATE("a=", "a=0", "a=1m", "a=nan")};
    CHECK_THAT(refusal(options), Contains("--moving takes GLOB or GLOB=METRES"));
}

TEST_CASE_METHOD(Sample, "what may move or vanish hides nothing, and what moves is always visible") {
    // For the parent, its child and a bystander.
    const auto [pointer, value, opacity, moving] = GENERATE(table<const char*, const char*, std::string, std::string>({
        {"/animations/0/channels/0/target", R"({"node": 0, "path": "rotation"})", "..#", "mm-"},
        {"/animations/0/channels/0/target", R"({"node": 1, "path": "scale"})", "#.#", "-m-"},
        {"/animations/0/channels/0/target/extensions/KHR_animation_pointer/pointer", R"("/nodes/0/translation")", "..#",
         "mm-"},
        {"/animations/0/channels/0/target/extensions/KHR_animation_pointer/pointer",
         R"("/nodes/0/extensions/KHR_node_visibility/visible")", "..#", "---"},
        {"/nodes/0/extensions/KHR_node_visibility", R"({"visible": true})", "..#", "---"},
        {"/nodes/0/extensions/KHR_physics_rigid_bodies/motion", R"({"mass": 1})", "..#", "mm-"},
        {"/nodes/0/skin", "0", ".##", "m--"},
        {"/skins/0/joints", "[0]", "..#", "mm-"},
        {"/meshes/0/primitives/0/targets", R"([{"POSITION": 0}])", ".##", "m--"},
        {"/nodes/0/extras/pvsbake_see_through", "1", "..#", "---"},
    }));
    CAPTURE(pointer, value);
    json["nodes"][0]["children"] = {add("nodes", {{"mesh", triangle()}})};
    root({{"mesh", 1}});
    LoadOptions options;
    options.opaque = {"*"};
    const LoadedScene loaded = set(pointer, value).load(options);
    CHECK(opacityOf(loaded) == opacity);
    CHECK_FALSE(loaded.materials.at(0).reason.empty());
    for (std::size_t i = 0; i < 3; ++i) {
        CHECK(loaded.scene.objects.at(i).mayBeAnywhere() == (moving[i] == 'm'));
        CHECK(loaded.scene.objects.at(i).alwaysVisible == (moving[i] == 'm'));
    }
}

TEST_CASE_METHOD(Sample, "an object holds all its levels of detail, and only the finest hides") {
    set("/nodes/0/extensions/MSFT_lod/ids", "[1, 2]").set("/nodes/0/translation", "[10, 0, 0]");
    set("/nodes/1", R"({"mesh": 0, "translation": [10, 1, 0], "scale": [2, 1, 1]})");
    set("/nodes/2", R"({"children": [3], "translation": [10, 2, 0]})").set("/nodes/3", R"({"mesh": 0})");
    if (GENERATE(false, true)) set("/scenes/0/nodes", "[1, 0, 2]");
    const LoadedScene loaded = load();
    CHECK(namesOf(loaded) == Names{"a"});
    CHECK(opacityOf(loaded) == "#..");
    CHECK(objectBounds(loaded.scene).at(0).max() == Vec3(12, 2, 2));
    CHECK_FALSE(loaded.scene.triangles[1].mayBeFloor);
    CHECK_FALSE(loaded.scene.objects[0].alwaysVisible);

    json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
        vectors({0, 0, 0, 0, 0, 9});
    CHECK(opacityOf(load()) == "#..#..");
    CHECK(objectBounds(load().scene).at(1).max() == Vec3(12, 2, 11));
}

TEST_CASE_METHOD(Sample, "a collider is known by the name of its mesh, or of a node above it") {
    root({{"name", "Colliders"}, {"children", {add("nodes", {{"name", "b"}, {"mesh", 0}})}}});
    root({{"name", "c"}, {"mesh", triangle()}});
    CHECK(opacityOf(load()) == "#.#");
    CHECK(opacityOf(set("/meshes/1/name", R"("UCX_c")").load()) == "#..");
}

TEST_CASE_METHOD(Sample, "extras and patterns mark a node and all under it") {
    json["nodes"][0]["children"] = {add("nodes", {{"name", "child"}, {"mesh", 0}})};
    root({{"name", "other"}, {"mesh", 0}, {"extras", {{"pvsbake_ignore", false}, {"pvsbake_no_floor", 0}}}});
    set("/nodes/0/extras", R"({"pvsbake_always_visible": true, "pvsbake_no_floor": 1.0})");
    const Scene scene = load().scene;
    for (std::size_t i = 0; i < 3; ++i) {
        CHECK(scene.objects.at(i).alwaysVisible == (i < 2));
        CHECK(scene.triangles.at(i).mayBeFloor == (i == 2));
    }
    LoadOptions options;
    options.ignore = {"a"};
    CHECK(namesOf(load(options)) == Names{"other"});
    CHECK(namesOf(set("/nodes/0/extras", R"({"pvsbake_ignore": true})").load()) == Names{"other"});
    CHECK_THAT(warningsOf(set("/nodes/0/extras", R"({"pvsbake_seethrough": true})").load()),
               Contains("nodes[0].extras.pvsbake_seethrough: this means nothing"));
}

}  // namespace
}  // namespace pvsbake::test
