// Sight starts on a camera's near plane.

#include <catch2/catch.hpp>
#include <set>

#include "pvsbake/runtime.h"
#include "random_level.hpp"
#include "runtime/cell_cover.hpp"

using namespace pvsbake;

namespace {

/// A camera that looks along +x through a square. Its clip-space z is `slope` times the way from the eye, plus
/// `offset`.
std::array<double, 16> matrixAlongX(const Point& eye, const Point& slope, double offset) {
    const double depthOfOrigin = offset - detail::dotProduct(slope, eye);
    return {0, 0, slope[0], 1, 0, 1, slope[1], 0, 1, 0, slope[2], 0, -eye[2], -eye[1], depthOfOrigin, -eye[0]};
}

/// The sample's two cells meet at x = 102. Only the second sees object 1. The objects end beyond both cells, and start
/// at x = 100 + `start`.
struct TwoCells {
    static std::string bytes(float start) {
        using sample::f32, sample::u32;
        sample::Sections sections = sample::sections();
        const std::string object = f32({start, 0, 0, 5, 2, 2}) + u32(1);
        sections["OBJS"] = sample::zstd(object + object + object);
        return sample::fileOf(sections);
    }

    std::vector<ObjectId> drawn(const Frustum& frustum) { return sample::copyOf(cursor.cull(frustum).objects); }

    std::string file = bytes(0);
    Cursor cursor{BakedLevel(sample::bytesOf(file))};
    const std::vector<ObjectId> ofFirst{ObjectId{0}, ObjectId{2}}, ofSecond{ObjectId{1}};
    const std::vector<ObjectId> ofBoth{ObjectId{0}, ObjectId{1}, ObjectId{2}};
};

}  // namespace

TEST_CASE_METHOD(TwoCells, "a frustum is culled from its near plane, under every convention of depth") {
    const auto [slope, offset, depth] = GENERATE(table<double, double, ClipDepth>(
        {{1, -0.2, ClipDepth::fromMinusOne}, {1, -0.1, ClipDepth::fromZero}, {0, 0.1, ClipDepth::fromZero}}));
    const auto from = [&, slope = slope, offset = offset](double x, ClipDepth said) {
        cursor.moveTo({x, 1, 1});
        const std::array<double, 16> matrix = matrixAlongX({x, 1, 1}, {slope, 0, 0}, offset);
        const pvsbake_frustum inC = pvsbake_frustum_from_matrix_depth(matrix.data(), static_cast<std::uint32_t>(said));
        CHECK(std::bit_cast<Frustum>(inC).planes == Frustum::fromMatrix(matrix, said).planes);
        return drawn(Frustum::fromMatrix(matrix, said));
    };
    CHECK(from(101.89, depth) == ofFirst);
    CHECK(from(101.91, depth) == ofSecond);
    CHECK(from(101.79, ClipDepth::unknown) == ofFirst);
    CHECK(std::ranges::count(from(101.89, ClipDepth::unknown), ObjectId{0}) == 1);
    CHECK(std::ranges::count(from(101.91, ClipDepth::unknown), ObjectId{1}) == 1);
}

TEST_CASE_METHOD(TwoCells, "planes may be in any order") {
    const Point eye{101.95, 1, 1};
    cursor.moveTo(eye);
    Frustum frustum = Frustum::perspective(eye, {1, 0.1, 0}, {0, 1, 0}, 1, 1.5, 90, 0.1);
    std::ranges::sort(frustum.planes);
    do {
        REQUIRE(drawn(frustum) == ofSecond);
    } while (std::next_permutation(frustum.planes.begin(), frustum.planes.end()));
}

TEST_CASE_METHOD(TwoCells, "a mirror's camera sees from the cells that its slanted plane crosses") {
    const auto mirror = [&](const Point& eye, double distance, double slant) {
        cursor.moveTo(eye);
        return drawn(Frustum::fromMatrix(matrixAlongX(eye, {1, 0, slant}, -distance), ClipDepth::fromZero));
    };
    CHECK(mirror({101.7, 1, 1}, 0.2, 0.2) == ofFirst);
    CHECK(mirror({101.8, 1, 1}, 0.2, 0.2) == ofBoth);
    CHECK(mirror({101.8, 1, 1}, 0.3, 0.2) == ofSecond);
    CHECK(mirror({99.8, 1, 1}, 0.3, 0.2) == ofFirst);  // Its eye is in no cell.
    CHECK(mirror({101, 1, 1}, 0.2, 1.5) == ofBoth);    // Its rectangle has no end.
}

