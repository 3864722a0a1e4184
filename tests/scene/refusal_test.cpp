#include "loading.hpp"

namespace pvsbake::test {
namespace {

using namespace std::string_literals;

TEST_CASE("a bad statement is refused with its file, line and cause") {
    const auto [statement, cause] = GENERATE(table<std::string, std::string>({
        {"f 1 2 5", "face uses vertex 5, but the file has 4"},
        {"f 0 1 2", "vertex 0"},
        {"f 1 2 -5", "vertex -5"},
        {"f 1 2 4294967299", "out of range"},
        {"f 1 2 99999999999999999999999", "out of range"},
        {"f 1 2 3x", "'3x' is not a face's corner"},
        {"f 1 2 3.5", "'3.5'"},
        {"f 1 2 /3", "'/3'"},
        {"f 1 2 3/1/1/1", "'3/1/1/1'"},
        {"v nan 0 0", "'nan' is not a finite number"},
        {"v 0 -inf 0", "'-inf'"},
        {"v 0 0 1.#IND", "'1.#IND' is not a finite number"},
        {"v 0 0 -1.#INF00", "is not a finite number"},
        {"v 1e999 0 0", "'1e999'"},
        {"v 3.4e38 0 0", "over the limit"},
        {"v 1,234.5 0 0", "'1,234.5'"},
        {"v 1,234 0.5 0", "thousands"},
        {"v 1,2,3", "three coordinates"},
        {"v 1 2", "three coordinates"},
        {"v 1 2 3 v 4 5 6", "'v' follows the vertex"},
        {"v1 2 3", "damaged 'v'"},
        {"\u00BBv 1 2 3", "damaged 'v'"},
        {"usemtlglass", "damaged 'usemtl'"},
        {"\x1B[31musemtl glass", "control character"},
        {"3 4", "begins with a number"},
        {"<<<<<<< HEAD", "merge conflict"},
        {"v 1 2\0 3"s, "binary data"},
    }));
    CHECK_THAT(refusal(kSquare + statement + "\nf 1 2 3\n"), Contains("level.obj:5: ") && Contains(cause));
}

TEST_CASE("a file that is no mesh is refused for what it is") {
    const auto [contents, cause] = GENERATE(table<std::string, std::string>({
        {"", "the file is empty"},
        {"# only a comment\n", "no faces"},
        {"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n", "git lfs pull"},
        {"Kaydara FBX Binary  \0\x1A\0\xE8\x1C\0\0"s, "binary FBX"},
        {"glTF\x02\0\0\0\x10\0\0\0"s, "GLB"},
        {"{\n\"asset\": {}}", "glTF"},
        {"ply\nformat ascii 1.0\n", "PLY"},
        {"solid part\n", "STL"},
        {"PK\x03\x04", "ZIP"},
        {"\n<!DOCTYPE html>", "web page"},
        {"\x64\x86\x03\0\0\0\0\0\x01\x02"s, "binary data"},
        {"# Blender\nnewmtl wall\nKd 1 1 1\n", "MTL file"},
        {"hello world\n", "not an OBJ statement"},
        {kSquare + "cstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 3 4\nend\n", "level.obj:7: the file has only free-form"},
        {kSquare + "l 1 2\n", "only vertices, lines or points"},
        {kSquare + "f 1 2\n", "three corners"},
    }));
    CHECK_THAT(refusal(contents), Contains("level.obj") && Contains(cause));
}

TEST_CASE("a last line that is cut off is refused") {
    const std::string start = kSquare + "f 1 2 3 4\n";
    for (const std::string last : {"f", "f 1 2", "f 1/1/1 2/1/1 3", "f 1/1/1 2/1/1 3/1", "f 1//1 2//1 3//", "f -1 -2 -",
                                   "f 1 2 3 \\", "v", "v 1 2", "v 1 2 3e", "vn 0 1", "vt 0", "usem", "usemtl", "o"}) {
        INFO(last);
        CHECK_THAT(refusal(start + last), Contains("level.obj:6: ") && Contains("cut off"));
    }
    CHECK_THAT(refusal("\xFF\xFEv\0 \0001"s), Contains("cut off"));
}

TEST_CASE("a last index that has lost a digit is noticed") {
    std::string start;
    for (int i = 0; i < 6; ++i) start += kSquare + "f -4 -3 -2 -1\n";
    CHECK_THAT(refusal(start + kSquare + "f 25 26 27 2"), Contains("level.obj:35: the last line is cut off"));
    CHECK_THAT(warningsOf(load(start + kSquare + "f 25 26 27")), Contains("may be cut off"));
    CHECK_THAT(warningsOf(load(start + "f 21 22 2")), Contains("may be cut off"));
    CHECK_THAT(warningsOf(load(start + "v 1 2 3")), Contains("may be cut off"));
    CHECK(load(start + kSquare + "f 25 26 27 28").warnings.empty());
    CHECK(load(start + "f 21 22 2\n").warnings.empty());
}

TEST_CASE("each limit holds exactly") {
    const std::string obj = kSquare + "o one\nf 1 2 3 4\no two\nf 1 2 3\n";
    const auto check = [&](std::uint64_t Limits::*limit, std::uint64_t enough, const std::string& cause) {
        Limits limits;
        limits.*limit = enough;
        CHECK(load(obj, "", {}, limits).scene.triangles.size() == 3);
        limits.*limit = enough - 1;
        CHECK_THAT(refusal(obj, "", {}, limits),
                   Contains("level.obj") && Contains("over the limit") && Contains(cause));
    };
    check(&Limits::fileBytes, obj.size(), "the file");
    check(&Limits::lineBytes, 9, ":6: the line");
    check(&Limits::nameBytes, 3, ":5: the name");
    check(&Limits::triangles, 3, "2 triangles");
    check(&Limits::vertices, 4, "3 vertices");
    check(&Limits::objects, 2, "objects");

    Limits limits;
    limits.objects = 2;
    CHECK_THAT(refusal(obj, "", byRule(ObjectRule::triangle), limits), Contains("2 objects"));
    limits.lineBytes = 20;
    CHECK_THAT(refusal(kSquare + "f 1 2 3 4 \\\n1 2 3 4 \\\n1 2 3 4\n", "", {}, limits), Contains(":5: the line"));
}

TEST_CASE("a large file is counted before it is read, and files count together") {
    Limits limits;
    limits.triangles = 3;
    CHECK_THAT(refusal("v nan 0 0\nf 1 1 1 1 1 1\n# Long enough to be counted.\n", "", {}, limits),
               Contains("3 triangles"));
    const Workspace folder;
    folder.write("a.obj", kSquare + "f 1 2 3 4\n");
    CHECK_THROWS_WITH(loadScene({folder.path("a.obj"), folder.path("a.obj")}, {}, Detail::visibility, limits),
                      Contains("3 triangles"));
}

TEST_CASE("the limit on coordinates is in metres") {
    const std::string obj = "v 1e10 0 0\nv 1e10 0 1000\nv 10000001000 0 0\nf 1 2 3\n";
    CHECK_THAT(refusal(obj), Contains("--metres-per-unit"));
    LoadOptions millimetres;
    millimetres.metresPerUnit = 0.001;
    CHECK(areaOf(load(obj, "", millimetres).scene) == 500'000);
}

}  // namespace
}  // namespace pvsbake::test
