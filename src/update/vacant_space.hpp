#pragma once

// Finds what the kept cells of an earlier bake leave to be planned. Nothing here bears on the guarantee: space that is
// overlooked gets an air cell or none, and space that is planned twice gets two true answers.

#include "cells/regions.hpp"
#include "cells/triangle_tree.hpp"
#include "update/earlier_bake.hpp"

namespace pvsbake::update {

/// Coordinates are the graph's. The arguments must outlive it.
class VacantSpace {
public:
    /// `isKept` is for each earlier cell. `origin` is the graph's, in the scene's own coordinates.
    VacantSpace(const EarlierBake& earlier, const std::vector<bool>& isKept, const RoomGraph& graph,
                const CellSettings& cells, const Vec3& origin)
        : earlier_(earlier), isKept_(isKept), graph_(graph), cells_(cells), origin_(origin) {}

    /// The parts of `floors` that are under a cell that is not kept, or under none.
    [[nodiscard]] std::vector<FloorPiece> floorsAmong(std::span<const FloorPiece> floors,
                                                      const TriangleTree& opaque) const;
    /// Whether the earlier figures gave no weight to this place, as on a roof.
    [[nodiscard]] bool wasDiscounted(const Region& region) const;

    /// The air that is now where an earlier cell was, if there is any.
    [[nodiscard]] std::optional<Region> airIn(std::uint32_t cell) const;
    /// The part of `region` that no earlier cell from `first` up to `end` held, if that is worth a cell.
    [[nodiscard]] std::optional<Region> newPartOf(Region region, std::uint32_t first, std::uint32_t end) const;

private:
    [[nodiscard]] Box boxOf(std::uint32_t cell) const;
    /// The earlier cells over floors whose boxes touch `eyes`: first those that are not kept.
    [[nodiscard]] std::vector<std::uint32_t> floorCellsIn(const Box& eyes) const;
    /// The lowest eye over the middle of `floor` that is at least at `height`.
    [[nodiscard]] Vec3 eyeOver(const AnyPolygon& floor, double height) const;
    [[nodiscard]] bool holds(std::uint32_t cell, const Vec3& point) const;
    void addVacantParts(const FloorPiece& floor, const TriangleTree& opaque, std::vector<FloorPiece>& vacant) const;

    const EarlierBake& earlier_;
    const std::vector<bool>& isKept_;
    const RoomGraph& graph_;
    const CellSettings& cells_;
    Vec3 origin_;
};

}  // namespace pvsbake::update
