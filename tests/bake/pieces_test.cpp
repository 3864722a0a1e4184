// A level that is one mesh is culled in pieces, and a renderer can find them in any order of its triangles.

#include "analysis/verify/verify.hpp"
#include "base/random.hpp"
#include "scene/doors.hpp"
#include "support/baking.hpp"
#include "support/plain_rays.hpp"

namespace pvsbake::test {
namespace {

constexpr ObjectId kLevel{0};
constexpr int kRooms = 6;

/// A row of rooms full of lamps, all one object. The doorways are at alternate ends of the walls.
SceneBuilder mergedRooms() {
    SceneBuilder build;
    addRoom(build, {0, 0, 0}, {6 * kRooms, 3, 8});
    Random random(5);
    for (int room = 0; room < kRooms; ++room) {
        const double x = 6 * room, z = room % 2;
        if (room > 0) build.box({x - 0.1, 0, z}, {x + 0.1, 3, z + 7});
        for (int lamp = 0; lamp < 30; ++lamp) {
            const Vec3 low(x + random.uniform(0.3, 5.5), 2.5, random.uniform(1.5, 6.3));
            build.box(low, low + Vec3::Constant(0.2));
        }
    }
    return build;
}

/// As an engine might import them: in another order, from other corners, and in single precision.
std::vector<TriangleCorners> imported(const Scene& scene) {
    std::vector<TriangleCorners> mesh;
    Random random(1);
    for (const Triangle& triangle : scene.triangles) {
        if (triangle.object != 0) continue;
        const Corners corners = scene.corners(triangle);
        const std::size_t first = random.below(3);
        TriangleCorners& copy = mesh.emplace_back();
        for (std::size_t i = 0; i < 3; ++i)
            copy.at(i) = toPoint(corners.at((first + i) % 3).cast<float>().cast<double>());
        std::swap(mesh.back(), mesh[random.below(mesh.size())]);
    }
    return mesh;
}

std::uint64_t trianglesIn(std::span<const MeshRange> ranges) {
    std::uint64_t sum = 0;
    for (const MeshRange& range : ranges) sum += range.count;
    return sum;
}

Frustum lookingEast(const Point& eye) { return Frustum::perspective(eye, {1, 0, 0}, {0, 1, 0}, 1.6, 1.5); }

TEST_CASE("a level that is one object keeps its number, and is culled in pieces however it is placed") {
    const Scene scene = mergedRooms().scene;
    Baked baked(scene, anyPlacement());
    REQUIRE(baked.level.objectCount() == 1);
    CHECK(baked.level.objectTriangles(kLevel) == scene.triangles.size());
    CHECK(baked.level.objectPieces(kLevel).size() == baked.level.pieceCount());
    CHECK(baked.level.pieceCount() >= kRooms);
    Cursor& cursor = baked.at({2, 1.6, 4});
    CHECK(cursor.visibleObjects().size() == 1);
    CHECK(cursor.visibleTriangles() == scene.triangles.size());
    std::uint64_t drawn = 0;
    for (const PieceId piece : cursor.visiblePieces()) drawn += baked.level.pieceTriangles(piece);
    CHECK(drawn >= 30 * 12);
    CHECK(drawn < scene.triangles.size() / 2);
    CHECK(baked.result.totals.meanCalls == Approx(1));
}

TEST_CASE("verify judges each piece") {
    Scene scene = mergedRooms().scene;
    const Baked baked(scene);
    const VerifySettings settings{.rays = 400, .onlyCell = {}, .gap = BakeSettings().gap};
    CHECK(verify(scene, baked.level, settings).misses.empty());
    // The one object is in every PVS, so only pieces can be missed.
    for (Triangle& triangle : std::span(scene.triangles).subspan(12)) triangle.opaque = false;
    const std::vector<Miss> misses = verify(scene, baked.level, settings).misses;
    CHECK(std::ranges::any_of(misses,
                              [](const Miss& miss) { return miss.test == Miss::Test::pvs && miss.object == kLevel; }));
}

TEST_CASE("a mesh's ranges hold every triangle that shows, and few others") {
    const Scene scene = mergedRooms().scene;
    Baked baked(scene);
    const std::vector<TriangleCorners> all = imported(scene);
    const std::array meshes{std::span(all).first(700), std::span(all).subspan(700)};
    MeshOrder sorted(baked.level, kLevel, meshes);
    REQUIRE(sorted.fits());
    CHECK_THROWS_AS(sorted.order(2), std::out_of_range);

    Random random(2);
    std::uint64_t drawn = 0, shown = 0;
    constexpr int kEyes = 24;
    for (int i = 0; i < kEyes; ++i) {
        const Vec3 eye(6 * (i % kRooms) + random.uniform(0.5, 5.5), 1.6, random.uniform(0.3, 7.7));
        const Frustum frustum = lookingEast(toPoint(eye));
        const DrawList list = baked.at(eye).cull(frustum);
        CHECK(trianglesIn(sorted.ranges(list, 0)) + trianglesIn(sorted.ranges(list, 1)) == list.pieceTriangles);
        drawn += list.pieceTriangles;
        for (std::size_t mesh = 0; mesh < meshes.size(); ++mesh) {
            std::vector<bool> isDrawn(meshes.at(mesh).size());
            std::optional<std::uint32_t> end;
            for (const auto& [first, count] : sorted.ranges(list, mesh)) {
                CHECK(std::exchange(end, first + count) < first);
                for (const std::uint32_t triangle : sorted.order(mesh).subspan(first, count)) isDrawn[triangle] = true;
            }
            for (std::size_t triangle = 0; triangle < isDrawn.size(); triangle += 3) {
                const auto& [a, b, c] = meshes.at(mesh)[triangle];
                const Vec3 middle = (Vec3(a.data()) + Vec3(b.data()) + Vec3(c.data())) / 3, way = middle - eye;
                if (!frustum.touches({toPoint(middle), toPoint(middle)}) ||
                    firstWall(scene, eye, way.normalized()).length < way.norm() - 1e-5)
                    continue;
                ++shown;
                if (!isDrawn[triangle]) FAIL("from " << eye.transpose() << ", the triangle at " << middle.transpose());
            }
        }
    }
    CHECK(shown > 10 * kEyes);
    CHECK(drawn < kEyes * scene.triangles.size() / 3);
}

TEST_CASE("a mesh that is not as baked is drawn whole") {
    const Scene scene = mergedRooms().scene;
    Baked baked(scene);
    std::vector<TriangleCorners> mesh = imported(scene);
    Cursor& cursor = baked.at({2, 1.6, 4});
    const Frustum frustum = lookingEast({2, 1.6, 4});
    bool fits = false;
    SECTION("it lacks a triangle") { mesh.pop_back(); }
    SECTION("a corner has moved") { mesh[9][0][1] -= 0.5; }
    SECTION("a corner is no number") { mesh[9][0][0] = std::nan(""); }
    SECTION("the game says that it has changed") { cursor.setObjectChanged(kLevel, fits = true); }
    MeshOrder sorted(baked.level, kLevel, mesh);
    CHECK(sorted.fits() == fits);
    const std::span<const MeshRange> ranges = sorted.ranges(cursor.cull(frustum));
    CHECK(ranges.size() == 1);
    CHECK(trianglesIn(ranges) == mesh.size());
    CHECK(sorted.ranges({}).empty());
}

TEST_CASE("a shut door culls the pieces behind it") {
    SceneBuilder build = mergedRooms();
    build.scene.objects[build.object("door")].door = "door";
    build.box({5.95, 0, 0}, {6.05, 3, 1});
    settleDoors(build.scene);
    Baked baked(build.scene);
    Cursor& cursor = baked.at({5, 1.6, 0.5});
    const std::uint64_t open = cursor.cull({}).pieceTriangles;
    cursor.setDoorOpen(DoorId{0}, false);
    CHECK(cursor.cull({}).pieceTriangles + 20 * 12 < open);
    CHECK(cursor.visibleObjects().size() == 2);
    CHECK(verify(build.scene, baked.level, {.rays = 200, .onlyCell = {}, .gap = BakeSettings().gap}).misses.empty());
}

TEST_CASE("what moves or is an instance stays whole") {
    Scene scene = mergedRooms().scene;
    SECTION("it moves") { scene.objects[0].reach = 0.1; }
    SECTION("it is an instance") { scene.objects[0].node = NodeMark{.id = {}, .staysWhole = true}; }
    CHECK(Baked(scene).level.pieceCount() == 1);
}

TEST_CASE("a mesh with bent faces is cut, and drawn whole if the engine took their other diagonals") {
    SceneBuilder build = mergedRooms();
    const std::size_t first = build.scene.triangles.size();
    const std::array<Vec3, 4> quad{{{1, 1, 1}, {1, 1.3, 2}, {2, 1, 2}, {2, 1.3, 1}}};
    build.quad(quad[0], quad[1], quad[2], quad[3]);
    for (const std::size_t i : {first, first + 1}) {
        build.scene.triangles[i].bent = i == first ? Bent::first : Bent::later;
        build.scene.triangles[i].opaque = false;
    }
    const Baked baked(build.scene);
    CHECK(baked.level.pieceCount() >= kRooms);
    CHECK(MeshOrder(baked.level, kLevel, imported(build.scene)).fits());
    build.scene.triangles.resize(first);
    build.quad(quad[1], quad[2], quad[3], quad[0]);
    CHECK(!MeshOrder(baked.level, kLevel, imported(build.scene)).fits());
}

TEST_CASE("a method that cuts nothing says so of a level that is one object") {
    BakeSettings settings;
    settings.method = Method::sample;
    settings.cellSize = 8;
    std::string warnings;
    const auto warn = [&](const std::string& text) { warnings += text; };
    CHECK(bake(mergedRooms().scene, settings, 0, {{}, {}, warn}).totals.pieces == 1);
    CHECK_THAT(warnings, Catch::Contains("--objects cluster"));
}

TEST_CASE("pieces do not depend on the threads") {
    const Scene scene = mergedRooms().scene;
    CHECK((bake(scene, {}, 1).file == bake(scene, {}, 4).file));
}

}  // namespace
}  // namespace pvsbake::test
