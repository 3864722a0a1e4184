#include "loading.hpp"

using namespace pvsbake;
using namespace pvsbake::test;

namespace {

/// One triangle after each statement, such as "o crate".
LoadedScene trianglesAfter(const Names& statements, const LoadOptions& options = {}) {
    std::string obj = kSquare;
    for (const std::string& statement : statements) obj += statement + "\nf 1 2 3\n";
    return load(obj, "", options);
}

}  // namespace

TEST_CASE("colliders and triggers are known by name in any letter case, keep their numbers and hide nothing") {
    const std::string name = GENERATE("UCX_barrel_00", "ubx_wall", "USP_ball", "uCp_post", "Level:UCX_Rock",
                                      "stairs-colonly", "stairs-ConvColOnly.001", "wall_colonly2", "trigger_exit",
                                      "ExitTrigger", "TRIGGERVOLUME_3", "tRiGgEr", "Box Collider (1)");
    CAPTURE(name);
    const LoadedScene loaded = trianglesAfter({"o a", "o " + name, "o b"});
    CHECK(namesOf(loaded) == Names{"a", name, "b"});
    CHECK(opacityOf(loaded) == "#.#");
    CHECK(loaded.warnings.empty());
    REQUIRE(loaded.advice.size() == 1);
    CHECK(loaded.advice[0].objects == std::vector<std::uint32_t>{1});
    CHECK_THAT(loaded.advice[0].message, Contains(name) && Contains("--opaque"));
}

TEST_CASE("names that only resemble those still hide") {
    const LoadedScene loaded = trianglesAfter({"o outrigger", "o wall-col", "o rock-convcol", "o cusp_1", "o lodge1",
                                               "o explod1", "o explod0", "o triggerfish", "o colony"});
    CHECK(opacityOf(loaded) == "#########");
    CHECK(loaded.advice.empty());
}

TEST_CASE("tool brushes and the spaces of a building model hide nothing, by their material or their name") {
    const auto [name, isFloor] = GENERATE(table<std::string, bool>({{"clip", true},
                                                                    {"textures/common/caulk", true},
                                                                    {"TOOLS/TOOLSNODRAW", true},
                                                                    {"common/weapclip", true},
                                                                    {"skip.001", true},
                                                                    {"Collision_Mat", true},
                                                                    {"HINT", false},
                                                                    {"trigger", false},
                                                                    {"IfcSpace_102", false},
                                                                    {"IFCOPENINGELEMENT", false}}));
    const std::string statement = GENERATE("o b\nusemtl ", "o ") + name;
    CAPTURE(statement);
    const LoadedScene loaded = trianglesAfter({"o a", statement, "o c\nusemtl brick"});
    CHECK(opacityOf(loaded) == "#.#");
    CHECK(loaded.scene.triangles[1].mayBeFloor == isFloor);
    CHECK_THAT(adviceOf(loaded), Contains("not-drawn") && Contains(name));
    LoadOptions options;
    options.opaque = {name};
    CHECK(opacityOf(trianglesAfter({"o a", statement}, options)) == "##");
}

TEST_CASE("what is called glass or water hides nothing, until --opaque says otherwise") {
    const std::string name = GENERATE("Glass.001", "ShopWindowGlass", "M_WATER_02", "*water1");
    const std::string statement = GENERATE("o b\nusemtl ", "o ", "o b\ng ") + name;
    CAPTURE(statement);
    const LoadedScene loaded = trianglesAfter({"o a", statement});
    CHECK(opacityOf(loaded) == "#.");
    CHECK_THAT(adviceOf(loaded), Contains("maybe-clear") && Contains(name) && Contains("50%") && Contains("--opaque"));
    LoadOptions options;
    options.opaque = {name};
    CHECK(opacityOf(trianglesAfter({"o a", statement}, options)) == "##");
    CHECK(opacityOf(trianglesAfter({"o Waterloo", "o fibreglass", "o eclipse", "o Origin", "o skipper"})) == "#####");
}

TEST_CASE("those names count whatever makes the objects, and only a collider is floor") {
    const LoadOptions options = byRule(GENERATE(ObjectRule::automatic, ObjectRule::material, ObjectRule::cluster));
    const LoadedScene loaded =
        trianglesAfter({"o a\ng gate_LOD0", "g gate_LOD1", "o UCX_a\ng x", "o trigger\ng y"}, options);
    CHECK(opacityOf(loaded) == "#...");
    CHECK((loaded.scene.triangles[2].mayBeFloor && !loaded.scene.triangles[1].mayBeFloor &&
           !loaded.scene.triangles[3].mayBeFloor));
    CHECK(loaded.advice.size() == 2);
    CHECK(opacityOf(trianglesAfter({"g a", "g UCX_a", "g a"})) == "##.");
}

TEST_CASE("the option --opaque overrides a name, and --see-through confirms it") {
    const Names statements{"o gate_LOD0", "o gate_LOD1", "o UCX_gate"};
    LoadOptions options;
    options.opaque = {"*_LOD1"};
    CHECK(opacityOf(trianglesAfter(statements, options)) == "##.");
    options.seeThrough = {"UCX_*"};
    CHECK(trianglesAfter(statements, options).advice.empty());
    // One that is meant for materials leaves levels of detail as they are.
    options.opaque = {"gate*"};
    CHECK(opacityOf(trianglesAfter(statements, options)) == "#..");
}
