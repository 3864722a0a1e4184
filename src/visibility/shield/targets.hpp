#pragma once

#include <optional>
#include <span>
#include <vector>

#include "visibility/shield/shield_tester.hpp"

namespace pvsbake::shield {

/// Numbered boxes that may be hidden, such as the bounds of objects or view cells. Const once made.
class Targets {
public:
    explicit Targets(std::span<const Box> boxes);

    [[nodiscard]] std::size_t size() const { return boxes_.size(); }
    [[nodiscard]] const Box& boxAt(std::uint32_t place) const { return boxes_[place]; }
    /// Places are in the order of `spatialOrder`.
    [[nodiscard]] std::uint32_t placeOf(std::uint32_t target) const { return places_[target]; }

private:
    std::vector<Box> boxes_;
    std::vector<std::uint32_t> places_;
};

/// What one view cell may spend. Running out leaves targets visible.
struct Allowance {
    std::uint64_t work = 0;              ///< In the units of Finding::work.
    std::uint64_t trianglesPerTest = 0;  ///< Crossed and invaded.
};

/// The hierarchy of target cells for one view cell, and the search down it. Reuse it to spare allocations.
class TargetCells {
public:
    /// Groups `visible`, a sorted list of targets, into cells that bound them tightly.
    void build(const Targets& targets, std::span<const std::uint32_t> visible);

    /// Of all the targets given to `build`.
    [[nodiscard]] Box bounds() const { return cells_.empty() ? Box() : cells_.back().bounds; }

    /// Tests the cells that hold the most targets first, and removes from `visible` the targets of each hidden one.
    /// `targets` and `visible` are those given to `build`. Returns whether the allowance was enough for every test.
    bool trim(ShieldTester& tester, const Lattice& lattice, const Box& viewCell, const OccluderSet& occluders,
              const Allowance& allowance, const Targets& targets, std::vector<std::uint32_t>& visible);

private:
    struct Cell {
        Box bounds;
        std::uint32_t first = 0, count = 0;      ///< In `places_`.
        std::size_t lowPlace = 0, endPlace = 0;  ///< The places that halving has narrowed it to.
        std::optional<std::array<std::uint32_t, 2>> halves = {};
    };

    /// Most small cells are never tested, so they get their halves only when they need them.
    std::uint32_t add(const Targets& targets, Cell cell);
    std::array<std::uint32_t, 2> addHalves(const Targets& targets, Cell cell);

    std::vector<Cell> cells_;  ///< Children before parents.
    std::vector<std::uint32_t> places_;
    std::vector<std::uint64_t> present_;  ///< One bit for each place.
    std::vector<std::uint64_t> queue_;
};

}  // namespace pvsbake::shield
