#include <nlohmann/json.hpp>

#include "apps/cli/pipeline.hpp"
#include "base/files.hpp"
#include "pvsbake/runtime.hpp"

using Catch::Contains;
using nlohmann::json;
using pvsbake::test::Outcome;
using pvsbake::test::Pipeline;
using pvsbake::test::Process;

namespace {

/// rooms.obj is 20 x 12 m, with a wall at x = 6 that has one door, from z = 2 to 3.
struct Rooms : Pipeline {
    Rooms() {
        for (const std::string name : {"rooms.obj", "rooms.mtl", "default.pvs", "shield.pvs"})
            write(name, pvsbake::readFile(PVSBAKE_SOURCE_DIR "/tests/runtime/released/rooms/" + name));
        succeed("bake rooms.obj -o rooms.pvs");
    }

    [[nodiscard]] std::string failedCheck(const std::string& arguments) const {
        const Outcome outcome = run("check " + arguments);
        CAPTURE(arguments, outcome.out, outcome.err);
        CHECK(outcome.exitCode == 1);
        return outcome.out;
    }

    [[nodiscard]] json diff(const std::string& arguments) const {
        return json::parse(succeed("diff --json " + arguments).out);
    }

    /// From `query`, with the triangles that rooms.obj gives each object.
    [[nodiscard]] std::size_t trianglesAt(const std::string& file, double x, double y, double z) const {
        const std::map<std::string, std::size_t> larger{{"floor", 2}, {"ceiling", 2}, {"shell", 8},   {"doorway", 6},
                                                        {"slant", 2}, {"window", 2},  {"divider", 2}, {"door", 2}};
        const std::string at = std::to_string(x) + ',' + std::to_string(y) + ',' + std::to_string(z);
        const json answer = json::parse(succeed("query --json --names " + file + " --at " + at).out);
        std::size_t triangles = 0;
        for (const std::string name : answer["objects"]) triangles += larger.contains(name) ? larger.at(name) : 1;
        return triangles;
    }
};

}  // namespace

TEST_CASE_METHOD(Rooms, "check tells a changed scene from other settings and from another baker") {
    CHECK_THAT(succeed("check rooms.obj rooms.pvs --same-baker --same-settings").out, !Contains("FAIL"));
    succeed("bake rooms.obj -o coarse.pvs --cell-size 4 --ignore window");
    succeed("check rooms.obj coarse.pvs");
    succeed("check rooms.obj coarse.pvs --cell-size 4");
    succeed("check rooms.obj coarse.pvs --cell-size 4 --ignore window --same-settings");
    CHECK_THAT(failedCheck("rooms.obj coarse.pvs --cell-size 3"),
               Contains("ok    scene") && Contains("cell_size 4.0, not 3.0"));
    CHECK_THAT(failedCheck("rooms.obj coarse.pvs --cell-size 4 --same-settings"), Contains("scene.ignore"));
    CHECK_THAT(failedCheck("rooms.obj coarse.pvs --cell-size 2"), Contains("cell_size 4.0, not 2.0"));
    write("usual.toml", "cell-size = 2\n");
    CHECK_THAT(failedCheck("rooms.obj coarse.pvs --config usual.toml"), Contains("cell_size 4.0, not 2.0"));
    CHECK_THAT(run("check rooms.pvs rooms.obj").err, Contains("takes the scene, then the file"));
    CHECK_THAT(failedCheck("rooms.obj rooms.pvs --ignore window"), Contains("scene.ignore none"));

    writeCells(2);
    succeed("bake rooms.obj -o boxes.pvs --cells cells.obj");
    succeed("check rooms.obj boxes.pvs --cells cells.obj");
    writeCells(2.5);
    CHECK_THAT(failedCheck("rooms.obj boxes.pvs --cells cells.obj"), Contains("other boxes in --cells"));

    makeOtherBaker();
    REQUIRE(Process(*this, "./other-pvsbake bake rooms.obj -o other.pvs").wait().exitCode == 0);
    CHECK_THAT(succeed("check rooms.obj other.pvs").out, Contains("another pvsbake") && !Contains("stale"));
    CHECK_THAT(failedCheck("rooms.obj other.pvs --same-baker"), Contains("FAIL  baker") && Contains("ok    scene"));

    write("rooms.obj", "# exported again\n" + read("rooms.obj"));
    succeed("check rooms.obj rooms.pvs");
    edit("rooms.mtl", "Kd 1 1 1", "d 0.9");
    CHECK_THAT(failedCheck("rooms.obj rooms.pvs"),
               Contains("FAIL  scene") && Contains("stale") && Contains("ok    baker"));
}

