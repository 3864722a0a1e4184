// Files baked by released versions. They are never regenerated: every later version must give these answers.

#include <catch2/catch.hpp>
#include <fstream>
#include <iterator>
#include <set>
#include <sstream>
#include <thread>

#include "pvsbake/runtime.hpp"
#include "sample_file.hpp"

using namespace pvsbake;

namespace {

std::string releasedFile(const std::string& name) {
    std::ifstream stream(PVSBAKE_SOURCE_DIR "/tests/runtime/released/" + name, std::ios::binary);
    REQUIRE(stream);
    return {std::istreambuf_iterator<char>(stream), {}};
}

template <class Ids>
std::string answerColumn(const Ids& ids) {
    std::string column = " |";
    for (const auto id : ids) column += ' ' + std::to_string(static_cast<std::uint32_t>(id));
    return column;
}

/// What follows the eye in a line of answers.
std::string answersFrom(const BakedLevel& level, Cursor& cursor, const Point& eye) {
    const std::optional<CellId> cell = cursor.moveTo(eye);
    std::vector<ObjectId> passing;
    for (std::uint32_t object = 0; object < level.objectCount(); ++object) {
        if (cursor.maySee(level.objectBounds(ObjectId{object}))) passing.push_back(ObjectId{object});
    }
    return (cell ? answerColumn(std::array{*cell}) : " | none") + answerColumn(cursor.visibleObjects()) +
           answerColumn(passing) + (level.hasCellToCell() ? answerColumn(cursor.visibleCells()) : "");
}

}  // namespace

// A 12 x 3 x 6 m hall, cut by a wall from (5, 0) to (7, 6) in x and z, with a triangle at each end.
TEST_CASE("a file of format 1 opens whole") {
    const std::string file = releasedFile("format1.pvs");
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

// Beside each file is what its own version answered, from an eye in every cell.
TEST_CASE("each kind of file of each format gives the answers that it gave when it was baked") {
    const std::string folder = GENERATE("rooms/", "format2/");
    const std::string name = GENERATE("default", "no-gom", "cell-to-cell", "shield", "updated");
    CAPTURE(folder, name);
    const std::string file = releasedFile(folder + name + ".pvs");
    CHECK(file[8] == (folder == "rooms/" ? 1 : 2));
    const BakedLevel level(sample::bytesOf(file));
    REQUIRE(level.objectCount() == 17);
    CHECK(level.objectName(ObjectId{7}) == "Schild \xc3\xa4");
    CHECK(level.objectTriangles(ObjectId{2}) == 8);
    CHECK(level.objectBounds(ObjectId{4}).low == Point{11, 0, 0});
    CHECK(level.hasOcclusionMaps() == (name != "no-gom" && name != "shield"));
    CHECK(level.hasCellToCell() == (name == "cell-to-cell" || name == "updated"));
    CHECK(level.doorCount() == (name == "updated" ? 1 : 0));
    CHECK(level.isConservative());

    Cursor cursor(level);
    std::set<CellId> visited;
    std::istringstream answers(releasedFile(folder + name + ".txt"));
    for (std::string line; std::getline(answers, line);) {
        if (line.starts_with('#')) continue;
        Point eye{};
        std::istringstream(line) >> eye[0] >> eye[1] >> eye[2];
        CAPTURE(eye);
        CHECK(answersFrom(level, cursor, eye) == line.substr(line.find(" |")));
        if (const std::optional<CellId> cell = level.findCell(eye)) visited.insert(*cell);
    }
    CHECK(visited.size() == level.cellCount());
}

TEST_CASE("a file of format 3 gives the pieces that it gave when it was baked") {
    const std::string file = releasedFile("format3/pieces.pvs");
    const BakedLevel level(sample::bytesOf(file));
    REQUIRE(level.pieceCount() == 20);
    CHECK(level.objectPieces(ObjectId{0}).size() == 19);
    CHECK(level.pieceTriangles(PieceId{19}) == 12);
    Cursor cursor(level), behindShutDoor(level);
    behindShutDoor.setDoorOpen(DoorId{0}, false);
    std::istringstream answers(releasedFile("format3/pieces.txt"));
    std::size_t eyes = 0;
    for (std::string line; std::getline(answers, line);) {
        if (line.starts_with('#')) continue;
        Point eye{};
        std::istringstream(line) >> eye[0] >> eye[1] >> eye[2];
        behindShutDoor.moveTo(eye);
        const std::string objects = answersFrom(level, cursor, eye);
        CHECK(objects + answerColumn(cursor.visiblePieces()) + answerColumn(behindShutDoor.visiblePieces()) ==
              line.substr(line.find(" |")));
        ++eyes;
    }
    CHECK(eyes == 12);
}

TEST_CASE("a released file that claims a newer format is refused as such, not as damaged") {
    std::string file = releasedFile("rooms/default.pvs");
    file.replace(8, 4, sample::u32(4));
    for (const std::string& newer : {file, sample::sealed(file.substr(0, file.size() - 8))}) {
        CHECK_THROWS_WITH(BakedLevel(sample::bytesOf(newer)),
                          Catch::Contains("format 4, newer than") && Catch::Contains("upgrade pvsbake"));
    }
}

TEST_CASE("threads that are the first to ask for a cell's shape all get the same one") {
    const std::string file = releasedFile("format2/default.pvs");
    const auto cellsFoundIn = [](const BakedLevel& level) {
        std::vector<std::optional<CellId>> cells;
        for (int x = 0; x < 80; ++x) {
            for (int z = 0; z < 12; ++z) cells.push_back(level.findCell({0.1 + 0.25 * x, 1.5, 0.5 + z}));
        }
        return cells;
    };
    const std::vector<std::optional<CellId>> expected = cellsFoundIn(BakedLevel(sample::bytesOf(file)));
    REQUIRE(std::set(expected.begin(), expected.end()).size() > 10);
    for (int round = 0; round < 20; ++round) {
        const BakedLevel level(sample::bytesOf(file));
        std::array<std::vector<std::optional<CellId>>, 4> results;
        std::vector<std::thread> threads;
        threads.reserve(results.size());
        for (auto& result : results) threads.emplace_back([&] { result = cellsFoundIn(level); });
        for (std::thread& thread : threads) thread.join();
        for (const auto& result : results) REQUIRE(result == expected);
    }
}
