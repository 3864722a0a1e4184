// Rings, focused beams, coarse graphs and baffles, forced on at short range and judged by rays.

#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "cells/cell_shape.hpp"
#include "rays/ray_caster.hpp"
#include "support/scene_builder.hpp"
#include "visibility/sweep/sweep.hpp"

using namespace pvsbake;
using namespace pvsbake::test;

namespace {

constexpr double kGap = 0.001, kNever = 1e9;

RoomGraph graphOf(const Scene& scene, double leastTile) {
    const Box bounds = boundsOf(scene);
    return buildRoomGraph(scene, {&bounds, 1}, {.tolerance = {kGap}, .leastTile = leastTile});
}

struct Sight {
    Sight(const SweepMethod& method, const Box& cell, std::size_t objects) : seen(objects) {
        const std::vector<RoomId> rooms = roomsAround(*method.graphs()[0].graph, cell);
        visits = Sweeper(method).look({cell, rooms, seen, &depths});
    }

    static std::vector<RoomId> roomsAround(const RoomGraph& graph, const Box& cell) {
        std::vector<RoomId> rooms = roomsIn(graph, cell);
        std::erase_if(rooms, [&](RoomId room) { return graph[room].isSolid; });
        return rooms;
    }

    /// Whether the map lets a ray from `eye` go as far as `point`, as docs/format.md has it.
    [[nodiscard]] bool reaches(const Box& cell, const Vec3& eye, const Vec3& point) const {
        const Vec3 line = point - eye;
        int axis = 0;
        const double rise = line.cwiseAbs().maxCoeff(&axis);
        const auto texel = [&](int turn) {
            const double place = (line[(axis + turn) % 3] / rise + 1) * static_cast<double>(depths.width()) / 2;
            return std::min(static_cast<std::size_t>(place), depths.width() - 1);
        };
        const float depth = depths.face(2 * axis + (line[axis] > 0 ? 1 : 0))[texel(2) * depths.width() + texel(1)];
        return (line[axis] > 0 ? 1 : -1) * (point[axis] - cell.center()[axis]) <= depth + kGap;
    }

    [[nodiscard]] std::size_t count() const { return std::ranges::count(seen, 1); }

    std::vector<std::uint8_t> seen;
    BarrierDepths depths{SweepMethod::kMapLevel};
    std::size_t visits = 0;
};

/// Solid towers at every angle, slabs in the air and loose walls, among many specks that show where sight goes.
struct Town : SceneBuilder {
    explicit Town(std::uint64_t seed) : random(seed) {
        object("ground");
        sheet({-kHalf, 0, -kHalf}, {kHalf, 0, kHalf});
        for (int i = 0; i < 130; ++i) {
            object("tower");
            const std::size_t first = scene.vertices.size();
            const Vec3 half(random.uniform(3, 9), 0, random.uniform(3, 9));
            const double base = i % 8 == 7 ? random.uniform(2, 9) : -0.1, top = base + random.uniform(5, 24);
            if (i % 10 == 9) {
                sheet({0, 0, -half.z()}, {0, top, half.z()});
            } else {
                box(Vec3(0, base, 0) - half, Vec3(0, top, 0) + half);
            }
            const Eigen::Affine3d place =
                Eigen::Translation3d(spot(0)) * Eigen::AngleAxisd(i % 3 == 0 ? 0 : random.uniform(0, 7), Vec3::UnitY());
            for (Vec3& vertex : std::span(scene.vertices).subspan(first)) vertex = place * vertex;
        }
        for (int i = 0; i < 6000; ++i) {
            object("speck", false);
            const Vec3 at = specks.emplace_back(spot(i % 2 == 0 ? 3 : 25));
            triangle(at - Vec3(0.01, 0.01, 0), at + Vec3(0.01, 0, -0.01), at + Vec3(0, 0.01, 0.01));
        }
    }

    Vec3 spot(double highest) {
        return {random.uniform(-kHalf, kHalf), random.uniform(0, highest), random.uniform(-kHalf, kHalf)};
    }
    [[nodiscard]] std::uint32_t objectOf(std::size_t speck) const {
        return scene.objects.size() - specks.size() + speck;
    }

    static constexpr double kHalf = 120;
    Random random;
    std::vector<Vec3> specks;
};

}  // namespace

