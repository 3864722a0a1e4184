#pragma once

#include <optional>
#include <string>
#include <vector>

#include "occluders/metric.hpp"

namespace pvsbake::shield {

/// Up to `count` view cells, 2 m wide and from 0.5 to 2.2 m high, over points of the floor picked evenly by area. Only
/// cells that touch no triangle are kept, as the papers assume. Throws Error if none is found.
[[nodiscard]] std::vector<Box> sampleViewCells(const Scene& scene, std::size_t count, std::uint64_t seed);

/// Spearman's coefficient, with tied values sharing their mean rank. Nothing if either list has only one value.
[[nodiscard]] std::optional<double> rankCorrelation(std::span<const double> first, std::span<const double> second);

/// One metric's means over the cells.
struct MetricResult {
    std::string metric;
    double secondsPerCell = 0;  ///< Processor time of the whole process, so that a software OpenGL driver counts.
    std::optional<double> correlation;  ///< With the first metric, over the cells where there is one.
    std::vector<double> culled;         ///< Share of the scene's triangles, for each of MetricComparison::occluders.
};

struct MetricComparison {
    std::size_t cells = 0;
    std::size_t candidates = 0;
    std::vector<std::size_t> occluders;  ///< 1, 2, 4, ... up to half the candidates.
    std::vector<MetricResult> results;
};

struct NamedMetric {
    std::string name;
    std::unique_ptr<occluders::Metric> metric;
};

/// In each cell, has every metric rank the same shortlist of `candidates` objects, then culls the scene's objects with
/// ShieldTester and the best few of each ranking.
[[nodiscard]] MetricComparison compareMetrics(const Scene& scene, std::span<const Box> cells,
                                              std::span<const NamedMetric> metrics, std::size_t candidates);

}  // namespace pvsbake::shield
