#include "support/halls.hpp"

using Catch::Contains;
using namespace pvsbake;
using namespace pvsbake::test;

namespace {

using Kinds = std::vector<std::string>;

Kinds kindsIn(const nlohmann::json& output) {
    Kinds kinds;
    for (const nlohmann::json& advice : output.at("advice")) kinds.push_back(advice["kind"]);
    return kinds;
}

/// The halls, to be spoilt.
struct SpoiltHalls : Halls {
    /// Returns what the bake says. --strict lets all advice pass.
    std::string checkAdvice(const Kinds& ofInspect, const Kinds& ofBake, const std::string& options = "") const {
        write("level.obj", objText(build.scene));
        write("scene.mtl", kSceneMtl);
        CHECK(kindsIn(jsonOf("inspect level.obj")) == ofInspect);
        const Outcome outcome = run("bake level.obj -o level.pvs --quiet --report bake.json " + options);
        INFO(outcome.err);
        REQUIRE(outcome.exitCode == 0);
        CHECK(kindsIn(nlohmann::json::parse(read("bake.json"))) == ofBake);
        CHECK(static_cast<std::size_t>(std::ranges::count(outcome.err, '\n')) == ofBake.size());
        return outcome.err;
    }

    /// A room of six slabs, with an open doorway.
    void slabRoom(const std::string& prefix, double x, bool isMirrored, bool hasFloor = true) {
        const std::size_t first = build.scene.triangles.size();
        if (hasFloor) {
            build.object(prefix + "floor");
            build.box({x, -0.2, 0}, {x + 6, 0, 6});
        }
        build.object(prefix + "roof");
        build.box({x, 3, 0}, {x + 6, 3.2, 6});
        build.object(prefix + "walls");
        for (const double side : {0.0, 5.8}) {
            build.box({x + side, 0, 0}, {x + side + 0.2, 3, 6});
            build.box({x + (side == 0 ? 1 : 0), 0, side}, {x + 6, 3, side + 0.2});
        }
        build.box({x, 2.2, 0}, {x + 1, 3, 0.2});
        build.object(prefix + "cupboard");
        build.box({x + 4, 0, 4}, {x + 5.8, 1.9, 5.8});
        for (Triangle& triangle : std::span(build.scene.triangles).subspan(first)) {
            if (isMirrored) std::swap(triangle.vertices[1], triangle.vertices[2]);
        }
    }

    [[nodiscard]] bool draws(const std::string& eye, const std::string& object) const {
        const nlohmann::json names = jsonOf("query level.pvs --names --at " + eye)["objects"];
        return std::ranges::count(names, nlohmann::json(object)) > 0;
    }
};

}  // namespace

TEST_CASE_METHOD(SpoiltHalls, "a sound level gets no advice") {
    slabRoom("annex_", 20, false);
    crate("block", {30, 0, 0}, 8);
    hall("colonnade", {14, 0, 20}, {30, 4, 30});
    build.object("pillar");
    build.box({20, 0, 24}, {21, 4, 25});
    build.object("lawn");
    build.sheet({14, -0.2, -10}, {44, -0.2, 16});
    // From the lawn, players would otherwise look at the backs of the halls.
    build.object("facades");
    build.box({13.8, -0.2, 19.8}, {30.2, 4.2, 30.2});
    build.box({-0.2, -0.2, -0.2}, {12.4, 7.2, 6.2});
    checkAdvice({}, {}, "--strict --strict-advice");
}

TEST_CASE_METHOD(SpoiltHalls, "a collider hides nothing, and the bake says so once") {
    crate("barrel", {2.7, 0.1, 2.7});
    crate("UCX_barrel", {2.6, 0, 2.6}, 0.7);
    build.object("trigger_exit");
    build.box({4, 0, 0}, {4.5, 3, 6});
    crate("statue", {5, 0, 3});
    CHECK_THAT(checkAdvice({"not-drawn"}, {"not-drawn"}, "--strict"),
               Contains("'UCX_barrel'") && Contains("'trigger_exit'"));
    CHECK((draws("1,1.6,3", "barrel") && draws("1,1.6,3", "statue") && !draws("1,1.6,3", "east")));
    succeed("verify level.obj level.pvs --rays 100");
    checkAdvice({"not-drawn"}, {}, "--opaque 'UCX_*' --opaque 'trigger*'");
    CHECK_FALSE(draws("1,1.6,3", "statue"));
}