TEST_CASE_METHOD(Rooms, "check holds a file to its budgets exactly, and names the worst cells") {
    const json checks =
        json::parse(failedCheck("rooms.obj rooms.pvs --max-triangles 0 --max-objects 0 --max-bytes 0 "
                                "--worst 9999 --json"))["checks"];
    REQUIRE(checks.size() == 5);
    for (std::size_t i = 2; i < checks.size(); ++i) {
        const std::string option = "rooms.obj rooms.pvs --" + checks[i]["name"].get<std::string>() + ' ';
        const std::size_t value = checks[i]["value"];
        succeed("check " + option + std::to_string(value));
        CHECK_THAT(failedCheck(option + std::to_string(value - 1)),
                   Contains("cell " + checks[i]["worst_cells"][0]["cell"].dump() + " at "));
    }
    CHECK(checks[4]["value"] == read("rooms.pvs").size());

    const json& cells = checks[2]["worst_cells"];
    const json info = json::parse(succeed("info rooms.pvs --json").out);
    CHECK(cells.size() + info["air_cells"].get<std::size_t>() == info["cells"]);
    CHECK(cells.front()["triangles"] == checks[2]["value"]);
    CHECK(cells.front()["triangles"] > cells.back()["triangles"]);
    const json corner = json::parse(succeed("query rooms.pvs --at 1,1,11 --json").out);
    const auto found =
        std::find_if(cells.begin(), cells.end(), [&](const json& cell) { return cell["cell"] == corner["cell"]; });
    REQUIRE(found != cells.end());
    CHECK(found->at("triangles") == trianglesAt("rooms.pvs", 1, 1, 11));
    CHECK(found->at("objects") == corner["objects"].size());
    CHECK(found->at("box") == corner["box"]);
}

