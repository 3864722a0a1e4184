#pragma once

#include "space/room_graph.hpp"

namespace pvsbake {

/// All that can be worked out about a tile without its neighbours. Rooms and facets are numbered within the tile.
struct TileContents {
    Tile tile;
    std::vector<Room> rooms;  ///< With no portals yet.
    std::vector<Facet> facets;
    std::vector<FloorPiece> floors;
    std::vector<std::uint32_t> boundaryTriangles;  ///< The opaque ones that may close one of its upper faces.
};

/// The covers of the opaque ones among `triangles`.
[[nodiscard]] std::vector<Cover> coversOf(const Scene& scene, std::span<const std::uint32_t> triangles,
                                          Tolerance tolerance);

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
    };

    void addSide(std::uint32_t triangle, Polygon polygon, const Vec3& normal, bool isFront);
    void mergeSlivers();
    [[nodiscard]] bool isUnderfoot(const Piece& piece) const;
    void addFacets(std::span<const Piece> pieces);

    const Scene& scene_;
    const GraphSettings& settings_;
    TileContents contents_;
    std::vector<Piece> pieces_;
};

}  // namespace pvsbake
