// Seeded chains of edits, against rays in doubles that try every triangle, and against `verify`.

#include "analysis/verify/verify.hpp"
#include "base/random.hpp"
#include "support/plain_rays.hpp"
#include "updating.hpp"

using namespace pvsbake;
using namespace pvsbake::test;

namespace {

class Editor {
public:
    Editor(std::uint64_t seed, bool oneSided, bool doors) : random(seed), oneSided_(oneSided), doors_(doors) {
        for (Scene& piece : pieces) side(piece);
        for (int i = 0; i < 40; ++i) addThing();
        for (int i = 0; doors && i < 8; ++i) addDoor();
    }

    void edit() {
        const auto at = pieces.begin() + static_cast<std::ptrdiff_t>(random.below(pieces.size()));
        const std::size_t kind = random.below(9);
        if (kind == 0) addThing();
        if (kind == 1) doors_ ? addDoor() : addThing();
        if (kind == 2) pieces.erase(at);
        if (kind == 3) pieces.erase(anyOf("wall"));
        if (kind == 4) move(*anyOf(doors_ && random.below(2) == 0 ? "door" : "wall"));
        if (kind == 5) move(*at);
        if (kind == 6) {
            for (Triangle& triangle : anyOf("wall")->triangles) triangle.opaque = !triangle.opaque;
        }
        if (kind == 7) {
            const Vec3 low = point() - Vec3(2, 0, 2);
            add(block("floor", low, low + Vec3(random.uniform(1, 6), 0, 2), random.below(2) == 0));
        }
        if (kind == 8) {
            at->objects[0].name += "_renamed";
            std::rotate(pieces.begin(), at, pieces.end());
        }
    }

    Vec3 point() { return {random.uniform(0, 25), random.uniform(0, 2.5), random.uniform(0, 20)}; }

    Random random;
    Pieces pieces = floorPlan(5, 4);

private:
    Pieces::iterator anyOf(const std::string& kind) {
        while (true) {
            const auto at = pieces.begin() + static_cast<std::ptrdiff_t>(random.below(pieces.size()));
            if (at->objects[0].name.starts_with(kind)) return at;
        }
    }

    void side(Scene& piece) {
        const bool oneSided = oneSided_ && random.below(4) > 0;
        for (Triangle& triangle : piece.triangles) triangle.oneSided = oneSided;
    }

    void add(Scene piece) {
        side(piece);
        pieces.insert(pieces.begin() + static_cast<std::ptrdiff_t>(random.below(pieces.size())), std::move(piece));
    }

    void move(Scene& piece) {
        const Vec3 shift(random.uniform(-1.5, 1.5), 0, random.uniform(-1.5, 1.5));
        for (Vec3& vertex : piece.vertices) vertex += shift;
    }

    /// Sheets are seen from behind too, which matters where back faces are culled.
    void addThing() {
        const Vec3 low = point();
        const std::size_t kind = random.below(4);
        if (kind == 0) add(block("crate", low, low + Vec3::Constant(random.uniform(0.05, 0.6))));
        if (kind == 1) add(block("glass", low, low + Vec3(0.1, 0.1, 0), false));
        if (kind == 2) add(block("wall", {low.x(), 0, low.z()}, {low.x() + 3, 3, low.z()}));
        if (kind == 3) add(block("wall", {low.x(), 0, low.z()}, {low.x(), 3, low.z() + 3}));
    }

    void addDoor() {
        const std::size_t i = 1 + random.below(4), j = random.below(4);
        const Vec3 low(5.0 * static_cast<double>(i) - 0.03, 0,
                       5.0 * static_cast<double>(j) + ((i + j) % 2 == 0 ? 0 : 3.8));
        Scene door = block("door" + std::to_string(++doorCount_), low, low + Vec3(0.06, 3, 1.2));
        door.objects[0].door = door.objects[0].name;
        add(std::move(door));
    }

