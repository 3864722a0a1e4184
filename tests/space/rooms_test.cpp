#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "cells/cell_shape.hpp"
#include "space/tile_contents.hpp"
#include "support/scene_builder.hpp"

using namespace pvsbake;

namespace {

constexpr Tolerance kMillimetre{0.001};

Obstacles obstaclesOf(const Scene& scene) {
    std::vector<std::uint32_t> all(scene.triangles.size());
    std::iota(all.begin(), all.end(), 0U);
    return {scene, all, kMillimetre};
}

/// The rooms of the unit cube, given these opaque triangles.
TileAir airAmong(const Scene& scene) { return findAir(Box(Vec3::Zero(), Vec3::Ones()), obstaclesOf(scene), 0.05); }

/// Those that meet through a leak count as one.
std::size_t bodiesAmong(const Scene& scene) {
    const TileAir air = airAmong(scene);
    return air.bsp.roomCount - (air.closedRoom ? 1 : 0) - (air.leaks.empty() ? 0 : 1);
}

bool connected(const Scene& scene, const Vec3& a, const Vec3& b, double leastTile) {
    const Box around = Box(a).extend(b);
    const RoomGraph graph = buildRoomGraph(scene, std::span(&around, 1), {kMillimetre, leastTile});
    const RoomId from = roomsIn(graph, Box(a)).at(0), to = roomsIn(graph, Box(b)).at(0);
    return std::ranges::binary_search(roomsConnectedWithin(graph, from, graph.bounds), to);
}

}  // namespace

TEST_CASE("no cover reaches half the gap from its triangle, even past a needle's tip") {
    test::SceneBuilder build;
    build.object("needle");
    build.triangle({0, 0, 0}, {10, 0, 0}, {10, 0.01, 0});
    const Obstacles obstacles = obstaclesOf(build.scene);
    const Reach reach = GENERATE(kMillimetre.inTiles(), kMillimetre.betweenTiles());
    const auto isOpenAt = [&](const Vec3& point) {
        const Polygon speck{point, point + Vec3(1e-6, 0, 0), point + Vec3(0, 1e-6, 0)};
        return !obstacles.openParts(speck, Vec3::UnitZ(), reach, Shaping::flatCovers).empty();
    };
    CHECK_FALSE(isOpenAt({5, -0.0002, 0.0002}));
    CHECK_FALSE(isOpenAt({-0.0002, 0, 0}));
    CHECK(isOpenAt({-0.0005, 0, 0}));
    CHECK(isOpenAt({5, -0.0005, 0}));
    CHECK(isOpenAt({5, 0.001, 0.0005}));
    CHECK_FALSE(Cover::of({Vec3(0, 0, 0), Vec3(1, 1, 1), Vec3(2, 2, 2)}));
}

TEST_CASE("a crack is closed, and a slit wider than the gap is open") {
    const auto [width, rooms] = GENERATE(std::pair(0.0, 2U), std::pair(0.00075, 2U), std::pair(0.00101, 1U));
    test::SceneBuilder build;
    build.object("wall");
    build.sheet({0.5, -1, -1}, {0.5, 2, 0.3});
    build.sheet({0.5, -1, 0.3 + width}, {0.5, 2, 2});
    CHECK(bodiesAmong(build.scene) == rooms);
}

TEST_CASE("a small step between two sheets at a slight angle is closed") {
    test::SceneBuilder build;
    build.object("wall");
    build.sheet({0.5, -1, -1}, {0.5, 2, 0.5});
    build.quad({0.50003, -1, 0.5}, {0.50003, 2, 0.5}, {0.503, 2, 2}, {0.503, -1, 2});
    CHECK(bodiesAmong(build.scene) == 2);
}

