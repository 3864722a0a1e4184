#include <catch2/catch.hpp>
#include <limits>
#include <vector>

#include "pvsbake/runtime.hpp"
#include "runtime/piece_table.hpp"
#include "sample_file.hpp"

using namespace pvsbake;

namespace {

std::vector<int> numbersOf(const auto& ids) {
    std::vector<int> numbers;
    for (const auto id : ids) numbers.push_back(static_cast<int>(id));
    return numbers;
}

/// Opens `file` and asks everything of it.
void readWhole(const std::string& file) {
    const BakedLevel level(sample::bytesOf(file));
    Cursor cursor(level);
    for (std::uint32_t cell = 0; cell < level.cellCount(); ++cell) {
        cursor.moveTo(level.cellBounds(CellId{cell}).low);
        for (const ObjectId object : cursor.visibleObjects()) std::ignore = cursor.maySee(level.objectBounds(object));
    }
}

}  // namespace

TEST_CASE("a file written from the documented format is read") {
    const std::string file = sample::fileOf(sample::sections());
    const BakedLevel level(sample::bytesOf(file));
    CHECK(level.objectCount() == 3);
    CHECK(level.objectName(ObjectId{2}) == "wall");
    CHECK(level.objectBounds(ObjectId{1}).low == Point{95, 0, 0});
    CHECK(level.objectTriangles(ObjectId{0}) == 12);
    CHECK(level.cellBounds(CellId{1}).high == Point{104, 2, 2});
    CHECK_THROWS_AS(level.objectName(ObjectId{3}), std::out_of_range);

    Cursor cursor(level);
    CHECK(cursor.moveTo({101, 1, 1}) == CellId{0});
    CHECK(numbersOf(cursor.visibleObjects()) == std::vector{0, 2});
    CHECK((cursor.maySee(ObjectId{2}) && !cursor.maySee(ObjectId{1})));
    CHECK_THROWS_AS(cursor.maySee(ObjectId{3}), std::out_of_range);
    CHECK(cursor.moveTo({103, 1, 1}) == CellId{1});
    CHECK(numbersOf(cursor.visibleObjects()) == std::vector{1});
    CHECK(numbersOf(cursor.visibleCells()) == std::vector{0, 1});
}

TEST_CASE("a cell is its box with slack, less what is carved away, and the box itself comes first") {
    const std::string file = sample::fileOf(sample::sections());
    const BakedLevel level(sample::bytesOf(file));
    CHECK(level.findCell({102, 1, 1}) == CellId{0});
    CHECK(level.findCell({102.00001, 1, 1}) == CellId{1});
    CHECK(level.findCell({99.99996, 1, 1}) == CellId{0});
    CHECK_FALSE(level.findCell({99.9999, 1, 1}));
    CHECK(level.findCell({103, 1.4, 1.5}) == CellId{1});
    CHECK_FALSE(level.findCell({103, 1.6, 1.5}));
    CHECK_FALSE(level.findCell({std::numeric_limits<double>::quiet_NaN(), 1, 1}));
}

TEST_CASE("an eye in no cell sees everything") {
    const std::string file = sample::fileOf(sample::sections());
    Cursor cursor{BakedLevel(sample::bytesOf(file))};
    CHECK(numbersOf(cursor.visibleObjects()) == std::vector{0, 1, 2});
    cursor.moveTo({101, 1, 1});
    CHECK_FALSE(cursor.maySee(Bounds{{0, 0, 0}, {1, 1, 1}}));
    CHECK_FALSE(cursor.moveTo({0, 9, 0}));
    CHECK(numbersOf(cursor.visibleObjects()) == std::vector{0, 1, 2});
    CHECK(cursor.maySee(Bounds{{0, 0, 0}, {1, 1, 1}}));
}

TEST_CASE("a box is hidden only if it is behind the barrier in every direction") {
    const std::string file = sample::fileOf(sample::sections());
    Cursor cursor{BakedLevel(sample::bytesOf(file))};
    cursor.moveTo({100.5, 1, 1});
    const auto pointPasses = [&](const Point& point) { return cursor.maySee(Bounds{point, point}); };
    // Depth counts from the cell's centre, not from the eye.
    CHECK(pointPasses({91.1, 1, 1}));
    CHECK_FALSE(pointPasses({90.9, 1, 1}));
    CHECK(pointPasses({110.9, 0, 0}));
    CHECK_FALSE(pointPasses({111.1, 0, 0}));
    // The window is where y rises and z falls.
    CHECK(pointPasses({1e6, 9, -9}));
    CHECK_FALSE(pointPasses({1e6, -9, 9}));
    CHECK_FALSE(pointPasses({1e6, 9, 9}));
    CHECK(cursor.maySee(Bounds{{200, -50, 0}, {201, 2, 50}}));
    CHECK_FALSE(cursor.maySee(Bounds{{200, -50, 0}, {201, 0, 50}}));
    // Mostly in the +y face, but one corner is over the seam.
    CHECK(cursor.maySee(Bounds{{100, 100, -9}, {200.5, 300, -8}}));
    CHECK_FALSE(cursor.maySee(Bounds{{100, 100, -9}, {198.5, 300, -8}}));

    const double endless = std::numeric_limits<double>::infinity();
    CHECK(cursor.maySee(Bounds{{-endless, -endless, -endless}, {endless, endless, endless}}));
    CHECK_FALSE(cursor.maySee(Bounds{{-endless, -endless, -endless}, {0, endless, endless}}));
    CHECK(pointPasses({std::numeric_limits<double>::quiet_NaN(), 0, 0}));
}

