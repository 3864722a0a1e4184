#include "pictures/report_page/survey.hpp"

#include <numeric>

#include "analysis/baked/cell_slices.hpp"
#include "bake/decode_settings.hpp"
#include "geometry/bounds.hpp"

namespace pvsbake::report {
namespace {

constexpr std::size_t kRowsOfATable = 12;

/// 0 to `count` - 1, those with the greatest key first.
template <class Key>
std::vector<std::uint32_t> rankedBy(std::size_t count, const Key& key) {
    std::vector<std::uint32_t> order(count);
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, std::greater(), key);
    return order;
}

std::vector<std::uint32_t> worstPlaces(const Survey& survey) {
    const double apart = survey.scene.fromMetres(2 * survey.settings.cellSize);
    const auto boxOf = [&](std::uint32_t cell) { return toBox(survey.file.cellBounds[cell]); };
    const std::vector<std::uint64_t>& triangles = survey.totals.trianglesDrawn;
    std::vector<std::uint32_t> worst;
    for (const std::uint32_t cell : rankedBy(triangles.size(), [&](std::uint32_t i) { return triangles[i]; })) {
        const auto isNear = [&](std::uint32_t other) {
            return survey.storeyOf[other] == survey.storeyOf[cell] &&
                   boxOf(other).exteriorDistance(boxOf(cell)) < apart;
        };
        if (std::ranges::none_of(worst, isNear)) worst.push_back(cell);
        if (worst.size() == kRowsOfATable) break;
    }
    return worst;
}

}  // namespace

Survey::Survey(const Subject& subject)
    : subject(subject),
      scene(subject.scene),
      file(detail::Contents::of(subject.level)),
      settings(decodeSettings(file)),
      totals(CellReader(file).totals()),
      step(roundStepFor(scene.metresPerUnit)),
      origin((boundsOf(scene).center() / step).array().round() * step),
      axes{0, 3 - scene.upAxis, scene.upAxis} {
    const std::size_t cells = file.fineCells;
    for (std::size_t cell = 0; cell < cells; ++cell)
        drawn.add(static_cast<double>(totals.trianglesDrawn[cell]), totals.floorShares[cell]);
    meanTriangles = drawn.mean();
    std::vector<Box> floors;
    for (std::uint32_t cell = 0; cell < cells; ++cell) {
        floors.push_back(
            toBox(file.cellBounds[cell]).translate(-scene.fromMetres(settings.eyeLow) * Vec3::Unit(axes[2])));
        eyes.push_back(eyeInCell(file, cell, scene.upAxis, step));
    }
    storeys = findStoreys(floors, scene.upAxis, scene.metresPerUnit);
    for (const Box& floor : floors) storeyOf.push_back(storeyAt(storeys, floor.min()[scene.upAxis]));

    worstCells = worstPlaces(*this);
    mostSeen = rankedBy(file.names.size(), [&](std::uint32_t object) {
        // Rounded, so that equal shares tie however they were summed.
        return std::pair(std::round(1e9 * totals.floorDrawing[object]), file.objectTriangles[object]);
    });
    mostSeen.resize(std::min(mostSeen.size(), kRowsOfATable));
}

double Survey::shareOfCells(std::size_t cells) const {
    return static_cast<double>(cells) / std::max(static_cast<double>(file.fineCells), 1.0);
}

}  // namespace pvsbake::report
