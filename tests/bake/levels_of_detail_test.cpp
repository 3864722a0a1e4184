// Whatever mixture of levels a game shows, nothing is hidden; and models with levels of detail still cull.

#include "analysis/verify/verify.hpp"
#include "base/random.hpp"
#include "scene/mesh_scene.hpp"
#include "support/baking.hpp"

namespace pvsbake::test {
namespace {

/// The scene as a reader would give it, so that its names count.
Scene readBack(const Scene& built, const LoadOptions& options = {}) {
    Mesh mesh;
    for (const Vec3& vertex : built.vertices) mesh.vertices.push_back(toPoint(vertex));
    for (const Triangle& triangle : built.triangles) mesh.triangles.push_back({triangle.vertices, triangle.object});
    for (const Object& object : built.objects) mesh.objects.push_back({object.name});
    return sceneOfMesh(mesh, options).scene;
}

std::uint32_t addBlock(SceneBuilder& build, const std::string& name, const Vec3& low, const Vec3& high,
                       bool hasUnderside = true) {
    const std::uint32_t object = build.object(name);
    build.box(low, high);
    std::erase_if(build.scene.triangles, [&](const Triangle& triangle) {
        return !hasUnderside && triangle.object == object && areaNormal(build.scene.corners(triangle)).y() < 0;
    });
    return object;
}

void addTerrace(SceneBuilder& build, double height = 0) {
    build.object("terrace");
    build.sheet({-2, height, -1}, {0, height, 1});
}

/// Staggered houses with a bin each. A house's fine model has ledges, and its two coarse ones are smaller and larger.
Scene streetOfHouses(bool hasLevels, bool hasUndersides) {
    SceneBuilder build;
    addBlock(build, "ground", {-4, -0.3, -4}, {76, 0, 64});
    Random random(3);
    for (int i = 0; i < 16; ++i) {
        const int column = i % 4, row = i / 4;
        const Vec3 low(16 * column + 8 * (row % 2) + random.uniform(0, 2), 0, 16 * row + random.uniform(0, 2));
        const Vec3 high = low + Vec3(random.uniform(10, 13), random.uniform(7, 12), random.uniform(10, 12));
        addBlock(build, hasLevels ? "house_LOD0" : "house", low, high, hasUndersides);
        build.box(low + Vec3(-0.2, 3, -0.2), Vec3(high.x() + 0.2, 3.3, high.z() + 0.2));
        if (hasLevels) {
            addBlock(build, "house_LOD1", low + Vec3(0.1, 0, 0.1), high - Vec3(0.1, 0, 0.1), hasUndersides);
            addBlock(build, "house_LOD2", low - Vec3(0.1, 0, 0.1), high + Vec3(0.1, -1, 0.1), hasUndersides);
        }
        addBlock(build, "bin", low + Vec3(4, 0, -1), low + Vec3(4.5, 1, -0.5));
    }
    return readBack(build.scene);
}

TEST_CASE("a coarse model inside its fine one is drawn with it, and both are culled together") {
    SceneBuilder build;
    addTerrace(build);
    const std::uint32_t fine = addBlock(build, "kiosk_LOD0", {20, 0, -2}, {23, 3, 1});
    const std::uint32_t coarse = addBlock(build, "kiosk_LOD1", {20.02, 0.02, -1.98}, {22.98, 2.98, 0.98});
    addBlock(build, "wall", {-8, -9, -20}, {-7, 20, 20});
    const std::uint32_t farFine = addBlock(build, "hut_LOD0", {-20, 0, -2}, {-17, 3, 1});
    const std::uint32_t farCoarse = addBlock(build, "hut_LOD1", {-20.5, 0, -2}, {-17, 3, 1});
    BakeSettings settings;
    settings.method = GENERATE(Method::sweep, Method::shield, Method::minmax);
    Baked baked(readBack(build.scene), {}, settings);
    const Vec3 eye(-1, 1.5, 0);
    CHECK((baked.shows(eye, fine) && baked.shows(eye, coarse)));
    CHECK((baked.culls(eye, farFine) && baked.culls(eye, farCoarse)));
}

TEST_CASE("a model hides only with what all its levels have") {
    SceneBuilder build;
    addTerrace(build);
    const bool isFineWider = GENERATE(true, false);
    addBlock(build, isFineWider ? "tower_LOD0" : "tower_LOD1", {20, -5, -12}, {30, 20, 12});
    addBlock(build, isFineWider ? "tower_LOD1" : "tower_LOD0", {20, -5, -12}, {30, 20, 7});
    const std::uint32_t past = addCube(build, {32, 1, 13}), behind = addCube(build, {32, 1, -2});
    Baked baked(readBack(build.scene), anyPlacement());
    CHECK(baked.shows({-1, 1.5, 0}, past));
    CHECK(baked.culls({-1, 1.5, 0}, behind));
}

TEST_CASE("a face that all levels have hides, however they cut it up, and a window in any level is open") {
    SceneBuilder build;
    addTerrace(build);
    build.object("front_LOD0");
    addWallWithHole(build, {-6, -9, -20}, {-6, 20, 20}, {-6, 1, 6}, {-6, 2, 7});
    build.object("front_LOD1");
    build.sheet({-6, -9, -20}, {-6, 20, 20});
    const std::uint32_t inWindow = addCube(build, {-7, 1.5, 7.8}), behind = addCube(build, {-9, 1.5, -6});
    Baked baked(readBack(build.scene), anyPlacement());
    CHECK(baked.shows({-1, 1.5, 0}, inWindow));
    CHECK(baked.culls({-1, 1.5, 0}, behind));
}

TEST_CASE("an eye inside a fine model, but outside its coarse one, sees out through it") {
    SceneBuilder build;
    addBlock(build, "ground", {-10, -1, -10}, {30, 0, 10});
    addBlock(build, "house_LOD0", {0, 0, -6}, {12, 8, 6});
    addBlock(build, "house_LOD1", {1, 0, -5}, {11, 8, 5});
    const std::uint32_t behind = addCube(build, {13, 1, 0});
    Baked baked(readBack(build.scene), anyPlacement());
    CHECK(baked.culls({-0.05, 1.5, 0}, behind));
    for (const double x : {0.05, 0.5, 0.95, 6.0}) CHECK_FALSE(baked.culls({x, 1.5, 0}, behind));
}

TEST_CASE("a model with no underside hides nothing from an eye below it") {
    const double height = GENERATE(0, -12);
    SceneBuilder build;
    addTerrace(build, height);
    addBlock(build, "house_LOD0", {6, 0, -20}, {20, 30, 20}, false);
    addBlock(build, "house_LOD1", {12, 0, -20}, {20, 30, 20}, false);
    // From below, a line comes up between the two fronts.
    const std::uint32_t behind = addCube(build, {22, 13, 0});
    Baked baked(readBack(build.scene), anyPlacement());
    CHECK((height < 0 ? baked.shows({-1, height + 1.5, 0}, behind) : baked.culls({-1, 1.5, 0}, behind)));
}

TEST_CASE("a street with levels of detail culls about as well as one without, in any mixture of levels") {
    const bool hasUndersides = GENERATE(true, false);
    const Placement turned{"turned", Eigen::Affine3d(Eigen::AngleAxisd(hasUndersides ? 0.4 : 0, Vec3::UnitY()))};
    BakeSettings settings;
    settings.cellSize = 4;
    Scene scene = streetOfHouses(true, hasUndersides);
    Baked plain(streetOfHouses(false, hasUndersides), turned, settings), withLevels(scene, turned, settings);
    double without = 0, with = 0;
    for (int i = 0; i < 60; ++i) {
        const int street = 1 + i % 3;
        const Vec3 eye(1.1 * i, 1.6, 16 * street - 1.5);
        without += static_cast<double>(plain.at(eye).visibleObjects().size());
        for (const ObjectId object : withLevels.at(eye).visibleObjects()) {
            const std::string_view name = withLevels.level.objectName(object);
            with += name.starts_with("house_LOD1") || name.starts_with("house_LOD2") ? 0 : 1;
        }
    }
    CHECK(without < 0.7 * 60 * 33);
    CHECK(with < 1.3 * without);

    // The judge knows nothing of what stood in for the models.
    for (Vec3& vertex : scene.vertices) vertex = turned.worldFromBuilt * vertex;
    Random random(7);
    // Its second look shows the last level of each model that is left, and the others stay at their finest.
    std::erase_if(scene.models, [&](const LodModel&) { return random.below(3) == 0; });
    for (LodModel& model : scene.models) model.levels.resize(2 + random.below(2));
    const Verdict verdict = verify(scene, withLevels.level, {.rays = 300, .onlyCell = {}, .gap = settings.gap});
    CHECK(verdict.checkedEnough());
    CHECK(verdict.misses.empty());
}

TEST_CASE("a bent face is drawn if it would show when cut the other way") {
    SceneBuilder build;
    addTerrace(build);
    // Cut as it is, the face is a valley under the slit. Cut the other way, it is a ridge across it.
    addBlock(build, "left", {2, -90, -400}, {2.2, 90, -0.2});
    addBlock(build, "right", {2, -90, 0.2}, {2.2, 90, 400});
    addBlock(build, "sill", {2, -90, -0.2}, {2.2, 2.3, 0.2});
    const std::uint32_t dune = build.object("dune", false);
    build.quad({2.5, -30, 0}, {3, 3, 300}, {3.5, -30, 0}, {3, 3, -300});
    const Vec3 eye(-1, 1.5, 0);
    CHECK(Baked(build.scene).culls(eye, dune));
    std::span(build.scene.triangles).last(2)[0].bent = Bent::first;
    build.scene.triangles.back().bent = Bent::later;
    CHECK(Baked(build.scene).shows(eye, dune));
}

TEST_CASE("something that moves within a distance hides nothing, and is culled only if all within reach is hidden") {
    SceneBuilder build;
    addTerrace(build);
    addBlock(build, "wall", {2, -9, -40}, {2.2, 30, 0});
    const std::uint32_t near = addBlock(build, "tree_near", {3, 0, -3.4}, {3.4, 5, -2.7});
    const std::uint32_t far = addBlock(build, "tree_far", {7, 0, -20}, {7.4, 5, -19});
    const std::uint32_t cart = addBlock(build, "cart", {8, 0, -20}, {9, 1, -19});
    addBlock(build, "terrain", {-12, -9, -20}, {-10, 6, 20});
    const std::uint32_t mill = addCube(build, {-20, 8, 0});
    BakeSettings settings;
    settings.airReach = GENERATE(0, 10);
    const Placement placement = anyPlacement();
    const Vec3 eye(-1, 1.5, 0);
    Baked still(readBack(build.scene), placement, settings);
    CHECK((still.culls(eye, far) && still.culls(eye, cart) && still.culls(eye, mill)));

    LoadOptions options;
    options.moving = {"tree_*=2.5", "terrain=1", "cart"};
    Baked moving(readBack(build.scene, options), placement, settings);
    CHECK((moving.shows(eye, near) && moving.shows(eye, mill) && !moving.culls(eye, cart)));
    CHECK(moving.culls(eye, far));
    // Its reach passes the edge of the level, and the top of the wall.
    options.moving = {"tree_far=300"};
    CHECK(Baked(readBack(build.scene, options), placement, settings).shows(eye, far));
}

}  // namespace
}  // namespace pvsbake::test
