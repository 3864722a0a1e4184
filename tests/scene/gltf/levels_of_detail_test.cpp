// Which parts of a scene are taken for the levels of one model.

#include "scene/levels_of_detail.hpp"

#include <fmt/format.h>

#include "scene/gltf/sample.hpp"

namespace pvsbake::test {
namespace {

struct NamedBox {
    std::string name;
    double x, width = 4;
};

LoadedScene boxesAlongX(const std::vector<NamedBox>& boxes) {
    SceneBuilder build;
    for (const auto& [name, x, width] : boxes) {
        build.object(name);
        build.box({x, 0, 0}, {x + width, 4, 4});
    }
    return load(objText(build.scene));
}

/// Such as "0,1;2,3": the objects that share an answer.
std::string setsOf(const LoadedScene& loaded) {
    Names sets;
    for (const SharingSet& set : sharingSetsOf(loaded.scene))
        sets.push_back(fmt::format("{}", fmt::join(set.objects, ",")));
    return fmt::format("{}", fmt::join(sets, ";"));
}

/// For each object, '#' if it is opaque as read.
std::string shownOf(const LoadedScene& loaded) {
    std::string text(loaded.scene.objects.size(), '.');
    for (const Triangle& triangle : loaded.scene.triangles) {
        if (triangle.opaque) text[triangle.object] = '#';
    }
    return text;
}

TEST_CASE("levels of detail are known by their names, however those are spelled") {
    const auto [fine, coarse] = GENERATE(table<std::string, std::string>({{"gate_LOD0", "Gate_lod1.001"},
                                                                          {"gate", "gate_LOD1"},
                                                                          {"gate.003", "gate_LOD1.002"},
                                                                          {"gate_LOD2", "gate_LOD10"},
                                                                          {"gate_LOD0_Cube.004", "gate_LOD1_Plane"},
                                                                          {"LOD_0_urn", "LOD_1_urn"},
                                                                          {"LOD0", "LOD1"}}));
    CAPTURE(fine, coarse);
    const LoadedScene loaded = boxesAlongX({{coarse, 0}, {"wall", 0}, {fine, 0}, {"lone_LOD1", 20}});
    CHECK(setsOf(loaded) == "0,2");
    CHECK(sharingSetsOf(loaded.scene).at(0).levels == std::vector<std::uint32_t>{1, 0});
    CHECK(shownOf(loaded) == ".###");
    CHECK_THAT(adviceOf(loaded), Contains("levels-of-detail") && Contains("1 model") && Contains("--ignore"));
}

TEST_CASE("copies of a model are told apart by place, even where they touch and their numbers disagree") {
    const LoadedScene loaded = boxesAlongX(
        {{"house_LOD0", 0}, {"house_LOD0.001", 4}, {"house_LOD1", 4.1, 3.8}, {"house_LOD1.001", -0.1, 4.2}});
    CHECK(setsOf(loaded) == "0,3;1,2");
    CHECK(std::ranges::all_of(loaded.scene.models, &LodModel::mayHide));
}

TEST_CASE("a coarse model stands for the finer parts that it covers, whatever their names") {
    const LoadedScene loaded =
        boxesAlongX({{"east_LOD0", 0, 2}, {"west_LOD0", 2, 2}, {"house_LOD1", 0}, {"shed_LOD0", 9}});
    CHECK(setsOf(loaded) == "0,1,2");
    CHECK(shownOf(loaded) == "##.#");
}

TEST_CASE("a level whose partner is not found hides nothing") {
    const LoadedScene loaded = boxesAlongX({{"house_LOD0", 0}, {"house_LOD1", 0}, {"house_LOD0_mast", 30}});
    CHECK(setsOf(loaded) == "0,1");
    REQUIRE(loaded.scene.models.size() == 2);
    CHECK((loaded.scene.models[0].mayHide && !loaded.scene.models[1].mayHide));
}

TEST_CASE_METHOD(Sample, "group nodes are levels of detail, by name or by MSFT_lod") {
    const auto group = [&](const char* name) {
        return Json{{"name", name}, {"children", {add("nodes", {{"mesh", 0}}), add("nodes", {{"mesh", 0}})}}};
    };
    SECTION("by name") {
        root(group(GENERATE("house_LOD0", "house")));
        root(group("house_LOD1"));
        CHECK(shownOf(load()) == "###..");
    }
    SECTION("by the extension") {
        const std::size_t coarse = add("nodes", group("far")), fine = root(group("near"));
        json["nodes"][fine]["extensions"]["MSFT_lod"]["ids"] = {coarse};
        CHECK(shownOf(load()) == "#..##");
        // From far enough, no level is drawn.
        Sample vanishing = *this;
        vanishing.json["nodes"][fine]["extras"]["MSFT_screencoverage"] = {0.5, 0.01};
        CHECK_FALSE(vanishing.load().scene.models.at(0).mayHide);
        json["nodes"][fine]["extras"]["MSFT_screencoverage"] = {0.5, 0};
    }
    const LoadedScene loaded = load();
    CHECK(setsOf(loaded) == "1,2,3,4");
    REQUIRE(loaded.scene.models.size() == 1);
    CHECK(loaded.scene.models[0].mayHide);
}

TEST_CASE_METHOD(Sample, "each instance of a model's levels is a model") {
    json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
        vectors({0, 0, 0, 0, 0, 9});
    json["nodes"][0]["name"] = "tree_LOD0";
    Json coarse = json["nodes"][0];
    coarse["name"] = "tree_LOD1";
    root(coarse);
    CHECK(setsOf(load()) == "0,2;1,3");
}

TEST_CASE_METHOD(Sample, "a model that switches on its own inside another leaves neither sure of what it has") {
    const auto leaf = [&](const char* name) { return add("nodes", {{"name", name}, {"mesh", 0}}); };
    const bool repeats = GENERATE(false, true);
    root({{"name", "town_LOD0"}, {"children", {leaf("hut_LOD0"), leaf(repeats ? "well" : "hut_LOD1")}}});
    root({{"name", "town_LOD1"}, {"children", {leaf(repeats ? "hut_LOD1" : "block"), leaf("spire")}}});
    const LoadedScene loaded = load();
    CHECK(setsOf(loaded) == "1,2,3,4");
    CHECK(loaded.scene.models.size() == (repeats ? 1 : 2));
    for (const LodModel& model : loaded.scene.models) CHECK(model.mayHide == repeats);
}

}  // namespace
}  // namespace pvsbake::test
