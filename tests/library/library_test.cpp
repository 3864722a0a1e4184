#include <fmt/format.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <limits>
#include <set>
#include <thread>

#include "pvsbake/bake.hpp"
#include "pvsbake/runtime.hpp"
#include "support/program.hpp"

namespace pvsbake {
namespace {

using Catch::Contains;

constexpr std::uint32_t kHall = 0, kWall = 1, kCrate = 2;
constexpr Point kEye{2, 1.5, 2};

void addQuad(Mesh& mesh, std::uint32_t object, const std::array<Point, 4>& corners) {
    const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.vertices.insert(mesh.vertices.end(), corners.begin(), corners.end());
    mesh.triangles.push_back({.vertices = {first, first + 1, first + 2}, .object = object});
    mesh.triangles.push_back({.vertices = {first, first + 2, first + 3}, .object = object});
}

/// A closed hall that a wall cuts in two, with the eye on one side and a crate on the other.
Mesh dividedHall() {
    Mesh mesh{.objects = {{.name = "hall"}, {.name = "wall"}, {.name = "crate"}}};
    const auto across = [&](std::uint32_t object, double x, double high) {
        addQuad(mesh, object, {{{x, 0, 4}, {x, high, 4}, {x, high, 0}, {x, 0, 0}}});
    };
    addQuad(mesh, kHall, {{{0, 0, 0}, {0, 0, 4}, {12, 0, 4}, {12, 0, 0}}});
    addQuad(mesh, kHall, {{{0, 3, 0}, {12, 3, 0}, {12, 3, 4}, {0, 3, 4}}});
    addQuad(mesh, kHall, {{{0, 0, 0}, {12, 0, 0}, {12, 3, 0}, {0, 3, 0}}});
    addQuad(mesh, kHall, {{{0, 0, 4}, {0, 3, 4}, {12, 3, 4}, {12, 0, 4}}});
    addQuad(mesh, kHall, {{{0, 0, 0}, {0, 3, 0}, {0, 3, 4}, {0, 0, 4}}});
    across(kHall, 12, 3);
    across(kWall, 6, 3);
    across(kCrate, 10, 0.4);
    return mesh;
}

std::string objOf(const Mesh& mesh) {
    std::string text;
    for (const Point& vertex : mesh.vertices) text += fmt::format("v {}\n", fmt::join(vertex, " "));
    std::optional<std::uint32_t> object;
    for (const MeshTriangle& triangle : mesh.triangles) {
        if (std::exchange(object, triangle.object) != triangle.object)
            text += "o " + mesh.objects[triangle.object].name + '\n';
        const auto [a, b, c] = triangle.vertices;
        text += fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1);
    }
    return text;
}

bool drawsCrate(const Mesh& mesh, const std::string& settings = "") {
    const std::vector<std::byte> bytes = bakeMesh(mesh, {.settings = settings});
    const BakedLevel level(bytes);
    Cursor cursor(level);
    REQUIRE(cursor.moveTo(kEye));
    REQUIRE(level.objectName(ObjectId{kCrate}) == "crate");
    REQUIRE(cursor.maySee(ObjectId{kWall}));
    return cursor.maySee(ObjectId{kCrate});
}

TEST_CASE("a mesh in memory bakes to the bytes that the program writes for its OBJ file") {
    const test::Workspace folder;
    folder.write("hall.obj", objOf(dividedHall()));
    REQUIRE(folder.run("bake hall.obj -o program.pvs --cell-size 3 --eye-height 1,2 --cell-to-cell").exitCode == 0);
    // Those for build tools are passed over.
    folder.write("hall.toml",
                 "scene = 'hall.obj'\noutput = 'library.pvs'\ncell-size = 9\neye-height = [1, 2]\n"
                 "depfile = 'hall.d'\nreport = 'hall.json'\nif-stale = true\n[verify]\nrays = 9\n");
    const BakeRequest request{.config = folder.path("hall.toml"), .settings = "cell-size = 3\ncell-to-cell = true"};

    const std::vector<std::byte> bytes = bakeMesh(dividedHall(), request);
    CHECK(std::ranges::equal(bytes, std::as_bytes(std::span<const char>(folder.read("program.pvs")))));
    CHECK(!exists(folder.path("library.pvs")));

    bakeLevel(request);
    CHECK(folder.read("library.pvs") == folder.read("program.pvs"));
    for (const char* name : {"hall.d", "hall.json"}) CHECK(!exists(folder.path(name)));
}

TEST_CASE("a mesh's flags and the settings' patterns decide what hides and what is hidden") {
    Mesh mesh = dividedHall();
    CHECK(!drawsCrate(mesh));
    CHECK(drawsCrate(mesh, "see-through = 'w*'"));
    CHECK(drawsCrate(mesh, "always-visible = ['crate']"));
    SECTION("triangles in any order keep their objects' numbers") {
        std::ranges::reverse(mesh.triangles);
        CHECK(!drawsCrate(mesh));
    }
    SECTION("a back hides only by a setting") {
        for (MeshTriangle& triangle : mesh.triangles) {
            if (triangle.object == kWall) std::swap(triangle.vertices[1], triangle.vertices[2]);
        }
        CHECK(drawsCrate(mesh));
        CHECK(!drawsCrate(mesh, "two-sided = 'wall'"));
    }
    SECTION("always visible") {
        mesh.objects[kCrate].alwaysVisible = true;
        CHECK(drawsCrate(mesh));
    }
    SECTION("see-through") {
        for (MeshTriangle& triangle : mesh.triangles) triangle.seeThrough = triangle.object == kWall;
        CHECK(drawsCrate(mesh));
        CHECK(!drawsCrate(mesh, "opaque = 'wall'"));
    }
    SECTION("no floor") {
        for (MeshTriangle& triangle : mesh.triangles) triangle.noFloor = true;
        CHECK_THROWS_WITH(bakeMesh(mesh), Contains("floor"));
    }
    SECTION("z up, in centimetres") {
        for (Point& vertex : mesh.vertices) vertex = {100 * vertex[0], -100 * vertex[2], 100 * vertex[1]};
        const std::vector<std::byte> bytes = bakeMesh(mesh, {.settings = "up = 'z'\nmetres-per-unit = 0.01"});
        const BakedLevel level(bytes);
        Cursor cursor(level);
        CHECK(cursor.moveTo({200, -200, 150}));
        CHECK(!cursor.maySee(ObjectId{kCrate}));
    }
}

TEST_CASE("a mesh's objects get names that differ, with a warning") {
    Mesh mesh = dividedHall();
    mesh.objects = {{.name = "part"}, {}, {.name = "part"}};
    std::string warnings;
    const std::vector<std::byte> bytes = bakeMesh(mesh, {.warning = [&](std::string_view text) { warnings += text; }});
    const BakedLevel level(bytes);
    CHECK(level.objectName(ObjectId{1}) == "object_1");
    CHECK(level.objectName(ObjectId{2}) == "part~2");
    CHECK_THAT(warnings, Contains("renamed 1 object"));
    CHECK_THROWS_WITH(bakeMesh(mesh, {.settings = "strict = true"}), Contains("`strict` stops at a warning: renamed"));
}

TEST_CASE("a wrong mesh or request is refused, and the error says where") {
    const auto refuses = [](const std::string& cause, const auto& spoil, const BakeRequest& request = {}) {
        Mesh mesh = dividedHall();
        spoil(mesh);
        CHECK_THROWS_MATCHES(bakeMesh(mesh, request), Error,
                             Catch::Predicate<Error>(
                                 [&](const Error& error) {
                                     return Contains(cause).match(error.what()) &&
                                            error.kind() == Error::Kind::badInput;
                                 },
                                 cause));
    };
    refuses("has no triangles", [](Mesh& mesh) { mesh = {}; });
    refuses("has no objects", [](Mesh& mesh) { mesh.objects.clear(); });
    refuses("triangle 3 of the mesh uses vertex 32, but the mesh has 32",
            [](Mesh& mesh) { mesh.triangles[3].vertices[2] = 32; });
    refuses("triangle 4 of the mesh uses object 3", [](Mesh& mesh) { mesh.triangles[4].object = 3; });
    for (const double wrong :
         {std::numeric_limits<double>::quiet_NaN(), std::numeric_limits<double>::infinity(), -1e12})
        refuses("vertex 5 of the mesh is at", [&](Mesh& mesh) { mesh.vertices[5][1] = wrong; });
    refuses("object 3 of the mesh, 'lamp', has no triangle",
            [](Mesh& mesh) { mesh.objects.push_back({.name = "lamp"}); });
    for (const std::string& wrong : {std::string("T\xfcr"), std::string("a\0b", 3), std::string(5000, 'a')})
        refuses("the name of object 1", [&](Mesh& mesh) { mesh.objects[1].name = wrong; });

    const auto asItIs = [](Mesh&) {};
    refuses("`ignore` matches object 2", asItIs, {.settings = "ignore = 'cr*'"});
    refuses("objects = 'cluster'", asItIs, {.settings = "objects = 'cluster'"});
    refuses("settings:2: --cell-size takes a number", asItIs, {.settings = "up = 'y'\ncell-size = -1"});
    refuses("did you mean 'cell-size'", asItIs, {.settings = "cel-size = 1"});
    refuses("`shard`", asItIs, {.settings = "shard = '0/2'"});
    refuses("leave `scenes` and `output` empty", asItIs, {.output = "level.pvs"});
}

TEST_CASE("a bake of a mesh stops when its progress callback throws") {
    struct Cancelled {};
    const auto cancel = [](std::string_view, double share) {
        if (share > 0) throw Cancelled();
    };
    CHECK_THROWS_AS(bakeMesh(dividedHall(), {.progress = cancel}), Cancelled);
}

TEST_CASE("a bake on one thread leaves its host all of its own") {
    constexpr auto kAllowed = tbb::global_control::max_allowed_parallelism;
    const tbb::global_control ofHost(kAllowed, 4);
    std::set<std::size_t> allowed;
    std::set<std::thread::id> bakers;
    const auto watch = [&](std::string_view, double) {
        allowed.insert(tbb::global_control::active_value(kAllowed));
        bakers.insert(std::this_thread::get_id());
    };
    CHECK(!bakeMesh(dividedHall(), {.settings = "threads = 1", .progress = watch}).empty());
    CHECK(allowed == std::set<std::size_t>{4});
    CHECK(bakers == std::set{std::this_thread::get_id()});
}

}  // namespace
}  // namespace pvsbake
