// Files baked by released versions. They are never regenerated: every later version must give these answers.

#include <catch2/catch.hpp>
#include <fstream>
#include <iterator>

#include "pvsbake/runtime.hpp"
#include "sample_file.hpp"

using namespace pvsbake;

// A 12 x 3 x 6 m hall, cut by a wall from (5, 0) to (7, 6) in x and z, with a triangle at each end.
TEST_CASE("a file of format 1 opens whole") {
    std::ifstream stream(PVSBAKE_SOURCE_DIR "/tests/runtime/released/format1.pvs", std::ios::binary);
    const std::string file(std::istreambuf_iterator<char>(stream), {});
    const BakedLevel level(sample::bytesOf(file));
    REQUIRE(level.objectCount() == 4);
    CHECK(level.objectName(ObjectId{3}) == "east");
    CHECK(level.objectTriangles(ObjectId{0}) == 12);
    CHECK(level.objectBounds(ObjectId{0}).high == Point{12, 3, 6});

    Cursor cursor(level);
    for (int x = 0; x < 24; ++x) {
        for (int z = 0; z < 12; ++z) {
            const Point eye{0.3 + 0.5 * x, 1.6, 0.25 + 0.5 * z};
            const bool west = eye[0] < 5 + eye[2] / 3;
            const ObjectId own{west ? 2U : 3U}, other{west ? 3U : 2U};
            const std::optional<CellId> cell = cursor.moveTo(eye);
            REQUIRE(cell);
            REQUIRE(std::ranges::equal(cursor.visibleObjects(), std::array{ObjectId{0}, ObjectId{1}, own}));
            REQUIRE((cursor.maySee(level.objectBounds(own)) && !cursor.maySee(level.objectBounds(other))));
            REQUIRE(std::ranges::binary_search(cursor.visibleCells(), *cell));
            REQUIRE(cursor.visibleCells().size() < level.cellCount());
        }
    }
}