TEST_CASE("a sweep through coarse graphs hides nothing that a ray reaches, and culls nearly as much as a fine one") {
    const std::uint64_t seed = GENERATE(1, 2);
    Town town(seed);
    const RoomGraph graph = graphOf(town.scene, 6);
    const RayCaster walls(town.scene, true);
    const SweepMethod fine(graph, {.leastTile = kNever, .fineReach = kNever});
    const SweepMethod coarse(graph, {.leastTile = 3, .fineReach = 12}),
        coarsest(graph, {.leastTile = 1.1, .fineReach = 3});
    const SweepMethod focused(graph, {.leastTile = kNever, .fineReach = 2});
    REQUIRE(coarsest.graphs().size() == 3);

    std::size_t reached = 0, keptFine = 0, keptCoarse = 0, visitsFine = 0, visitsCoarse = 0;
    for (int i = 0; i < 40; ++i) {
        const Vec3 corner = town.spot(i % 4 == 0 ? 26 : 1) + Vec3(0, 0.1, 0);
        const Vec3 size =
            Vec3{town.random.uniform(), town.random.uniform(), town.random.uniform()} * (i % 3 == 0 ? 8 : 2);
        const Box cell = Box(corner, corner + size).intersection(graph.bounds);
        std::vector<RoomId> rooms = roomsIn(graph, cell);
        // An eye inside a tower would see what that room does, and towers that cross make many such rooms.
        if (cell.isEmpty() || rooms != Sight::roomsAround(graph, cell)) continue;
        std::vector<Sight> sights;
        for (const SweepMethod* method : {&fine, &coarse, &coarsest, &focused})
            sights.emplace_back(*method, cell, town.scene.objects.size());
        keptFine += sights[0].count();
        keptCoarse += sights[1].count();
        visitsFine += sights[0].visits;
        visitsCoarse += sights[1].visits;

        for (int at = 0; at < 8; ++at) {
            const Vec3 eye = cell.corner(static_cast<Box::CornerType>(at));
            for (std::size_t speck = 0; speck < town.specks.size(); ++speck) {
                const Vec3 line = town.specks[speck] - eye;
                const std::optional<RayCaster::Hit> hit = walls.cast(eye, line.normalized(), 0, line.norm() + 0.02);
                const Vec3 end =
                    hit ? eye + line.normalized() * std::max(hit->distance - 0.01, 1e-6) : town.specks[speck];
                reached += hit ? 0 : 1;
                for (const Sight& sight : sights) {
                    if ((hit || sight.seen[town.objectOf(speck)] != 0) && sight.reaches(cell, eye, end)) continue;
                    FAIL("seed " << seed << ", cell " << i << ", corner " << at << ", speck " << speck << ", method "
                                 << &sight - sights.data() << (hit ? ": the map is too near" : ": hidden"));
                }
            }
        }
    }
    CHECK(reached > 50'000);
    CHECK(keptFine < 40 * town.specks.size() / 3);
    CHECK(keptCoarse < 1.3 * keptFine);
    CHECK(visitsCoarse < 0.8 * visitsFine);
}

TEST_CASE("a tower hides what stands behind it in the same coarse tile") {
    int inOneTile = 0;
    for (int x = 60; x < 140; x += 7) {
        CAPTURE(x);
        const Vec3 foot(x, 0, 0);
        SceneBuilder build;
        build.object("ground");
        build.box({-10, -5, -55}, {150, 0, 105});
        build.object("tower");
        const std::size_t firstOfTower = build.scene.vertices.size();
        build.box(foot + Vec3(0, -0.1, -5), foot + Vec3(6, 12, 5));
        for (Vec3& vertex : std::span(build.scene.vertices).subspan(firstOfTower)) vertex.x() += 0.1 * vertex.z();
        const auto speck = [&](const Vec3& at) {
            const std::uint32_t object = build.object("speck", false);
            build.box(foot + at, foot + at + Vec3::Constant(0.2));
            return object;
        };
        const std::uint32_t behind = speck({8, 0.2, 0}), before = speck({-2, 1, 0}), beside = speck({8, 1, -7});
        const RoomGraph graph = graphOf(build.scene, 4);
        const SweepMethod method(graph, {.leastTile = 6, .fineReach = 10});

        const Box scenery(foot + Vec3(-2, 0.1, -7), foot + Vec3(9, 12, 5));
        inOneTile +=
            method.graphs()[1].graph->findTile(scenery, [&](const Tile& tile) { return tile.box.contains(scenery); });
        const Sight sight(method, {Vec3(0, 0.5, 0), Vec3(1, 2, 1)}, build.scene.objects.size());
        CHECK(sight.seen[behind] == 0);
        CHECK(sight.seen[before] == 1);
        CHECK(sight.seen[beside] == 1);
    }
    CHECK(inOneTile > 3);
}

TEST_CASE("a room that is sealed inside one coarse tile is swept to its end") {
    SceneBuilder build;
    build.object("ground");
    build.sheet({0, -1, 0}, {400, -1, 400});
    build.object("hall");
    build.box({2, 0, 2}, {40, 4, 6});
    for (int x = 8; x < 38; x += 4) {
        build.object("fin");
        build.sheet({static_cast<double>(x), 0, 2}, {static_cast<double>(x), 4, 3});
    }
    const std::uint32_t last = build.object("at the end", false);
    build.sheet({39, 1, 4}, {39, 2, 5});
    const RoomGraph graph = graphOf(build.scene, 2);
    const SweepMethod method(graph, {.leastTile = 20, .fineReach = 3});
    const Box cell(Vec3(3, 1, 4), Vec3(4, 2, 5));
    const std::vector<RoomId> rooms = roomsIn(graph, cell);
    std::vector<std::uint8_t> seen(build.scene.objects.size());
    Sweeper(method).look({cell, rooms, seen});
    CHECK(seen[last] == 1);
    CHECK(seen[0] == 0);
}

TEST_CASE("a sweep through coarse graphs is the same with every instruction set") {
    Town town(3);
    const RoomGraph graph = graphOf(town.scene, 6);
    const SweepMethod method(graph, {.leastTile = 3, .fineReach = 6, .visitsPerRing = 10});
    const Box cell(Vec3(0, 20, 0), Vec3(1, 21, 2));
    const Sight best(method, cell, town.scene.objects.size());
    CHECK(best.count() > 500);
    const std::vector<std::string> sets = instructionSets();
    for (const std::string& set : sets) {
        CAPTURE(set);
        useInstructionSet(set);
        const Sight sight(method, cell, town.scene.objects.size());
        CHECK(sight.seen == best.seen);
        CHECK(sight.visits == best.visits);
        for (std::size_t face = 0; face < 6; ++face)
            CHECK(std::ranges::equal(sight.depths.face(face), best.depths.face(face)));
    }
    useInstructionSet(sets[0]);
}
