#include "geometry/polygon.hpp"

#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "geometry/bounds.hpp"

using namespace pvsbake;

namespace {

Vec3 anyPoint(Random& random) { return {random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)}; }

const Box kCube(Vec3(-1, -1, -1), Vec3(1, 1, 1));

}  // namespace

TEST_CASE("the halves of a polygon lie on their sides and make up its area") {
    Random random(1);
    int cutInTwo = 0;
    for (int i = 0; i < 2000; ++i) {
        const Polygon whole = sectionOf(kCube, Plane::through(anyPoint(random), anyPoint(random).normalized()));
        const Plane plane = Plane::through(anyPoint(random), anyPoint(random).normalized());
        Polygon back, front, clipped = whole;
        split(whole, plane, back, front);
        clip(clipped, plane);
        REQUIRE(areaOf(back) + areaOf(front) == Approx(areaOf(whole)).margin(1e-12));
        REQUIRE(spreadOf(back, plane).high < 1e-12);
        REQUIRE(spreadOf(front, plane).low > -1e-12);
        REQUIRE(areaOf(clipped) == areaOf(front));
        cutInTwo += !back.empty() && !front.empty() ? 1 : 0;
    }
    CHECK(cutInTwo > 500);
}

TEST_CASE("a polygon in a plane is in front of it, and one that touches it is not cut") {
    const Polygon square = rectangleOf(Box(Vec3(0, 2, 0), Vec3(3, 2, 4)), 1);
    CHECK(areaOf(square) == 12);
    Polygon back, front;
    split(square, Plane::across(1, 2), back, front);
    CHECK((back.empty() && front == square));
    split(square, Plane::across(0, 3), back, front);
    CHECK((back == square && front.empty()));
}

TEST_CASE("sections and clipping match closed forms") {
    CHECK(areaOf(sectionOf(kCube, {Vec3(1, 1, 1).normalized(), 0})) == Approx(3 * std::sqrt(3.0)));
    CHECK(sectionOf(kCube, Plane::across(2, 1.5)).empty());
    Polygon triangle{Vec3(0, 0, 0), Vec3(1.5, 0, 0), Vec3(0, 1.5, 0)};
    clip(triangle, kCube);
    CHECK(areaOf(triangle) == Approx(0.875));
    const Spread spread = spreadOf(kCube, {Vec3(0.6, 0, -0.8), 1});
    CHECK(spread.low == Approx(-2.4));
    CHECK(spread.high == Approx(0.4));
}

TEST_CASE("a float box holds its box, and no more than it must") {
    Random random(2);
    for (int i = 0; i < 1000; ++i) {
        const Box box = Box(1e4 * anyPoint(random)).extend(anyPoint(random));
        REQUIRE(toBox(toFloatBox(box)).contains(box));
        REQUIRE(grown(box, 1e-3).contains(toBox(toFloatBox(box))));
    }
    CHECK(toFloatBox(kCube) == FloatBox{-1, -1, -1, 1, 1, 1});
}
