#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/scene_builder.hpp"

using namespace pvsbake;
using namespace pvsbake::test;
using Catch::Contains;

namespace {

class RankFixture {
protected:
    RankFixture() {
        SceneBuilder builder;
        builder.object("narrow");
        builder.box({3, -0.5, -0.5}, {4, 0.5, 0.5});
        builder.object("=level");
        builder.box({3, -1, -1}, {4, 1, 1});
        folder.write("scene.obj", objText(builder.scene));
        folder.write("scene.mtl", kSceneMtl);
    }

    [[nodiscard]] Outcome rank(const std::string& arguments, const std::string& environment = "") const {
        return folder.run("rank scene.obj --cell=-1,-1,-1,1,1,1 --bounds=-1,-9,-9,19,9,9 " + arguments, environment);
    }

    /// An environment in which these libraries cannot be loaded, since empty files of their names come first.
    [[nodiscard]] std::string without(const std::vector<std::string>& libraries) const {
        for (const std::string& library : libraries) folder.write(library, "");
        return "LD_LIBRARY_PATH=" + folder.path("").string();
    }

    Workspace folder;
};

double lastScore(const Outcome& outcome) {
    INFO(outcome.err);
    REQUIRE(outcome.exitCode == 0);
    return nlohmann::json::parse(outcome.out).back().at("score");
}

}  // namespace

TEST_CASE_METHOD(RankFixture, "rank prints the best first, as a table, CSV or JSON") {
    CHECK(rank("--json").out == "[{\"object\":\"=level\",\"score\":60.0},{\"object\":\"narrow\",\"score\":1.0}]\n");
    CHECK(rank("--csv").out == "object,score\n'=level,60\nnarrow,1\n");
    CHECK_THAT(rank("--metric ratio").out, Contains("1  =level\n     2      0.444444  narrow\n"));
    CHECK(lastScore(rank("--metric ratio --delta 2 --json")) == Approx(1.0 / 9));
    CHECK(lastScore(folder.run("rank scene.obj --cell=0,0,0 --metric area-angle --json")) == Approx(1.0 / 9));
}

TEST_CASE_METHOD(RankFixture, "the umbrae can be read back as solids") {
    REQUIRE(rank("--dump-umbra umbra.obj").exitCode == 0);
    // Seen from the same cell, the piece and its umbra together hide nothing more until the bounds grow.
    const Outcome again = folder.run("rank umbra.obj --cell=-1,-1,-1,1,1,1 --bounds=0,-9,-9,20,9,9 --json");
    const auto scores = nlohmann::json::parse(again.out);
    REQUIRE(scores.size() == 2);
    CHECK(scores[0].at("object") == "=level_umbra");
    CHECK(scores[0].at("score").get<double>() == Approx(4));
    CHECK(scores[1].at("score").get<double>() == Approx(0).margin(1e-9));
}

TEST_CASE_METHOD(RankFixture, "rank explains bad input") {
    const auto [arguments, message] = GENERATE(table<std::string, std::string>({
        {"--cell=1,2", "x0,y0,z0,x1,y1,z1"},
        {"--cell=1,1,1,0,0,0", "inside out"},
        {"--cell=0,0,nan", "x,y,z"},
        {"--cell=0,0,0 --metric shadow", "umbra, umbra2d, ratio, stencil"},
        {"--cell=0,0,0 --delta 0", "--delta"},
        {"--cell=0,0,0 --csv --json", "not both"},
        {"--cell=0,0,0 --dump-umbra scene.obj", "scene.obj"},
    }));
    const Outcome outcome = folder.run("rank scene.obj " + arguments);
    CHECK(outcome.exitCode == 2);
    CHECK_THAT(outcome.err, Contains(message));
}

TEST_CASE_METHOD(RankFixture, "rank names an occluder that overlaps the cell") {
    const Outcome outcome = folder.run("rank scene.obj --cell=0,0,0,3.5,1,1 --json");
    CHECK(lastScore(outcome) == 0);
    CHECK_THAT(outcome.err, Contains("overlaps the cell scores 0: 'narrow' and 1 more"));
}

TEST_CASE_METHOD(RankFixture, "the stencil metric runs with no display, and in a hidden window with no EGL") {
    CHECK(lastScore(rank("--metric stencil --json", "DISPLAY=")) == Approx(4.0 / 9).epsilon(0.03));
    CHECK(lastScore(rank("--metric stencil --json", without({"libEGL.so.1"}) + " xvfb-run -a")) ==
          Approx(4.0 / 9).epsilon(0.03));
}

TEST_CASE_METHOD(RankFixture, "with no OpenGL only the stencil metric fails") {
    const std::string environment = GENERATE(false, true)
                                        ? without({"libEGL.so.1", "libglfw.so.3", "libGL.so.1", "libOpenGL.so.0"})
                                        : "DISPLAY= WAYLAND_DISPLAY= __EGL_VENDOR_LIBRARY_FILENAMES=none.json";
    const Outcome outcome = rank("--metric stencil", environment);
    CHECK(outcome.exitCode == 3);
    CHECK_THAT(outcome.err, Contains("--metric ratio"));
    CHECK(lastScore(rank("--metric ratio --json", environment)) == Approx(4.0 / 9));
}
