// Objects that a game has changed, and the sections that say how they may move.

#include <catch2/catch.hpp>
#include <set>

#include "pvsbake/runtime.h"
#include "random_level.hpp"

using namespace pvsbake;

namespace {

using Numbers = std::vector<std::uint32_t>;

Numbers numbersIn(std::span<const ObjectId> objects) {
    Numbers numbers;
    for (const ObjectId object : objects) numbers.push_back(static_cast<std::uint32_t>(object));
    return numbers;
}

/// The sample with `more` sections. Its first cell sees objects 0 and 2, and its second sees 1.
std::string sampleWith(sample::Sections more) {
    more.merge(sample::sections());
    return sample::fileOf(more);
}

/// What the two cells see once `object` has changed.
std::array<Numbers, 2> seenAfter(const std::string& file, std::uint32_t object) {
    Cursor cursor{BakedLevel(sample::bytesOf(file))};
    cursor.setObjectChanged(ObjectId{object}, true);
    std::array<Numbers, 2> seen;
    for (std::uint32_t cell = 0; cell < 2; ++cell) {
        cursor.moveTo({101.0 + 2 * cell, 1, 1});
        seen.at(cell) = numbersIn(cursor.visibleObjects());
        CHECK(numbersIn(cursor.cull({}, {.gom = false}).objects) == seen.at(cell));
    }
    return seen;
}

std::string moveEntry(std::uint32_t object, float distance) {
    return sample::u32(object) + sample::f32({distance, 0, 0, 0, 1, 1, 1});
}

}  // namespace

TEST_CASE_METHOD(sample::OpenLevel, "a changed object costs culling only in the cells that saw it, until it is back") {
    Cursor cursor(level), untouched(level);
    std::array<int, 2> cells{};
    for (std::uint32_t cell = 0; cell < level.cellCount(); ++cell) {
        const auto object = static_cast<ObjectId>(random.below(level.objectCount()));
        const Point eye = sample::pointIn(truth.cells[cell], random);
        cursor.moveTo(eye);
        untouched.moveTo(eye);
        std::set<ObjectId> expected{object};
        const bool wasSeen = cursor.maySee(object);
        for (std::uint32_t i = 0; i < level.objectCount(); ++i) {
            if (wasSeen || truth.sees[cell][i]) expected.insert(ObjectId{i});
        }
        ++cells.at(wasSeen ? 1 : 0);

        cursor.setObjectChanged(object, true);
        CHECK(cursor.isObjectChanged(object));
        CHECK(std::ranges::equal(cursor.visibleObjects(), expected));
        CHECK(std::ranges::equal(cursor.prefetch(CellId{cell}), expected));
        CHECK(cursor.visibleCells().size() == (wasSeen ? level.cellCount() : 1));
        CHECK(std::ranges::binary_search(cursor.cull(sample::randomFrustum(eye, random)).objects, object));
        for (const Bounds& box : truth.objects) REQUIRE(cursor.maySee(box) == (wasSeen || untouched.maySee(box)));

        cursor.setObjectChanged(object, false);
        CHECK(std::ranges::equal(cursor.cull({}).objects, untouched.cull({}).objects));
    }
    CHECK((cells[0] > 5 && cells[1] > 5));
    CHECK_THROWS_AS(cursor.setObjectChanged(ObjectId{level.objectCount()}, true), std::out_of_range);
}

TEST_CASE("what a change spoils follows what the object hid") {
    using sample::f32, sample::u32, sample::zstd;
    const Numbers all{0, 1, 2};
    CHECK(seenAfter(sampleWith({}), 0) == std::array{all, Numbers{0, 1}});

    const std::string clear = f32({1, 0, 0, 0, 0, 0}), opaque = f32({1, 1, 0, 0, 0, 0});
    CHECK(seenAfter(sampleWith({{"SURF", zstd(clear + opaque + opaque)}}), 0)[0] == Numbers{0, 2});
    CHECK(seenAfter(sampleWith({{"MOVE", zstd(moveEntry(0, -1))}}), 0)[0] == Numbers{0, 2});
    CHECK(seenAfter(sampleWith({{"MOVE", zstd(moveEntry(0, 1))}}), 0)[0] == all);
    CHECK(seenAfter(sampleWith({{"LODS", zstd(u32(2) + u32(0) + u32(0) + u32(2) + u32(1))}}), 0)[1] == all);

    // The second cell's lines may end on the back of object 0, which is near. Its map hides object 2.
    std::string meta = sample::sections()["META"];
    meta[8] = 1;
    CHECK(seenAfter(sampleWith({{"META", meta}}), 0)[1] == all);
    CHECK(seenAfter(sampleWith({{"META", meta}}), 2)[1] == Numbers{1, 2});
}

