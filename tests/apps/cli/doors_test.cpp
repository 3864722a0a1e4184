// Doors through the commands and the C interface.

#include "apps/cli/pipeline.hpp"
#include "pvsbake/runtime.h"
#include "support/gltf_builder.hpp"
#include "support/halls.hpp"

namespace pvsbake::test {
namespace {

/// A hall with two leaves that fill it at x = 10, a statue before them and a crate behind.
struct GatedHall : BuiltLevel {
    GatedHall() {
        hall("hall", {0, 0, 0}, {20, 3, 6});
        for (const double z : {0, 3}) {
            build.object(z == 0 ? "gate_left" : "gate_right");
            build.box({9.97, 0, z}, {10.03, 3, z + 3});
        }
        crate("statue", {1, 0, 1});
        crate("crate", {18, 0, 1});
    }

    [[nodiscard]] bool seesCrate(const std::string& options) const {
        return succeed("query level.pvs --at 3,1.6,3 --names " + options).find("crate") != std::string::npos;
    }
};

TEST_CASE_METHOD(GatedHall, "the commands follow --closed") {
    bake("--door 'gate_*' --strict --strict-advice");
    CHECK(jsonOf("info level.pvs")["doors"].dump() ==
          R"([{"name":"gate_left","objects":[1]},{"name":"gate_right","objects":[2]}])");
    for (const std::string test : {"", "--gom "}) {
        CHECK(seesCrate(test));
        CHECK(seesCrate(test + "--closed gate_left"));
        CHECK_FALSE(seesCrate(test + "--closed 'gate_*'"));
    }
    CHECK_THAT(run("query level.pvs --at 3,1.6,3 --closed hatch").err,
               Catch::Contains("warning") && Catch::Contains("hatch"));
    succeed("verify level.obj level.pvs --rays 300");

    const std::string why = "why level.obj level.pvs --at 3,1.6,1 --object crate";
    CHECK_THAT(succeed(why), Catch::Contains("sight line"));
    CHECK_THAT(succeed(why + " --closed 'gate_*'"), Catch::Contains("culled") && Catch::Contains("gate_left"));
    succeed("render level.obj level.pvs --at 3,1.6,3 --size 240,200 -o open.png");
    succeed("render level.obj level.pvs --at 3,1.6,3 --size 240,200 -o shut.png --closed '*'");
    CHECK((read("open.png") != read("shut.png")));
    succeed("report level.obj level.pvs -o report.html");
    CHECK_THAT(read("report.html"), Catch::Contains("What each door saves") && Catch::Contains(">gate_right</button>"));
}

TEST_CASE_METHOD(GatedHall, "leaves may be joined, and C sets their state") {
    bake("--joined-door 'gate_*'");
    pvsbake_level* const level = pvsbake_open_file(path("level.pvs").c_str(), nullptr);
    REQUIRE(level != nullptr);
    pvsbake_door door{};
    CHECK((pvsbake_door_count(level) == 1 && !pvsbake_get_door(level, 1, &door)));
    REQUIRE(pvsbake_get_door(level, 0, &door));
    CHECK((door.name == std::string("gate_left") && door.objects.count == 2));
    pvsbake_cursor* const cursor = pvsbake_cursor_create(level, 2, nullptr);
    pvsbake_move_to(cursor, std::array{3.0, 1.6, 3.0}.data());
    CHECK((pvsbake_is_door_open(cursor, 0) && pvsbake_may_see_object(cursor, 4)));
    CHECK(pvsbake_set_door_open(cursor, 0, false));
    CHECK(
        (!pvsbake_is_door_open(cursor, 0) && !pvsbake_may_see_object(cursor, 4) && pvsbake_may_see_object(cursor, 3)));
    CHECK_FALSE(pvsbake_set_door_open(cursor, 1, false));
    pvsbake_cursor_destroy(cursor);
    pvsbake_close(level);
}

TEST_CASE_METHOD(GatedHall, "a door that saves nothing, and a pattern that matches none, are warnings") {
    bake();
    const Outcome outcome = run("bake level.obj -o level.pvs --door 'gate_*' --door statue --door hatch --quiet");
    CHECK(outcome.exitCode == 0);
    CHECK_THAT(outcome.err, Catch::Contains("'statue': shutting such a door culls nothing") &&
                                Catch::Contains("--door 'hatch' matches no object") && !Catch::Contains("gate_"));
}

TEST_CASE_METHOD(GatedHall, "a node's extras make it a door, even if it is animated") {
    GltfBuilder gltf;
    for (std::uint32_t object = 0; object < build.scene.objects.size(); ++object) {
        Scene part = build.scene;
        std::erase_if(part.triangles, [&](const Triangle& triangle) { return triangle.object != object; });
        gltf.root({{"name", part.objects[object].name}, {"mesh", gltf.mesh(part)}});
    }
    for (const std::size_t leaf : {1, 2}) gltf.json["nodes"][leaf]["extras"]["pvsbake_door"] = "portal";
    gltf.json["animations"][0]["channels"][0]["target"] = {{"node", 1}, {"path", "rotation"}};
    write("level.glb", gltf.glb());
    succeed("bake level.glb -o level.pvs");
    CHECK(seesCrate(""));
    CHECK_FALSE(seesCrate("--closed portal"));
}

TEST_CASE_METHOD(Pipeline, "with doors, shards and a resumed bake give the same bytes") {
    generate("building --size 1 --doors");
    const std::string options = "--door 'door_*' --cell-to-cell --cell-size 4 ", expected = plainBake(options);
    succeed("bake level.obj --shard 0/2 -o part0 " + options);
    succeed("bake level.obj --shard 1/2 -o part1 " + options);
    succeed("merge part0 part1 -o merged.pvs");
    CHECK((read("merged.pvs") == expected));
    bakeUntilFull(expected.size() / 2, options);
    succeed("bake level.obj -o level.pvs --report report.json " + options);
    CHECK(reported("cells_resumed") > 0);
    CHECK((read("level.pvs") == expected));
}

}  // namespace
}  // namespace pvsbake::test
