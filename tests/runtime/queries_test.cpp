#include <catch2/catch.hpp>
#include <thread>

#include "random_level.hpp"

using namespace pvsbake;
using sample::copyOf;
using sample::cubeAround;
using sample::OpenLevel;
using sample::pointIn;

TEST_CASE("the cell found is the one that the format names, however the boxes lie") {
    Random random(2);
    const std::string layout = GENERATE("scattered", "a knot in a vast plain", "piled up", "flat", "one point");
    std::vector<Bounds> cells(layout == "one point" ? 1 : 900);
    for (Bounds& box : cells) {
        if (layout == "scattered") box = sample::randomBox(30, 6, random);
        if (layout == "a knot in a vast plain") box = sample::randomBox(random.below(20) == 0 ? 1e5 : 9, 2, random);
        if (layout == "piled up") box = sample::randomBox(1, 30, random);
        if (layout == "flat") box = sample::randomBox(20, 3, random), box.low[1] = box.high[1] = 4;
    }
    const sample::RandomLevel truth(cells, 1, 0, random);
    const std::string file = sample::fileOf(truth.sections());
    const BakedLevel level(sample::bytesOf(file));
    int found = 0, lost = 0;
    for (int i = 0; i < 9000; ++i) {
        const Bounds& box = cells[random.below(cells.size())];
        const Point corner = random.below(2) == 0 ? box.low : box.high;
        const Point eye = pointIn(cubeAround(corner, std::array{0.0, 0.02, 1.0, 50.0}[i % 4]), random);
        CAPTURE(layout, eye);
        REQUIRE(level.findCell(eye) == truth.cellAt(eye));
        ++(level.findCell(eye) ? found : lost);
    }
    CHECK((found > 2000 && lost > 500));
    CHECK_FALSE(level.findCell({INFINITY, -INFINITY, NAN}));
}

TEST_CASE_METHOD(OpenLevel, "the cells near an eye come nearest first, and the farthest are left out") {
    const auto near = [&](const Point& eye, double radius, std::size_t room) {
        std::vector<CellId> cells(room);
        cells.resize(level.cellsNear(eye, radius, cells).size());
        return cells;
    };
    CHECK(near({0.25, 0, 0}, 3, 9) == std::vector{CellId{20}, CellId{21}, CellId{19}, CellId{22}});
    CHECK(near({0.25, 0, 0}, INFINITY, 3) == std::vector{CellId{20}, CellId{21}, CellId{19}});
    CHECK(near({0, 4, 5}, 5, 9) == std::vector{CellId{20}});
    CHECK(near({0, 4, 5}, 4.9, 9).empty());
    CHECK(near({0, 0, 0}, 5, 0).empty());
    CHECK(near({0, 0, 0}, -1, 9).empty());
    CHECK(near({NAN, 0, 0}, 5, 9).empty());
}

TEST_CASE_METHOD(OpenLevel, "a box or sphere passes if any of its points does, and a point only then") {
    Cursor cursor(level);
    int hiddenBoxes = 0, hiddenOnlyAsSpheres = 0;
    for (int i = 0; i < 20'000; ++i) {
        const std::size_t cell = random.below(truth.cells.size());
        const Point eye = pointIn(truth.cells[cell], random);
        cursor.moveTo(eye);
        Point centre = pointIn(cubeAround(eye, 120), random);
        CAPTURE(i, eye, centre);
        REQUIRE(cursor.maySee(Bounds{centre, centre}) == truth.mapShows(cell, eye, centre));
        // Half lie across a seam between faces.
        if (i % 2 == 0) centre[i % 3] = eye[i % 3] + centre[(i + 1) % 3] - eye[(i + 1) % 3];
        const double radius = std::exp(random.uniform(-2, 4));
        const Bounds box = cubeAround(centre, radius);
        const bool boxPasses = cursor.maySee(box), spherePasses = cursor.maySee(centre, radius);
        REQUIRE((boxPasses || !spherePasses));
        hiddenBoxes += boxPasses ? 0 : 1;
        hiddenOnlyAsSpheres += boxPasses && !spherePasses ? 1 : 0;
        for (int k = 0; k < 200 && !spherePasses; ++k) {
            Point point = pointIn(box, random);
            if (!boxPasses && truth.mapShows(cell, eye, point)) FAIL("a point of a hidden box shows");
            const double length = std::hypot(point[0] - centre[0], point[1] - centre[1], point[2] - centre[2]);
            for (int a = 0; a < 3; ++a) point[a] = centre[a] + (point[a] - centre[a]) * radius / length;
            if (truth.mapShows(cell, eye, point)) FAIL("a point of a hidden sphere shows");
        }
    }
    CHECK(hiddenBoxes > 5000);
    CHECK(hiddenOnlyAsSpheres > 20);
    CHECK(cursor.maySee({1e3, 1e3, 1e3}, INFINITY));
    CHECK(cursor.maySee({1e3, 1e3, 1e3}, -1));
    CHECK(cursor.maySee({NAN, 1e3, 1e3}, 1));
}

