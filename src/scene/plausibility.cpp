#include "scene/plausibility.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "scene/unit_guess.hpp"

namespace pvsbake {
namespace {

bool looksMoreUpright(const SceneShape& shape, int axis, int than) {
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

std::string messageOn(const UnitGuess& unit, const Scene& scene, const SceneShape& shape, int up) {
    const Vec3 size = shape.bounds.sizes() * scene.metresPerUnit;
    const std::string axis = up == scene.upAxis ? "" : fmt::format(" --up {}", "xyz"[up]);
    const std::string measures =
        fmt::format("the scene measures {:.6g} x {:.6g} x {:.6g} m", size.x(), size.y(), size.z());
    if (unit.evidence.empty() || scene.metresPerUnit != 1) {
        return fmt::format("{}, and looks as if it were in {}; if so, use --metres-per-unit {:g}", measures, unit.name,
                           unit.metresPerUnit);
    }
    return fmt::format(
        "{} and {}, so it is probably in {}; give --metres-per-unit {:g}{}{}, or 1 if it really is in metres", measures,
        unit.evidence, unit.name, unit.metresPerUnit, axis,
        unit.others.empty() ? "" : fmt::format(" ({})", unit.others));
}

bool looksInsideOut(std::span<const Column> columns, double metresPerUnit) {
    const double headroom = 1.8 / metresPerUnit, touching = 0.001 / metresPerUnit;
    const std::size_t drilled = columns.size();
    std::size_t facingUp = 0, facingDown = 0, furnished = 0, withRoom = 0;
    std::vector<double> bottoms, tops;  // Of the columns whose only room is over faces that look down.
    bool isNested = false;
    for (const Column& column : columns) {
        if (tallestRoomIn(column) >= headroom) ++withRoom;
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
    // A level that is carved out of rock has many undersides with nothing over them, but it also has proper rooms.
    if (3 * withRoom > drilled) return false;
    if (facingDown > 3 * facingUp) return true;
    // A sealed level turns into a solid with things inside it. A thick slab with things on top is not one.
    const auto isFlat = [&](std::vector<double>& heights) {
        return quantile(heights, 0.95) - quantile(heights, 0.05) < touching;
    };
    return 5 * bottoms.size() > drilled && 100 * furnished > drilled &&
           (!isFlat(bottoms) || (isFlat(tops) && isNested));
}

}  // namespace

std::string warnIfImplausible(const Scene& scene, std::vector<std::string>& warnings) {
    if (std::none_of(scene.triangles.begin(), scene.triangles.end(), [](const Triangle& t) { return t.opaque; })) {
        warnings.emplace_back("every face is see-through, so nothing can be culled; name the walls with --opaque");
    }
    const SceneShape shape = shapeOf(scene);
    if (!(shape.area > 0)) return {};

    // Each guess builds on those before it, so that one mistake gives one warning.
    int up = scene.upAxis;
    if (looksMoreUpright(shape, 3 - up, up)) {
        up = 3 - up;
        warnings.push_back(fmt::format("the scene looks {}-up, but is being read as {}-up; if so, use --up {}",
                                       "XYZ"[up], "XYZ"[scene.upAxis], "xyz"[up]));
    }
    const std::vector<Column> columns = drillColumns(scene, shape.core, up);
    const std::optional<UnitGuess> unit = guessUnit(scene, shape, columns, up);
    // A unit other than the default was given, and so is only doubted.
    const bool isWrong = unit && !unit->evidence.empty() && scene.metresPerUnit == 1;
    if (unit && !isWrong) warnings.push_back(messageOn(*unit, scene, shape, up));
    if (!scene.floorsOfEitherWinding && looksInsideOut(columns, unit ? unit->metresPerUnit : scene.metresPerUnit))
        warnings.emplace_back("the scene looks wound inside out: its floors face down; if so, use --floors any");
    return isWrong ? messageOn(*unit, scene, shape, up) : "";
}

}  // namespace pvsbake
