// An update of a level that is one mesh goes by its pieces.

#include "analysis/verify/verify.hpp"
#include "updating.hpp"

namespace pvsbake::test {
namespace {

Scene asOneObject(const Pieces& parts) {
    Scene scene = joined(parts);
    scene.objects = {{.name = "level"}};
    for (Triangle& triangle : scene.triangles) triangle.object = 0;
    return scene;
}

TEST_CASE("an edit inside a merged level keeps the cells that saw none of its pieces, and leaves no miss") {
    Pieces parts = floorPlan(8, 6);
    const std::string before = bake(asOneObject(parts), {}).file;
    REQUIRE(levelOf(before).pieceCount() > 8);
    const auto isInnerWall = [](const Scene& part) {
        return part.objects[0].name.starts_with("wall") && boundsOf(part).contains(Vec3(2.5, 1, 5));
    };
    for (Vec3& vertex : std::ranges::find_if(parts, isInnerWall)->vertices) vertex.y() = std::min(vertex.y(), 1.0);

    const Scene edited = asOneObject(parts);
    const Updated made = updated(before, edited);
    REQUIRE(made.whyWhole.empty());
    const UpdateTotals& totals = made.result.totals.update.value();
    CHECK(totals.edit.changed == std::vector<std::string>{"level"});
    CHECK((totals.edit.added.empty() && totals.edit.removed.empty()));
    CHECK(totals.cellsKept > totals.earlierCells / 4);
    CHECK(totals.cellsKept < totals.earlierCells);
    CHECK(verify(edited, levelOf(made.result.file), {.rays = 200, .onlyCell = {}, .gap = BakeSettings().gap})
              .misses.empty());
}

}  // namespace
}  // namespace pvsbake::test
