#include <nlohmann/json.hpp>

#include "analysis/walk/two_rooms.hpp"
#include "support/program.hpp"

using namespace pvsbake::test;
using Catch::Contains;

namespace {

struct BakedRooms : Workspace {
    BakedRooms() {
        write("scene.obj", objText(twoRooms()));
        write("scene.mtl", kSceneMtl);
        REQUIRE(run("bake scene.obj -o scene.pvs --two-sided '*'").exitCode == 0);
    }

    [[nodiscard]] Outcome walk(const std::string& options) const {
        return run("walk scene.obj scene.pvs --size 160,90 " + options);
    }
};

}  // namespace

TEST_CASE_METHOD(BakedRooms, "walk counts what each test leaves, and what is truly seen") {
    write("path.txt",
          "# Facing the wall, then away from it, then outside.\n5 1.7 5.5 1 0 0\n5,1.7,5.5,-2,0,0\n-5 2 3 1 0 0\n");
    const Outcome csv = walk("--path path.txt --csv");
    CHECK_THAT(csv.out, Catch::StartsWith("frame,x,y,z,cell,frustum,gom,pvs,both,true,missed,frustum_triangles,"));
    CHECK_THAT(csv.out, Contains("\n2,-5,2,3,,5,5,5,5,1,0,78,78,78,78,12\n"));
    CHECK_THAT(csv.err, Contains("in no cell in 1 frame"));

    const auto json = nlohmann::json::parse(walk("--path path.txt --json").out);
    const auto &facing = json["frames"][0]["objects"], &away = json["frames"][1]["objects"];
    CHECK((facing["frustum"] == 4 && facing["both"] <= 3 && facing["pvs"] <= 3 && facing["gom"] <= 3));
    CHECK((away["frustum"] == 2 && away["both"] == 2 && away["true"] == 2));
    CHECK(json["frames"][2]["cell"].is_null());
    CHECK(json["mean"]["objects"]["frustum"] == Approx(11.0 / 3));
    CHECK_THAT(walk("--path path.txt").out, Contains("Mean objects") && Contains(" 3.7 "));
}

TEST_CASE_METHOD(BakedRooms, "a generated walk misses nothing, is plotted, and can be walked again") {
    const Outcome first = walk("--frames 120 --json --save-path saved.txt --svg walk.svg");
    CHECK(first.err.empty());
    const auto frames = nlohmann::json::parse(first.out)["frames"];
    const auto again = nlohmann::json::parse(walk("--path saved.txt --json").out)["frames"];
    REQUIRE(frames.size() == 120);
    for (std::size_t i = 0; i < frames.size(); ++i) {
        const auto& objects = frames[i]["objects"];
        REQUIRE((frames[i]["missed"].empty() && frames[i]["cell"].is_number()));
        REQUIRE((objects["true"] >= 1 && objects["true"] <= objects["both"]));
        REQUIRE(objects["both"] <= std::min(objects["pvs"], objects["gom"]));
        REQUIRE(objects == again[i]["objects"]);
    }
    CHECK_THAT(read("walk.svg"), Contains("Truly seen") && Contains("scene.obj") && !Contains("nan"));
}

TEST_CASE_METHOD(BakedRooms, "walk reports what a file wrongly hides") {
    // One ray a cell finds next to nothing.
    REQUIRE(run("bake scene.obj -o scene.pvs --method sample --rays 1").exitCode == 0);
    const Outcome outcome = walk("--frames 60 --json");
    CHECK_THAT(outcome.err, Contains("something culled covers a pixel") && Contains("not conservative"));
    const auto frames = nlohmann::json::parse(outcome.out)["frames"];
    CHECK(std::any_of(frames.begin(), frames.end(), [](const auto& frame) { return !frame["missed"].empty(); }));
}

TEST_CASE_METHOD(BakedRooms, "walk refuses bad input, and names the cause") {
    const auto refusal = [&](const std::string& options) {
        const Outcome outcome = walk(options);
        CHECK((outcome.exitCode == 2 && outcome.out.empty()));
        return outcome.err;
    };
    write("short.txt", "1 2 3\n1 2 3 4\n");
    write("still.txt", "1 2 3 0 0 0\n");
    write("empty.txt", "# nothing\n");
    CHECK_THAT(refusal("--path short.txt"), Contains("short.txt:2") && Contains("not a frame"));
    CHECK_THAT(refusal("--path still.txt"), Contains("no length"));
    CHECK_THAT(refusal("--path empty.txt"), Contains("no frames"));
    CHECK_THAT(refusal("--path short.txt --frames 5"), Contains("do not go with --path"));
    CHECK_THAT(refusal("--path short.txt --svg short.txt"), Contains("short.txt"));
    CHECK_THAT(refusal("--at 99,1,1"), Contains("not in a cell"));
    CHECK_THAT(refusal("--csv --json"), Contains("not both"));
    write("scene.obj", read("scene.obj") + "v 0 0 0\nv 1 0 0\nv 0 1 1\nf -1 -2 -3\n");
    CHECK_THAT(refusal(""), Contains("bake it again"));
}
