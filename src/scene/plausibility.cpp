#include "scene/plausibility.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace pvsbake {
namespace {

struct Shape {
    Box bounds;
    Box core;  ///< Bounds most of the triangles, and so not a sky box.
    double area = 0;
    // Areas, for each axis as the one that might be up.
    Vec3 level = Vec3::Zero();    ///< Square to the axis.
    Vec3 upright = Vec3::Zero();  ///< Parallel to it.
    Vec3 facing = Vec3::Zero();   ///< As seen along it.
    double medianEdge = 0;        ///< Of the triangles' longest edges, in units.
};

double quantile(std::vector<double>& values, double share) {
    const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

Shape measure(const Scene& scene) {
    constexpr std::size_t kEdgeSamples = 20'000;
    const std::size_t stride = scene.triangles.size() / kEdgeSamples + 1;
    Shape shape;
    std::vector<double> edges;
    std::array<std::vector<double>, 3> coordinates;
    for (std::size_t i = 0; i < scene.triangles.size(); ++i) {
        const Corners corners = scene.corners(scene.triangles[i]);
        shape.bounds.extend(boundsOf(corners));
        const Vec3 normal = areaNormal(corners).cwiseAbs();
        const double area = normal.norm();
        shape.area += area;
        shape.facing += normal;
        for (int axis = 0; axis < 3; ++axis) {
            if (normal[axis] > 0.9999 * area) shape.level[axis] += area;
            if (normal[axis] < 0.01 * area) shape.upright[axis] += area;
        }
        if (i % stride != 0) continue;
        const auto& [a, b, c] = corners;
        edges.push_back(std::max({(a - b).norm(), (b - c).norm(), (c - a).norm()}));
        for (const Vec3& corner : corners) {
            for (std::size_t axis = 0; axis < 3; ++axis) coordinates[axis].push_back(corner[static_cast<int>(axis)]);
        }
    }
    shape.medianEdge = quantile(edges, 0.5);
    for (const double share : {0.1, 0.9}) {
        auto& [x, y, z] = coordinates;
        shape.core.extend(Vec3(quantile(x, share), quantile(y, share), quantile(z, share)));
    }
    return shape;
}

bool looksMoreUpright(const Shape& shape, int axis, int than) {
    // Buildings turn about the vertical: their faces stay level or upright for it, and for no other axis.
    const Vec3 square = (shape.level + shape.upright) / shape.area;
    const bool hasFloors = shape.level[axis] > std::max(0.05 * shape.area, shape.level[than]);
    if (hasFloors && square[axis] > 0.8 && square[axis] > square[than] + 0.2 && square[axis] > square[0] + 0.2)
        return true;
    if (square[than] > square[axis] + 0.1) return false;
    // Failing that, places are wider than they are tall, and show most of themselves from above.
    const Vec3 size = shape.bounds.sizes();
    return size[axis] < 0.5 * std::min(size[0], size[than]) && shape.facing[axis] > 1.2 * shape.facing[than];
}

/// The likelier number of metres per unit, if the scene's own makes it a place for giants or ants.
std::optional<double> likelierUnit(const Scene& scene, const Shape& shape, int up) {
    const double height = shape.bounds.sizes()[up] * scene.metresPerUnit, edge = shape.medianEdge * scene.metresPerUnit;
    const double extent = shape.bounds.sizes().maxCoeff() * scene.metresPerUnit;
    if (extent < 0.3 && scene.metresPerUnit < 1) return 1.0;
    // Mountains are tall too, but have no walls. Towers have walls, but also detail.
    const bool hasWalls = shape.upright[up] > 0.1 * shape.area;
    const bool isTooTall = hasWalls && ((height > 180 && edge > 25) || (height > 1000 && edge > 3));
    if (!isTooTall && !(extent > 5000 && edge > 25)) return std::nullopt;
    return scene.metresPerUnit * (edge > 800 && height > 1800 ? 0.001 : 0.01);
}

/// Where a vertical line meets a surface.
struct Layer {
    double height;
    bool facesUp;
};

/// The layers, lowest first, on a grid of vertical lines. Empty if that would take long.
std::vector<std::vector<Layer>> drillColumns(const Scene& scene, const Box& bounds, int up) {
    constexpr int kLines = 40;
    constexpr double kFar = 1e300;
    const int u = (up + 1) % 3, v = (up + 2) % 3;
    const Vec3 step = bounds.sizes() / kLines;
    if (!(step[u] > 1e-9 && step[v] > 1e-9)) return {};
    std::vector<std::vector<Layer>> columns(kLines * kLines);
    std::size_t budget = 4'000'000;
    for (const Triangle& triangle : scene.triangles) {
        if (!triangle.mayBeFloor) continue;
        Corners corners = scene.corners(triangle);
        // In grid steps, with the lines at whole numbers and off any round coordinates.
        for (Vec3& p : corners) {
            p = Vec3((p[u] - bounds.min()[u]) / step[u] - 0.4142, (p[v] - bounds.min()[v]) / step[v] - 0.7321, p[up]);
        }
        const double whole = areaNormal(corners).z();
        if (whole == 0) continue;
        const Box box = boundsOf(corners).intersection(Box(Vec3(0, 0, -kFar), Vec3(kLines, kLines, kFar)));
        if (box.isEmpty()) continue;
        for (int i = static_cast<int>(std::ceil(box.min().x())); i < kLines && i <= box.max().x(); ++i) {
            for (int j = static_cast<int>(std::ceil(box.min().y())); j < kLines && j <= box.max().y(); ++j) {
                if (budget-- == 0) return {};
                const Vec3 line(i, j, 0);
                const auto& [a, b, c] = corners;
                const Vec3 weights =
                    Vec3(areaNormal({line, b, c}).z(), areaNormal({a, line, c}).z(), areaNormal({a, b, line}).z()) /
                    whole;
                if (!(weights.minCoeff() >= 0 && weights.maxCoeff() <= 1)) continue;
                columns[static_cast<std::size_t>(i) * kLines + static_cast<std::size_t>(j)].push_back(
                    {weights.dot(Vec3(a.z(), b.z(), c.z())), whole > 0});
            }
        }
    }
    for (std::vector<Layer>& column : columns) {
        std::sort(column.begin(), column.end(), [](const Layer& a, const Layer& b) {
            return std::pair(a.height, a.facesUp) < std::pair(b.height, b.facesUp);
        });
    }
    return columns;
}

bool looksInsideOut(const Scene& scene, const Box& bounds, int up, double metresPerUnit) {
    const double headroom = 1.8 / metresPerUnit, touching = 0.001 / metresPerUnit;
    std::size_t drilled = 0, facingUp = 0, facingDown = 0, furnished = 0;
    std::vector<double> bottoms, tops;  // Of the columns whose only room is over faces that look down.
    bool isNested = false;
    for (const std::vector<Layer>& column : drillColumns(scene, bounds, up)) {
        if (column.empty()) continue;
        ++drilled;
        bool hasRoomOverUnderside = false, hasRoomOverFloor = false;
        for (std::size_t i = 0; i < column.size(); ++i) {
            const bool isTop = i + 1 == column.size();
            if (!isTop && column[i + 1].height - column[i].height < headroom) continue;
            // Two faces back to back say nothing of the winding.
            if (i > 0 && column[i].height - column[i - 1].height < touching &&
                column[i].facesUp != column[i - 1].facesUp) {
                continue;
            }
            ++(column[i].facesUp ? facingUp : facingDown);
            if (!isTop) (column[i].facesUp ? hasRoomOverFloor : hasRoomOverUnderside) = true;
        }
        if (column.size() > 2) ++furnished;
        if (column.front().facesUp || !hasRoomOverUnderside || hasRoomOverFloor) continue;
        bottoms.push_back(column.front().height);
        tops.push_back(column.back().height);
        isNested = isNested || (column.size() > 2 && column[column.size() - 2].height + touching < tops.front());
    }
    if (facingDown > 3 * facingUp) return true;
    // A sealed level turns into a solid with things inside it. A thick slab with things on top is not one.
    const auto isFlat = [&](std::vector<double>& heights) {
        return quantile(heights, 0.95) - quantile(heights, 0.05) < touching;
    };
    return 5 * bottoms.size() > drilled && 100 * furnished > drilled &&
           (!isFlat(bottoms) || (isFlat(tops) && isNested));
}

}  // namespace

void warnIfImplausible(const Scene& scene, std::vector<std::string>& warnings) {
    if (std::none_of(scene.triangles.begin(), scene.triangles.end(), [](const Triangle& t) { return t.opaque; })) {
        warnings.emplace_back("every face is see-through, so nothing can be culled; name the walls with --opaque");
    }
    constexpr std::size_t kWorthCutting = 1000;
    if (scene.objects.size() == 1 && scene.triangles.size() > kWorthCutting) {
        warnings.emplace_back("the whole scene is one object, so nothing can be culled; use --objects cluster");
    }
    const Shape shape = measure(scene);
    if (!(shape.area > 0)) return;

    // Each guess builds on those before it, so that one mistake gives one warning.
    int up = scene.upAxis;
    if (looksMoreUpright(shape, 3 - up, up)) {
        up = 3 - up;
        warnings.push_back(fmt::format("the scene looks {}-up, but is being read as {}-up; if so, use --up {}",
                                       "XYZ"[up], "XYZ"[scene.upAxis], "xyz"[up]));
    }
    const std::optional<double> unit = likelierUnit(scene, shape, up);
    if (unit) {
        const Vec3 size = shape.bounds.sizes() * scene.metresPerUnit;
        const char* name = *unit == 1       ? "metres"
                           : *unit == 0.01  ? "centimetres"
                           : *unit == 0.001 ? "millimetres"
                                            : "another unit";
        warnings.push_back(
            fmt::format("the scene measures {:.6g} x {:.6g} x {:.6g} m, and looks as if it were in {}; if so, use "
                        "--metres-per-unit {:g}",
                        size.x(), size.y(), size.z(), name, *unit));
    }
    if (!scene.floorsOfEitherWinding && looksInsideOut(scene, shape.core, up, unit.value_or(scene.metresPerUnit))) {
        warnings.emplace_back("the scene looks wound inside out: its floors face down; if so, use --floors any");
    }
}

}  // namespace pvsbake
