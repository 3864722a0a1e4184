#include <nlohmann/json.hpp>

#include "scene/loading.hpp"

namespace pvsbake::test {
namespace {

nlohmann::json inspect(const Workspace& folder, const std::string& arguments) {
    const Outcome outcome = folder.run("inspect --json " + arguments);
    INFO(outcome.err);
    REQUIRE(outcome.exitCode == 0);
    return nlohmann::json::parse(outcome.out);
}

void writeRoom(const Workspace& folder) {
    folder.write("art/level.mtl", "newmtl stone\nnewmtl glass\nd 0.5\n");
    folder.write("art/level.obj", "mtllib level.mtl\n" + kSquare +
                                      "v 0 3 0 1 0,5 0\nvt 0 0\nvt 0,5 1\nvn 0 1 0\n"
                                      "g floor\nusemtl stone\ns 1\nf 1/1/1 2/2/1 3/-1/1\n"
                                      "g pane\nusemtl glass\ns off\nf 1//1 2//1 5//1\nl 1 2\n"
                                      "g floor\nusemtl\nf 1/1 3/2 4/9\n");
}

TEST_CASE("inspect reports what was understood") {
    const Workspace folder;
    writeRoom(folder);
    const auto report = inspect(folder, "art/level.obj");
    CHECK(report.at("objects") == 2);
    CHECK(report.at("object_names").get<Names>() == Names{"floor", "pane"});
    CHECK(report.at("triangles") == 3);
    CHECK(report.at("see_through_triangles") == 1);
    CHECK(report.at("materials").at(1).dump() ==
          R"({"class":"see-through","name":"glass","one_sided_triangles":0,"reason":"d 0.5","triangles":1})");
    CHECK(report.at("bounds").dump() == "[0.0,0.0,0.0,2.0,3.0,2.0]");
    CHECK(report.at("walkable_area") == 4);
    CHECK(report.at("surface_area") == 7);
    CHECK(report.at("dropped").at("lines") == 1);
    CHECK(report.at("warnings").empty());
    CHECK_THAT(folder.run("inspect art/level.obj").out,
               Contains("2 (by group)") && Contains("see-through  glass (d 0.5)") && Contains("4.0 of 7.0") &&
                   Contains("1 line") && Contains("0,0,0,2,3,2"));
}

TEST_CASE("each scene option reaches the reader") {
    const Workspace folder;
    writeRoom(folder);
    CHECK(inspect(folder, "art/level.obj --metres-per-unit 2").at("walkable_area") == 16);
    CHECK(inspect(folder, "art/level.obj --up z").at("walkable_area") == 0);
    CHECK(inspect(folder, "art/level.obj --no-floor stone").at("walkable_area") == 2);
    CHECK(inspect(folder, "art/level.obj --objects triangle").at("objects") == 3);
    CHECK(inspect(folder, "--see-through 'st*' art/level.obj").at("see_through_triangles") == 2);
    CHECK(inspect(folder, "art/level.obj --opaque pane").at("see_through_triangles") == 0);
    CHECK(inspect(folder, "art/level.obj --ignore pane --ignore stone").at("triangles") == 1);
    CHECK_THAT(folder.run("inspect art/level.obj --always-visible pane").out, Contains("pane (always visible)"));
    folder.write("down.obj", kSquare + "f 4 3 2 1\n");
    CHECK(inspect(folder, "down.obj").at("walkable_area") == 0);
    CHECK(inspect(folder, "down.obj --floors any").at("walkable_area") == 4);
    CHECK(inspect(folder, "down.obj art/level.obj").at("triangles") == 5);
}

TEST_CASE("names stay text in JSON and on the terminal") {
    const std::string name = "\x1B[2J\"=1+1\\<b>\u009B";
    const Workspace folder;
    folder.write("caf\xE9.obj", kSquare + "o " + name + "\nusemtl " + name + "\nf 1 2 3\n");
    CHECK(inspect(folder, "*.obj").at("object_names").at(0) == name);
    const Outcome outcome = folder.run("inspect *.obj");
    CHECK_THAT(outcome.out, Contains("\\x1b[2J"));
    CHECK_THAT(outcome.out + outcome.err, !Contains("\x1B") && !Contains("\u009B"));
}

TEST_CASE("split writes the baked objects and keeps what drawing needs") {
    const Workspace folder;
    writeRoom(folder);
    REQUIRE(folder.run("split art/level.obj -o pieces.obj").exitCode == 0);
    CHECK_THAT(
        folder.read("pieces.obj"),
        Catch::Matchers::EndsWith("mtllib art/level.mtl\n" + kSquare +
                                  "v 0 3 0 1 0.5 0\nvt 0 0\nvt 0.5 1\nvn 0 1 0\n"
                                  "o floor\nusemtl stone\ns 1\nf 1/1/1 2/2/1 3/2/1\nusemtl (null)\ns off\nf 1 3 4\n"
                                  "o pane\nusemtl glass\nf 1//1 2//1 5//1\n"));
    REQUIRE(folder.run("split art/level.obj art/level.obj -o pieces.obj").exitCode == 0);
    CHECK_THAT(folder.read("pieces.obj"), Contains("o floor~2\nusemtl stone\ns 1\nf 6/3/2 7/4/2 8/4/2\n"));
}

TEST_CASE("the output of split is the same scene") {
    const Workspace folder;
    REQUIRE(folder.run("generate building -o 'my house.obj' --size 2").exitCode == 0);
    for (const std::string rule : {"auto", "material", "cluster", "triangle"}) {
        REQUIRE(folder.run("split 'my house.obj' -o pieces.obj --objects " + rule).exitCode == 0);
        CHECK(inspect(folder, "pieces.obj --strict").at("scene_hash") ==
              inspect(folder, "'my house.obj' --objects " + rule).at("scene_hash"));
    }
}

TEST_CASE("a refusal exits with 2 and leaves every file as it was") {
    const Workspace folder;
    writeRoom(folder);
    folder.write("bad.obj", kSquare + "f 1 2 9\n");
    folder.write("other.obj", "mtllib other.mtl\nusemtl glass\n" + kSquare + "f 1 2 3\n");
    folder.write("other.mtl", "newmtl glass\nd 0.1\n");
    folder.write("out.obj", "# Made by pvsbake split");
    std::filesystem::create_symlink("art/level.obj", folder.path("link.obj"));
    const std::string before = folder.read("art/level.obj") + folder.read("art/level.mtl") + folder.read("out.obj");
    const std::vector<std::pair<std::string, std::string>> cases = {
        {"bad.obj -o out.obj", "bad.obj:5: face uses vertex 9"},
        {"absent.obj -o out.obj", "cannot read absent.obj"},
        {"art -o out.obj", "it is a folder"},
        {"art/level.obj -o link.obj", "would overwrite"},
        {"art/level.obj -o art/level.mtl", "would overwrite"},
        {"art/level.obj -o out.obj --strict --ignore nothing", "--strict"},
        {"art/level.obj other.obj -o out.obj --strict", "both define 'glass'"},
        {"art/level.obj -o out.obj --metres-per-unit 0", "--metres-per-unit"},
        {"art/level.obj -o out.obj --metres-per-unit nan", "--metres-per-unit"},
        {"art/level.obj -o out.obj --up x", "--up"},
    };
    for (const auto& [arguments, cause] : cases) {
        const Outcome outcome = folder.run("split " + arguments);
        CHECK(outcome.exitCode == 2);
        CHECK_THAT(outcome.err, Contains(cause));
        CHECK(folder.read("art/level.obj") + folder.read("art/level.mtl") + folder.read("out.obj") == before);
    }
}

}  // namespace
}  // namespace pvsbake::test
