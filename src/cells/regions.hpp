#pragma once

// Cuts the space that eyes may be in into regions, the candidates for view cells.

#include "space/room_graph.hpp"

namespace pvsbake {

/// A piece of walkable floor, and the room that it faces.
struct FloorPiece {
    boost::container::small_vector<Vec3, 4> polygon;  ///< A city has millions, and few have more corners.
    RoomId room{};
    bool isStandable = true;  ///< Otherwise it only leads to other floor.

    [[nodiscard]] static FloorPiece of(const Polygon& polygon, RoomId room, bool isStandable = true) {
        return {{polygon.begin(), polygon.end()}, room, isStandable};
    }
    [[nodiscard]] Polygon corners() const { return {polygon.begin(), polygon.end()}; }
};

/// Lengths are in scene units.
struct CellSettings {
    int upAxis = 1;
    double cellSize = 0;
    double eyeLow = 0, eyeHigh = 0;
    /// If set, a corner of the plain grid on which all cells lie.
    std::optional<Vec3> grid;
    /// A region may be this share of a cell too long before it takes another. An update cuts up scraps of floor, and
    /// with none to spare its cells would get smaller each time.
    double spare = 0;

    /// Where the eyes over a floor with these bounds may be.
    [[nodiscard]] Box eyesOver(const Box& floor) const;
};

/// A box, and the air in it that is of one piece. Air on the other side of a wall is another region.
struct Region {
    Box box;
    std::vector<FloorPiece> floors;  ///< What the eyes stand on. None in a flying volume.
    std::vector<RoomId> rooms;       ///< In rising order.
};

/// The error for more cells than a file can hold.
[[nodiscard]] Error tooManyCells();

class RegionCutter {
public:
    RegionCutter(const RoomGraph& graph, const CellSettings& settings) : graph_(graph), settings_(settings) {}

    /// Regions over all of `floors`, a few cells wide near walls and larger in the open, neighbours in sequence.
    /// Throws Error if they would make more cells than a file can hold. `progress` is given each further share of the
    /// work, from any thread.
    [[nodiscard]] std::vector<Region> overFloors(std::vector<FloorPiece> floors,
                                                 const std::function<void(double)>& progress = {}) const;
    /// Likewise for all the air in a box.
    [[nodiscard]] std::vector<Region> inVolume(const Box& volume) const;
    /// One region for a box that a designer drew, less any solid or void that it pokes into.
    [[nodiscard]] Region handMade(const Box& box) const;

    /// Regions of about half the width that cover `region`; none if it is no larger than the cell size.
    [[nodiscard]] std::vector<Region> subdivide(const Region& region) const;

    [[nodiscard]] bool isLeast(const Region& region) const { return lengthInCells(region).maxCoeff() <= 1; }

    /// On a slope a region's box dips under the higher floor. This gives the layer that does, and the rest, which is
    /// clear of it; or just the region.
    [[nodiscard]] std::vector<Region> layersOf(Region region) const;

    /// How many cells of the least size would fill it.
    [[nodiscard]] double sizeInCells(const Region& region) const;
    /// Its floor in plan. A floor counts by the share of its eye heights that the region holds.
    [[nodiscard]] double floorAreaOf(const Region& region) const;

private:
    struct Cut {
        int axis;
        double position;
    };

    /// Sets the region's box from its floors, no larger than `limits`.
    void fit(Region& region, const Box& limits) const;
    /// For each axis, how many cells long the region is.
    [[nodiscard]] Vec3 lengthInCells(const Region& region) const;
    [[nodiscard]] std::optional<double> gapBetweenStoreys(const Region& region) const;
    [[nodiscard]] Cut halvingCut(const Region& region, int axis, double cells) const;
    /// Eyes on that side of `cut` stand on the floor that is in front of this plane.
    [[nodiscard]] Plane floorPlaneOf(Cut cut, bool upper) const;
    [[nodiscard]] bool reachesPast(const FloorPiece& floor, const Plane& plane) const;
    [[nodiscard]] std::optional<Region> sideOf(Region region, Cut cut, bool upper) const;
    /// The lower side, then the upper.
    [[nodiscard]] std::array<std::optional<Region>, 2> sidesOf(Region region, Cut cut) const;
    [[nodiscard]] bool isInTheOpen(const Region& region) const;
    /// Appends regions at most `cells` long; with `keepOpen`, also larger ones that are far from any wall.
    void cutDown(Region region, double cells, bool keepOpen, std::vector<Region>& regions) const;
    void separate(Region region, std::vector<Region>& regions) const;

    const RoomGraph& graph_;
    CellSettings settings_;
    std::function<void(const Region&)> onCut_;  ///< If set, told of each region that cutDown ends with.
};

}  // namespace pvsbake