TEST_CASE("a file cut short, lengthened or with any bit flipped is refused") {
    const std::string file = sample::fileOf(sample::sections());
    for (std::size_t size = 0; size < file.size(); ++size) REQUIRE_THROWS_AS(readWhole(file.substr(0, size)), Error);
    CHECK_THROWS_WITH(readWhole(file.substr(0, 200)), Catch::Contains("cut short"));
    CHECK_THROWS_WITH(readWhole(file + '\0'), Catch::Contains("longer"));
    for (std::size_t bit = 0; bit < 8 * file.size(); ++bit) {
        std::string flipped = file;
        flipped[bit / 8] = static_cast<char>(flipped[bit / 8] ^ 1 << (bit % 8));
        REQUIRE_THROWS_AS(readWhole(flipped), Error);
    }
}

TEST_CASE("a wrong file with a right checksum is refused or read, and never overruns") {
    const std::string file = sample::fileOf(sample::sections());
    int refused = 0;
    for (std::size_t bit = 0; bit < 8 * (file.size() - 8); ++bit) {
        std::string body = file.substr(0, file.size() - 8);
        body[bit / 8] = static_cast<char>(body[bit / 8] ^ 1 << (bit % 8));
        try {
            readWhole(sample::sealed(body));
        } catch (const Error&) {
            ++refused;
        }
    }
    CHECK(refused > 1000);

    sample::Sections looping = sample::sections();
    looping["CELL"] = sample::zstd(sample::f64({0, 0, 0, 1, 1, 1, 0, 0, 0, 1, 1, 1}) + sample::u32(0) + sample::u32(1) +
                                   sample::u8(0) + sample::f32({0}) + sample::u32(0) + sample::u32(0));
    CHECK_THROWS_WITH(readWhole(sample::fileOf(looping)), Catch::Contains("tree"));
}

TEST_CASE("in format 2 an eye in a damaged block of cells sees everything") {
    const auto fileWith = [](const std::string& trees) {
        const std::string boxes = sample::zstd(sample::f64({0, 0, 0, 1, 1, 1, 1, 0, 0, 2, 1, 1}));
        sample::Sections sections = sample::sections();
        sections.erase("GOM ");
        sections["CELL"] = sample::u64(boxes.size()) + boxes + sample::u64(trees.size()) + trees;
        return sample::fileOf(sections, 2);
    };
    const std::string plane = sample::u32(0) + sample::u32(1) + sample::u8(1) + sample::f32({0});
    const std::string sound = fileWith(sample::zstd(plane + sample::u32(0xFFFFFFFF) + sample::u32(0xFFFFFFFE)));
    const BakedLevel whole(sample::bytesOf(sound));
    CHECK(whole.findCell({0.5, 0.2, 0.5}) == CellId{0});
    CHECK(whole.findCell({1.5, 0.8, 0.5}) == CellId{1});
    CHECK(!whole.findCell({1.5, 0.2, 0.5}));

    for (const std::string& trees :
         {sample::zstd(plane + sample::u32(0) + sample::u32(0)), sample::zstd(plane), std::string("junk")}) {
        const std::string file = fileWith(trees);
        const BakedLevel level(sample::bytesOf(file));
        Cursor cursor(level);
        CHECK(!cursor.moveTo({0.5, 0.2, 0.5}));
        CHECK(!cursor.moveTo({1.5, 0.8, 0.5}));
        CHECK(cursor.visibleObjects().size() == level.objectCount());
    }
}

TEST_CASE("a table of pieces that is wrong is refused") {
    const auto cut = [](std::uint32_t behind) { return std::string(16, '\0') + sample::u32(behind); };
    const auto piece = [](std::uint32_t triangles) { return sample::u32(triangles) + std::string(36, '\0'); };
    const auto read = [](const std::string& rest) {
        const std::string section = sample::u32(1) + rest;
        detail::PieceTable table(detail::ByteReader(sample::bytesOf(section)), 1, {});
        table.fillIn(std::array{Bounds()}, std::array{5U});
        return table.size();
    };
    CHECK(read(sample::u32(2) + cut(1) + piece(2) + piece(3)) == 2);
    for (const std::string& wrong :
         {sample::u32(0), sample::u32(~0U), sample::u32(1U << 25U) + cut(1),
          sample::u32(2) + cut(0) + piece(2) + piece(3), sample::u32(2) + cut(2) + piece(2) + piece(3),
          sample::u32(2) + cut(1) + piece(2) + piece(2), sample::u32(2) + cut(1) + piece(5)})
        CHECK_THROWS_AS(read(wrong), Error);
}

TEST_CASE("a newer format is refused by name, and an unknown section is skipped") {
    sample::Sections sections = sample::sections();
    CHECK_THROWS_WITH(readWhole(sample::fileOf(sections, 4)),
                      Catch::Contains("format 4") && Catch::Contains("upgrade"));
    sections["NEW!"] = "anything";
    sections.erase("GOM ");
    const std::string file = sample::fileOf(sections);
    const BakedLevel level(sample::bytesOf(file));
    Cursor cursor(level);
    CHECK(cursor.moveTo({101, 1, 1}) == CellId{0});
    CHECK_FALSE(level.hasOcclusionMaps());
    CHECK(cursor.maySee(Bounds{{0, 0, 0}, {1, 1, 1}}));
}