TEST_CASE("an opening stays open when other planes slice it finer than the gap") {
    test::SceneBuilder build;
    build.object("box with a 1 cm slit");
    for (const int side : {0, 1}) {
        build.sheet({-1, 3.0 * side - 1, -1}, {1, 3.0 * side - 1, 2});
        build.sheet({-1, -1, 3.0 * side - 1}, {1, 2, 3.0 * side - 1});
        build.sheet({1, -1, side == 0 ? -1 : 0.51}, {1, 2, side == 0 ? 0.5 : 2});
    }
    build.sheet({-1, -1, -1}, {-1, 2, 2});
    build.object("fins under the slit, larger than the wall, 0.3 mm apart");
    for (int i = -2; i < 36; ++i) build.sheet({-9, -9, 0.5 + 0.0003 * i}, {9, -2, 0.5 + 0.0003 * i});
    CHECK(connected(build.scene, {0, 0, 0}, {3, 0, 0}, GENERATE(100.0, 1.0)));
}

TEST_CASE("a closed mesh is sealed at any angle and tile size, and leaks when a face is missing") {
    Random random(3);
    for (int i = 0; i < 20; ++i) {
        test::SceneBuilder build;
        build.object("box");
        build.box({-1, -2, -3}, {1, 2, 3});
        const Eigen::AngleAxisd turn(random.uniform(0, 3), Vec3(random.uniform(), random.uniform(), 1).normalized());
        // Each corner is rounded on its own, as when faces share no vertices.
        for (Vec3& vertex : build.scene.vertices) vertex = turn * vertex + Vec3::Constant(random.uniform(-2e-5, 2e-5));
        const double leastTile = random.uniform(0.3, 8);
        CAPTURE(i, leastTile);
        REQUIRE_FALSE(connected(build.scene, {0, 0, 0}, {9, 0, 0}, leastTile));
        build.scene.triangles.pop_back();
        REQUIRE(connected(build.scene, {0, 0, 0}, {9, 0, 0}, leastTile));
    }
}

TEST_CASE("a nearly flat mesh is sealed, even with rounded corners") {
    Random random(4);
    for (int i = 0; i < 200; ++i) {
        // Bumps from far below the tolerances to well above them, and corners that miss each other by up to 0.1 mm.
        const double bump = 1e-5 * std::pow(1000, random.uniform()), error = i % 2 == 0 ? 0 : 5e-5;
        constexpr int kSide = 9;
        std::array<std::array<double, kSide>, kSide> heights{};
        for (auto& row : heights) std::ranges::generate(row, [&] { return random.uniform(-bump, bump); });
        const auto corner = [&](int x, int z) {
            return Vec3(0.15 * x - 0.1, 0.4 + 0.02 * x + heights[x][z] + random.uniform(-error, error), 0.15 * z - 0.1);
        };
        test::SceneBuilder build;
        build.object("sheet");
        for (int x = 0; x + 1 < kSide; ++x) {
            for (int z = 0; z + 1 < kSide; ++z)
                build.quad(corner(x, z), corner(x, z + 1), corner(x + 1, z + 1), corner(x + 1, z));
        }
        const TileAir air = airAmong(build.scene);
        const TileBsp& bsp = air.bsp;
        std::vector<std::uint32_t> rooms;
        for (const Vec3& point : {Vec3(0.5, 0.1, 0.5), Vec3(0.5, 0.9, 0.5)}) {
            bsp.cutUp(bsp.root, {point, point, point}, 0,
                      [&](std::uint32_t room, const Polygon&) { rooms.push_back(room); });
        }
        CAPTURE(i, bump);
        CHECK(rooms[0] != rooms[1]);
        CHECK(air.leaks.empty());
    }
}

TEST_CASE("tiles stay large where no room wraps around a surface, and far from the eyes") {
    const auto tilesWithPillarAt = [](std::optional<double> x) {
        test::SceneBuilder build;
        build.object("slope");
        build.quad({-300, 0, -300}, {-300, 0, 300}, {300, 30, 300}, {300, 30, -300});
        if (x) build.quad({*x, 140, 0}, {*x + 20, 140, 20}, {*x + 20, 160, 20}, {*x, 160, 0});
        const Box eye(Vec3(0, 145, 0), Vec3(20, 155, 20));
        return buildRoomGraph(build.scene, std::span(&eye, 1), {kMillimetre, 1}).tiles.size();
    };
    const std::size_t bare = tilesWithPillarAt(std::nullopt);
    CHECK(bare < 2000);  // The least size would take 360,000.
    CHECK(tilesWithPillarAt(0) > tilesWithPillarAt(250) + 100);
}
