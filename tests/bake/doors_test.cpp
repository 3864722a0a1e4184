// Doors: what must show and what must be culled, and seeded floor plans in random states against plain rays.

#include "scene/doors.hpp"

#include "analysis/verify/verify.hpp"
#include "base/random.hpp"
#include "runtime/contents.hpp"
#include "support/baking.hpp"
#include "support/plain_rays.hpp"

using namespace pvsbake;
using namespace pvsbake::test;

namespace {

std::uint32_t addLeaf(SceneBuilder& build, const std::string& door) {
    const std::uint32_t leaf = build.object(door);
    build.scene.objects[leaf].door = door;
    return leaf;
}

Scene settled(Scene scene) {
    settleDoors(scene);
    return scene;
}

/// Three rooms in a row along x, each 10 m long, with doorways in line at x = 10 and x = 20.
struct Enfilade : SceneBuilder {
    Enfilade() {
        addRoom(*this, {0, 0, 0}, {30, 3, 6});
        for (const double x : {10.0, 20.0}) {
            object("wall");
            addWallWithHole(*this, {x, 0, 0}, {x, 3, 6}, {x, 0, 2.5}, {x, 2.3, 3.5});
        }
        for (std::size_t i = 0; i < 3; ++i) cubes[i] = addCube(*this, {10.0 * static_cast<double>(i) + 5, 1, 3});
        underFloor = addCube(*this, {14, -1, 3});
    }

    std::uint32_t addDoor(double x, double half, double sill = 0) {
        const std::uint32_t leaf = addLeaf(*this, "door" + std::to_string(x));
        if (half == 0) sheet({x, sill, 2.5}, {x, 2.3, 3.5});
        if (half > 0) box({x - half, sill, 2.5}, {x + half, 2.3, 3.5});
        return leaf;
    }

    std::array<std::uint32_t, 3> cubes{};
    std::uint32_t underFloor = 0;
};

void setDoors(Baked& baked, std::initializer_list<bool> open) {
    std::uint32_t door = 0;
    for (const bool isOpen : open) baked.at(Vec3::Zero()).setDoorOpen(DoorId{door++}, isOpen);
}

/// Rooms of 5 m on a grid. Each wall has a doorway with some kind of door in it, and one door stands free.
struct FloorPlan : SceneBuilder {
    explicit FloorPlan(std::uint64_t seed) : random(seed) {
        addRoom(*this, {0, 0, 0}, {kSide, 3, kSide});
        for (int line = 1; line < kRooms; ++line) {
            for (int room = 0; room < kRooms; ++room) {
                for (const bool turned : {false, true}) addWall(5.0 * line, 5.0 * room, turned);
            }
        }
        addLeaf(*this, "screen");
        quad({1, 0, 1}, {3.5, 0, 3}, {3.5, 2.5, 3}, {1, 2.5, 1});
        for (int i = 0; i < 60; ++i)
            addCube(*this, {random.uniform(0, kSide), random.uniform(-0.3, 2.8), random.uniform(0, kSide)}, 0.2);
        for (Triangle& triangle : scene.triangles) triangle.oneSided = seed % 4 == 3 && triangle.object % 5 != 4;
        settleDoors(scene);
    }

