#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/scene_builder.hpp"

using namespace pvsbake;
using Catch::Contains;
using nlohmann::json;

namespace {

/// level.obj: a 12 x 3 x 6 m hall with a wall at x = 6 and a box on each side.
struct Level : test::Workspace {
    Level() {
        build.object("hall");
        build.box({0, 0, 0}, {12, 3, 6});
        for (Triangle& triangle : build.scene.triangles) std::swap(triangle.vertices[1], triangle.vertices[2]);
        build.object("near");
        build.box({1, 2.5, 1}, {2, 3, 2});
        build.object("wall");
        build.sheet({6, 0, 0}, {6, 3, 6});
        build.quad({6, 0, 0}, {6, 0, 6}, {6, 3, 6}, {6, 3, 0});
        build.object("far \"box\"");
        build.box({10, 2.5, 1}, {11, 3, 2});
        write("level.obj", test::objText(build.scene));
        write("scene.mtl", test::kSceneMtl);
    }

    void bake(const std::string& options = "") const {
        REQUIRE(run("bake level.obj -o level.pvs " + options).exitCode == 0);
    }

    [[nodiscard]] json jsonOf(const std::string& arguments) const {
        const test::Outcome outcome = run(arguments + " --json");
        INFO(outcome.err);
        REQUIRE(outcome.exitCode == 0);
        return json::parse(outcome.out);
    }

    void checkRefused(const std::string& arguments, const std::string& cause, int exitCode = 2) const {
        CAPTURE(arguments);
        const test::Outcome outcome = run(arguments);
        CHECK(outcome.exitCode == exitCode);
        CHECK(outcome.out.empty());
        CHECK_THAT(outcome.err, Contains("error: ") && Contains(cause));
    }

    test::SceneBuilder build;
};

}  // namespace

TEST_CASE_METHOD(Level, "bake prints a summary, plain progress when piped, and a report") {
    const test::Outcome outcome = run("bake level.obj -o level.pvs --report report.json");
    REQUIRE(outcome.exitCode == 0);
    CHECK_THAT(outcome.out, Contains("cells") && Contains("culled") && Contains("bytes") && Contains("sweep"));
    CHECK_THAT(outcome.err, Contains("baking cells\n") && !Contains("\r") && !Contains("\x1b"));

    const json report = json::parse(read("report.json")), info = jsonOf("info level.pvs");
    CHECK(report["cells"] == info["cells"]);
    CHECK(report["cells_resumed"] == 0);
    std::map<std::string, json> stages;
    for (const json& stage : report["stages"]) stages[stage["name"]] = stage;
    for (const char* name : {"load", "rooms", "sweep", "rank", "shield", "write"})
        CHECK(stages.at(name)["cpu_seconds"] > 0);
    CHECK(stages["sweep"]["objects_removed"] >= report["cells"].get<int>() - report["air_cells"].get<int>());
    CHECK(info["format_version"] == 3);
    CHECK(info["objects"] == 4);
    CHECK(info["triangles"] == 40);
    CHECK(info["bytes"] == read("level.pvs").size());
    CHECK((info["pvs_bytes"] > 0 && info["gom_bytes"] > 0));
    CHECK(info["settings"]["eye_height"] == json{0.5, 2.2});

    const test::Outcome quiet = run("bake level.obj -o again.pvs --quiet --threads 3");
    CHECK(quiet.out.empty());
    CHECK(quiet.err.empty());
    CHECK((read("again.pvs") == read("level.pvs")));
}

TEST_CASE_METHOD(Level, "a bake in which many threads share OpenGL ends cleanly") {
    for (int i = 0; i < 5; ++i) bake("--metric stencil --occluders 1 --uniform-cells --cell-size 0.4 --threads 8");
    CHECK(jsonOf("verify level.obj level.pvs --rays 100")["misses"] == 0);
}

TEST_CASE_METHOD(Level, "query answers in numbers, names and by the map") {
    bake("--uniform-cells --cell-to-cell --two-sided hall");
    const json near = jsonOf("query level.pvs --at 3,1.6,3");
    CHECK(near["objects"] == json{0, 1, 2});
    CHECK(near["box"] == json{2, 0.5, 2, 4, 2.2, 4});
    CHECK(jsonOf("query level.pvs --at 9,1.6,3 --names")["objects"] == json{"hall", "wall", "far \"box\""});
    CHECK(jsonOf("query level.pvs --at 3,1.6,3 --gom")["objects"] == json{0, 1, 2});
    CHECK(jsonOf("query level.pvs --at -30,1.6,3") ==
          json{{"cell", nullptr}, {"box", nullptr}, {"objects", {0, 1, 2, 3}}});
    CHECK(jsonOf("query level.pvs --at 1,1.6,3 --cell-to-cell")["cells"].size() <= 12);
    CHECK_THAT(run("query level.pvs --at 3,1.6,3 --names").out, Contains("3 of 4 objects") && Contains("  near\n"));
}

TEST_CASE_METHOD(Level, "a points file may be spelt as people spell it") {
    bake();
    write("plain.txt", "3 1.5 3\n9 1.5 3\n");
    const std::string expected = run("query level.pvs --json --points plain.txt").out;
    CHECK(std::ranges::count(expected, '\n') == 2);
    for (const char* text :
         {"\xef\xbb\xbf# eyes\r\n3\t1.5\t3\r\n\r\n 9 1.5 3", "3,1.5,3\n9, 1.5, 3\n", "3;1,5;3\n9,0 1,5 3\n"}) {
        write("odd.txt", text);
        CHECK(run("query level.pvs --json --points odd.txt").out == expected);
    }
    for (const char* line : {"3 1.5", "3 nan 3", "1 2 3 4", "x y z", "3,1,5,3"}) {
        write("bad.txt", std::string("1 1 1\n") + line + "\n");
        checkRefused("query level.pvs --points bad.txt", "bad.txt:2");
    }
}