TEST_CASE_METHOD(Rooms, "check writes JUnit XML whatever the names, and never over an input") {
    edit("rooms.obj", "o shell", "o <shell> & \"roof\"");
    succeed("bake rooms.obj -o a\\&b.pvs");
    CHECK_THAT(failedCheck("rooms.obj a\\&b.pvs --max-triangles 1 --max-objects 99 --junit out.xml"),
               Contains("<shell>"));
    CHECK_THAT(read("out.xml"), Contains(R"(<testsuite name="a&#38;b.pvs" tests="4" failures="1")") &&
                                    Contains("name=\"max-triangles\">\n      <failure message=") &&
                                    Contains("&#60;shell&#62; &#38; &#34;roof&#34;") && !Contains("<shell>"));
    for (const std::string input : {"rooms.pvs", "rooms.mtl"})
        refuse("check rooms.obj rooms.pvs --junit " + input, "would overwrite");
    refuse("check rooms.pvs", "the scene, then the file");
    refuse("check rooms.obj absent.pvs", "absent.pvs");
}

TEST_CASE_METHOD(Rooms, "diff finds where a closed door helps, and where opening it harms") {
    const json same = diff("rooms.pvs rooms.pvs");
    for (const char* change : {"worse", "better", "added", "removed"}) CHECK(same[change]["count"] == 0);
    CHECK(same["shared_volume"].get<double>() == Approx(20 * 12 * 1.7).epsilon(0.1));
    CHECK_THAT(succeed("diff rooms.pvs rooms.pvs").out, Contains("No change"));

    // The door comes first, so that every object's number changes.
    write("door.obj", "o door\nv 6 0 2\nv 6 0 3\nv 6 2.2 3\nv 6 2.2 2\nf 1 2 3 4\n");
    succeed("bake door.obj rooms.obj -o closed.pvs");

    const json closed = diff("rooms.pvs closed.pvs --threshold 0.1"),
               opened = diff("closed.pvs rooms.pvs --threshold 0.1");
    CHECK(closed["worse"]["count"] == 0);
    CHECK(opened["better"]["count"] == 0);
    REQUIRE(closed["better"]["count"] > 0);
    REQUIRE(opened["worse"]["count"] > 0);
    const json& place = closed["better"]["places"][0];
    const std::array<double, 3> eye = place["eye"];
    CHECK(eye[0] < 6);
    CHECK(place["triangles_before"] == trianglesAt("rooms.pvs", eye[0], eye[1], eye[2]));
    CHECK(place["triangles_after"] == trianglesAt("closed.pvs", eye[0], eye[1], eye[2]));
    CHECK(place["now_visible"] == json{"door"});
    CHECK_THAT(place["no_longer_visible"].dump(), Contains("\"slant\"") && !Contains("\"floor\""));
    CHECK_THAT(succeed("diff closed.pvs rooms.pvs --threshold 0.1").out,
               Contains("Worse in") && Contains("now sees 'slant'"));
}

TEST_CASE_METHOD(Rooms, "diff finds cells that came and went") {
    succeed("bake rooms.obj -o flying.pvs --volume 2,5,2,6,9,6");
    const json added = diff("rooms.pvs flying.pvs")["added"];
    REQUIRE(added["count"] == 1);
    CHECK(added["volume"].get<double>() == Approx(64).epsilon(0.05));
    CHECK(added["places"][0]["box"] == json{2, 5, 2, 6, 9, 6});
    CHECK(diff("flying.pvs rooms.pvs")["removed"]["volume"] == added["volume"]);
    CHECK_THAT(succeed("diff rooms.pvs flying.pvs").err, Contains("the settings differ") && Contains("volumes"));
}

TEST_CASE_METHOD(Rooms, "check, diff and --if-stale take released files, and refuse a newer format by name") {
    CHECK_THAT(succeed("check rooms.obj default.pvs --max-triangles 99").out, Contains("an older pvsbake"));
    CHECK_THAT(failedCheck("rooms.obj shield.pvs --max-objects 3"), Contains("FAIL  max-objects"));
    CHECK(diff("default.pvs rooms.pvs")["shared_volume"] > 300);
    CHECK(diff("default.pvs shield.pvs")["worse"]["count"] > 0);

    std::string newer = read("default.pvs");
    newer[8] = 4;
    write("newer.pvs", newer);
    for (const std::string command : {"check rooms.obj", "diff rooms.pvs", "info", "query --at 1,1,1"})
        refuse(command + " newer.pvs", "newer.pvs: the file has format 4, newer than");

    edit("rooms.obj", "v 20 0 12", "v 20 0 13");
    CHECK_THAT(failedCheck("rooms.obj default.pvs"), Contains("stale"));
    CHECK_THAT(succeed("bake rooms.obj -o default.pvs --if-stale").out, Contains("Baked"));
}

TEST_CASE_METHOD(Rooms, "a file marks what is always visible, so that no occlusion map culls it") {
    succeed("bake rooms.obj -o marked.pvs --always-visible 'sign 9'");
    for (const std::string name : {"rooms.pvs", "marked.pvs"}) {
        pvsbake::Cursor cursor(pvsbake::BakedLevel::open(path(name)));
        REQUIRE(cursor.moveTo({1, 1, 11}));
        CHECK(std::ranges::count(cursor.cull({}).objects, pvsbake::ObjectId{16}) == (name == "marked.pvs" ? 1 : 0));
    }
}