    void addWall(double x, double from, bool turned) {
        const std::size_t first = scene.vertices.size();
        const double left = from + (random.below(2) == 0 ? 2 : random.uniform(0.1, 3.7)), right = left + 1.2;
        const double half = random.below(2) == 0 ? 0 : 0.1;
        object("wall");
        if (half == 0) {
            addWallWithHole(*this, {x, 0, from}, {x, 3, from + 5}, {x, 0, left}, {x, 2.3, right});
        } else {
            box({x - half, 0, from}, {x + half, 3, left});
            box({x - half, 0, right}, {x + half, 3, from + 5});
            box({x - half, 2.3, left}, {x + half, 3, right});
        }
        const std::string name = "door" + std::to_string(scene.objects.size());
        const std::size_t kind = random.below(8);
        if (kind < 7) addLeaf(*this, name);
        if (kind == 0) sheet({x, 0, left}, {x, 2.3, right});
        if (kind == 1) box({x - 0.03, 0, left}, {x + 0.03, 2.3, right});
        if (kind == 2) box({x - 0.03, 0.08, left}, {x + 0.03, 2.3, right});
        if (kind == 3)
            addWallWithHole(*this, {x, 0, left}, {x, 2.3, right}, {x, 1.4, left + 0.4}, {x, 1.7, left + 0.7});
        if (kind == 4) box({x - 0.25, -0.05, left - 0.05}, {x + 0.25, 2.35, right + 0.05});
        if (kind == 5 || kind == 6) {
            box({x - 0.03, 0, left}, {x + 0.03, 2.3, left + 0.6});
            addLeaf(*this, kind == 5 ? name : name + "b");
            box({x - 0.03, 0, left + 0.6}, {x + 0.03, 2.3, right});
        }
        for (Vec3& vertex : std::span(scene.vertices).subspan(first)) {
            if (turned) vertex = {kSide - vertex.z(), vertex.y(), vertex.x()};
        }
    }

    static constexpr int kRooms = 3;
    static constexpr double kSide = 5 * kRooms;
    Random random;
};

}  // namespace

TEST_CASE("the PVS, the map, cull and the visible cells follow two doors in line") {
    const Placement placement = anyPlacement();
    const double half = GENERATE(0.0, 0.03);
    CAPTURE(placement.name, half);
    Enfilade rooms;
    const std::uint32_t near = rooms.addDoor(10, half), far = rooms.addDoor(20, half);
    BakeSettings settings;
    settings.cellToCell = true;
    Baked baked(settled(rooms.scene), placement, settings);
    REQUIRE(baked.level.doorCount() == 2);
    const Vec3 eye(3, 1.2, 3);
    const auto reaches = [&](std::size_t room) {
        const std::uint32_t cube = rooms.cubes.at(room);
        const Vec3 middle(10.0 * static_cast<double>(room) + 6, 1.2, 3);
        const bool shown = baked.shows(eye, cube);
        CHECK(baked.culls(eye, cube) == !shown);
        CHECK(baked.mapHides(eye, middle) == !shown);
        CHECK(std::ranges::binary_search(baked.at(eye).cull({}).objects, ObjectId{cube}) == shown);
        CHECK(std::ranges::binary_search(baked.at(eye).prefetch(baked.cellAt(eye).value()), ObjectId{cube}) == shown);
        CHECK(std::ranges::binary_search(baked.at(eye).visibleCells(), baked.cellAt(middle).value()) == shown);
        return shown;
    };
    CHECK((reaches(1) && reaches(2) && baked.culls(eye, rooms.underFloor)));
    setDoors(baked, {true, false});
    CHECK((reaches(1) && !reaches(2) && baked.shows(eye, far)));
    CHECK((baked.shows({26, 1.2, 3}, far) && baked.culls({26, 1.2, 3}, rooms.cubes[1])));
    setDoors(baked, {false, true});
    CHECK((reaches(0) && !reaches(1) && !reaches(2) && baked.shows(eye, near) && baked.culls(eye, far)));

    // In the doorway itself.
    setDoors(baked, {true, true});
    for (const double x : {9.98, 10.0, 10.01, 10.04}) {
        CHECK(baked.fineCellAt({x, 1.6, 3}));
        CHECK((baked.shows({x, 1.6, 3}, rooms.cubes[0]) && baked.shows({x, 1.6, 3}, rooms.cubes[2])));
    }
}

TEST_CASE("a shut door hides only what its gap does not show") {
    Enfilade rooms;
    rooms.addDoor(10, 0.03, 0.1);
    const std::uint32_t mouse = addCube(rooms, {10.5, 0.02, 3}, 0.04), lamp = addCube(rooms, {15, 2.7, 3});
    Baked baked(settled(rooms.scene));
    CHECK(baked.shows({3, 1.2, 3}, lamp));
    setDoors(baked, {false});
    CHECK((baked.shows({3, 0.6, 3}, mouse) && baked.culls({3, 1.2, 3}, lamp)));
}