TEST_CASE("a shut door with a changed leaf counts as open, and spoils no cell") {
    const BakedLevel level = BakedLevel::open(PVSBAKE_SOURCE_DIR "/tests/runtime/released/rooms/doors.pvs");
    Cursor broken(level), open(level), shut(level);
    const ObjectId leaf = level.doorObjects(DoorId{0})[0];
    broken.setDoorOpen(DoorId{0}, false);
    shut.setDoorOpen(DoorId{0}, false);
    int differ = 0;
    Random random(3);
    for (std::uint32_t cell = 0; cell < level.cellCount(); ++cell) {
        const Point eye = sample::pointIn(level.cellBounds(CellId{cell}), random);
        for (Cursor* cursor : {&broken, &open, &shut}) cursor->moveTo(eye);
        std::set<ObjectId> expected(open.visibleObjects().begin(), open.visibleObjects().end());
        expected.insert(leaf);
        broken.setObjectChanged(leaf, true);
        CHECK(std::ranges::equal(broken.visibleObjects(), expected));
        broken.setObjectChanged(leaf, false);
        CHECK(std::ranges::equal(broken.visibleObjects(), shut.visibleObjects()));
        differ += shut.visibleObjects().size() < open.visibleObjects().size() ? 1 : 0;
    }
    CHECK(differ > 0);
    CHECK_FALSE(broken.isDoorOpen(DoorId{0}));
}

TEST_CASE("an object that may be anywhere passes every frustum") {
    const Frustum away = Frustum::perspective({0, 0, 0}, {-1, 0, 0}, {0, 1, 0}, 1, 1);
    const std::string file = sampleWith({{"MOVE", sample::zstd(moveEntry(0, 2) + moveEntry(2, -1))}});
    CHECK(numbersIn(Cursor(BakedLevel(sample::bytesOf(file))).cull(away).objects) == Numbers{2});
}

TEST_CASE("wrong lists of moving objects and levels of detail are refused") {
    using sample::u32;
    const auto [tag, bytes] = GENERATE(table<std::string, std::string>({
        {"MOVE", moveEntry(3, 1)},
        {"MOVE", moveEntry(1, 1) + moveEntry(1, 1)},
        {"MOVE", moveEntry(0, -2)},
        {"MOVE", moveEntry(0, NAN)},
        {"MOVE", moveEntry(0, 1).substr(1)},
        {"MOVE", u32(0) + sample::f32({1, 2, 0, 0, 1, 1, 1})},
        {"LODS", u32(0)},
        {"LODS", u32(1) + u32(3) + u32(0)},
        {"LODS", u32(2) + u32(1) + u32(0) + u32(1) + u32(1)},
        {"LODS", u32(0xFFFFFFFF) + u32(1) + u32(0)},
    }));
    const std::string file = sampleWith({{tag, sample::zstd(bytes)}});
    CHECK_THROWS_WITH(BakedLevel(sample::bytesOf(file)), Catch::Contains("damaged"));
}

TEST_CASE("C can say that an object has changed") {
    const std::string file = sampleWith({});
    pvsbake_level* level = pvsbake_open_memory(file.data(), file.size(), nullptr);
    pvsbake_cursor* cursor = pvsbake_cursor_create(level, 0, nullptr);
    pvsbake_move_to(cursor, Point{101, 1, 1}.data());
    for (const bool changed : {true, false}) {
        CHECK(pvsbake_set_object_changed(cursor, 0, changed));
        CHECK(pvsbake_is_object_changed(cursor, 0) == changed);
        CHECK(pvsbake_may_see_object(cursor, 1) == changed);
    }
    CHECK_FALSE(pvsbake_set_object_changed(cursor, 3, true));
    CHECK(pvsbake_cursor_error(cursor) != nullptr);
    pvsbake_cursor_destroy(cursor);
    pvsbake_close(level);
}
