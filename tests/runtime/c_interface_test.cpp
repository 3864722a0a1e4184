#include <catch2/catch.hpp>

#include "pvsbake/runtime.h"
#include "random_level.hpp"

using namespace pvsbake;

namespace {

constexpr const char* kReleasedFile = PVSBAKE_SOURCE_DIR "/tests/runtime/released/format1.pvs";

template <class Id = ObjectId>
std::vector<Id> idsIn(const pvsbake_list& list) {
    std::vector<Id> ids;
    for (const std::uint32_t number : std::span(list.numbers, list.count)) ids.push_back(Id{number});
    return ids;
}

/// The level is closed at once, since a cursor does not need it.
std::shared_ptr<pvsbake_cursor> cursorIn(const std::string& file) {
    pvsbake_level* level = pvsbake_open_memory(file.data(), file.size(), nullptr);
    REQUIRE(level != nullptr);
    std::shared_ptr<pvsbake_cursor> cursor(pvsbake_cursor_create(level, 0, nullptr), pvsbake_cursor_destroy);
    pvsbake_close(level);
    return cursor;
}

}  // namespace

TEST_CASE("a mapped file lives as long as its last cursor, and one that cannot be opened is named") {
    Cursor cursor(BakedLevel::open(kReleasedFile));
    REQUIRE(cursor.moveTo({1, 1.6, 3}));
    CHECK(cursor.visibleObjects().size() == 3);
    CHECK_THROWS_WITH(BakedLevel::open("no such.pvs"), Catch::StartsWith("no such.pvs: cannot open it: "));
    CHECK_THROWS_WITH(BakedLevel::open(PVSBAKE_SOURCE_DIR), Catch::Contains("not a regular file"));
    CHECK_THROWS_WITH(BakedLevel::open(PVSBAKE_SOURCE_DIR "/LICENSE"), Catch::Contains("LICENSE: this is not a .pvs"));
}

TEST_CASE("a C order gives ranges for the last cull, and whole meshes for triangles that were not baked") {
    const std::shared_ptr<pvsbake_level> level(
        pvsbake_open_file(PVSBAKE_SOURCE_DIR "/tests/runtime/released/format3/pieces.pvs", nullptr), pvsbake_close);
    const std::shared_ptr<pvsbake_cursor> cursor(pvsbake_cursor_create(level.get(), 0, nullptr),
                                                 pvsbake_cursor_destroy);
    // The second mesh has a triangle at each end of the level.
    const std::array<double, 27> corners{1, 1,  1,   1, 1, 1,   1, 1, 1,   16, 2.5, 3,   16, 2.5,
                                         3, 16, 2.5, 3, 2, 2.5, 3, 2, 2.5, 3,  2,   2.5, 3};
    const std::array<std::size_t, 2> counts{1, 2};
    pvsbake_error error{};
    CHECK(pvsbake_order_create(level.get(), 2, corners.data(), counts.data(), 2, &error) == nullptr);
    CHECK(error.code == PVSBAKE_BAD_INPUT);
    const std::shared_ptr<pvsbake_order> order(
        pvsbake_order_create(level.get(), 0, corners.data(), counts.data(), 2, &error), pvsbake_order_destroy);
    REQUIRE(order != nullptr);
    CHECK(!pvsbake_order_fits(order.get()));
    CHECK(idsIn<std::uint32_t>(pvsbake_order_triangles(order.get(), 1)) == std::vector<std::uint32_t>{1, 0});
    const pvsbake_range* ranges = nullptr;
    REQUIRE(pvsbake_order_ranges(order.get(), cursor.get(), 1, &ranges) == 1);
    CHECK((ranges[0].first == 0 && ranges[0].count == 2));
    CHECK(pvsbake_order_ranges(order.get(), cursor.get(), 2, &ranges) == 0);

    const Point eye{-5, 1, 3}, away{-1, 0, 0}, up{0, 1, 0};
    const pvsbake_frustum view = pvsbake_frustum_perspective(eye.data(), away.data(), up.data(), 1, 2, 90);
    CHECK(pvsbake_cull(cursor.get(), &view, 0, nullptr).count == 0);
    CHECK(pvsbake_order_ranges(order.get(), cursor.get(), 1, &ranges) == 0);
}