TEST_CASE_METHOD(Level, "parts that were not baked say so") {
    bake("--no-gom");
    CHECK(jsonOf("info level.pvs")["gom_bytes"] == 0);
    CHECK(jsonOf("query level.pvs --at 3,1.6,3 --gom")["objects"].size() == 4);
    CHECK_THAT(run("query level.pvs --at 3,1.6,3 --gom").err, Contains("no occlusion maps"));
    checkRefused("query level.pvs --at 3,1.6,3 --cell-to-cell", "--cell-to-cell");
}

TEST_CASE_METHOD(Level, "the option --cells reads boxes, named or not") {
    test::SceneBuilder boxes;
    boxes.object("left");
    boxes.box({1, 1, 1}, {5, 2, 5});
    boxes.object("right");
    boxes.box({7, 1, 1}, {11, 2, 5});
    write("named.obj", test::objText(boxes.scene));
    write("bare.obj", "v 1 1 1\nv 5 2 1\nv 5 2 5\nv 7 1 1\nv 11 2 1\nv 11 2 5\nf 1 2 3\nf 4 5 6\n");
    write("unwelded.obj",
          "v 1 1 1\nv 5 1 1\nv 5 1 5\nv 5 1 5\nv 5 2 5\nv 5 2 1\nv 7 1 1\nv 11 2 1\nv 11 2 5\nf 1 2 3\nf 4 5 6\nf 7 8 "
          "9\n");
    for (const std::string file : {"named.obj", "bare.obj", "unwelded.obj"}) {
        bake("--cells " + file);
        CHECK(jsonOf("query level.pvs --at 8,1.5,3") ==
              json{{"cell", 1}, {"box", {7, 1, 1, 11, 2, 5}}, {"objects", {0, 2, 3}}});
    }
    write("flat.obj", "v 1 1 1\nv 5 1 1\nv 5 1 5\nf 1 2 3\n");
    checkRefused("bake level.obj -o level.pvs --cells flat.obj", "is flat");
}

TEST_CASE_METHOD(Level, "verify reads the scene as it was baked, and refuses another") {
    bake("--objects triangle --ignore near");
    const json verdict = jsonOf("verify level.obj level.pvs --rays 2000");
    CHECK(verdict["misses"] == 0);
    CHECK(verdict["rays"] > 0);
    CHECK(verdict["over_rays"] >= 1);
    build.scene.vertices[0].x() += 0.001;
    write("level.obj", test::objText(build.scene));
    checkRefused("verify level.obj level.pvs", "bake it again");
}

TEST_CASE_METHOD(Level, "bad input names its cause and cure, and leaves the earlier output alone") {
    bake();
    const std::string earlier = read("level.pvs"), scene = read("level.obj");
    write("other.obj", scene);
    checkRefused("bake level.obj -o other.obj", "would overwrite");
    CHECK(read("other.obj") == scene);
    write("walls.obj", "v 0 0 0\nv 4 0 0\nv 0 3 0\nf 1 2 3\n");
    build.scene.triangles.resize(12);
    for (Vec3& vertex : build.scene.vertices) vertex.y() /= 10;
    write("crawlway.obj", test::objText(build.scene));
    std::filesystem::create_directory(path("folder.obj"));
    checkRefused("bake missing.obj -o level.pvs", "missing.obj");
    checkRefused("bake folder.obj -o level.pvs", "folder.obj");
    checkRefused("bake walls.obj -o level.pvs", "no walkable floor");
    checkRefused("bake crawlway.obj -o level.pvs", "--volume");
    checkRefused("bake level.obj -o ./level.obj", "would overwrite");
    checkRefused("bake level.obj -o scene.mtl", "would overwrite");
    checkRefused("bake level.obj -o level.pvs --report level.pvs", "would overwrite");
    checkRefused("bake level.obj -o nowhere/level.pvs", "no folder");
    checkRefused("bake level.obj -o /dev/full", "No space", 3);
    for (const std::string option :
         {"--cell-size 0", "--cell-size nan", "--cell-size 1e-7", "--eye-height 2.2,0.5", "--eye-height 1.7",
          "--gap -1", "--gap 0.9", "--max-slope 90", "--volume 1,1,1,0,0,0", "--start 1,2", "--threads -1",
          "--metric none", "--method none", "--gamma 2"}) {
        checkRefused("bake level.obj -o level.pvs " + option, option.substr(0, option.find(' ')));
    }
    checkRefused("bake level.obj -o level.pvs --uniform-cells --volume 0,0,0,9e3,9e3,9e3", "raise --cell-size");
    CHECK((read("level.pvs") == earlier && read("level.obj") == scene));
}

TEST_CASE_METHOD(Level, "a damaged file is refused by every command") {
    bake();
    std::string bytes = read("level.pvs");
    write("short.pvs", bytes.substr(0, bytes.size() / 2));
    bytes[bytes.size() / 2] ^= 4;
    write("flipped.pvs", bytes);
    for (const std::string command : {"info", "query --at 1,1,1", "verify level.obj"}) {
        checkRefused(command + " short.pvs", "short.pvs: the file is damaged (it is cut short); copy or bake it again");
        checkRefused(command + " flipped.pvs", "checksum");
        checkRefused(command + " level.obj", "not a .pvs file");
        checkRefused(command + " missing.pvs", "No such file");
    }
}
