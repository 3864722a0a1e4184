#pragma once

#include "space/portals.hpp"

namespace pvsbake {

/// All that can be worked out about a tile without its neighbours. Rooms and facets are numbered within the tile.
struct TileContents {
    Tile tile;
    std::vector<Room> rooms;  ///< With no portals yet.
    std::vector<Facet> facets;
    TileBorders borders;
    GraphFallbacks fallbacks;
};

/// Finds a tile's rooms, and what faces each.
class TileSurvey {
public:
    /// `triangles` are all within the gap of `box`.
    TileSurvey(const Scene& scene, const GraphSettings& settings, const Box& box,
               std::span<const std::uint32_t> triangles);

    /// The area of opaque surface that has air of its own room more than `depth` behind it. The sweep sees through
    /// such surfaces, so this is what splitting the tile could gain.
    [[nodiscard]] double wastedArea(double depth) const;

    [[nodiscard]] TileContents finish() &&;

private:
    /// Part of one side of a triangle, lifted into the room that it faces.
    struct Piece {
        Polygon polygon;
        Vec3 normal;
        std::uint32_t room, triangle;
        bool isFront;
        bool showsThrough = false;  ///< It is just behind a surface that faces the room.
    };

    /// `side` is a whole side of a triangle, where it lies.
    void addSide(const Piece& side);
    /// Calls `visit(room, part)` for its parts in the tile, and returns them as one.
    template <class Visit>
    Polygon cutLifted(const Piece& side, double lift, const Visit& visit) const;
    [[nodiscard]] bool isUnderfoot(const Piece& piece) const;
    void addFacets(std::span<const Piece* const> pieces);

    const Scene& scene_;
    const GraphSettings& settings_;
    TileContents contents_;
    std::vector<Piece> pieces_;
};

}  // namespace pvsbake