TEST_CASE_METHOD(sample::OpenLevel, "a C cursor answers as a C++ one does") {
    const std::shared_ptr<pvsbake_cursor> held = cursorIn(file);
    pvsbake_cursor* const c = held.get();
    Cursor cursor(level);
    for (std::uint32_t i = 0; i < 200; ++i) {
        const Point eye = anyEye(), forward{1, 0.5, random.uniform(-2, 2)}, up{0, 1, 0};
        REQUIRE(CellId{pvsbake_move_to(c, eye.data())} == cursor.moveTo(eye).value_or(CellId{PVSBAKE_NO_CELL}));
        const pvsbake_frustum view = pvsbake_frustum_perspective(eye.data(), forward.data(), up.data(), 1, 2, 90);
        const Frustum frustum = Frustum::perspective(eye, forward, up, 1, 2, 90);
        const DrawList list = cursor.cull(frustum, {(i & PVSBAKE_SKIP_PVS) == 0, (i & PVSBAKE_SKIP_GOM) == 0});
        std::uint64_t triangles = 0;
        REQUIRE(idsIn(pvsbake_cull(c, &view, i % 4, &triangles)) == sample::copyOf(list.objects));
        REQUIRE(triangles == list.triangles);
        REQUIRE(idsIn(pvsbake_visible_objects(c)) == sample::copyOf(cursor.visibleObjects()));
        REQUIRE(idsIn<CellId>(pvsbake_visible_cells(c)) == sample::copyOf(cursor.visibleCells()));
        REQUIRE(idsIn(pvsbake_prefetch(c, i % 40)) == truth.rowOf(CellId{i % 40}));
        REQUIRE(pvsbake_visible_triangles(c) == cursor.visibleTriangles());
        REQUIRE(pvsbake_may_see_object(c, i) == cursor.maySee(ObjectId{i}));
        const auto box = std::bit_cast<pvsbake_bounds>(truth.objects[i]);
        REQUIRE(pvsbake_may_see_box(c, &box) == cursor.maySee(truth.objects[i]));
        REQUIRE(pvsbake_may_see_sphere(c, box.low, 2) == cursor.maySee(truth.objects[i].low, 2));
        REQUIRE(pvsbake_frustum_touches(&view, &box) == frustum.touches(truth.objects[i]));
    }
    CHECK(pvsbake_cursor_error(c) == nullptr);
}

TEST_CASE("C reads a level's tables") {
    pvsbake_error error{PVSBAKE_BAD_INPUT, "stale"};
    pvsbake_level* level = pvsbake_open_file(kReleasedFile, &error);
    REQUIRE((level != nullptr && error.code == PVSBAKE_OK && error.message[0] == '\0'));
    CHECK((pvsbake_is_conservative(level) && pvsbake_has_occlusion_maps(level) && pvsbake_has_cell_to_cell(level)));
    pvsbake_object object{};
    REQUIRE(pvsbake_get_object(level, 0, &object));
    CHECK((object.triangles == 12 && object.bounds.high[0] == 12));
    REQUIRE(pvsbake_get_object(level, 3, &object));
    CHECK(object.name == std::string("east"));
    CHECK_FALSE(pvsbake_get_object(level, pvsbake_object_count(level), &object));

    const Point eye{0.7, 1.6, 0.7};
    const std::uint32_t cell = pvsbake_find_cell(level, eye.data());
    pvsbake_bounds box{};
    REQUIRE(pvsbake_get_cell_bounds(level, cell, &box));
    CHECK(sample::holds(std::bit_cast<Bounds>(box), eye));
    CHECK_FALSE(pvsbake_get_cell_bounds(level, pvsbake_cell_count(level), &box));
    std::array<std::uint32_t, 2> near{};
    CHECK(pvsbake_cells_near(level, eye.data(), 99, near.data(), near.size()) == 2);
    CHECK((near[0] == cell && near[1] != cell));
    pvsbake_close(level);
}

TEST_CASE("C has the geometry that needs no level") {
    const pvsbake_bounds crate{{2, -1, -1}, {3, 1, 1}}, rat{{9, 0, 0}, {10, 1, 1}};
    const Point eye{};
    CHECK((pvsbake_hides(eye.data(), &crate, &rat) && !pvsbake_hides(eye.data(), &rat, &crate)));
    const std::array<double, 16> shrink{0.25, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    const pvsbake_frustum frustum = pvsbake_frustum_from_matrix(shrink.data());
    CHECK((pvsbake_frustum_touches(&frustum, &crate) && !pvsbake_frustum_touches(&frustum, &rat)));
}

TEST_CASE("no exception reaches C: opening reports it, and a query sees everything") {
    pvsbake_error error{};
    CHECK(pvsbake_open_memory("junk", 4, &error) == nullptr);
    CHECK(error.code == PVSBAKE_BAD_INPUT);
    CHECK_THAT(error.message, Catch::Contains("not a .pvs file"));
    CHECK(pvsbake_open_file(std::string(9000, 'x').c_str(), &error) == nullptr);
    CHECK_THAT(error.message, Catch::Contains("xxx: cannot open it"));
    CHECK(pvsbake_open_file("no such.pvs", nullptr) == nullptr);

    sample::Sections sections = sample::sections();
    sections["PVS "] = sample::u64(4) + "junk";
    sections["GOM "] = sections["GOM "].substr(0, 1020) + sample::u64(2) + sample::u64(4) + "junk";
    const std::string file = sample::fileOf(sections);
    const std::shared_ptr<pvsbake_cursor> held = cursorIn(file);
    pvsbake_cursor* const c = held.get();
    CHECK(pvsbake_may_see_object(c, 3));
    CHECK_THAT(pvsbake_cursor_error(c)->message, Catch::Equals("no such object"));
    REQUIRE(pvsbake_move_to(c, Point{101, 1, 1}.data()) == 0);
    const pvsbake_frustum everywhere{};
    const pvsbake_bounds hidden{{0, 0, 0}, {1, 1, 1}};
    CHECK(pvsbake_cull(c, &everywhere, 0, nullptr).count == 3);
    CHECK((pvsbake_visible_objects(c).count == 3 && pvsbake_prefetch(c, 1).count == 3));
    CHECK(pvsbake_visible_triangles(c) == 15);
    CHECK((pvsbake_may_see_box(c, &hidden) && pvsbake_may_see_sphere(c, hidden.low, 1)));
    CHECK_THAT(pvsbake_cursor_error(c)->message, Catch::Contains("damaged"));
}
