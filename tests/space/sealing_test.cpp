// What is sealed stays sealed, and what --gap promises, on seeded random scenes.

#include <catch2/catch.hpp>
#include <map>
#include <numbers>

#include "base/random.hpp"
#include "cells/cell_shape.hpp"
#include "support/scene_builder.hpp"

using namespace pvsbake;

namespace {

double logUniform(Random& random, double low, double high) { return low * std::pow(high / low, random.uniform()); }

Vec3 randomOffset(Random& random, double most) {
    const double x = random.uniform(-most, most), y = random.uniform(-most, most);
    return {x, y, random.uniform(-most, most)};
}

Eigen::Affine3d randomTurn(Random& random) {
    const Vec3 axis = randomOffset(random, 1).normalized();
    return Eigen::Affine3d(Eigen::AngleAxisd(random.uniform(0, 3), axis));
}

/// Whether any portals lead from one point to the other. Only a crack that just fits may take a fallback.
bool leadsThrough(const Scene& scene, const Vec3& from, const Vec3& to, double gap, double leastTile,
                  bool mayJustFit = false) {
    const Box around = Box(from).extend(to);
    const RoomGraph graph = buildRoomGraph(scene, std::span(&around, 1), {{gap}, leastTile});
    CHECK((mayJustFit || graph.fallbacks.total() == 0));
    return std::ranges::binary_search(roomsConnectedWithin(graph, roomsIn(graph, Box(from)).at(0), graph.bounds),
                                      roomsIn(graph, Box(to)).at(0));
}

/// A closed mesh around the origin: a cube whose faces are grids, blown up toward a ball and then roughened.
Scene closedMesh(Random& random, int side, double roundness, double roughness) {
    std::map<std::array<int, 3>, Vec3> points;
    const auto pointAt = [&](int axis, int end, int u, int v) {
        std::array<int, 3> at{};
        at[axis] = end * side;
        at[(axis + 1) % 3] = u;
        at[(axis + 2) % 3] = v;
        const Vec3 onCube = 2 * Vec3(at[0], at[1], at[2]) / side - Vec3::Ones();
        const Vec3 smooth = onCube + roundness * (onCube.normalized() - onCube);
        return points.try_emplace(at, smooth * (1 + random.uniform(-roughness, roughness))).first->second;
    };
    test::SceneBuilder build;
    build.object("shell");
    for (int face = 0; face < 6; ++face) {
        for (int i = 0; i < side * side; ++i) {
            Corners before{pointAt(face / 2, face % 2, i / side, i % side),
                           pointAt(face / 2, face % 2, i / side + 1, i % side),
                           pointAt(face / 2, face % 2, i / side + 1, i % side + 1)};
            build.quad(before[0], before[1], before[2], pointAt(face / 2, face % 2, i / side, i % side + 1));
        }
    }
    return std::move(build.scene);
}

/// A closed box, 4 m wide, whose wall at x = 2 is two pieces with a crack of `width` between them.
Scene boxWithCrack(int kind, double width, double angle) {
    test::SceneBuilder build;
    build.object("box");
    build.sheet({-2, -2, -2}, {-2, 2, 2});
    for (const double side : {-2.0, 2.0}) {
        build.sheet({-2, side, -2}, {4, side, 2});
        build.sheet({-2, -2, side}, {4, 2, side});
    }
    // The second piece's edge is this way from the first's.
    const Vec3 edge(2 + width * std::sin(angle), 0, 0.3 + width * std::cos(angle));
    const Vec3 up(0, 2, 0);
    if (kind == 0) {
        build.box({2, -2, -2}, {2.2, 2, 0.3});
        build.box({2 + angle / 20, -2, 0.3 + width}, {2.2 + angle / 20, 2, 2});
        return std::move(build.scene);
    }
    build.sheet({2, -2, -2}, {2, 2, 0.3});
    const Vec3 end(edge.x() + (kind == 1 ? 0 : angle), 0, 2);
    build.quad(edge - up, edge + up, end + up, end - up);
    return std::move(build.scene);
}

}  // namespace