TEST_CASE_METHOD(SpoiltHalls, "a sky, a stray object and a dragged vertex are named, with their cures") {
    hall("dome", Vec3::Constant(-500), Vec3::Constant(500));
    crate("chair", {3, -7e8, 3});
    build.object("tile");
    build.triangle({0, 8, 0}, {0, 8, 1}, {1e5, 8, 1e5});
    const Kinds all{"sky", "stray-object", "dragged-vertex"};
    CHECK_THAT(checkAdvice(all, all),
               Contains("'dome'") && Contains("'chair'") && Contains("'tile'") && Contains("100000,8,100000"));
    checkAdvice(all, {"dragged-vertex"}, "--always-visible dome --ignore chair");
}

TEST_CASE_METHOD(SpoiltHalls, "a mirrored part is named, and --floors any gives it cells") {
    Kinds onceInside;
    SECTION("of slabs") {
        slabRoom("copy_", 20, true);
        onceInside = {"backs"};
    }
    SECTION("of single faces, beside a true floor") {
        build.object("terrace");
        build.sheet({20, 0, -6}, {26, 0, 0});
        build.object("copy_floor");
        build.quad({20, 0, 0}, {26, 0, 0}, {26, 0, 6}, {20, 0, 6});
    }
    CHECK_THAT(checkAdvice({"mirrored"}, {"mirrored"}), Contains("'copy_floor'") && Contains("--floors any"));
    checkAdvice({"mirrored"}, onceInside, "--floors any --air-reach 0");
    CHECK_FALSE(jsonOf("query level.pvs --at 23,1.6,3")["cell"].is_null());
}

TEST_CASE_METHOD(SpoiltHalls, "a storey with no floor is named, unless it has a volume or a floor of glass") {
    slabRoom("annex_", 20, false, false);
    CHECK_THAT(checkAdvice({"no-floor"}, {"no-floor"}), Contains("'annex_roof'") && Contains("--volume"));
    checkAdvice({"no-floor"}, {}, "--volume 20,0,0,26,3,6");
    build.object("glass", false);
    build.sheet({20, 0, 0}, {26, 0, 6});
    checkAdvice({}, {});
}

TEST_CASE_METHOD(SpoiltHalls, "a scattered object is culled in pieces, and split --large makes objects of only it") {
    hall("far", {30, 0, 0}, {36, 3, 6});
    build.object("all_lamps");
    for (int i = 0; i < 1800; ++i) {
        const Vec3 low(std::array{3, 9, 33}.at(static_cast<std::size_t>(i % 3)), 2.5, 0.5 + 0.0025 * i);
        build.box(low, low + Vec3::Constant(0.005));
    }
    checkAdvice({}, {});
    const nlohmann::json whole = nlohmann::json::parse(read("bake.json"));
    CHECK(whole["pieces"] > whole["objects"]);
    CHECK(whole["triangles_mean"] < 0.7 * whole["triangles"].get<double>());
    CHECK(jsonOf("why level.obj level.pvs --at 33,1.6,3 --object all_lamps")["triangles_drawn"] == 600 * 12);

    for (const std::string shard : {"0/2 -o part0", "1/2 -o part1"}) succeed("bake level.obj --shard " + shard);
    succeed("merge part0 part1 -o merged.pvs");
    CHECK((read("merged.pvs") == read("level.pvs")));

    succeed("split level.obj -o pieces.obj --large");
    const nlohmann::json pieces = jsonOf("inspect pieces.obj --strict-advice");
    CHECK(pieces["triangles"] == whole["triangles"]);
    CHECK(pieces["objects"] == whole["objects"].get<int>() + 1);
    CHECK(pieces["object_names"][0] == "west");
    succeed("bake pieces.obj -o pieces.pvs --strict-advice --report bake.json");
    CHECK(nlohmann::json::parse(read("bake.json"))["triangles_mean"] < 0.7 * whole["triangles"].get<double>());
}

