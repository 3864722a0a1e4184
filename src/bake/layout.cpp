#include "bake/layout.hpp"

#include <fmt/format.h>

#include "base/weighted.hpp"
#include "pieces/find_cuts.hpp"
#include "scene/reach.hpp"

namespace pvsbake {
namespace {

/// A point near the middle of `bounds` that has few binary digits, so that subtracting it is mostly exact.
Vec3 roundCentreOf(const Box& bounds) {
    const double step = std::ldexp(1.0, std::ilogb(std::max(bounds.sizes().maxCoeff(), 1e-9)) - 3);
    return (bounds.center() / step).array().round() * step;
}

/// The least gap that doubles can honour in a scene of this size, this far from its origin.
double leastGap(const Box& bounds) {
    const double farthest = bounds.min().cwiseAbs().cwiseMax(bounds.max().cwiseAbs()).maxCoeff();
    return std::max(1e-9 * bounds.sizes().maxCoeff(), 1e-13 * farthest);
}

double widestPropIn(const Layout& layout) {
    return std::min(layout.scene.fromMetres(tuning::kWidestPropMetres),
                    tuning::kWidestPropCells * layout.cells.cellSize);
}

LeftOut leaveOutProps(Layout& layout) {
    std::vector<Vec3> eyes = layout.starts;
    for (const auto* boxes : {&layout.volumes, &layout.handMadeCells}) {
        for (const Box& box : *boxes) eyes.emplace_back(box.center());
    }
    const GraphSettings& graph = layout.graph;
    return leaveOutPoorOccluders(
        layout.scene, {graph.tolerance.gap, widestPropIn(layout), graph.maxSlopeDegrees, graph.cullBackfaces, eyes});
}

/// Where a floor may be for its eyes to be in `box`.
Box floorsUnder(Box box, const CellSettings& cells) {
    box.min()[cells.upAxis] -= cells.eyeHigh;
    return box;
}

StandingFloor standingFloorOf(const Layout& layout, const BakeSettings& settings, const BakeListener& listener,
                              const Focus* focus) {
    const Scene& scene = layout.scene;
    const bool byNavmesh = !settings.navmesh.empty();
    // A navmesh has judged the room to stand already. What is left to drop is ground that other ground has buried.
    const double headroom = std::min({settings.headroom, settings.eyeHigh, byNavmesh ? 0.75 : settings.headroom});
    StandingRules rules{.maxSlopeDegrees = settings.maxSlopeDegrees,
                        .headroom = scene.fromMetres(headroom),
                        .footprint = scene.fromMetres(settings.footprint),
                        .navmesh = settings.navmesh,
                        .limits = {},
                        .listsPassable = !settings.starts.empty() && !byNavmesh};
    if (focus != nullptr) rules.isWanted = focus->isWanted;
    for (Corners& corners : rules.navmesh) {
        for (Vec3& corner : corners) corner -= layout.origin;
    }
    for (const Box& region : layout.regions) rules.limits.push_back(floorsUnder(region, layout.cells));
    if (listener.begin) listener.begin("finding floors");
    return findStandingFloor(scene, layout.opaque, rules, listener.advance);
}

/// Half of all triangles are in objects no wider.
double usualObjectWidthIn(const Scene& scene) {
    const std::vector<Box> boxes = objectReaches(scene);
    const std::vector<std::uint32_t> triangles = objectTriangleCounts(scene);
    WeightedValues widths;
    for (std::size_t object = 0; object < boxes.size(); ++object) {
        if (triangles[object] > 0) widths.add(boxes[object].sizes().maxCoeff(), triangles[object]);
    }
    return widths.quantile(0.5);
}

/// Floors are found first, since players walk through doors.
void prepareDoors(Layout& layout, Method method, const BakeListener& listener) {
    layout.doors = doorsOf(layout.scene);
    if (layout.doors.empty()) return;
    layout.graph.hasGates = method == Method::sweep;
    if (layout.graph.hasGates) return setDoorsShut(layout.scene, std::vector<std::uint8_t>(layout.doors.size(), 1));
    for (Object& object : layout.scene.objects) object.alwaysVisible |= !object.door.empty();
    if (listener.warn)
        listener.warn("only --method sweep culls by doors; with this one they are always open, and always drawn");
}

}  // namespace

Layout::Layout(Scene original, const BakeSettings& settings, const BakeListener& listener)
    : scene(std::move(original)), extent(setAsideOutliers(scene)) {
    constexpr double kLeastGapMetres = 1e-6;
    Box bounds = extent.core;
    origin = roundCentreOf(bounds);
    for (Vec3& vertex : scene.vertices) vertex -= origin;
    for (const Box& box : settings.volumes) volumes.push_back(box.translated(-origin));
    for (const Box& box : settings.handMadeCells) handMadeCells.push_back(box.translated(-origin));
    for (const Box& box : settings.regions) regions.push_back(box.translated(-origin));
    for (const Vec3& start : settings.starts) starts.emplace_back(start - origin);
    isFloorChosen = !starts.empty() || !settings.navmesh.empty();

    eyeSpace = volumes;
    eyeSpace.insert(eyeSpace.end(), handMadeCells.begin(), handMadeCells.end());
    for (const Box& box : eyeSpace) bounds.extend(box.translated(origin));
    const double asked = scene.fromMetres(std::max(settings.gap, kLeastGapMetres));
    const double gap = std::max(asked, leastGap(bounds));
    if (gap > asked && settings.gap > 0 && listener.warn) {
        listener.warn(
            fmt::format("the scene is too large or too far from the origin for --gap {}; cracks up to {:.2g} m "
                        "may be taken as closed",
                        settings.gap, gap * scene.metresPerUnit));
    }

    // A cell is never so small, nor so flat, that tolerances swallow it.
    cells.upAxis = scene.upAxis;
    cells.cellSize = std::max(scene.fromMetres(settings.cellSize), 4 * gap);
    cells.eyeLow = scene.fromMetres(settings.eyeLow);
    cells.eyeHigh = std::max(scene.fromMetres(settings.eyeHigh), cells.eyeLow + gap);
    if (settings.uniformCells) cells.grid = -origin;
    graph = {.tolerance = {gap},
             .largestPocket = scene.fromMetres(10),
             .maxSlopeDegrees = settings.maxSlopeDegrees,
             .cullBackfaces = settings.cullBackfaces,
             .wide = scene.fromMetres(tuning::kCrackMetres)};

    const bool sweeps = settings.method == Method::sweep;
    models = ModelOccluders(scene, {graph, widestPropIn(*this), sweeps});
    sharing = Sharing(scene);
    if (sweeps) leftOut = leaveOutProps(*this);
    // The other methods test objects only where they stand.
    for (Object& object : scene.objects) object.alwaysVisible |= !sweeps && object.reach > 0;
    cutting.resize(scene.objects.size());
}

void Layout::cutLargeObjects() {
    cutting = findCuts(scene);
    owners = cutIntoPieces(scene, cutting);
    sharing = Sharing(scene);
}

void Layout::findFloors(const BakeSettings& settings, const BakeListener& listener, const Focus* focus) {
    double area = 0;
    for (const Box& box : eyeSpace) area += box.volume() / cells.cellSize;
    if (handMadeCells.empty()) {
        opaque = opaqueTrianglesOf(scene);
        floor = standingFloorOf(*this, settings, listener, focus);
        if (settings.method == Method::sweep) airReach = scene.fromMetres(settings.airReach);
    }
    const auto mayLeave = [](const Object& object) { return object.reach > 0 || !object.door.empty(); };
    if (airReach > 0 || std::ranges::any_of(scene.objects, mayLeave) ||
        std::ranges::any_of(scene.triangles, [](const Triangle& triangle) { return triangle.isOutlying; }))
        graph.margin = std::max(airReach, cells.cellSize);
    for (const Corners& corners : floor.standable) {
        eyeSpace.push_back(cells.eyesOver(boundsOf(corners)));
        area += areaNormal(corners).norm() / 2;
    }
    if (focus != nullptr) {
        cells.spare = tuning::kSpareInUpdates;
        eyeSpace.insert(eyeSpace.end(), focus->eyeSpace.begin(), focus->eyeSpace.end());
    } else if (eyeSpace.empty()) {
        throw noWalkableFloor(*this);
    }
    prepareDoors(*this, settings.method, listener);
    size = focus != nullptr
               ? focus->size
               : LevelSize{area / (cells.cellSize * cells.cellSize),
                           static_cast<double>(std::ranges::count(scene.triangles, true, &Triangle::opaque)),
                           usualObjectWidthIn(scene) / cells.cellSize};
    effort = effortFor(settings.quality, size);
    graph.leastTile = effort.leastTile * cells.cellSize;
    sweep = {.leastTile = graph.leastTile,
             .fineReach = effort.fineReach * cells.cellSize,
             .visitsPerRing = effort.visitsPerRing};
}

Error noWalkableFloor(const Layout& layout) {
    if (!layout.regions.empty()) {
        return Error(
            "there is no walkable floor in --region; give x0,y0,z0,x1,y1,z1 in the scene's own coordinates, as "
            "`pvsbake inspect` prints its bounds");
    }
    return Error(fmt::format(
        "the scene has no walkable floor: no face within {} degrees of facing +{} has open air over it at eye height; "
        "check --up, --metres-per-unit and --max-slope, try --floors any if faces are wound the other way, or give "
        "--volume or --cells",
        layout.graph.maxSlopeDegrees, layout.scene.upAxis == 1 ? 'y' : 'z'));
}

}  // namespace pvsbake
