#include "scene/triangulate.hpp"

#include <fmt/core.h>

#include <numbers>

#include "base/random.hpp"
#include "loading.hpp"

namespace pvsbake::test {
namespace {

using Outline = std::vector<Vec2>;

std::string faceText(const Outline& outline, const Eigen::Isometry3d& place = Eigen::Isometry3d::Identity()) {
    std::string text, face = "f";
    for (std::size_t i = 0; i < outline.size(); ++i) {
        const Vec3 point = place * Vec3(outline[i].x(), outline[i].y(), 0);
        text += fmt::format("v {} {} {}\n", point.x(), point.y(), point.z());
        face += fmt::format(" {}", i + 1);
    }
    return text + face + '\n';
}

Scene cutUp(const Outline& outline, const Eigen::Isometry3d& place) {
    std::vector<Vec3> points;
    std::vector<std::uint32_t> corners;
    for (const Vec2& point : outline) {
        corners.push_back(static_cast<std::uint32_t>(points.size()));
        points.push_back(place * Vec3(point.x(), point.y(), 0));
    }
    Triangulator triangulator;
    REQUIRE(triangulator.cut(corners, points));
    Scene scene;
    scene.vertices = triangulator.points();
    for (const auto& triangle : triangulator.triangles()) scene.triangles.push_back({triangle});
    return scene;
}

/// The even-odd rule, by counting the edges that a ray crosses.
bool isInside(const Outline& outline, const Vec2& point) {
    bool inside = false;
    for (std::size_t i = 0; i < outline.size(); ++i) {
        const Vec2 a = outline[i] - point, b = outline[(i + 1) % outline.size()] - point;
        if ((a.y() > 0) != (b.y() > 0) && a.x() - a.y() * (b.x() - a.x()) / (b.y() - a.y()) > 0) inside = !inside;
    }
    return inside;
}

/// Samples the square from 0 to 6, and counts the points that are not covered exactly as the outline says.
int wrongSamples(const Outline& outline, const Scene& scene, const Eigen::Isometry3d& place) {
    std::vector<Outline> triangles;
    for (const Triangle& triangle : scene.triangles) {
        Outline& flat = triangles.emplace_back();
        for (const Vec3& corner : scene.corners(triangle)) flat.emplace_back((place.inverse() * corner).head<2>());
    }
    Random random(1);
    int wrong = 0;
    for (int sample = 0; sample < 300; ++sample) {
        const Vec2 point = Vec2::NullaryExpr([&] { return random.uniform(0, 6); });
        const auto covers = std::count_if(triangles.begin(), triangles.end(),
                                          [&](const Outline& triangle) { return isInside(triangle, point); });
        wrong += covers != (isInside(outline, point) ? 1 : 0) ? 1 : 0;
    }
    return wrong;
}

Eigen::Isometry3d randomPlace(Random& random) {
    const Vec3 axis = Vec3::NullaryExpr([&] { return random.uniform(-1, 1); });
    return Eigen::Translation3d(100 * axis) * Eigen::AngleAxisd(random.uniform(0, 6), axis.normalized());
}

TEST_CASE("awkward faces keep their area and openings from any corner, winding and direction") {
    auto [name, area, outline] = GENERATE(table<std::string, double, Outline>({
        {"doorway", 16, {{0, 0}, {2, 0}, {2, 2}, {3, 2}, {3, 0}, {6, 0}, {6, 3}, {0, 3}}},
        {"L", 20, {{0, 0}, {6, 0}, {6, 2}, {2, 2}, {2, 6}, {0, 6}}},
        {"dart", 6, {{0, 0}, {3, 4}, {6, 0}, {3, 6}}},
        {"window on a bridge", 32, {{0, 0}, {6, 0}, {6, 6}, {0, 6}, {0, 0}, {2, 2}, {2, 4}, {4, 4}, {4, 2}, {2, 2}}},
        {"window wound as the wall",
         32,
         {{0, 0}, {6, 0}, {6, 6}, {0, 6}, {0, 0}, {2, 2}, {4, 2}, {4, 4}, {2, 4}, {2, 2}}},
        {"corner on an edge", 18, {{0, 0}, {6, 0}, {6, 6}, {3, 0}, {0, 6}}},
        {"squares that touch", 18, {{0, 0}, {3, 0}, {3, 3}, {6, 3}, {6, 6}, {3, 6}, {3, 3}, {0, 3}}},
        {"spike", 9, {{0, 0}, {3, 0}, {3, 1}, {6, 1}, {3, 1}, {3, 3}, {0, 3}}},
        {"repeated and straight corners", 18, {{0, 0}, {0, 0}, {3, 0}, {6, 0}, {6, 3}, {6, 3}, {0, 3}, {0, 1}}},
        {"only spikes", 0, {{6, 4}, {0, 6}, {6, 4}, {2, 2}, {6, 4}}},
        {"figure of eight", 18, {{0, 0}, {6, 6}, {6, 0}, {0, 6}}},
    }));
    Random random(7);
    for (int winding = 0; winding < 2; ++winding) {
        std::reverse(outline.begin(), outline.end());
        for (std::size_t turn = 0; turn < 2 * outline.size(); ++turn) {
            std::rotate(outline.begin(), outline.begin() + 1, outline.end());
            const auto place = turn < outline.size() ? Eigen::Isometry3d::Identity() : randomPlace(random);
            INFO(name << '\n' << faceText(outline, place));
            const Scene scene = load(faceText(outline, place)).scene;
            CHECK(areaOf(scene) == Approx(area).margin(1e-9));
            CHECK(wrongSamples(outline, scene, place) == 0);
            if (name == "figure of eight") continue;
            Vec3 normal = Vec3::Zero();
            for (const Triangle& triangle : scene.triangles) normal += areaNormal(scene.corners(triangle)) / 2;
            CHECK((place.linear().transpose() * normal).z() == Approx(winding == 0 ? -area : area).margin(1e-9));
        }
    }
}

TEST_CASE("random outlines on a coarse grid, which touch and cross themselves, follow the even-odd rule") {
    for (std::uint64_t seed = 0; seed < 4000; ++seed) {
        Random random(seed);
        Outline outline(4 + random.below(9));
        for (Vec2& point : outline) point = Vec2::NullaryExpr([&] { return 2 * static_cast<double>(random.below(4)); });
        const auto place = seed % 2 == 0 ? Eigen::Isometry3d::Identity() : randomPlace(random);
        INFO("seed " << seed << '\n' << faceText(outline, place));
        CHECK(wrongSamples(outline, cutUp(outline, place), place) == 0);
    }
}

TEST_CASE("a face may have tens of thousands of corners") {
    const int teeth = GENERATE(64, 20'000);
    Outline comb = {{0, 0}, {2 * teeth, 0}};
    for (int x = 2 * teeth; x > 0; x -= 2) comb.insert(comb.end(), {{x, 5}, {x - 1, 5}, {x - 1, 1}, {x - 2, 1}});
    CHECK(areaOf(load(faceText(comb)).scene) == 6 * teeth);
}

TEST_CASE("a face that crosses itself without end is refused") {
    Outline star;
    for (int i = 0; i < 101; ++i) {
        const double angle = 2 * std::numbers::pi * i * 50 / 101;
        star.emplace_back(std::cos(angle), std::sin(angle));
    }
    CHECK_THAT(refusal(faceText(star)), Contains("level.obj:102: the face crosses itself"));
}

TEST_CASE("a bent quad is cut from its first corner, and hides nothing if that matters") {
    using Indices = std::array<std::uint32_t, 3>;
    const LoadedScene loaded = load("v 0 0 0\nv 0 0.2 2\nv 2 0 2\nv 2 0.2 0\nf 1 2 3 4\n");
    CHECK(loaded.scene.triangles.at(0).vertices == Indices{0, 1, 2});
    CHECK(loaded.scene.triangles.at(1).vertices == Indices{0, 2, 3});
    CHECK(opacityOf(loaded) == "..");
    CHECK_THAT(adviceOf(loaded), Contains("bent-faces") && Contains("export triangles") && Contains("--opaque"));
    CHECK(opacityOf(load("v 0 0 0\nv 0 0.001 2\nv 2 0 2\nv 2 0 0\nf 1 2 3 4\n")) == "##");
    LoadOptions options;
    options.opaque = {"hill"};
    CHECK(opacityOf(load("v 0 0 0\nv 0 0.2 2\nv 2 0 2\nv 2 0.2 0\no hill\nf 1 2 3 4\n", "", options)) == "##");
}

TEST_CASE("a bent doorway stays open") {
    const Outline doorway = {{0, 0}, {2, 0}, {2, 2}, {3, 2}, {3, 0}, {6, 0}, {6, 3}, {0, 3}};
    const Scene scene = load(replaced(faceText(doorway), "v 3 2 0", "v 3 2 0.3")).scene;
    CHECK(wrongSamples(doorway, scene, Eigen::Isometry3d::Identity()) == 0);
}

}  // namespace
}  // namespace pvsbake::test
