#include "scene/unit_guess.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace pvsbake {
namespace {

struct KnownUnit {
    double metres;
    std::string_view name;
};

constexpr KnownUnit kQuakeUnit{1.0 / 32, "Quake units"};
/// The commonest first.
constexpr std::array<KnownUnit, 7> kKnownUnits{{{1, "metres"},
                                                {0.01, "centimetres"},
                                                kQuakeUnit,
                                                {0.0254, "inches"},
                                                {0.001, "millimetres"},
                                                {100, "hundreds of metres, as a unit converted twice leaves it"},
                                                {1000, "kilometres, as a unit converted twice leaves it"}}};

/// A height in the scene that is known to be within some range in any place built for people.
struct Yardstick {
    double units, leastMetres, mostMetres;
    std::string evidence;
};

/// The limits lie well beyond what twenty real levels in metres have: the lowest quarter of their rooms is at most 70 m
/// high, and that only under a sky box, with a tenth of the edges under 1.5 m.
std::optional<Yardstick> surelyWrongHeight(const Scene& scene, const SceneShape& shape, std::span<const Column> columns,
                                           int up) {
    const double metres = scene.metresPerUnit, built = shape.core.sizes()[up];
    const double shortEdge = shape.shortEdge * metres, height = shape.bounds.sizes()[up] * metres;
    std::vector<double> rooms;
    for (const Column& column : columns) {
        if (const double room = tallestRoomIn(column); room > 0) rooms.push_back(room);
    }
    // Mountains are tall too, but have no walls.
    const bool hasWalls = shape.upright[up] > 0.1 * shape.area;
    if (!rooms.empty() && 4 * rooms.size() > columns.size()) {
        // A sky box is far over all else, and is no ceiling.
        const double room = std::min(quantile(rooms, 0.25), 2.5 * built), high = room * metres;
        const bool isCoarse = shortEdge > 2.5 || shape.medianEdge * metres > 20;
        const bool isTiny = high > 0 && high < 0.5 && height < 1.5 && hasWalls && scene.objects.size() >= 8;
        if (high > 150 || (high > 70 && isCoarse) || isTiny)
            return Yardstick{room, 2, 8, fmt::format("its rooms are {:.4g} m high", high)};
    }
    // Towers have walls, but also detail.
    const bool isFlatAndTiny = built > 0 && height < 0.5 && shape.bounds.sizes().maxCoeff() * metres > 3 * height &&
                               scene.objects.size() >= 50;
    if (hasWalls && ((built * metres > 300 && shortEdge > 10) || isFlatAndTiny))
        return Yardstick{built, 3, 30, fmt::format("its walls are {:.4g} m high", built * metres)};
    return std::nullopt;
}

UnitGuess unitThatFits(const Yardstick& stick, const SceneShape& shape) {
    const auto misfit = [&](const KnownUnit& unit) {
        const double metres = stick.units * unit.metres;
        return std::max({stick.leastMetres / metres, metres / stick.mostMetres, 1.0});
    };
    std::vector<KnownUnit> units(kKnownUnits.begin(), kKnownUnits.end());
    std::ranges::stable_sort(units, {}, misfit);
    // Brush editors snap to a grid of 8, and their halls are often far taller than rooms.
    const auto quake = std::ranges::find(units, kQuakeUnit.metres, &KnownUnit::metres);
    if (shape.onEights > std::max(0.3, 2 * shape.onFives) && misfit(*quake) < 8)
        std::rotate(units.begin(), quake, quake + 1);
    std::vector<std::string> others;
    for (const KnownUnit& unit : std::span(units).subspan(1)) {
        if (misfit(unit) == 1) others.push_back(fmt::format("{:g} for {}", unit.metres, unit.name));
    }
    return {units[0].metres, std::string(units[0].name), fmt::format("{}", fmt::join(others, ", ")), stick.evidence};
}

}  // namespace

std::optional<UnitGuess> guessUnit(const Scene& scene, const SceneShape& shape, std::span<const Column> columns,
                                   int up) {
    if (const std::optional<Yardstick> stick = surelyWrongHeight(scene, shape, columns, up))
        return unitThatFits(*stick, shape);
    const double height = shape.bounds.sizes()[up] * scene.metresPerUnit, edge = shape.medianEdge * scene.metresPerUnit;
    const double extent = shape.bounds.sizes().maxCoeff() * scene.metresPerUnit;
    const bool isTooTall =
        shape.upright[up] > 0.1 * shape.area && ((height > 180 && edge > 25) || (height > 1000 && edge > 3));
    const bool isTooSmall = extent < 0.3 && scene.metresPerUnit < 1;
    if (!isTooSmall && !isTooTall && !(extent > 5000 && edge > 25)) return std::nullopt;
    const double metres = isTooSmall ? 1 : scene.metresPerUnit * (edge > 800 && height > 1800 ? 0.001 : 0.01);
    const auto* const known = std::ranges::find(kKnownUnits, metres, &KnownUnit::metres);
    return UnitGuess{metres, std::string(known == kKnownUnits.end() ? "another unit" : known->name), {}, {}};
}

}  // namespace pvsbake
