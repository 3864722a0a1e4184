#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <set>

#include "support/program.hpp"

using namespace pvsbake::test;
using Catch::Contains;

namespace {

struct BakedBuilding : Workspace {
    BakedBuilding() {
        REQUIRE(run("generate building --size 2 -o b.obj").exitCode == 0);
        REQUIRE(run("bake b.obj -o b.pvs --quality draft").exitCode == 0);
    }

    struct Recording {
        std::vector<std::string> frames;  ///< PNG files, which are equal exactly if their pixels are.
        double meanObjects = 0;
    };

    [[nodiscard]] Recording record(const std::string& options) const {
        std::filesystem::remove_all(path("frames"));
        const Outcome outcome = run("view b.obj b.pvs --record frames " + options, "xvfb-run -a");
        CAPTURE(outcome.out, outcome.err);
        REQUIRE(outcome.exitCode == 0);
        Recording recording{{}, std::stod(outcome.out.substr(outcome.out.find("average ") + 8))};
        const auto next = [&] { return fmt::format("frames/frame-{:05}.png", recording.frames.size()); };
        while (exists(path(next()))) recording.frames.push_back(read(next()));
        return recording;
    }
};

}  // namespace

TEST_CASE_METHOD(BakedBuilding, "the viewer reloads a file that is baked again, and keeps the last one if it cannot") {
    write("script.sh", R"(await() {
    for _ in $(seq 600); do grep -q "$1" log && return; $2; sleep 1; done
    kill $!; exit 1
}
"$1" view b.obj b.pvs --size 64,64 >>log 2>&1 &
await Reloaded 'touch b.pvs'
mv b.pvs good.pvs && echo junk >b.pvs
await 'not reloaded' true
"$1" generate building --size 1 -o b.obj && : >log && "$1" bake b.obj -o b.pvs --quality draft
await Reloaded true
kill $! && echo still running
)");
    const Outcome outcome = run("", "xvfb-run -a sh script.sh");
    CHECK_THAT(outcome.out, Contains("still running"));
    CHECK_THAT(read("log"), Contains("Reloaded b.pvs"));
}

TEST_CASE_METHOD(BakedBuilding, "along a path, frames with culling on and off match pixel for pixel") {
    REQUIRE(run("walk b.obj b.pvs --frames 240 --size 16,16 --save-path all.txt").exitCode == 0);
    std::istringstream all(read("all.txt"));
    std::string path, line;
    for (int i = 0; std::getline(all, line); ++i) path += i % 8 == 0 ? line + '\n' : "";
    write("path.txt", path);

    const std::string play = "--path path.txt --size 320,180 --no-panels --culling ";
    const Recording whole = record(play + "none"), inView = record(play + "frustum");
    REQUIRE(whole.frames.size() == 30);
    CHECK(std::set(whole.frames.begin(), whole.frames.end()).size() > 25);
    CHECK((inView.frames == whole.frames && inView.meanObjects < whole.meanObjects));
    for (const char* culling : {"pvs", "gom", "both"}) {
        const Recording culled = record(play + culling);
        REQUIRE(culled.frames.size() == whole.frames.size());
        for (std::size_t frame = 0; frame < whole.frames.size(); ++frame) {
            CAPTURE(culling, frame);
            CHECK((culled.frames[frame] == whole.frames[frame]));
        }
        CHECK(culled.meanObjects < 0.9 * inView.meanObjects);
    }

    // Culling that is frozen while the camera moves on does show, so the comparison can fail.
    CHECK((record(play + "both --freeze").frames != record(play + "none --freeze").frames));
}

TEST_CASE_METHOD(BakedBuilding, "the panels, the cells and the occluders each change the picture") {
    std::set<std::string> pictures;
    for (const char* shown : {"", "--no-panels", "--no-panels --show-cells", "--no-panels --show-occluders"})
        pictures.insert(record(std::string("--size 640,360 ") + shown).frames.at(0));
    CHECK(pictures.size() == 4);
}

TEST_CASE_METHOD(BakedBuilding, "with no display view names render, and it refuses a changed scene first") {
    const std::string noDisplay = "env -u DISPLAY -u WAYLAND_DISPLAY";
    const Outcome blind = run("view b.obj b.pvs", noDisplay);
    CHECK(blind.exitCode == 3);
    CHECK_THAT(blind.err, Contains("no display") && Contains("pvsbake render"));
    CHECK_THAT(run("view b.obj b.pvs --size 640,0", noDisplay).err, Contains("--size takes whole numbers"));

    REQUIRE(run("generate building --size 2 --seed 9 -o b.obj").exitCode == 0);
    const Outcome stale = run("view b.obj b.pvs", noDisplay);
    CHECK(stale.exitCode == 2);
    CHECK_THAT(stale.err, Contains("bake it again"));
}

TEST_CASE("the viewer shows what is behind the back of a one-sided wall, and not what is behind its front") {
    const Workspace folder;
    // The wall faces +x, and has a post on each side.
    folder.write("a.obj",
                 "o floor\nv -9 0 -9\nv -9 0 9\nv 9 0 9\nv 9 0 -9\nf 1 2 3 4\n"
                 "o wall\nv 0 0 -9\nv 0 9 -9\nv 0 9 9\nv 0 0 9\nf 5 6 7 8\n"
                 "o post_behind\nv -1 0 0\nv -1 2 0\nv -1 0 1\nf 9 10 11\n"
                 "o post_in_front\nv 1 0 0\nv 1 2 0\nv 1 0 1\nf 12 13 14\n");
    folder.write("path.txt", "3 1 0 -1 0 0\n-3 1 0 1 0 0\n");
    const auto framesWith = [&](const std::string& options) {
        REQUIRE(folder.run("bake a.obj -o a.pvs " + options).exitCode == 0);
        const std::string view =
            "view a.obj a.pvs --record frames --path path.txt --size 64,36 --no-panels --culling none";
        std::filesystem::remove_all(folder.path("frames"));
        REQUIRE(folder.run(view, "xvfb-run -a").exitCode == 0);
        return std::array{folder.read("frames/frame-00000.png"), folder.read("frames/frame-00001.png")};
    };
    const auto twoSided = framesWith("--two-sided wall"), oneSided = framesWith("--one-sided wall");
    CHECK((oneSided[0] == twoSided[0]));
    CHECK((oneSided[1] != twoSided[1]));
}