TEST_CASE("an open door is drawn wherever it may have swung to") {
    Enfilade rooms;
    const std::uint32_t leaf = rooms.addDoor(10, 0.03);
    rooms.object("partition");
    rooms.sheet({9.5, 0, 0}, {9.5, 3, 6});
    Baked baked(settled(rooms.scene));
    CHECK(baked.shows({3, 1.2, 3}, leaf));
    CHECK(toBox(baked.level.objectBounds(ObjectId{leaf})).contains(Box(Vec3(9, 0, 1.5), Vec3(11, 4.6, 4.5))));
    setDoors(baked, {false});
    CHECK(baked.culls({3, 1.2, 3}, leaf));
}

TEST_CASE("the option --start walks through doors") {
    Enfilade rooms;
    rooms.addDoor(10, 0.03);
    rooms.addDoor(20, 0);
    BakeSettings settings;
    settings.starts = {{3, 1, 3}};
    const Baked baked(settled(rooms.scene), {}, settings);
    CHECK((baked.fineCellAt({10, 1.6, 3}) && baked.fineCellAt({26, 1.6, 3})));
}

TEST_CASE("past the most doors that a cell can heed, the rest count as open") {
    constexpr int kHatches = 90;
    SceneBuilder build;
    addRoom(build, {0, 0, 0}, {8, 3, kHatches * 0.3});
    std::vector<std::uint32_t> cubes;
    for (int i = 0; i < kHatches; ++i) {
        addLeaf(build, "hatch" + std::to_string(i));
        build.sheet({7, 0, 0.3 * i}, {7, 3, 0.3 * (i + 1)});
        cubes.push_back(addCube(build, {7.1, 1, 0.3 * i + 0.15}, 0.05));
    }
    BakeSettings settings;
    settings.handMadeCells = {Box(Vec3(1, 1, 1), Vec3(2, 2, 2))};
    Baked baked(settled(build.scene), {}, settings);
    const Vec3 eye(1.5, 1.5, 1.5);
    for (std::uint32_t door = 0; door < kHatches; ++door) baked.at(eye).setDoorOpen(DoorId{door}, false);
    CHECK(baked.culls(eye, cubes[5]));
    for (std::size_t cube = 0; cube < cubes.size(); ++cube) {
        const double crossing = 1.5 + (0.3 * static_cast<double>(cube) + 0.15 - 1.5) * 5.5 / 5.6;
        const DoorId inTheWay{static_cast<std::uint32_t>(crossing / 0.3)};
        baked.at(eye).setDoorOpen(inTheWay, true);
        CHECK(baked.shows(eye, cubes[cube]));
        baked.at(eye).setDoorOpen(inTheWay, false);
    }
}