TEST_CASE("a closed mesh never leaks, at any density, roughness, angle, gap or distance from the origin") {
    const int seed = GENERATE(range(0, 60));
    Random random(seed);
    const int side = 1 + static_cast<int>(random.below(seed % 10 == 0 ? 20 : 8));
    const double roundness = seed % 3 == 0 ? 0 : random.uniform(), roughness = logUniform(random, 1e-9, 0.4);
    const double gap = logUniform(random, 1e-6, 0.1), size = logUniform(random, 1, 30);
    const double leastTile = size * logUniform(random, 0.4, 4), away = seed % 4 == 0 ? logUniform(random, 1, 1e5) : 0;
    Scene scene = closedMesh(random, side, roundness, roughness);
    const Eigen::Affine3d placed = Eigen::Translation3d(randomOffset(random, away)) *
                                   (seed % 5 == 0 ? Eigen::Affine3d::Identity() : randomTurn(random)) *
                                   Eigen::Scaling(size, size * logUniform(random, 0.3, 3), size);
    for (Vec3& vertex : scene.vertices) vertex = placed * vertex;
    CAPTURE(seed, side, roundness, roughness, gap, size, leastTile, away);
    const Vec3 inside = placed * Vec3::Zero(), outside = placed * Vec3(2, 2, 2);
    CHECK_FALSE(leadsThrough(scene, inside, outside, gap, leastTile));

    // With a triangle gone it is open, wherever a ball as wide as the gap fits the hole.
    const auto lost = scene.triangles.begin() + static_cast<std::ptrdiff_t>(random.below(scene.triangles.size()));
    const Corners hole = scene.corners(*lost);
    const double rim = (hole[0] - hole[1]).norm() + (hole[1] - hole[2]).norm() + (hole[2] - hole[0]).norm();
    scene.triangles.erase(lost);
    if (roughness < 0.01 && 2 * areaNormal(hole).norm() / rim > 1.1 * gap)
        CHECK(leadsThrough(scene, inside, outside, gap, leastTile));
}

TEST_CASE("a fan of thousands of needles is sealed") {
    constexpr int kNeedles = 1000;
    test::SceneBuilder build;
    build.object("two cones");
    const auto rim = [](int i) {
        const double angle = 2 * std::numbers::pi * (i % kNeedles) / kNeedles;
        return Vec3(std::cos(angle), 0, std::sin(angle));
    };
    for (int i = 0; i < kNeedles; ++i) {
        for (const double tip : {-1.0, 1.0}) build.triangle(rim(i), rim(i + 1), {0, tip, 0});
    }
    CHECK_FALSE(leadsThrough(build.scene, {0, 0, 0}, {2, 2, 2}, 0.001, 8));
}

TEST_CASE("the gap closes every crack up to three quarters of it, and none wider than itself") {
    const int seed = GENERATE(range(0, 90));
    Random random(seed);
    const double gap = logUniform(random, 1e-5, 0.1), leastTile = logUniform(random, 1.5, 10);
    const double angle = seed % 4 == 0 ? 0 : random.uniform(0, 1.5);
    const Eigen::Affine3d turn = seed % 2 == 0 ? Eigen::Affine3d::Identity() : randomTurn(random);
    for (const double share : {random.uniform(0, 0.75), 0.75, 1.001}) {
        Scene scene = boxWithCrack(seed % 3, share * gap, angle);
        for (Vec3& vertex : scene.vertices) vertex = turn * vertex;
        CAPTURE(seed, gap, leastTile, angle, share);
        CHECK(leadsThrough(scene, Vec3::Zero(), turn * Vec3(5, 0, 0), gap, leastTile) == (share > 1));
    }
}

TEST_CASE("a larger gap never opens a crack that a smaller one closed") {
    const int seed = GENERATE(range(0, 12));
    Random random(seed);
    const Eigen::Affine3d turn = seed % 2 == 0 ? Eigen::Affine3d::Identity() : randomTurn(random);
    Scene scene = boxWithCrack(seed % 3, logUniform(random, 0.001, 0.005), random.uniform(0, 1.5));
    for (Vec3& vertex : scene.vertices) vertex = turn * vertex;
    bool wasOpen = true;
    for (int step = 0; step < 30; ++step) {
        const double gap = 0.1 / std::pow(1.2, 29 - step);
        const bool isOpen = leadsThrough(scene, Vec3::Zero(), turn * Vec3(5, 0, 0), gap, 6, true);
        CAPTURE(seed, gap);
        CHECK((wasOpen || !isOpen));
        wasOpen = isOpen;
    }
    CHECK_FALSE(wasOpen);
}
