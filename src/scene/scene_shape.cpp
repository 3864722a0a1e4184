#include "scene/scene_shape.hpp"

#include <algorithm>
#include <cmath>

namespace pvsbake {

double quantile(std::vector<double>& values, double share) {
    const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

SceneShape shapeOf(const Scene& scene) {
    constexpr std::size_t kEdgeSamples = 20'000;
    const std::size_t stride = scene.triangles.size() / kEdgeSamples + 1;
    SceneShape shape;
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
    for (const std::vector<double>& values : coordinates) {
        const auto shareOn = [&](double step) {
            const auto isOn = [&](double value) { return value != 0 && std::abs(std::remainder(value, step)) < 1e-3; };
            return static_cast<double>(std::ranges::count_if(values, isOn)) / static_cast<double>(3 * values.size());
        };
        shape.onEights += shareOn(8);
        shape.onFives += shareOn(5);
    }
    shape.shortEdge = quantile(edges, 0.1);
    shape.medianEdge = quantile(edges, 0.5);
    for (const double share : {0.1, 0.9}) {
        auto& [x, y, z] = coordinates;
        shape.core.extend(Vec3(quantile(x, share), quantile(y, share), quantile(z, share)));
    }
    return shape;
}

std::vector<Column> drillColumns(const Scene& scene, const Box& bounds, int up) {
    constexpr int kLines = 40;
    constexpr double kFar = 1e300;
    const int u = (up + 1) % 3, v = (up + 2) % 3;
    const Vec3 step = bounds.sizes() / kLines;
    if (!(step[u] > 1e-9 && step[v] > 1e-9)) return {};
    std::vector<Column> columns(kLines * kLines);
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
    std::erase_if(columns, [](const Column& column) { return column.empty(); });
    for (Column& column : columns) {
        std::sort(column.begin(), column.end(), [](const Layer& a, const Layer& b) {
            return std::pair(a.height, a.facesUp) < std::pair(b.height, b.facesUp);
        });
    }
    return columns;
}

double tallestRoomIn(const Column& column) {
    double tallest = 0;
    for (std::size_t i = 1; i < column.size(); ++i) {
        if (column[i - 1].facesUp && !column[i].facesUp)
            tallest = std::max(tallest, column[i].height - column[i - 1].height);
    }
    return tallest;
}

}  // namespace pvsbake
