#pragma once

#include "analysis/baked/cell_reader.hpp"
#include "bake/settings.hpp"
#include "base/weighted.hpp"
#include "pictures/report_page/report_page.hpp"
#include "pictures/report_page/storeys.hpp"

namespace pvsbake::report {

/// What is worked out once about a subject, for every part of the page. Its cells are the fine ones.
struct Survey {
    explicit Survey(const Subject& subject);

    /// In whole steps from `origin`, as the page has all lengths.
    [[nodiscard]] std::int64_t steps(double coordinate, int axis) const {
        return std::llround((coordinate - origin[axis]) / step);
    }
    [[nodiscard]] double shareOfCells(std::size_t cells) const;

    const Subject& subject;
    const Scene& scene;
    const detail::Contents& file;
    BakeSettings settings;
    TableTotals totals;
    WeightedValues drawn;  ///< The triangles of each cell, weighed by its floor.
    double meanTriangles = 0;

    double step;
    Vec3 origin;              ///< A whole number of steps from the scene's.
    std::array<int, 3> axes;  ///< The plan's two, then the upright one.

    std::vector<Storey> storeys;
    std::vector<std::size_t> storeyOf;      ///< For each cell.
    std::vector<std::optional<Vec3>> eyes;  ///< Likewise: a point that the runtime finds in it.

    /// Those that draw the most triangles, less any that is next to a worse one.
    std::vector<std::uint32_t> worstCells;
    /// The objects that are drawn from the most floor.
    std::vector<std::uint32_t> mostSeen;
};

}  // namespace pvsbake::report
