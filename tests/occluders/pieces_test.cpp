#include <catch2/catch.hpp>
#include <numbers>
#include <numeric>

#include "occluders/decompose.hpp"
#include "shapes.hpp"

using namespace pvsbake;
using namespace pvsbake::occluders;
using namespace pvsbake::test;

namespace {

std::vector<ConvexPiece> piecesOf(const Scene& scene, const Decomposition& limits = {}) {
    std::vector<std::uint32_t> all(scene.triangles.size());
    std::iota(all.begin(), all.end(), 0U);
    return convexPieces(weld(scene, all), limits);
}

Scene voxelShape(const std::vector<Box>& filled, const std::vector<Box>& hollow = {},
                 const std::vector<Box>& open = {}) {
    SceneBuilder builder;
    builder.object("shape");
    addVoxels(builder, filled, hollow, open);
    return builder.scene;
}

Vec3 pointOfPiece(const ConvexPiece& piece, Random& random) {
    Vec3 point = piece.vertices[random.below(piece.vertices.size())];
    for (int i = 0; i < 4; ++i)
        point += random.uniform(0.01, 0.7) * (piece.vertices[random.below(piece.vertices.size())] - point);
    return piece.centre + 0.999 * point;
}

}  // namespace

TEST_CASE("a closed convex shell is one piece, whatever its winding, repeats and rounding") {
    Random random(3);
    Scene scene = transformed(voxelShape({boxOf(0, 0, 0, 2, 3, 4)}), randomTurn(random), {100, 20, 3});
    for (Vec3& vertex : scene.vertices) vertex = vertex.cast<float>().cast<double>();
    scene.triangles.push_back(scene.triangles[5]);
    scene.triangles.push_back({{0, 0, 1}});
    const std::vector<ConvexPiece> pieces = piecesOf(scene);
    REQUIRE(pieces.size() == 1);
    CHECK(pieces[0].faces.size() == 6);
    CHECK(pieces[0].edges.size() == 12);
    CHECK(pieces[0].volume == Approx(24).epsilon(1e-4));
}

TEST_CASE("an L gives its two arms, turned or not") {
    Random random(4);
    const Eigen::Matrix3d turn = GENERATE(false, true) ? randomTurn(random) : Eigen::Matrix3d::Identity();
    const std::vector<ConvexPiece> pieces =
        piecesOf(transformed(voxelShape({boxOf(0, 0, 0, 7, 3, 2), boxOf(0, 0, 0, 1, 3, 5)}), turn));
    REQUIRE(pieces.size() == 2);
    CHECK(pieces[0].volume == Approx(42));
    CHECK(pieces[1].volume == Approx(15));
}

TEST_CASE("an open box is its faces, even with each drawn from both sides") {
    Scene scene = voxelShape({boxOf(0, 0, 0, 2, 3, 4)}, {}, {boxOf(0, 0, 0, 2, 0, 4)});
    for (Triangle triangle : std::vector(scene.triangles)) {
        std::swap(triangle.vertices[0], triangle.vertices[1]);
        scene.triangles.push_back(triangle);
    }
    std::vector<double> areas;
    for (const ConvexPiece& piece : piecesOf(scene)) areas.push_back(piece.flat ? piece.area : -1);
    CHECK(areas == std::vector<double>{12, 12, 8, 6, 6});
}

TEST_CASE("inner boxes stay inside a slanted solid") {
    // The shear leaves no faces square to each other.
    Eigen::Matrix3d shear;
    shear << 1, 0.3, 0.1, 0.2, 1, 0.4, 0.1, 0, 1;
    const Box body = boxOf(0, 0, 0, 8, 8, 8), shaft = boxOf(2, -1, 3, 4, 9, 5);
    const std::vector<ConvexPiece> pieces = piecesOf(transformed(voxelShape({body}, {shaft}), shear));
    REQUIRE(pieces[0].volume > 30);
    Random random(5);
    for (const ConvexPiece& piece : pieces) {
        for (int i = 0; i < 300; ++i) {
            const Vec3 point = shear.inverse() * pointOfPiece(piece, random);
            REQUIRE((body.contains(point) && !shaft.contains(point)));
        }
    }
}

TEST_CASE("patches tile a sheet and cover none of its holes") {
    Random random(GENERATE(range(0U, 10U)));
    std::vector<Box> open{boxOf(0.1, -1, -1, 2, 9, 9)};
    for (const double y : {1.0, 4.0, 6.0}) {
        const auto z = static_cast<double>(random.below(8));
        open.push_back(boxOf(-1, y, z, 1, y + 1, z + 1));
    }
    const std::vector<ConvexPiece> pieces = piecesOf(voxelShape({boxOf(0, 0, 0, 1, 8, 8)}, {}, open));
    double area = 0;
    for (const ConvexPiece& piece : pieces) {
        area += piece.area;
        for (int i = 0; i < 50; ++i) {
            const Vec3 point = pointOfPiece(piece, random);
            for (const Box& hole : open) REQUIRE_FALSE(grown(hole, -1e-9).contains(point));
        }
    }
    CHECK(area == Approx(61));
    CHECK(pieces.size() < 16);
}

TEST_CASE("a piece with too many faces gives way to a simpler one inside it") {
    SceneBuilder builder;
    builder.object("disc");
    const auto rim = [](int i) {
        return Vec3(0, std::cos(i % 64 * std::numbers::pi / 32), std::sin(i % 64 * std::numbers::pi / 32));
    };
    for (int i = 0; i < 64; ++i) builder.triangle({-3, 0, 0}, rim(i), rim(i + 1));
    for (int i = 0; i < 64; ++i) builder.triangle({0, 0, 0}, rim(i), rim(i + 1));
    const double area = 32 * std::sin(std::numbers::pi / 32);
    CHECK(piecesOf(builder.scene).at(0).volume == Approx(area));
    const ConvexPiece box = piecesOf(builder.scene, {.mostFaces = 8}).at(0);
    CHECK((box.faces.size() == 6 && box.volume > area / 5 && box.volume < area / 3));
    CHECK(piecesOf(builder.scene, {.solids = false, .mostFaces = 4}).at(0).area == Approx(2));
}

TEST_CASE("triangles with no area give no piece") {
    SceneBuilder builder;
    builder.object("slivers");
    builder.triangle({0, 0, 0}, {1, 0, 0}, {2, 0, 0});
    builder.triangle({5, 0, 0}, {5, 0, 0}, {5, 0, 0});
    CHECK(piecesOf(builder.scene).empty());
}
