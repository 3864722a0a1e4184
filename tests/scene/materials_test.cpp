#include "loading.hpp"
#include "scene/texture_alpha.hpp"

namespace pvsbake::test {
namespace {

/// One triangle of each material.
std::string objUsing(const Names& materials, const std::string& libraries = "level.mtl") {
    std::string text = "mtllib " + libraries + "\n" + kSquare;
    for (const std::string& material : materials) text += "usemtl " + material + "\nf 1 2 3\n";
    return text;
}

TEST_CASE("a material is see-through exactly when its definition says so") {
    const auto [definition, reason] = GENERATE(table<std::string, std::string>({
        {"Kd 1 1 1", ""},
        {"d 1.000000", ""},
        {"d 0.999", "d 0.999"},
        {"d 0", "d 0"},
        {"d 5D-1", "d 0.5"},
        {"d -halo 0.5", "d 0.5"},
        {"Tr 0", ""},
        {"Tr 0,25", "Tr 0.25"},
        {"d 1\nTr 1", ""},
        {"Tr 1\nd 1", ""},
        {"Tr 0\nd 0.5", "d 0.5"},
        {"d 1\nmap_d -clamp on leaf alpha.png", "map_d"},
        {"map_Kd leaf.png", ""},
        {"illum 6", "illum 6"},
        {"illum 7", "illum 7"},
        {"illum 9\nd 1", "illum 9"},
        {"illum 5", ""},
        {"illum 8", ""},
        {"illum 4", ""},
        {"illum 4\nTf 1.00 1.00 1.00", ""},
        {"illum 4\nTf 1 0.3 1", "illum 4 with Tf below 1"},
        {"illum 2\nTf 0 0 0", ""},
        {"Ns 10\nillum 2\nTf 1 1 1", ""},
        {"d 1\nillum 2\nPr 0.5\nPm 0", ""},
        {"d 1\nillum 2\nPr 0.5\nPm 0\nTf 0 0 0", ""},
        {"d 1\nillum 2\nPr 0\nPm 0\nTf 1 1 1", "Tf 1 in a PBR material"},
        {"d 1\nillum 3\nTf 0.4 0.4 0.4\nmap_Pr rough.png", "Tf 0.4 in a PBR material"},
    }));
    INFO(definition);
    const LoadedScene loaded = load(objUsing({"before", "it", "after"}),
                                    "newmtl before\nd 0.1\nnewmtl it\n" + definition + "\nnewmtl after\n");
    CHECK(opacityOf(loaded) == (reason.empty() ? ".##" : "..#"));
    CHECK(loaded.materials.at(1).reason == reason);
}

TEST_CASE("material names keep their spaces and number signs") {
    const std::string mtl =
        "newmtl Wall\nnewmtl Wall Glass\nd 0.5\nnewmtl Material #1\nnewmtl Material #2\nd 0.5\n"
        "newmtl #ff0000\nd 0.5\nnewmtl a#b\nd 0.5\nnewmtl a\nnewmtl WALL\nd 0.5\n";
    const LoadedScene loaded = load(objUsing({"Wall", "Wall Glass", "Material #1", "Material #2", "#ff0000", "a#b", "a",
                                              "WALL", "\"wall_glass\"", "(null)"}),
                                    mtl);
    CHECK(opacityOf(loaded) == "#.#...#..#");
    CHECK(loaded.warnings.empty());
}

TEST_CASE("material files are found however they are named") {
    const auto [statement, file] = GENERATE(table<std::string, std::string>({
        {"my  old level.mtl", "my  old level.mtl"},
        {"\"my level.mtl\"", "my level.mtl"},
        {"my\\ level.mtl", "my level.mtl"},
        {"LEVEL.MTL", "Level.mtl"},
        {".\\Art\\level.mtl", "art/level.mtl"},
        {"C:\\Users\\Some One\\level.mtl", "level.mtl"},
        {"\\\\server\\share\\art\\level.mtl", "art/level.mtl"},
        {"/no/such/folder/level.mtl", "level.mtl"},
        {"caf\xE9.mtl", "caf\u00E9.mtl"},
        {"caf\xE9.mtl", "caf\xE9.mtl"},
        {"wall.mtl my glass.mtl", "my glass.mtl"},
        {"glass.txt wall.mtl", "glass.txt"},
        {"wall.mtl\nmtllib glass.mtl", "glass.mtl"},
    }));
    INFO(statement);
    const Workspace folder;
    folder.write("level.obj", objUsing({"glass", "wall"}, statement) + "mtllib wall.mtl\n");
    folder.write("wall.mtl", "newmtl wall\n");
    folder.write(file, "newmtl glass\nd 0.5\n");
    const LoadedScene loaded = loadScene({folder.path("level.obj")}, {});
    CHECK(opacityOf(loaded) == ".#");
    CHECK(loaded.warnings.empty());
    CHECK(loaded.inputs.size() == 3);
}

TEST_CASE("faces of unknown opacity are opaque, with a warning until an option settles it") {
    const LoadedScene missing = load(objUsing({"pane"}));
    CHECK(opacityOf(missing) == "#");
    CHECK_THAT(warningsOf(missing), Contains("'level.mtl'") && Contains("'pane'") && Contains("treated as opaque"));
    CHECK_THAT(warningsOf(load(objUsing({"wall", "pane"}), "newmtl wall\n")),
               Contains("('pane')") && Contains("treated as opaque"));
    CHECK_THAT(warningsOf(load(objUsing({"wall"}, "old level.mtl"), "newmtl wall\n")), Contains("'old level.mtl'"));
    LoadOptions options;
    options.opaque = {"*"};
    options.seeThrough = {"glass"};
    const LoadedScene settled = load(objUsing({"wall", "glass"}), "", options);
    CHECK(opacityOf(settled) == "#.");
    CHECK(settled.warnings.empty());
}

TEST_CASE("a material that is defined both ways hides nothing") {
    for (const char* mtl : {"newmtl a\nnewmtl a\nd 0.5\n", "newmtl a\nd 0.5\nnewmtl a\n"}) {
        const LoadedScene loaded = load(objUsing({"a"}), mtl);
        CHECK(opacityOf(loaded) == ".");
        CHECK_THAT(warningsOf(loaded), Contains("both opaque and see-through") && Contains("nothing can be culled"));
    }
}

TEST_CASE("a damaged material file is refused") {
    for (const std::string line :
         {"d", "d half", "Tr nan", "illum x", "d0.5", "d=0.5", "\x1B[1md 0.5", "newmtlglass", "<<<<<<< HEAD"}) {
        CHECK_THAT(refusal(objUsing({"a"}), "newmtl a\n" + line), Contains("level.mtl:2: "));
    }
    CHECK_THAT(refusal(objUsing({"a"}), "version https://git-lfs.github.com/spec/v1\n"),
               Contains("level.mtl:1: this is a Git LFS"));
}

TEST_CASE("patterns match materials, objects and groups") {
    const std::string obj = "mtllib level.mtl\n" + kSquare +
                            "o wall\nusemtl stone\nf 1 2 3\n"
                            "o pane [1]\nusemtl glass\nf 1 2 3\n"
                            "o gate\nusemtl stone\nf 1 2 3\ng bars iron\nf 1 2 3\n";
    const auto with = [&](std::vector<std::string> LoadOptions::*list, const std::string& pattern) {
        LoadOptions options;
        (options.*list).push_back(pattern);
        return load(obj, "newmtl stone\nnewmtl glass\nd 0.5\n", options);
    };
    CHECK(opacityOf(with(&LoadOptions::seeThrough, "w?ll")) == "..##");
    CHECK(opacityOf(with(&LoadOptions::seeThrough, "iron")) == "#.#.");
    CHECK(opacityOf(with(&LoadOptions::seeThrough, "st*")) == "....");
    CHECK(opacityOf(with(&LoadOptions::opaque, "gla[rs]s")) == "####");
    CHECK(opacityOf(with(&LoadOptions::opaque, "pane [1]")) == "####");

    const LoadedScene ignoring = with(&LoadOptions::ignore, "glass");
    CHECK(namesOf(ignoring) == Names{"wall", "gate"});
    CHECK(ignoring.faces.ignored == 1);
    CHECK_THROWS_WITH(with(&LoadOptions::ignore, "*"), Contains("--ignore leaves no faces"));

    const Scene always = with(&LoadOptions::alwaysVisible, "bars").scene;
    CHECK((!always.objects.at(0).alwaysVisible && !always.objects.at(1).alwaysVisible &&
           always.objects.at(2).alwaysVisible));
    const Scene noFloor = with(&LoadOptions::noFloor, "wall").scene;
    CHECK_FALSE(isFloor(noFloor, noFloor.triangles.at(0), 45));
    CHECK(isFloor(noFloor, noFloor.triangles.at(1), 45));

    CHECK(with(&LoadOptions::noFloor, "wall").warnings.empty());
    CHECK_THAT(warningsOf(with(&LoadOptions::noFloor, "Wall")), Contains("--no-floor 'Wall' matches no"));
}

TEST_CASE("a star matches faces that have no name") {
    const std::string obj = kSquare + "f 1 2 3\n";
    CHECK(load(obj).scene.triangles[0].oneSided);
    LoadOptions options;
    options.twoSided = {"*"};
    const LoadedScene loaded = load(obj, "", options);
    CHECK(!loaded.scene.triangles[0].oneSided);
    CHECK(loaded.warnings.empty());
    options.twoSided = {"?*"};
    CHECK(load(obj, "", options).scene.triangles[0].oneSided);
}

TEST_CASE("a Tf that may mean glass hides nothing until an option settles it") {
    const auto [definition, isDoubted] = GENERATE(table<std::string, bool>({
        {"illum 2\nTf 0.8 0.8 0.8", true},
        {"Ns 10\nPr 0.5\nillum 2\nTf 1 1 1", true},
        {"Ns 10\nillum 2\nTf 1 1 1", false},
        {"illum 2\nTf 0 0 0", false},
        {"d 0.5\nTf 0.5 0.5 0.5", false},
    }));
    INFO(definition);
    const std::string mtl = "newmtl pane\n" + definition + '\n';
    const LoadedScene loaded = load(objUsing({"pane"}), mtl);
    CHECK(Contains("a Tf that may mean glass ('pane')").match(adviceOf(loaded)) == isDoubted);
    CHECK(opacityOf(loaded) == (isDoubted || definition.starts_with("d ") ? "." : "#"));
    LoadOptions options;
    options.opaque = {"pane"};
    CHECK(opacityOf(load(objUsing({"pane"}), mtl, options)) == "#");
    CHECK(load(objUsing({"pane"}), mtl, options).advice.empty());
}

TEST_CASE("a colour that a PNG file names as transparent counts if a pixel has it") {
    using namespace std::string_literals;
    const Workspace folder;
    // Its two grey pixels are 'a' and 'b'.
    const auto alphaWithKey = [&](char key) {
        folder.write(
            "fence.png",
            "\211PNG\015\012\032\012\000\000\000\015IHDR\000\000\000\002\000\000\000\001\010\000\000\000\000sum!\000\000\000\002tRNS\000"s +
                key + "sum!\000\000\000\013IDATx\234cHL\002\000\001\047\000\304sum!\000\000\000\000IENDsum!"s);
        return TextureAlphas(9).of(folder.path("fence.png"));
    };
    CHECK(alphaWithKey('b') == TextureAlpha::some);
    CHECK(alphaWithKey('c') == TextureAlpha::none);
}

TEST_CASE("a colour texture that may have transparent pixels hides nothing until an option settles it") {
    // A TGA file of two pixels.
    const auto image = [](char alpha) {
        return std::string("\0\0\2\0\0\0\0\0\0\0\0\0\2\0\1\0\x20\x08rgb\xFFrgb", 25) + alpha;
    };
    const Workspace folder;
    folder.write("art/oak leaf.tga", image(0));
    folder.write("art/bark.tga", image('\xFF'));
    folder.write("art/broken.png", "no image");
    folder.write("level.mtl",
                 "newmtl leaf\nd 1\nmap_Kd -s 2 2 1 C:\\work\\art\\oak leaf.tga\nnewmtl bark\nmap_Kd art/bark.tga\n"
                 "newmtl masked\nmap_Kd art/oak leaf.tga\nmap_d art/oak leaf.tga\nnewmtl lost\nmap_Kd lost.png\n"
                 "newmtl broken\nmap_Kd art/broken.png\n");
    folder.write("level.obj", objUsing({"leaf", "bark", "masked", "lost", "broken"}));
    LoadOptions options;
    const LoadedScene loaded = loadScene({folder.path("level.obj")}, options);
    CHECK(opacityOf(loaded) == ".#.#.");
    CHECK(loaded.warnings.empty());
    CHECK(loaded.advice.size() == 1);
    CHECK_THAT(adviceOf(loaded), Contains("transparent pixels in the colour texture ('leaf')") &&
                                     Contains("not read ('broken')") && Contains("2 triangles") && Contains("40%"));
    options.seeThrough = {"leaf"};
    options.opaque = {"broken"};
    CHECK(opacityOf(loadScene({folder.path("level.obj")}, options)) == ".#.##");
    CHECK(loadScene({folder.path("level.obj")}, options).advice.empty());

    TextureAlphas alphas(3);
    CHECK(alphas.of(folder.path("art/bark.tga")) == TextureAlpha::none);
    CHECK(alphas.of(folder.path("art/oak leaf.tga")) == TextureAlpha::unread);
    CHECK(alphas.of(folder.path("art/bark.tga")) == TextureAlpha::none);
}

TEST_CASE("an object that Blender wrote with no material gives a warning where the one before matters") {
    const std::string mtl = "newmtl glass\nd 0.5\nnewmtl brick\n", blender = "# Blender 3.4.1\n",
                      obj = "mtllib level.mtl\n" + kSquare +
                            "o pane\nusemtl glass\nf 1 2 3\no wall\ns 1\nf 1 2 3\ns 0\nf 1 2 3\n"
                            "usemtl glass\no skylight\nf 1 2 3\no pier\nusemtl brick\nf 1 2 3\no roof\nf 1 2 3\n";
    CHECK_THAT(warningsOf(load(blender + obj, mtl)),
               Contains("no material for 1 object ('wall')") && Contains("'glass'"));
    CHECK(warningsOf(load(obj, mtl)).empty());
    LoadOptions options;
    options.opaque = {"wall"};
    CHECK(warningsOf(load(blender + obj, mtl, options)).empty());
    options.ignore = {"brick"};
    CHECK_THAT(warningsOf(load(blender + obj, mtl, options)), Contains("no material for 1 object ('roof')"));
}

}  // namespace
}  // namespace pvsbake::test
