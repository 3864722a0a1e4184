#include "loading.hpp"
#include "scene/encoding.hpp"

namespace pvsbake::test {
namespace {

const std::string kCleanObj =
    "v 0 0 0\nv 0 0 150\nv 0.3 0 150\nv 0.3 -0.25 0.1\nmtllib level.mtl\n"
    "o Caf\u00E9 \u20AC\nusemtl Wall\nf 1 2 3\no pane\nusemtl V\u00E9randa\nf 1 3 4\n";
const std::string kCleanMtl = "newmtl V\u00E9randa\nd 0.5\nnewmtl Wall\nd 1\n";

void checkSameAsClean(const std::string& obj, const std::string& mtl = kCleanMtl) {
    INFO(obj);
    const LoadedScene clean = load(kCleanObj, kCleanMtl), loaded = load(obj, mtl);
    CHECK(hashScene(loaded.scene) == hashScene(clean.scene));
    CHECK(loaded.warnings == clean.warnings);
}

/// Valid UTF-8 in units of 2 or 4 bytes.
std::string widened(const std::string& text, std::size_t unitBytes, bool bigEndian) {
    std::string bytes;
    const auto put = [&](std::uint32_t unit) {
        for (std::size_t i = 0; i < unitBytes; ++i) {
            bytes += static_cast<char>(unit >> (8 * (bigEndian ? unitBytes - 1 - i : i)));
        }
    };
    for (std::size_t i = 0; i < text.size();) {
        std::uint32_t code = static_cast<unsigned char>(text[i++]);
        const unsigned more = code < 0x80 ? 0 : code < 0xE0 ? 1 : code < 0xF0 ? 2 : 3;
        if (more > 0) code &= 0x3FU >> more;
        for (unsigned k = 0; k < more; ++k) code = code << 6U | (static_cast<unsigned char>(text[i++]) & 0x3FU);
        if (unitBytes == 2 && code > 0xFFFF) {
            put(0xD800 + ((code - 0x10000) >> 10U));
            code = 0xDC00 + (code & 0x3FFU);
        }
        put(code);
    }
    return bytes;
}

TEST_CASE("the clean file is read exactly") {
    const LoadedScene loaded = load(kCleanObj, kCleanMtl);
    CHECK(namesOf(loaded) == Names{"Caf\u00E9 \u20AC", "pane"});
    CHECK(opacityOf(loaded) == "#.");
    CHECK(loaded.scene.corners(loaded.scene.triangles.at(1)) ==
          Corners{Vec3(0, 0, 0), Vec3(0.3, 0, 150), Vec3(0.3, -0.25, 0.1)});
    CHECK(loaded.warnings.empty());
    CHECK(loaded.inputs.size() == 2);
}

TEST_CASE("every encoding gives the same scene") {
    checkSameAsClean("\uFEFF" + kCleanObj, "\uFEFF" + kCleanMtl);
    checkSameAsClean(replaced(kCleanObj, "v 0 0 150", "\uFEFFv 0 0 150"));
    for (const std::size_t unitBytes : {2U, 4U}) {
        for (const bool bigEndian : {false, true}) {
            for (const std::string mark : {"", "\uFEFF"}) {
                checkSameAsClean(widened(mark + kCleanObj, unitBytes, bigEndian),
                                 widened(mark + kCleanMtl, unitBytes, bigEndian));
            }
        }
    }
    const std::string windows = replaced(replaced(kCleanObj, "\u00E9", "\xE9"), "\u20AC", "\x80");
    checkSameAsClean(windows, replaced(kCleanMtl, "\u00E9", "\xE9"));
    checkSameAsClean(windows, kCleanMtl);
    checkSameAsClean(replaced(kCleanObj, "\u20AC", "\u20AC # \xE9t\xE9"));
}

TEST_CASE("characters and line ends may straddle the reader's blocks") {
    for (std::size_t padding = 32'760; padding < 32'768; ++padding) {
        const std::string text = "#" + std::string(padding, '-') + "\r\no \U0001F3E0\r\n" + kSquare + "f 1 2 ";
        CHECK(namesOf(load(widened(text + "3\n", 2, false))) == Names{"\U0001F3E0"});
        CHECK_THAT(refusal(widened(text + "9\n", 2, false)), Contains("level.obj:7:"));
    }
}

TEST_CASE("any bytes become valid UTF-8") {
    for (const std::string bytes :
         {"\x81", "\xC3", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xC0\xAF", "\xF8\x88\x80\x80\x80"}) {
        CHECK_FALSE(isUtf8(bytes));
        CHECK(isUtf8(toUtf8(bytes)));
    }
}

TEST_CASE("line ends, spacing and comments do not matter") {
    const std::vector<std::pair<std::string, std::string>> changes = {{"\n", "\r\n"},
                                                                      {"\n", "\r"},
                                                                      {"\n", "\r\r\n"},
                                                                      {"\n", "  \n\n\t "},
                                                                      {"\n", " # a note\n"},
                                                                      {"\n", " #note\n"},
                                                                      {"\n", "\n# C:\\art\\\n"},
                                                                      {" ", " \\\n"},
                                                                      {" ", "\\ \r\n  "},
                                                                      {" ", "\t"},
                                                                      {" ", "\u00A0"}};
    for (const auto& [from, to] : changes)
        checkSameAsClean(replaced(kCleanObj, from, to), replaced(kCleanMtl, from, to));
    checkSameAsClean(kCleanObj.substr(0, kCleanObj.size() - 1), kCleanMtl.substr(0, kCleanMtl.size() - 1));
    checkSameAsClean(kCleanObj + "\x1A");
    checkSameAsClean(replaced(kCleanObj, "f 1 2 3", "F 1 2 3#note"), replaced(kCleanMtl, "d 0.5", "D 0.5#note"));
}

TEST_CASE("every spelling of a number gives the same bits") {
    for (const std::string spelling : {"1.5D+02", "1.5d2", "1,5E2", "+150.", "150,0", "15000e-2", "0150", ".15e+003"}) {
        checkSameAsClean(replaced(kCleanObj, "150", spelling));
    }
    checkSameAsClean(replaced(kCleanObj, "0.3", "3e-1"));
    checkSameAsClean(replaced(kCleanObj, "0.", "0,"), replaced(kCleanMtl, "0.", "0,"));
    checkSameAsClean(replaced(kCleanObj, "v 0 0 0", "v -0.0 1e-999 0"));
    checkSameAsClean(replaced(kCleanObj, "0.3 -0.25 0.1", "0.3, \u22120.25, 0.1"));
    CHECK(load("v 0 0 0\nv 0 0 1,250\nv 2,500 0 0\nf 1 2 3\n").scene.vertices.at(1).z() == 1.25);
}

TEST_CASE("weights, colours and other attributes change no shape") {
    for (const std::string extra : {" 0.5", " 1 0 0.25", " 255 0 0 255"}) {
        checkSameAsClean(replaced(kCleanObj, "150\n", "150" + extra + "\n"));
    }
    for (const std::string face :
         {"f -4 -3 -2", "f 1/0/0 2/0/0 3/0/0", "f 1//1 2//1 3//1", "f 1/ 2/ 3/", "f 1// 2// 3//", "f 1/1/1 2 +3/1",
          "fo 1 2 3", "vt 0 0\nvn nan nan nan\ns off\nf 1/1 2/1 3/1"}) {
        checkSameAsClean(replaced(kCleanObj, "f 1 2 3", face));
    }
}

TEST_CASE("negative indices count from the vertices so far, and positive ones may point ahead") {
    const LoadedScene loaded = load(kSquare + "f -4 -3 -2\nf 1 2 5\nv 9 0 0\nf -5 -4 -1\n");
    CHECK(loaded.scene.triangles.at(0).vertices == std::array<std::uint32_t, 3>{0, 1, 2});
    CHECK(loaded.scene.triangles.at(1).vertices == std::array<std::uint32_t, 3>{0, 1, 4});
    CHECK(loaded.scene.triangles.at(2).vertices == std::array<std::uint32_t, 3>{0, 1, 4});
}

TEST_CASE("lines and points are counted and make no triangles") {
    const std::string obj = kCleanObj + "l 1 2 3 1\nl 2 4\np 1 2 3\n";
    checkSameAsClean(obj);
    CHECK(load(obj, kCleanMtl).faces.skipped.lines == 2);
    CHECK(load(obj, kCleanMtl).faces.skipped.points == 3);
}

TEST_CASE("what is left out gives a warning with its line") {
    CHECK_THAT(warningsOf(load(kSquare + "f 1 2 3\ncstype bezier\nsurf 0 1 0 1 1 2 3 4\nend\n")),
               Contains("level.obj:7: left out 1 free-form element"));
    CHECK_THAT(warningsOf(load(kSquare + "f 1 2\nf\nf 1 2 3\n")), Contains("level.obj:5: left out 2 faces"));
    CHECK_THAT(warningsOf(load(kSquare + "f 1 2 3\ncall more.obj\n")), Contains("level.obj:6:") && Contains("'call'"));
}

TEST_CASE("a name that ends in a backslash does not swallow the vertex after it") {
    const LoadedScene loaded = load("o props\\\n" + kSquare + "f 1 2 3 4\n");
    CHECK(namesOf(loaded) == Names{"props\\"});
    CHECK(areaOf(loaded.scene) == 4);
}

TEST_CASE("the hash follows everything that a bake depends on") {
    const Scene scene = load(kCleanObj, kCleanMtl).scene;
    const std::vector<void (*)(Scene&)> changes = {
        [](Scene& s) { s.vertices[3].y() += 1e-12; },
        [](Scene& s) { s.triangles[0].opaque = false; },
        [](Scene& s) { s.triangles[0].mayBeFloor = false; },
        [](Scene& s) { std::swap(s.triangles[0].object, s.triangles[1].object); },
        [](Scene& s) { s.objects[1].name += 's'; },
        [](Scene& s) { s.objects[1].alwaysVisible = true; },
        [](Scene& s) { s.upAxis = 2; },
        [](Scene& s) { s.metresPerUnit = 0.5; },
        [](Scene& s) { s.floorsOfEitherWinding = true; }};
    for (const auto change : changes) {
        Scene changed = scene;
        change(changed);
        CHECK(hashScene(changed) != hashScene(scene));
    }
    checkSameAsClean(replaced(kCleanObj, "f 1 3 4", "v 7 7 7\nv 0 0 0\nf 6 3 4"));
    // Baked files store the hash, so it must never change.
    CHECK(hashScene(scene) == 0xE0DDF7AD0569B3ECULL);
}

TEST_CASE("load options survive being stored") {
    CHECK(encodeLoadOptions({}) == R"({"floors":"up","metres_per_unit":1.0,"objects":"auto","up":"y"})");
    const LoadOptions options{ObjectRule::cluster, 2, 0.0254, true, {"a*", "\"b\""}, {"c"}, {"d"}, {"\u00E9"}, {"f"}};
    CHECK(decodeLoadOptions(encodeLoadOptions(options)) == options);
    CHECK(decodeLoadOptions(R"({"from_a_later_version":1})") == LoadOptions());
    for (const char* text :
         {"", "[]", R"({"up":"x"})", R"({"objects":"all"})", R"({"metres_per_unit":0})", R"({"ignore":1})"}) {
        CHECK_THROWS_AS(decodeLoadOptions(text), Error);
    }
}

}  // namespace
}  // namespace pvsbake::test