    bool oneSided_, doors_;
    int doorCount_ = 0;
};

/// A point within the gap of a wall may be taken to be on either side of it.
bool isClearOfWalls(const Scene& scene, const Vec3& point) {
    for (int side = 0; side < 6; ++side) {
        if (firstWall(scene, point, (side % 2 == 0 ? 1.0 : -1.0) * Vec3::Unit(side / 2)).length < 0.0005) return false;
    }
    return true;
}

/// Returns how many of the targets were culled.
int checkWithPlainRays(Scene scene, const BakedLevel& level, const BakeSettings& settings, Editor& editor) {
    Cursor cursor(level);
    std::vector<std::uint8_t> shut(level.doorCount());
    int culled = 0;
    for (int i = 0; i < 120; ++i) {
        for (std::uint32_t door = 0; door < shut.size(); ++door) {
            shut[door] = static_cast<std::uint8_t>(editor.random.below(2));
            cursor.setDoorOpen(DoorId{door}, shut[door] == 0);
        }
        if (!shut.empty()) setDoorsShut(scene, shut);
        const Vec3 eye = editor.point() + Vec3(0, 0.4, 0);
        if (!cursor.moveTo(toPoint(eye))) continue;
        for (int ray = 0; ray < 60; ++ray) {
            const Triangle& target = scene.triangles[editor.random.below(scene.triangles.size())];
            const Corners corners = scene.corners(target);
            const double toEdge = std::sqrt(editor.random.uniform()), alongEdge = editor.random.uniform();
            const Vec3 point = corners[0] + toEdge * (corners[1] - corners[0] + alongEdge * (corners[2] - corners[1]));
            const Vec3 along = (point - eye).normalized();
            const double distance = (point - eye).norm(), length = firstWall(scene, eye, along).length;
            const bool isDrawn =
                scene.shows(target, along) && !(settings.cullBackfaces && areaNormal(corners).dot(along) >= 0);
            const bool isCulled = !cursor.maySee(ObjectId{target.object});
            const Point end = toPoint(eye + 0.999 * length * along);
            const std::optional<CellId> far = settings.cellToCell ? level.findCell(end) : std::nullopt;
            const bool endIsHidden =
                !cursor.maySee(Bounds{end, end}) || (far && !std::ranges::binary_search(cursor.visibleCells(), *far) &&
                                                     isClearOfWalls(scene, Vec3(end.data())));
            if ((isDrawn && isCulled && length > distance - 1e-9 && hasClearance(scene, eye, along, distance)) ||
                (endIsHidden && hasClearance(scene, eye, along, length)))
                FAIL("eye " << eye.transpose() << ", point " << point.transpose() << ", object " << target.object);
            culled += isCulled ? 1 : 0;
        }
    }
    return culled;
}

void checkChainOfEdits(std::uint64_t seed) {
    CAPTURE(seed);
    BakeSettings settings;
    settings.cellSize = 3;
    settings.cullBackfaces = seed % 3 == 1;
    settings.cellToCell = seed % 4 >= 2;
    settings.occlusionMaps = seed % 5 != 3;
    settings.uniformCells = seed % 7 == 5;
    if (seed % 6 == 4) settings.starts = {Vec3(2.5, 1, 1)};
    if (seed % 8 == 7) settings.volumes = {Box(Vec3(3, 1, 3), Vec3(14, 5, 9))};
    Editor editor(seed, seed % 3 == 2, seed % 2 == 1);
    std::string file = bake(joined(editor.pieces), settings).file;
    std::size_t kept = 0, cells = 0;
    for (int step = 0; step < 5; ++step) {
        CAPTURE(step);
        for (std::size_t edits = 1 + editor.random.below(2); edits > 0; --edits) editor.edit();
        const Scene scene = joined(editor.pieces);
        const BakeResult result = updated(file, scene, settings).result;
        file = result.file;
        kept += result.totals.update ? result.totals.update->cellsKept : 0;
        cells += result.totals.cells;

        const BakedLevel level = levelOf(file);
        CHECK(checkWithPlainRays(scene, level, settings, editor) > 2000);
        if (step % 2 == 1) continue;
        VerifySettings search;
        search.rays = 150;
        search.gap = settings.gap;
        search.backfacesCulled = settings.cullBackfaces;
        CHECK(verify(scene, level, search).misses.empty());
    }
    CHECK(kept > cells / 8);
}

}  // namespace

TEST_CASE("after random chains of edits nothing that a ray reaches is hidden, and many cells are kept") {
    checkChainOfEdits(GENERATE(range(0, 12)));
}

TEST_CASE("chains of edits from a hundred seeds", "[.]") {
    checkChainOfEdits(100 * std::uint64_t{Catch::rngSeed()} + GENERATE(range<std::uint64_t>(100, 200)));
}
