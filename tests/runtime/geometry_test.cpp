#include <catch2/catch.hpp>

#include "random_level.hpp"

using namespace pvsbake;

namespace {

bool segmentMeets(const Point& from, const Point& to, const Bounds& box) {
    double enter = 0, leave = 1;
    for (int axis = 0; axis < 3; ++axis) {
        const double a = (box.low[axis] - from[axis]) / (to[axis] - from[axis]);
        const double b = (box.high[axis] - from[axis]) / (to[axis] - from[axis]);
        enter = std::max(enter, std::min(a, b));
        leave = std::min(leave, std::max(a, b));
    }
    return enter <= leave + 1e-12;
}

bool holdsPoint(const Frustum& frustum, const Point& point) { return frustum.touches({point, point}); }

}  // namespace

TEST_CASE("a frustum from a camera and one from its matrix hold the same space") {
    // At (5, 0, 0), looking down -z, with slopes of 2 across and 1 up, from 1 to 100 ahead.
    const auto matrix = [](double scale, double offset) {
        return Frustum::fromMatrix(
            std::array<double, 16>{0.5, 0, 0, 0, 0, 1, 0, 0, 0, 0, scale, -1, -2.5, 0, offset, 0});
    };
    const Frustum camera = Frustum::perspective({5, 0, 0}, {0, 0, -3}, {0, 1, 1}, 2 * std::atan(1.0), 2, 100);
    const Frustum openGl = matrix(-101.0 / 99, -200.0 / 99), fromZero = matrix(-100.0 / 99, -100.0 / 99);
    const Frustum reversedEndless = matrix(0, 1);
    Random random(3);
    int inside = 0;
    for (int i = 0; i < 3000; ++i) {
        const Point point = sample::pointIn(sample::cubeAround({}, 150), random);
        const double depth = -point[2];
        if (std::abs(depth) < 1) continue;
        const bool inPyramid = std::abs(point[0] - 5) <= 2 * depth && std::abs(point[1]) <= depth;
        for (const Frustum& frustum : {camera, openGl, fromZero})
            REQUIRE(holdsPoint(frustum, point) == (inPyramid && depth <= 100));
        REQUIRE(holdsPoint(reversedEndless, point) == inPyramid);
        inside += inPyramid ? 1 : 0;
    }
    CHECK(inside > 300);
    CHECK(camera.touches({{-900, -900, -50}, {900, 900, -49}}));  // No corner is inside.
    CHECK(camera.touches(sample::cubeAround({}, INFINITY)));
}

TEST_CASE("a camera that makes no pyramid culls nothing") {
    const Point ahead{0, 0, -1}, up{0, 1, 0};
    CHECK_FALSE(holdsPoint(Frustum::perspective({}, ahead, up, 1, 1), {0, 0, 9}));
    for (const Frustum& frustum :
         {Frustum{}, Frustum::perspective({}, ahead, ahead, 1, 1), Frustum::perspective({}, {}, up, 1, 1),
          Frustum::perspective({}, ahead, up, 60, 1), Frustum::perspective({}, ahead, up, 1, 0),
          Frustum::perspective({NAN, 0, 0}, ahead, up, 1, 1), Frustum::perspective({}, ahead, up, 1, 1, 0)})
        CHECK(holdsPoint(frustum, {0, 0, 9}));
}

TEST_CASE("a frustum keeps a box whose corners are swapped or no number") {
    const Frustum frustum = Frustum::perspective({}, {1, 0, 0}, {0, 1, 0}, 1, 1);
    CHECK_FALSE(frustum.touches({{-9, -1, -1}, {-5, 1, 1}}));
    CHECK(frustum.touches({{20, -1, -1}, {-5, 1, 1}}));
    CHECK(frustum.touches({{NAN, -1, -1}, {-5, 1, 1}}));
}

TEST_CASE("a box hides another only if every line to that one meets it") {
    Random random(4);
    int hidden = 0, trulyHidden = 0;
    for (int i = 0; i < 200'000; ++i) {
        const Point eye = sample::pointIn(sample::cubeAround({}, 5), random);
        const Bounds inner = sample::randomBox(8, 10, random), outer = sample::randomBox(30, 3, random);
        // A box's shadow is convex, so the corners decide.
        bool truly = true;
        for (int corner = 0; corner < 8; ++corner) {
            const auto side = [&](int axis) { return ((corner >> axis & 1) == 0 ? outer.low : outer.high)[axis]; };
            truly = truly && segmentMeets(eye, {side(0), side(1), side(2)}, inner);
        }
        trulyHidden += truly && !sample::holds(inner, eye) ? 1 : 0;
        if (!hides(eye, inner, outer)) continue;
        CAPTURE(i);
        REQUIRE(truly);
        ++hidden;
    }
    CHECK(trulyHidden > 1000);
    CHECK(hidden > 0.9 * trulyHidden);
}

TEST_CASE("nothing hides itself, and in doubt nothing is hidden") {
    const Bounds crate{{2, -1, -1}, {3, 1, 1}}, rat{{9, 0, 0}, {10, 1, 1}};
    CHECK(hides({}, crate, rat));
    CHECK_FALSE(hides({}, rat, crate));
    CHECK_FALSE(hides({}, crate, crate));
    CHECK_FALSE(hides({2.5, 0, 0}, crate, rat));
    CHECK_FALSE(hides({NAN, 0, 0}, crate, rat));
    CHECK_FALSE(hides({}, {crate.high, crate.low}, rat));
    CHECK_FALSE(hides({}, crate, {{9, 0, 0}, {10, INFINITY, 1}}));
}