TEST_CASE_METHOD(OpenLevel, "culling a frame gives what the tests give one object at a time") {
    const CullTests tests{GENERATE(false, true), GENERATE(false, true)};
    Cursor cursor(level);
    std::size_t total = 0;
    for (int i = 0; i < 300; ++i) {
        const Point eye = anyEye();
        const std::optional<CellId> cell = cursor.moveTo(eye);
        const Frustum frustum = i % 10 == 0 ? Frustum{} : sample::randomFrustum(eye, random);
        std::vector<ObjectId> expected;
        std::uint64_t triangles = 0;
        for (std::uint32_t object = 0; object < truth.objects.size(); ++object) {
            if (tests.pvs && cell && !truth.sees[static_cast<std::size_t>(*cell)][object]) continue;
            if (tests.gom && !cursor.maySee(truth.objects[object])) continue;
            if (!frustum.touches(truth.objects[object])) continue;
            expected.push_back(ObjectId{object});
            triangles += object + 1;
        }
        const DrawList list = cursor.cull(frustum, tests);
        REQUIRE(copyOf(list.objects) == expected);
        REQUIRE(list.triangles == triangles);
        total += expected.size();
    }
    CHECK((total > 3000 && total < 300 * truth.objects.size() / 2));
}

TEST_CASE("no map culls an object that was marked always visible") {
    sample::Sections sections = sample::sections();
    const auto drawn = [&](const Frustum& frustum) {
        const std::string file = sample::fileOf(sections);
        Cursor cursor{BakedLevel(sample::bytesOf(file))};
        cursor.moveTo({101, 1.5, 0});
        return copyOf(cursor.cull(frustum).objects);
    };
    CHECK(drawn({}) == std::vector{ObjectId{0}});
    sections["KEEP"] = sample::u32(2);
    CHECK(drawn({}) == std::vector{ObjectId{0}, ObjectId{2}});
    CHECK(drawn(Frustum::perspective({101, 1.5, 0}, {-1, -1, 1}, {0, 1, 0}, 1, 1)) == std::vector{ObjectId{0}});
    sections["KEEP"] = sample::u32(3);
    CHECK_THROWS_WITH(drawn({}), Catch::Contains("does not exist"));
}

TEST_CASE_METHOD(OpenLevel, "a cache of any size gives the same answers, and prefetching disturbs none") {
    Cursor cursor(level, GENERATE(0U, 3U, ~0U));
    for (int i = 0; i < 400; ++i) {
        const CellId cell{static_cast<std::uint32_t>(random.below(i < 200 ? 5 : 40))};
        const Point eye = pointIn(level.cellBounds(cell), random), point = pointIn(cubeAround(eye, 60), random);
        REQUIRE(cursor.moveTo(eye) == cell);
        const std::span<const ObjectId> held = cursor.visibleObjects();
        std::ignore = cursor.maySee(Bounds{point, point});
        for (int k = 0; k < i % 5; ++k) {
            const CellId other{static_cast<std::uint32_t>(random.below(40))};
            REQUIRE(copyOf(cursor.prefetch(other)) == truth.rowOf(other));
        }
        REQUIRE(copyOf(held) == truth.rowOf(cell));
        REQUIRE(cursor.maySee(Bounds{point, point}) == truth.mapShows(static_cast<std::size_t>(cell), eye, point));
        REQUIRE(copyOf(cursor.visibleCells()) == std::vector{cell});
        std::uint64_t triangles = 0;
        for (const ObjectId object : held) triangles += level.objectTriangles(object);
        REQUIRE(cursor.visibleTriangles() == triangles);
    }
    cursor.moveTo({0, 99, 0});
    CHECK(cursor.visibleTriangles() == 701 * 702 / 2);
    CHECK_THROWS_AS(cursor.prefetch(CellId{40}), std::out_of_range);
}

TEST_CASE_METHOD(OpenLevel, "a cached cell is not read from the file again, until others have pushed it out") {
    Cursor cursor(level, 9);
    const auto rowAt = [&](double x) { return cursor.moveTo({x, 0, 0}), copyOf(cursor.visibleObjects()); };
    cursor.prefetch(CellId{0});
    rowAt(30);
    file[file.find(truth.sections()["PVS "]) + 16] = 0;  // Spoils the first block of rows.
    CHECK(rowAt(-40) == truth.rowOf(CellId{0}));
    for (const double x : {24, 26, 28, 30, 32, 34, 36, 38}) rowAt(x);
    for (const double x : {22, 24}) cursor.moveTo({x, 0, 0});
    CHECK_THROWS_AS(rowAt(-40), Error);
    CHECK(rowAt(30) == truth.rowOf(CellId{35}));
}

TEST_CASE_METHOD(OpenLevel, "threads that share a level get the answers that one thread does") {
    const auto walk = [&](std::vector<ObjectId>& drawn) {
        Random own(5);
        Cursor cursor(level);
        for (int i = 0; i < 500; ++i) {
            const Point eye = pointIn(truth.cells[own.below(40)], own);
            cursor.moveTo(eye);
            for (const ObjectId object : cursor.cull(sample::randomFrustum(eye, own)).objects) drawn.push_back(object);
        }
    };
    std::vector<std::vector<ObjectId>> results(8);
    std::vector<std::thread> threads;
    threads.reserve(results.size());
    for (std::vector<ObjectId>& result : results) threads.emplace_back(walk, std::ref(result));
    for (std::thread& thread : threads) thread.join();
    std::vector<ObjectId> alone;
    walk(alone);
    CHECK(alone.size() > 1000);
    CHECK(std::count(results.begin(), results.end(), alone) == 8);
}

TEST_CASE("a file says whether it is conservative") {
    const std::uint32_t flags = GENERATE(0, 1, 2, 4, 8);
    sample::Sections sections = sample::sections();
    sections["META"].replace(8, 4, sample::u32(flags));
    const std::string file = sample::fileOf(sections);
    CHECK(BakedLevel(sample::bytesOf(file)).isConservative() == (flags != 2 && flags != 4));
}