TEST_CASE("in random states of random doors nothing that a ray reaches is hidden, and shut doors cull") {
    const std::uint64_t seed = GENERATE(range(0, 12));
    CAPTURE(seed);
    FloorPlan plan(seed);
    const Eigen::AngleAxisd turn(seed % 3 == 1 ? 0.4 : 0, Vec3::UnitY());
    Scene& scene = plan.scene;
    for (Vec3& vertex : scene.vertices) vertex = turn * vertex;
    BakeSettings settings;
    settings.uniformCells = seed % 6 == 2;
    settings.cellToCell = seed % 5 == 0;
    // Small cells put the far doors in the coarse graphs.
    settings.quality = seed % 2 == 1 ? Quality::draft : Quality::normal;
    settings.cellSize = seed % 6 == 5 ? 0.3 : 2;
    if (seed % 6 == 5) settings.regions = {Box(Vec3(1, 0, 1), Vec3(4, 3, 4))};
    Baked baked(scene, {}, settings);
    const std::vector<Door> doors = doorsOf(scene);

    Random& random = plan.random;
    std::vector<std::uint64_t> drawn;
    for (const double shareShut : {0.0, 0.3, 0.6, 1.0}) {
        std::vector<std::uint8_t> shut(doors.size());
        for (std::uint32_t door = 0; door < doors.size(); ++door) {
            shut[door] = random.uniform() < shareShut ? 1 : 0;
            baked.at(Vec3::Zero()).setDoorOpen(DoorId{door}, shut[door] == 0);
        }
        setDoorsShut(scene, shut);
        drawn.push_back(0);
        Random places(seed);
        for (int i = 0; i < 60; ++i) {
            const Box box = toBox(baked.level.cellBounds(CellId(places.below(baked.level.cellCount()))));
            const Vec3 eye =
                box.min() + box.sizes().cwiseProduct(Vec3{places.uniform(), places.uniform(), places.uniform()});
            if (!baked.cellAt(eye)) continue;
            drawn.back() += baked.at(eye).visibleTriangles();
            for (int ray = 0; ray < 100; ++ray) {
                // Half are aimed through a door.
                const Box aim = ray % 2 == 0
                                    ? doors[random.below(doors.size())].shut
                                    : boundsOf(scene.corners(scene.triangles[random.below(scene.triangles.size())]));
                const Vec3 along =
                    (aim.min() + aim.sizes().cwiseProduct(Vec3{random.uniform(), random.uniform(), random.uniform()}) -
                     eye)
                        .normalized();
                const auto [length, object] = firstWall(scene, eye, along);
                const Vec3 end = eye + along * (length - 0.01);
                const std::optional<CellId> cell = baked.cellAt(end);
                const bool inPvs = object && baked.culls(eye, *object), inMap = baked.mapHides(eye, end),
                           inLinks = cell && !std::ranges::binary_search(baked.at(eye).visibleCells(), *cell);
                if ((inPvs || inMap || inLinks) && hasClearance(scene, eye, along, length)) {
                    CAPTURE(inPvs, inMap, inLinks);
                    FAIL("shut " << shareShut << ", eye " << eye.transpose() << ", end " << end.transpose());
                }
            }
        }
    }
    // One-sided walls and doors hide nothing from one side.
    CHECK(drawn.back() < (seed % 4 == 3 ? 0.95 : 0.8) * static_cast<double>(drawn.front()));
}

TEST_CASE("a door that travels far is drawn wherever it may be when open, even beyond the level") {
    Enfilade rooms;
    rooms.object("partition");
    rooms.sheet({3, 0, 0}, {3, 3, 6});
    const std::uint32_t leaf = rooms.addDoor(20, 0.05);
    const Vec3 eye(1, 1.5, 3);
    CHECK(Baked(settled(rooms.scene)).culls(eye, leaf));
    rooms.scene.objects[leaf].travel = GENERATE(18.5, 500);
    Baked baked(settled(rooms.scene), anyPlacement());
    CHECK(baked.shows(eye, leaf));
    setDoors(baked, {false});
    CHECK(baked.culls(eye, leaf));
}

TEST_CASE("the floors inside a wing that is one door get cells, from which it hides only while it is there") {
    SceneBuilder build;
    build.object("ground");
    build.box({-5, -1, -5}, {30, 0, 11});
    const std::uint32_t keep = addCube(build, {20, 5, 3});
    addLeaf(build, "wing");
    build.box({0, 4, 0}, {8, 4.2, 6});
    addLeaf(build, "wing");
    build.box({7.8, 0, -4}, {8, 12, 10});
    Baked baked(settled(build.scene), anyPlacement());
    const Vec3 upstairs(6, 5.7, 3);
    CHECK(baked.fineCellAt(upstairs));
    CHECK(baked.shows(upstairs, keep));
    setDoors(baked, {false});
    CHECK(baked.culls(upstairs, keep));
}

TEST_CASE("verify tries the doors in several states") {
    Enfilade rooms;
    const std::uint32_t leaf = rooms.addDoor(10, 0);
    const Scene scene = settled(rooms.scene);
    const Baked baked(scene);
    VerifySettings settings;
    settings.rays = 500;
    settings.gap = 0.001;
    CHECK(verify(scene, baked.level, settings).misses.empty());

    // The same file is wrong for a door that is half glass, but only while that is shut.
    Scene glazed = scene;
    std::ranges::find(glazed.triangles, leaf, &Triangle::object)->hidesWhenShut = false;
    const Verdict verdict = verify(glazed, baked.level, settings);
    REQUIRE_FALSE(verdict.misses.empty());
    for (const Miss& miss : verdict.misses) CHECK(miss.shutDoors == std::vector{DoorId{0}});
}
