// Seeded soups against rays in doubles that try every triangle and share nothing with the bake.

#include "base/random.hpp"
#include "culling_share.hpp"
#include "support/plain_rays.hpp"

using namespace pvsbake;
using namespace pvsbake::test;

namespace {

/// In those after these, most faces are one-sided.
constexpr std::uint64_t kTwoSidedSoups = 14;

/// From this seed on, most one-sided faces also count as seen from behind, as those of an OBJ file do.
constexpr std::uint64_t kSoupsThatHideBacks = 20;

struct Soup : SceneBuilder {
    explicit Soup(std::uint64_t seed) : random(seed), onGrid(seed % 2 == 0) {
        if (seed % 3 == 0) {
            addRoom(*this, {0, 0, 0}, {16, 5, 16});
        } else {
            object("ground");
            sheet({0, 0, 0}, {16, 0, 16});
        }
        for (int i = 0; i < 70; ++i) {
            object("thing", random.uniform() > 0.1);
            const Vec3 a = point(), b = a + offset(6), c = a + offset(6);
            const std::size_t kind = random.below(5);
            if (kind == 0) triangle(a, b, c);
            if (kind == 1) box(a, a + Vec3::Constant(0.5) + offset(1.5).cwiseAbs());
            if (kind == 2) triangle(a, a + 0.03 * (b - a), a + 0.03 * (c - a));
            if (kind >= 3) quad({a.x(), 0, a.z()}, {b.x(), 0, b.z()}, {b.x(), 5, b.z()}, {a.x(), 5, a.z()});
        }
        for (Triangle& triangle : scene.triangles) {
            triangle.oneSided = seed >= kTwoSidedSoups && triangle.object % 8 != 7;
            triangle.mayShowBack = triangle.oneSided && seed >= kSoupsThatHideBacks && triangle.object % 8 != 3;
        }
    }

    /// On a grid, faces meet edge to edge and lie in each other's planes.
    Vec3 snapped(const Vec3& point) const { return onGrid ? Vec3(point.array().round()) : point; }
    Vec3 point() { return snapped({random.uniform(0, 16), random.uniform(0, 4), random.uniform(0, 16)}); }
    Vec3 offset(double most) {
        return snapped(most * Vec3{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)});
    }

    Random random;
    bool onGrid;
};

}  // namespace

TEST_CASE("in random soups nothing that a ray reaches is hidden, and much is culled") {
    const std::uint64_t seed = GENERATE(range(0, 26));
    CAPTURE(seed);
    Soup soup(seed);
    BakeSettings settings;
    settings.cellSize = seed % 4 == 1 ? 1.5 : 3;
    settings.occluders = seed % 8 < 4 ? 0 : 8;
    settings.uniformCells = seed % 5 == 4;
    settings.gamma = seed % 7 == 6 ? 0.7 : settings.gamma;
    if (seed % 6 == 5) settings.volumes = {Box(Vec3(4, -1, 4), Vec3(12, 7, 12))};
    Baked baked(soup.scene, {}, settings);

    int eyes = 0, hiddenTargets = 0, mappedTargets = 0;
    for (int i = 0; i < 300; ++i) {
        // Anywhere in a cell, walkable or not, and often at its side.
        const Box box = toBox(baked.level.cellBounds(CellId(soup.random.below(baked.level.cellCount()))));
        Vec3 eye;
        for (int axis = 0; axis < 3; ++axis) {
            const double share = std::clamp(soup.random.uniform(-0.3, 1.3), 0.0011 + 1e-4 * axis, 0.9987 - 1e-4 * axis);
            eye[axis] = box.min()[axis] + share * box.sizes()[axis];
        }
        if (!baked.cellAt(eye)) continue;
        ++eyes;
        for (int ray = 0; ray < 150; ++ray) {
            const Triangle& target = soup.scene.triangles[soup.random.below(soup.scene.triangles.size())];
            const Corners corners = soup.scene.corners(target);
            const double toEdge = std::sqrt(soup.random.uniform()), alongEdge = soup.random.uniform();
            const Vec3 point = corners[0] + toEdge * (corners[1] - corners[0] + alongEdge * (corners[2] - corners[1]));
            const Vec3 along = (point - eye).normalized();
            const double distance = (point - eye).norm(), length = firstWall(soup.scene, eye, along).length;
            const bool reached =
                length > distance - 1e-9 && areaNormal(corners).norm() > 0 && soup.scene.shows(target, along);
            const bool culled = baked.culls(eye, target.object);
            const bool wrong =
                (reached && culled && hasClearance(soup.scene, eye, along, distance)) ||
                (baked.mapHides(eye, eye + along * length) && hasClearance(soup.scene, eye, along, length));
            if (wrong)
                FAIL("eye " << eye.transpose() << ", point " << point.transpose() << ", object " << target.object);
            hiddenTargets += reached || !soup.scene.shows(target, along) ? 0 : 1;
            mappedTargets += baked.mapHides(eye, point) ? 1 : 0;
        }
    }
    CHECK(eyes > 100);
    // A slanted one-sided wall is open wherever any eye of the cell is behind it, so it culls less.
    const bool isTwoSided = seed < kTwoSidedSoups;
    CHECK(shareOfHiddenCulled(soup.scene, baked) > (isTwoSided ? 0.4 : 0.25));
    // The map serves the whole cell, so it lets through much that is hidden from one eye.
    CHECK(mappedTargets > hiddenTargets / (isTwoSided ? 7 : 12));
}