TEST_CASE_METHOD(SpoiltHalls, "far more floor than anyone walks on is named before rooms are found") {
    build.object("scenery");
    for (int x = 20; x < 420; x += 20) {
        for (int z = 0; z < 400; z += 20) build.sheet(Vec3(x, 0, z), Vec3(x + 20, 0, z + 20));
    }
    checkAdvice({}, {}, "--start 3,1,3");
    const Outcome outcome = run("bake level.obj -o level.pvs --strict-advice");
    CHECK(outcome.exitCode == 2);
    CHECK_THAT(outcome.err, Contains("'scenery'") && Contains("--navmesh, --start") && Contains("reading the scene") &&
                                !Contains("finding rooms"));
}

TEST_CASE_METHOD(SpoiltHalls, "a file keeps its advice, for the report and for --strict-advice") {
    crate("<b>chair", {3, -5e4, 3});
    checkAdvice({"stray-object"}, {"stray-object"}, "--strict");
    const std::string baked = read("level.pvs");
    succeed("report level.obj level.pvs -o report.html");
    CHECK_THAT(read("report.html"), Contains("&#60;b&#62;chair</button>: astray"));

    succeed("bake level.obj -o level.pvs --if-stale --report bake.json");
    CHECK(kindsIn(nlohmann::json::parse(read("bake.json"))) == Kinds{"stray-object"});
    for (const std::string command :
         {"inspect level.obj", "bake level.obj -o level.pvs --if-stale", "bake level.obj -o level.pvs --cell-size 3"})
        checkRefused(command + " --strict-advice", "--strict-advice stops at 1 warning");
    CHECK((read("level.pvs") == baked));
}

TEST_CASE_METHOD(SpoiltHalls, "cracks that cost much are named, with a gap that closes them") {
    build = {};
    hall("hall", {0, 0, 0}, {20, 3, 6});
    build.object("planks");
    for (int i = 0; i < 12; ++i) build.box({10, 0, 0.5 * i}, {10.02, 3, 0.5 * i + 0.497});
    for (int i = 0; i < 100; ++i) crate("crate" + std::to_string(i), {i % 2 == 0 ? 1.0 : 19.0, 2.3, 0.05 * i}, 0.2);
    CHECK_THAT(checkAdvice({}, {"cracks"}), Contains("'planks'") && Contains("near 10.0") && Contains("--gap 0.005"));
    checkAdvice({}, {}, "--gap 0.005");
}

TEST_CASE_METHOD(SpoiltHalls, "seams in a level that is turned off the axes get advice too") {
    build = {};
    hall("hall", {0, 0, 0}, {24, 3, 6});
    for (const double x : {6, 12, 18}) {
        build.object("panels" + std::to_string(x));
        for (int i = 0; i < 6; ++i) build.box({x, 0.0035, i + 0.0035}, {x + 0.2, 2.9965, i + 0.9965});
    }
    for (int i = 0; i < 120; ++i) {
        const int room = i % 4, row = i / 4;
        crate("crate" + std::to_string(i), {3.0 + 6 * room, 2.3, 0.19 * row}, 0.15);
    }
    const Eigen::AngleAxisd turn(GENERATE(0.3, 0.785), Vec3::UnitY());
    for (Vec3& vertex : build.scene.vertices) vertex = turn * vertex;
    CHECK_THAT(checkAdvice({}, {"cracks"}), Contains("--gap 0.01"));
    checkAdvice({}, {}, "--gap 0.01");
}

TEST_CASE_METHOD(SpoiltHalls, "the clearance that makes a door useless is named, with a gap that closes it") {
    build = {};
    hall("hall", {0, 0, 0}, {8, 3, 4});
    build.object("wall");
    build.box({4, 0, 0}, {4.1, 3, 1.5});
    build.box({4, 0, 2.4}, {4.1, 3, 4});
    build.box({4, 2.1, 1.5}, {4.1, 3, 2.4});
    build.object("door");
    build.box({4.03, 0.01, 1.503}, {4.07, 2.097, 2.397});
    for (int i = 0; i < 60; ++i) crate("crate" + std::to_string(i), {i % 2 == 0 ? 0.5 : 7.3, 2.3, 1 + 0.03 * i}, 0.2);
    const std::string advice = checkAdvice({}, {"door-clearance"}, "--door door");
    CHECK_THAT(advice, Contains("clearances around doors") && Contains("'door'") && Contains("--gap 0.005"));
    checkAdvice({}, {}, "--door door --gap 0.005");
}
