#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <meshoptimizer.h>

#include "scene/gltf/sample.hpp"

namespace pvsbake::test {
namespace {

TEST_CASE_METHOD(Sample, "a buffer may be embedded, in the GLB file, or in a file with an escaped name") {
    CHECK(cornersOf(load()) == kSampleCorners);
    CHECK(cornersOf(loadAs("level.gltf", text())) == kSampleCorners);
    CHECK(cornersOf(loadAs("LEVEL.GLTF", "\xEF\xBB\xBF\r\n" + text())) == kSampleCorners);
    std::string wide = "\xFF\xFE";
    for (const char letter : text()) wide += {letter, '\0'};
    CHECK(cornersOf(loadAs("level.gltf", wide)) == kSampleCorners);

    const Workspace folder;
    std::filesystem::create_directory(folder.path("my data"));
    folder.write("my data/é 100%.bin", binary);
    for (const char* uri : {"my%20data/%C3%A9%20100%25.bin", "my data/é 100%.bin", "my data\\é 100%.bin"}) {
        folder.write("level.gltf", text(uri));
        const LoadedScene loaded = loadScene({folder.path("level.gltf")}, {});
        CHECK(cornersOf(loaded) == kSampleCorners);
        CHECK(loaded.inputs == std::vector{folder.path("level.gltf"), folder.path("my data/é 100%.bin")});
    }
}

TEST_CASE_METHOD(Sample, "positions may be strided, quantised, normalised or sparse") {
    const auto use = [&](std::size_t positions) { primitive()["attributes"]["POSITION"] = positions; };
    SECTION("shorts, between other data") {
        use(accessor(bytesOf<std::int16_t>({9, 9, 0, 0, 0, 9, 9, 9, 0, -7, 2, 9, 9, 9, 300, 0, 0}), kShort, "VEC3", 3));
        set("/accessors/2/byteOffset", "4").set("/bufferViews/2/byteStride", "12.0");
        CHECK(cornersOf(load()) == Names{"0,0,0 0,-7,2 300,0,0"});
    }
    SECTION("normalised bytes, of which the least is -1 too") {
        use(accessor(bytesOf<std::int8_t>({-128, -127, 0, 0, 0, 127, 64, 0, 0}), kByte, "VEC3", 3));
        CHECK(cornersOf(set("/accessors/2/normalized", "true").load()) == Names{"-1,-1,0 0,0,1 0.504,0,0"});
    }
    SECTION("normalised unsigned shorts") {
        use(accessor(bytesOf<std::uint16_t>({0, 0, 0, 0, 0, 65535, 32768, 0, 0}), kUnsignedShort, "VEC3", 3));
        CHECK(cornersOf(set("/accessors/2/normalized", "true").load()) == Names{"0,0,0 0,0,1 0.5,0,0"});
    }
    SECTION("sparse") {
        view(bytesOf<std::uint8_t>({0, 2}));
        view(bytesOf<float>({5, 6, 7, 8, 9, 10}));
        set("/accessors/0/sparse",
            R"({"count": 2, "indices": {"bufferView": 2, "componentType": 5121}, "values": {"bufferView": 3}})");
        CHECK(cornersOf(load()) == Names{"5,6,7 0,0,2 8,9,10"});
        json["accessors"][0].erase("bufferView");
        CHECK(cornersOf(load()) == Names{"5,6,7 0,0,0 8,9,10"});
    }
}

TEST_CASE_METHOD(Sample, "strips and fans keep their winding, and lines and points make no triangles") {
    primitive() = {{"attributes", {{"POSITION", vectors({0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 1, 2, 0, 0})}}}, {"mode", 5}};
    CHECK(cornersOf(load()) == Names{"0,0,0 0,0,1 1,0,0", "0,0,1 1,0,1 1,0,0", "1,0,0 1,0,1 2,0,0"});
    primitive()["mode"] = 6;
    primitive()["indices"] = accessor(bytesOf<std::uint8_t>({0, 1, 3, 2}), kUnsignedByte, "SCALAR", 4);
    CHECK(cornersOf(load()) == Names{"0,0,1 1,0,1 0,0,0", "1,0,1 1,0,0 0,0,0"});
    CHECK_FALSE(load().scene.objects[0].alwaysVisible);

    Json lines = primitive();
    lines["mode"] = 3;
    json["meshes"][0]["primitives"].push_back(lines);
    root({{"mesh", add("meshes", {{"primitives", Json::array({lines})}})}});
    const LoadedScene loaded = load();
    CHECK(namesOf(loaded) == Names{"a"});
    CHECK(loaded.faces.skipped.lines == 6);
    CHECK(loaded.scene.objects[0].alwaysVisible);
    CHECK_THAT(warningsOf(loaded), Contains("left out 1 node whose mesh has no triangles"));
}

TEST_CASE_METHOD(Sample, "transforms apply down the tree, and a mirror keeps a face's front") {
    set("/scenes/0/nodes", "[1]").set("/nodes/0/scale", "[3, 1, 1]").set("/nodes/0/translation", "[0, 0, 1]");
    // A quarter turn about y, which takes z to x.
    set("/nodes/1", R"({"children": [0], "rotation": [0, 0.70710678, 0, 0.70710678], "translation": [10, 0, 0]})");
    CHECK(cornersOf(load()) == Names{"11,0,0 13,0,0 11,0,-3"});
    set("/nodes/1", R"({"children": [0], "matrix": [-1,0,0,0, 0,1,0,0, 0,0,1,0, 0,5,0,1]})");
    CHECK(cornersOf(load()) == Names{"0,5,1 -3,5,1 0,5,3"});
    const Scene once = load().scene, twice = set("/nodes/0/scale", "[1, 1, -1]").load().scene;
    CHECK(isFloor(once, once.triangles[0], 45));
    CHECK(isFloor(twice, twice.triangles[0], 45));
}

TEST_CASE_METHOD(Sample, "objects are nodes and instances, depth first, and know where they come from") {
    set("/nodes", R"([{"name": "last", "mesh": 0, "extras": {"id": 17}}, {"name": "group", "children": [4, 2]},
                      {"name": "crate", "mesh": 0, "translation": [0, 9, 0], "extras": {"id": "x", "pvsbake_id": "c"}},
                      {"name": "in no scene", "mesh": 0}, {"mesh": 0, "extras": "anything"}])");
    set("/scenes/0/nodes", "[1, 0]");
    json["nodes"][2]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = {
        {"TRANSLATION", vectors({5, 0, 0, 7, 0, 0})},
        {"SCALE", vectors({1, 1, 1, -1, 1, 1})},
        {"ROTATION", accessor(bytesOf<std::int16_t>({0, 32767, 0, 0, 0, 0, 0, 32767}), kShort, "VEC4", 2)}};
    json["accessors"].back()["normalized"] = true;
    const LoadedScene loaded = load();
    CHECK(namesOf(loaded) == Names{"node_4", "crate", "crate~2", "last"});
    CHECK(cornersOf(loaded)[1] == "5,9,0 5,9,-2 4,9,0");
    CHECK(cornersOf(loaded)[2] == "7,9,0 6,9,0 7,9,2");
    Names marks;
    for (const Object& object : loaded.scene.objects)
        marks.push_back(std::to_string(object.node->node) + '/' + std::to_string(object.node->instance) +
                        object.node->id);
    CHECK(marks == Names{"4/0", "2/0c", "2/1c", "0/017"});
    CHECK_THAT(warningsOf(loaded), !Contains("renamed"));
    CHECK(hashScene(set("/nodes/0/extras/id", "18").load().scene) != hashScene(loaded.scene));
}

TEST_CASE_METHOD(Sample, "the default scene is read, or the one that is chosen") {
    add("nodes", {{"name", "b"}, {"mesh", 0}});
    set("/scenes/1", R"({"name": "Night", "nodes": [1]})");
    CHECK(namesOf(load()) == Names{"a"});
    CHECK(namesOf(set("/scene", "1").load()) == Names{"b"});
    LoadOptions options;
    options.gltfScene = "0";
    CHECK(namesOf(load(options)) == Names{"a"});
    options.gltfScene = "Night";
    CHECK(namesOf(set("/scene", "0").load(options)) == Names{"b"});
    CHECK(decodeLoadOptions(encodeLoadOptions(options)) == options);
    options.gltfScene = "Day";
    CHECK_THAT(refusal(options), Contains("'Day'") && Contains("'Night'"));
    json.erase("scene");
    json.erase("scenes");
    CHECK(namesOf(load()) == Names{"a", "b"});
    CHECK_THAT(warningsOf(load()), Contains("has no scene"));
}

TEST_CASE_METHOD(Sample, "glTF and OBJ files make one scene") {
    const Workspace folder;
    folder.write("a.obj", kSquare + "o floor\nf 1 2 3 4\n");
    folder.write("b.glb", glb());
    const LoadedScene loaded =
        loadScene({folder.path("a.obj"), folder.path("b.glb"), folder.path("a.obj")}, {}, Detail::drawing);
    CHECK(namesOf(loaded) == Names{"floor", "a", "floor~2"});
    CHECK(cornersOf(loaded)[2] == kSampleCorners[0]);
    CHECK(cornersOf(loaded)[3] == cornersOf(loaded)[0]);
    CHECK(loaded.scene.objects[1].node->file == 1);
    CHECK_FALSE(loaded.scene.objects[2].node);
    CHECK((!loaded.scene.triangles[2].isSeenFromBehind() && loaded.scene.triangles[3].isSeenFromBehind()));
}

TEST_CASE_METHOD(Sample, "Draco data is unpacked") {
    draco::TriangleSoupMeshBuilder soup;
    soup.Start(1);
    const int positions = soup.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
    const std::array<float, 9> corners{0, 0, 0, 0, 0, 2, 1, 0, 0};
    soup.SetAttributeValuesForFace(positions, draco::FaceIndex(0), &corners[0], &corners[3], &corners[6]);
    draco::Encoder encoder;
    encoder.SetEncodingMethod(GENERATE(draco::MESH_SEQUENTIAL_ENCODING, draco::MESH_EDGEBREAKER_ENCODING));
    draco::EncoderBuffer packed;
    REQUIRE(encoder.EncodeMeshToBuffer(*soup.Finalize(), &packed).ok());
    const std::size_t start = binary.size();
    view({packed.data(), packed.size()});
    set("/meshes/0/primitives/0/extensions/KHR_draco_mesh_compression",
        R"({"bufferView": 2, "attributes": {"POSITION": 0}})");
    set("/extensionsRequired", R"(["KHR_draco_mesh_compression"])");
    for (Json& each : json["accessors"]) each.erase("bufferView");
    const Scene scene = load().scene;
    REQUIRE(scene.triangles.size() == 1);
    CHECK(areaNormal(scene.corners(scene.triangles[0])) == Vec3(0, 2, 0));
    CHECK(boundsOf(scene).max() == Vec3(1, 0, 2));

    CHECK_THAT(set("/bufferViews/2/byteLength", "20").refusal(),
               Contains("KHR_draco_mesh_compression: the Draco data is damaged"));
    binary.replace(start + 11, 9, "\xFF\xFF\xFF\x7F\xFF\xFF\xFF\x7F\x7F");
    CHECK_THAT(refusal(), Contains("claims more faces"));
}

TEST_CASE_METHOD(Sample, "meshopt views are unpacked, and a newer stream is named") {
    const std::string name = GENERATE("EXT_meshopt_compression", "KHR_meshopt_compression");
    std::vector<unsigned char> packed(1024);
    const auto pack = [&](std::size_t number, std::size_t size, Json packing) {
        packed.resize(size);
        packing.update(json["bufferViews"][view(bytesOf(packed))]);
        json["bufferViews"][number]["buffer"] = 1;
        json["bufferViews"][number]["extensions"][name] = packing;
        packed.resize(1024);
    };
    // Each is a mantissa, with an exponent of 2 in its top byte.
    const std::array<std::uint32_t, 9> positions{0, 0, 0, 0, 0, 0x01000001, 0xFF000002, 0, 0};
    const std::array<unsigned, 3> indices{0, 1, 2};
    const std::size_t start = binary.size();
    pack(0, meshopt_encodeVertexBuffer(packed.data(), packed.size(), positions.data(), 3, 12),
         {{"mode", "ATTRIBUTES"}, {"filter", "EXPONENTIAL"}, {"count", 3}, {"byteStride", 12}});
    pack(1, meshopt_encodeIndexBuffer(packed.data(), packed.size(), indices.data(), 3),
         {{"mode", "TRIANGLES"}, {"count", 3}, {"byteStride", 4}});
    json["buffers"][1] = {{"byteLength", 48}, {"extensions", {{name, {{"fallback", true}}}}}};
    json["extensionsRequired"] = {name};
    CHECK(cornersOf(load()) == kSampleCorners);

    Json& packing = json["bufferViews"][0]["extensions"][name];
    SECTION("a count that the data cannot hold") {
        packing["count"] = 1'000'000'000;
        CHECK_THAT(refusal(), Contains(name + ".count: "));
    }
    SECTION("a stride that the library does not take") {
        packing["byteStride"] = 13;
        CHECK_THAT(refusal(), Contains("byteStride of 13"));
    }
    SECTION("version 1") {
        binary[start] = '\xA1';
        CHECK_THAT(refusal(), Contains("bufferViews[0].extensions." + name) && Contains("version 1"));
        json["bufferViews"][0]["buffer"] = 0;
        CHECK(cornersOf(load()) == kSampleCorners);
    }
}

}  // namespace
}  // namespace pvsbake::test
