#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/scene_builder.hpp"

using namespace pvsbake;
using namespace pvsbake::test;
using Catch::Matchers::Contains;

namespace {

/// One cell, with a wall that hides a crate of 12 triangles, and 40 specks in plain view.
struct Yard : Workspace {
    Yard() {
        SceneBuilder build;
        build.object("wall");
        build.quad({5, -9, -9}, {5, -9, 9}, {5, 9, 9}, {5, 9, -9});
        build.object("crate");
        build.box({8, 0, 0}, {9, 1, 1});
        for (int i = 0; i < 40; ++i) {
            build.object("speck" + std::to_string(i));
            build.triangle({-9, 0, 0.2 * i}, {-9, 0.1, 0.2 * i}, {-9, 0, 0.2 * i + 0.1});
        }
        write("yard.obj", objText(build.scene));
        write("cell.obj", "v -1 -1 -1\nv 1 -1 1\nv 1 1 1\nf 1 2 3\n");
        write("scene.mtl", kSceneMtl);
    }
    [[nodiscard]] Outcome bakeWith(const std::string& options) const {
        return run("bake yard.obj -o yard.pvs --cells cell.obj " + options);
    }
};

}  // namespace

TEST_CASE("info says what each method's file promises, and the report names its stage") {
    const auto [method, guarantee, stage] = GENERATE(table<std::string, std::string, std::string>({
        {"gom", "approximate", "barriers"},
        {"virtual", "conservative", "virtual"},
        {"minmax", "conservative", "minmax"},
        {"sample", "aggressive", "sample"},
    }));
    const Yard yard;
    REQUIRE(yard.bakeWith("--report r.json --method " + method).exitCode == 0);
    CHECK_THAT(yard.run("info yard.pvs").out, Contains(guarantee));
    const auto info = nlohmann::json::parse(yard.run("info yard.pvs --json").out);
    CHECK(info["guarantee"] == guarantee);
    CHECK(info["settings"]["method"] == method);
    CHECK(info["settings"].contains("rays") == (method == "sample"));
    CHECK((info["gom_bytes"] > 0) == (method == "gom"));
    const auto report = nlohmann::json::parse(yard.read("r.json"));
    for (const auto& entry : report["stages"]) CHECK(entry["triangles_removed"] == (entry["name"] == stage ? 12 : 0));
}

TEST_CASE("verify explains the misses of an aggressive file") {
    const Yard yard;
    REQUIRE(yard.bakeWith("--method sample --rays 10").exitCode == 0);
    const Outcome outcome = yard.run("verify yard.obj yard.pvs --rays 1000");
    CHECK(outcome.exitCode == 1);
    CHECK_THAT(outcome.out, Contains("Misses are expected") && Contains("aggressive"));
    CHECK(nlohmann::json::parse(yard.run("verify yard.obj yard.pvs --rays 1000 --json").out)["guarantee"] ==
          "aggressive");
}

TEST_CASE("a method refuses what it cannot do") {
    const Yard yard;
    for (const auto& [method, option] :
         std::vector<std::pair<std::string, std::string>>{{"gom", "--cull-backfaces"},
                                                          {"gom", "--cell-to-cell"},
                                                          {"gom", "--metric ratio"},
                                                          {"virtual", "--gamma 0.5"},
                                                          {"virtual", "--cell-to-cell"},
                                                          {"minmax", "--metric ratio"},
                                                          {"minmax", "--rasteriser auto"},
                                                          {"sample", "--occluders 4"},
                                                          {"sweep", "--rays 5"}}) {
        CAPTURE(method, option);
        const Outcome outcome = yard.bakeWith(std::string("--method ").append(method).append(" ").append(option));
        CHECK(outcome.exitCode == 2);
        CHECK_THAT(outcome.err, Contains(option.substr(0, option.find(' '))) && Contains(method));
        CHECK_FALSE(std::filesystem::exists(yard.path("yard.pvs")));
    }
    CHECK(yard.bakeWith("--method shield --gamma 0.5 --no-gom --cell-to-cell --metric ratio --occluders 3").exitCode ==
          0);
    CHECK(yard.bakeWith("--method gom --metric ratio --occluders 3").exitCode == 0);
}

TEST_CASE("compare methods gives a table, CSV, JSON and a plot") {
    const Yard yard;
    const std::string command = "compare methods yard.obj --cells cell.obj --verify-rays 1000 ";
    const Outcome outcome = yard.run(command + "--rays 10 --json --svg plot.svg");
    REQUIRE(outcome.exitCode == 0);
    const auto rows = nlohmann::json::parse(outcome.out)["methods"];
    REQUIRE(rows.size() == 6);
    for (const auto& row : rows) {
        CAPTURE(row.dump());
        CHECK_THAT(yard.read("plot.svg"), Contains(">" + row["method"].get<std::string>() + "<"));
        CHECK(row["bytes"] > row["pvs_bytes"]);
        CHECK((row["pvs_misses"] > 0) == (row["method"] == "sample"));
        if (row["method"] != "sample") CHECK(row["triangles_kept"] == 42);
    }

    const std::string csv = yard.run(command + "--method minmax --method sweep --csv").out;
    CHECK_THAT(csv,
               Catch::StartsWith("method,guarantee,cells,cpu_seconds,bytes,") && Contains("\nminmax,conservative,1,"));
    CHECK(std::ranges::count(csv, '\n') == 3);
    CHECK_THAT(yard.run(command + "--method virtual").out, Contains("77.8%") && Contains("PVS misses"));
    for (const char* wrong : {"--method best", "--method gom --method gom", "--csv --json", "--method gom --rays 5",
                              "--svg yard.obj", "--svg cell.obj"}) {
        CAPTURE(wrong);
        CHECK(yard.run(command + wrong).exitCode == 2);
    }
}
