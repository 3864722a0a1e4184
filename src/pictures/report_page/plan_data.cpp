#include "pictures/report_page/plan_data.hpp"

#include <map>

#include "analysis/baked/cell_slices.hpp"
#include "geometry/bounds.hpp"
#include "pictures/report_page/packing.hpp"

namespace pvsbake::report {
namespace {

using Steps = std::array<std::int64_t, 3>;
using PlanPoint = std::array<std::int64_t, 2>;

Steps stepsOf(const Survey& survey, const Vec3& point) {
    Steps steps{};
    for (std::size_t i = 0; i < 3; ++i) steps[i] = survey.steps(point[survey.axes[i]], survey.axes[i]);
    return steps;
}

/// The lower corner as a change from `last`, then the sizes.
void writeBox(Numbers& out, const Survey& survey, const Bounds& bounds, Steps& last) {
    const Steps low = stepsOf(survey, toBox(bounds).min()), high = stepsOf(survey, toBox(bounds).max());
    for (std::size_t i = 0; i < 3; ++i) out.change(low[i], last[i]);
    for (std::size_t i = 0; i < 3; ++i) out.signedWhole(high[i] - low[i]);
}

void writePoints(Numbers& out, std::span<const PlanPoint> points, PlanPoint& last) {
    out.whole(points.size());
    for (const PlanPoint& point : points) {
        for (std::size_t i = 0; i < 2; ++i) out.change(point[i], last[i]);
    }
}

std::string packedCells(const Survey& survey) {
    // The mean cell has this many, which one byte holds.
    const double floorUnits = 50.0 * survey.file.fineCells;
    Numbers out;
    Steps corner{};
    std::int64_t objects = 0, triangles = 0;
    CellReader reader(survey.file);
    for (std::uint32_t cell = 0; cell < survey.file.fineCells; ++cell) {
        out.whole(survey.storeyOf[cell]);
        out.change(survey.totals.objectsDrawn[cell], objects);
        out.change(static_cast<std::int64_t>(survey.totals.trianglesDrawn[cell]), triangles);
        out.whole(static_cast<std::uint64_t>(std::ceil(survey.totals.floorShares[cell] * floorUnits)));
        std::uint64_t mostSeen = 0;
        for (std::size_t i = 0; i < survey.mostSeen.size(); ++i)
            mostSeen |= reader.draws(cell, survey.mostSeen[i]) ? 1U << i : 0;
        out.whole(mostSeen);
        writeBox(out, survey, survey.file.cellBounds[cell], corner);
        const std::optional<Vec3>& eye = survey.eyes[cell];
        out.whole(eye ? 1 : 0);
        for (std::size_t i = 0; eye && i < 3; ++i) out.signedWhole(stepsOf(survey, *eye)[i] - corner[i]);
    }
    return packed(out.bytes);
}

std::string packedObjects(const Survey& survey) {
    Numbers out;
    Steps corner{};
    for (const std::string& name : survey.file.names) out.text(name);
    for (std::size_t object = 0; object < survey.file.names.size(); ++object) {
        out.whole(survey.file.objectTriangles[object]);
        out.whole(survey.totals.cellsDrawing[object]);
        writeBox(out, survey, survey.file.objectBounds[object], corner);
    }
    return packed(out.bytes);
}

/// For each cell its convex pieces, all wound the same way; none if it is its box.
std::string packedOutlines(const Survey& survey) {
    constexpr std::size_t kMostPieces = 48;
    const detail::Contents& file = survey.file;
    Numbers out;
    for (std::uint32_t cell = 0; cell < file.fineCells; ++cell) {
        std::vector<Polygon> pieces;
        if (!file.carvingOf(cell).empty()) pieces = widestSliceOfCell(file, cell, survey.axes[2]);
        std::erase_if(pieces, [&](const Polygon& piece) { return areaOf(piece) < 4 * survey.step * survey.step; });
        if (pieces.size() > kMostPieces) pieces.clear();
        out.whole(pieces.size());
        const Steps corner = stepsOf(survey, toBox(file.cellBounds[cell]).min());
        PlanPoint last{corner[0], corner[1]};
        for (const Polygon& piece : pieces) {
            std::vector<PlanPoint> points;
            for (const Vec3& point : piece) points.push_back({stepsOf(survey, point)[0], stepsOf(survey, point)[1]});
            writePoints(out, points, last);
        }
    }
    return packed(out.bytes);
}

/// A floor's triangle, or a wall's line, in plan.
struct PlanShape {
    std::uint32_t object;
    std::int64_t low, high;
    std::array<PlanPoint, 3> points;
    std::size_t count;
    double prominence;
};

double apartInPlan(const PlanPoint& a, const PlanPoint& b) {
    return std::hypot(static_cast<double>(a[0] - b[0]), static_cast<double>(a[1] - b[1]));
}

/// None for a ceiling, or for what has no size in plan.
std::optional<PlanShape> shapeOf(const Survey& survey, const Triangle& triangle) {
    constexpr double kSteep = 0.3;
    const Corners corners = survey.scene.corners(triangle);
    const int up = survey.axes[2];
    const Box bounds = boundsOf(corners);
    PlanShape shape{triangle.object, survey.steps(bounds.min()[up], up), survey.steps(bounds.max()[up], up), {}, 3, 0};
    auto& [a, b, c] = shape.points;
    for (std::size_t i = 0; i < 3; ++i)
        shape.points[i] = {stepsOf(survey, corners[i])[0], stepsOf(survey, corners[i])[1]};
    const Vec3 normal = areaNormal(corners);
    if (std::abs(normal[up]) <= kSteep * normal.norm()) {
        if (apartInPlan(a, c) > std::max(apartInPlan(a, b), apartInPlan(b, c))) std::swap(b, c);
        if (apartInPlan(b, c) > apartInPlan(a, b)) std::swap(a, c);
        if (b < a) std::swap(a, b);
        shape.count = 2;
        shape.prominence =
            apartInPlan(a, b) * std::min(apartInPlan(a, b), 4 * static_cast<double>(shape.high - shape.low));
    } else if (normal[up] > 0 || survey.scene.floorsOfEitherWinding) {
        if (normal[up] < 0) std::swap(a, b);
        shape.prominence = std::abs(normal[up]) / (2 * survey.step * survey.step);
    }
    return shape.prominence >= 1 ? std::optional(shape) : std::nullopt;
}

/// In order of object. Walls of one object that are on one line, and whose heights meet, are one shape.
std::vector<PlanShape> shapesOf(const Survey& survey) {
    std::vector<PlanShape> shapes;
    std::map<std::pair<PlanPoint, PlanPoint>, std::size_t> walls;
    for (const Triangle& triangle : survey.scene.triangles) {
        const std::optional<PlanShape> shape = shapeOf(survey, triangle);
        if (!shape) continue;
        if (!shapes.empty() && shapes.back().object != shape->object) walls.clear();
        if (shape->count == 2) {
            const auto [known, isNew] = walls.try_emplace({shape->points[0], shape->points[1]}, shapes.size());
            if (!isNew && shapes[known->second].low <= shape->high && shape->low <= shapes[known->second].high) {
                PlanShape& same = shapes[known->second];
                same.low = std::min(same.low, shape->low);
                same.high = std::max(same.high, shape->high);
                continue;
            }
            known->second = shapes.size();
        }
        shapes.push_back(*shape);
    }
    return shapes;
}

/// Keeps the `count` most prominent, where each object's largest comes before all the rest.
void thin(std::vector<PlanShape>& shapes, std::size_t count) {
    if (shapes.size() <= count) return;
    std::map<std::uint32_t, double> largest;
    for (const PlanShape& shape : shapes) largest[shape.object] = std::max(largest[shape.object], shape.prominence);
    std::vector<std::tuple<bool, double, std::size_t>> ranks;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
        double& most = largest[shapes[i].object];
        ranks.emplace_back(shapes[i].prominence == most, shapes[i].prominence, i);
        if (shapes[i].prominence == most) most = 0;
    }
    std::ranges::sort(ranks, std::greater());
    ranks.resize(count);
    std::ranges::sort(ranks, {}, [](const auto& rank) { return std::get<2>(rank); });
    for (std::size_t i = 0; i < count; ++i) shapes[i] = shapes[std::get<2>(ranks[i])];
    shapes.resize(count);
}

std::string packedShapes(const std::vector<PlanShape>& shapes) {
    Numbers out;
    std::int64_t object = 0, low = 0;
    PlanPoint last{};
    out.whole(shapes.size());
    for (const PlanShape& shape : shapes) {
        out.change(shape.object, object);
        out.change(shape.low, low);
        out.signedWhole(shape.high - shape.low);
        writePoints(out, std::span(shape.points).first(shape.count), last);
    }
    return packed(out.bytes);
}

}  // namespace

PlanData::PlanData(const Survey& survey, std::size_t mostBytes)
    : cells(packedCells(survey)), objects(packedObjects(survey)), outlines(packedOutlines(survey)) {
    constexpr std::size_t kBytesOfAShape = 20, kMostDrawnQuickly = 150'000;
    if (outlines.size() > mostBytes) outlines.clear();
    std::vector<PlanShape> all = shapesOf(survey);
    shapesInAll = all.size();
    thin(all, std::min(mostBytes / kBytesOfAShape, kMostDrawnQuickly));
    shapesKept = all.size();
    shapes = packedShapes(all);
}

}  // namespace pvsbake::report
