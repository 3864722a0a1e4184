// What the program does, with no option, about outputs that would lose work, wrong units and files of the wrong kind.

#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "apps/cli/pipeline.hpp"
#include "support/gltf_builder.hpp"
#include "support/scene_builder.hpp"

namespace pvsbake::test {
namespace {

using Catch::Contains;

TEST_CASE_METHOD(Pipeline, "no command replaces a scene file that it did not write, or a baked file") {
    succeed("bake level.obj -o level.pvs");
    succeed("bake level.obj -o part.pvs --shard 0/1");
    const std::map<std::string, std::string> precious{{"other.obj", read("level.obj")},
                                                      {"OTHER.OBJ", read("level.obj")},
                                                      {"other.mtl", read("level.mtl")},
                                                      {"other.gltf", "{}"},
                                                      {"no_ending", "glTF"},
                                                      {"kept.pvs", read("level.pvs")}};
    for (const auto& [name, contents] : precious) write(name, contents);
    std::filesystem::create_symlink("other.obj", path("link.html"));
    const std::string command =
        GENERATE("export level.pvs --format obj -o ", "why level.obj level.pvs --at 1,1,1 --object 0 -o ",
                 "report level.obj level.pvs -o ", "render level.obj level.pvs --at 1,1,1 -o ",
                 "rank level.obj --cell 1,1,1,2,2,2 --dump-umbra ", "check level.obj level.pvs --junit ",
                 "walk level.obj level.pvs --svg ", "compare metrics level.obj --svg ",
                 "bake level.obj -o new.pvs --report ", "bake level.obj --shard 0/2 -o ", "generate building -o ");
    for (const auto& [name, contents] : precious) {
        refuse(command + name, "would overwrite");
        CHECK(read(name) == contents);
    }
    refuse(command + "link.html", "is a scene file");
    for (const char* baking : {"bake level.obj -o ", "merge part.pvs -o "})
        refuse(baking + std::string("OTHER.OBJ"), "is a scene file");
}

TEST_CASE_METHOD(Pipeline, "a command replaces the scene files that it wrote itself, and no other command's") {
    succeed("bake level.obj -o level.pvs");
    SceneBuilder build;
    build.object("");
    build.box({0, 0, 0}, {1, 1, 1});
    GltfBuilder gltf;
    gltf.json["asset"]["copyright"] = std::string(200, 'c');
    gltf.root({{"mesh", gltf.mesh(build.scene)}});
    write("box.glb", gltf.glb());
    for (const char* command :
         {"export level.pvs -o cells.obj", "why level.obj level.pvs --at 1,1,1 --object 0 -o why.obj",
          "rank level.obj --cell 1,1,1,2,2,2 --dump-umbra umbrae.obj", "split level.obj -o pieces.obj",
          "split box.glb -o pieces.glb", "generate building --size 1 -o made.obj"}) {
        succeed(command);
        succeed(command);
    }
    refuse("export level.pvs -o pieces.obj", "is a scene file");
    refuse("split level.obj -o made.obj", "is a scene file");
    write("taken.mtl", "newmtl brick\n");
    refuse("generate building -o taken.obj", "taken.mtl is a scene file");
    CHECK_FALSE(has("taken.obj"));
}

TEST_CASE_METHOD(Pipeline, "a bake in the wrong unit stops and names the likely one, and giving a unit confirms it") {
    const auto [factor, isZUp, cure] =
        GENERATE(table<double, bool, std::string>({{100, true, "--metres-per-unit 0.01 --up z"},
                                                   {32, false, "--metres-per-unit 0.03125"},
                                                   {1000, false, "--metres-per-unit 0.001"},
                                                   {0.01, false, "--metres-per-unit 100"}}));
    SceneBuilder build;
    for (const double x : {0, 6, 12}) {
        for (const auto& [low, high] : {std::pair<Vec3, Vec3>({x, -0.25, 0}, {x + 6, 0, 18}),
                                        {{x, 4, 0}, {x + 6, 4.25, 18}},
                                        {{x, 0, 0}, {x + 0.25, 4, 16}}}) {
            build.object("part");
            build.box(low, high);
        }
    }
    for (Vec3& point : build.scene.vertices) point = factor * (isZUp ? Vec3(point.x(), -point.z(), point.y()) : point);
    write("odd.obj", objText(build.scene));
    write("scene.mtl", kSceneMtl);
    refuse("bake odd.obj -o odd.pvs", cure);
    CHECK((!has("odd.pvs") && litter().empty()));
    CHECK_THAT(succeed("inspect odd.obj").err, Contains(cure));
    CHECK_THAT(succeed("bake odd.obj -o odd.pvs " + cure).err, !Contains("--metres-per-unit"));
    CHECK_THAT(succeed("bake odd.obj -o odd.pvs --metres-per-unit 1 --cell-size 10000 --floors any --air-reach 0").err,
               !Contains("--metres-per-unit"));
}

TEST_CASE_METHOD(Pipeline, "a large file of the wrong kind is refused by name, and is not read") {
    succeed("bake level.obj -o level.pvs");
    for (const char* name : {"huge.pvs", "huge.glb"}) {
        write(name, "RIFF");
        std::filesystem::resize_file(path(name), std::uintmax_t{12} << 30U);
    }
    for (const std::string command :
         {"info huge.pvs", "merge huge.pvs -o out.pvs", "inspect huge.glb", "inspect level.obj --config huge.pvs",
          "report level.obj level.pvs -o out.html --bake-report huge.pvs"}) {
        const Outcome outcome = run(command, "prlimit --as=4000000000");
        CAPTURE(command);
        CHECK(outcome.exitCode == 2);
        CHECK_THAT(outcome.err, Contains("error: huge.") && !Contains("memory"));
    }
}

TEST_CASE_METHOD(Pipeline, "the file to update is taken from the folder of the settings file") {
    write("art/level.toml", "scene = '../level.obj'\noutput = 'level.pvs'\nupdate = 'level.pvs'\n");
    succeed("bake --config art/level.toml");
    CHECK_THAT(succeed("bake --config art/level.toml").out, Catch::StartsWith("Updated art/level.pvs"));
}

TEST_CASE_METHOD(Pipeline, "a colour texture is an input of the bake") {
    const auto image = [](char alpha) {
        return std::string("\0\0\2\0\0\0\0\0\0\0\0\0\1\0\1\0\x20\x08rgb", 21) + alpha;
    };
    edit("level.mtl", "d 0.5", "map_Kd grille.tga");
    const std::string bake = "bake level.obj -o level.pvs --if-stale --depfile level.d";
    succeed(bake);
    for (const char alpha : {'\0', '\xFF'}) {
        write("grille.tga", image(alpha));
        CHECK_THAT(succeed(bake).out, Catch::StartsWith("Baked"));
        CHECK_THAT(succeed(bake).out, Contains("up to date"));
        CHECK_THAT(read("level.d"), Contains("grille.tga"));
    }
    refuse("render level.obj level.pvs --at 1,1,1 -o grille.tga", "would overwrite");
}

TEST_CASE_METHOD(Pipeline, "what split writes has the names that decide its bake, and Godot's suffixes at their ends") {
    std::string obj = "o ground-colonly\n";
    for (int i = 0; i < 600; ++i)
        obj += fmt::format("v {0} 0 0\nv {0} 0 1\nv {1} 0 0\nf -3 -2 -1\n", i / 10.0, (i + 1) / 10.0);
    obj +=
        "v 0 0 2\nv 0 2 2\nv 2 0 2\no porch\ng walls\nf -3 -2 -1\ng trigger_exit\nf -3 -2 -1\ng fence\nf -3 -2 -1\ng "
        "roof\nf -3 -2 -1\n";
    write("yard.obj", obj);
    const auto inspected = [&](const std::string& file) {
        return nlohmann::json::parse(succeed("inspect --json --see-through fence " + file).out);
    };
    const std::string rule = GENERATE("--large", "--objects cluster", "--objects material");
    succeed("split yard.obj -o pieces.obj --see-through fence " + rule);
    CHECK(inspected("yard.obj")["see_through_triangles"] == 602);
    CHECK(inspected("pieces.obj")["see_through_triangles"] == 602);
    if (rule != "--large") return;
    const auto names = inspected("pieces.obj")["object_names"];
    CHECK((names.size() > 2 && names[0] == "ground_part0-colonly" && names.back() == "porch"));
}

}  // namespace
}  // namespace pvsbake::test