TEST_CASE_METHOD(TwoCells, "a rectangle that leaves the cells sees everything, and so does an orthographic view") {
    const auto from = [&](const Point& eye) {
        cursor.moveTo(eye);
        return drawn(Frustum::perspective(eye, {1, 0, 0}, {0, 1, 0}, 2 * std::atan(1.0), 1, 90, 0.1));
    };
    CHECK(from({102.5, 1.39, 1.39}) == ofSecond);
    CHECK(from({102.5, 1.41, 1.41}) == ofBoth);  // One corner is carved away.
    CHECK_FALSE(cursor.maySee(ObjectId{0}));
    CHECK(cursor.maySee({500, 0, 0}, 1));
    CHECK(from({101, 1.90004, 1}) == ofFirst);  // Within the slack.
    CHECK(from({101, 1.901, 1}) == ofBoth);
    const std::array<double, 16> flat{0, 0, 0.1, 0, 0, 2, 0, 0, 2, 0, 0, 0, -2, -2, -11.1, 1};
    CHECK(drawn(Frustum::fromMatrix(flat)) == ofBoth);
}

TEST_CASE_METHOD(TwoCells, "a rectangle that leaves the cells sees what its eye does, if nothing is between them") {
    const std::string farOff = bytes(4.5);
    cursor = Cursor(BakedLevel(sample::bytesOf(farOff)));
    CHECK(drawn(Frustum::perspective({101, 1.99, 1}, {1, 0, 0}, {0, 1, 0}, 1, 1, 90, 0.1)) == ofFirst);
    CHECK(drawn(Frustum::perspective({101, 1.99, 1}, {1, 0, 0}, {0, 1, 0}, 1, 1, 90, 3.6)) == ofBoth);
}

TEST_CASE_METHOD(sample::OpenLevel, "a point passes if the map shows it from where its line leaves the near plane") {
    Cursor cursor(level);
    int onlyPastTheEye = 0, hidden = 0;
    for (int i = 0; i < 3000; ++i) {
        const Point eye = sample::pointIn({{-30, -0.1, -0.1}, {30, 0.1, 0.1}}, random);
        const Point way{1, random.uniform(-0.4, 0.4), random.uniform(-0.4, 0.4)};
        const auto at = [&](double far) { return Point{eye[0] + far, eye[1] + far * way[1], eye[2] + far * way[2]}; };
        const Point start = at(1.5), point = at(random.uniform(5, 90));
        const auto shows = [&](const Point& from) {
            return truth.mapShows(static_cast<std::size_t>(truth.cellAt(from).value()), from, point);
        };
        cursor.moveTo(eye);
        const std::span<const ObjectId> listed = cursor.visibleObjects(), ahead = cursor.prefetch(CellId{0});
        static_cast<void>(cursor.cull(Frustum::perspective(eye, {1, 0, 0}, {0, 1, 0}, 0.9, 1, 200, 1.5)));
        REQUIRE(cursor.maySee(Bounds{point, point}) == (shows(eye) || shows(start)));
        REQUIRE(sample::copyOf(listed) == truth.rowOf(truth.cellAt(eye).value()));
        REQUIRE(sample::copyOf(ahead) == truth.rowOf(CellId{0}));
        onlyPastTheEye += shows(start) && !shows(eye) ? 1 : 0;
        hidden += cursor.maySee(Bounds{point, point}) ? 0 : 1;
    }
    CHECK((onlyPastTheEye > 100 && hidden > 500));
}

TEST_CASE("a rectangle's cells are those of its points, in baked files") {
    const std::string name = GENERATE("rooms/default.pvs", "rooms/doors.pvs", "format2/default.pvs", "format1.pvs");
    const BakedLevel level = BakedLevel::open(PVSBAKE_SOURCE_DIR "/tests/runtime/released/" + name);
    detail::CellCover cover(detail::Contents::of(level));
    Random random(5);
    int seams = 0, lost = 0, needless = 0;
    for (int i = 0; i < 1500; ++i) {
        const Point eye =
            sample::pointIn(level.cellBounds(static_cast<CellId>(random.below(level.cellCount()))), random);
        const Point forward = sample::pointIn(sample::cubeAround({}, 1), random);
        const auto start = detail::sightStartOf(Frustum::perspective(eye, forward, {0, 1, 0}, 1.2, 1.7, 99, 0.25), eye);
        REQUIRE((start && start->count == 1));
        const detail::Quad& quad = start->rectangles[0];
        const Point across = detail::wayBetween(quad[0], quad[1]), along = detail::wayBetween(quad[0], quad[3]);
        std::set<std::optional<CellId>> met;
        for (int u = 0; u <= 20; ++u) {
            for (int v = 0; v <= 20; ++v) {
                Point point = quad[0];
                for (std::size_t axis = 0; axis < 3; ++axis) point[axis] += (u * across[axis] + v * along[axis]) / 20;
                met.insert(level.findCell(point));
            }
        }
        const std::span<const CellId> cells = cover.cellsOf(*start);
        CAPTURE(name, eye, forward);
        if (met.contains(std::nullopt)) {
            REQUIRE(cells.empty());
            ++lost;
            continue;
        }
        for (const std::optional<CellId>& cell : met) REQUIRE((cells.empty() || std::ranges::count(cells, cell) == 1));
        seams += cells.size() > 1 ? 1 : 0;
        needless += cells.size() == met.size() ? 0 : 1;  // The points may miss a thin wall, or a cell's corner.
    }
    CAPTURE(name, seams, lost, needless);
    CHECK((seams > 20 && lost > 5 && needless < 30));
}
