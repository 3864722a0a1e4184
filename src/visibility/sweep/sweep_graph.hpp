#pragma once

#include <memory>

#include "runtime/format.hpp"
#include "space/baffles.hpp"
#include "space/coarse_graph.hpp"

namespace pvsbake {

/// A facet's object and its ways, on which alone most facets are skipped.
class FacetKey {
public:
    FacetKey() = default;
    explicit FacetKey(const Facet& facet) : bits_(facet.object << kWayBits | facet.ways) {}

    [[nodiscard]] std::uint32_t object() const { return bits_ >> kWayBits; }
    [[nodiscard]] unsigned ways() const { return bits_ & Facet::kEveryWay; }

private:
    static constexpr unsigned kWayBits = 6;
    static_assert(format::kMaxObjects <= 1U << (32 - kWayBits));

    std::uint32_t bits_ = 0;
};

struct FacetEntry {
    FacetKey key;
    std::uint32_t facet;
};

/// A room graph, with what a sweep needs to cross it quickly.
struct SweepGraph {
    const RoomGraph* graph = nullptr;
    double tileSize = 0;
    /// For each octant, each room's place from front to back. Bit `axis` of an octant is set where rays fall along it.
    std::array<std::vector<std::uint32_t>, 8> ranks;
    /// In the finest graph only: one for each facet.
    std::vector<FacetKey> facetKeys;

    // The rest is for the coarse graphs.
    std::unique_ptr<const CoarseGraph> coarse;  ///< Owns `graph`.
    Baffles baffles;
    /// For each face of a tile, each room's facets in the order that rays toward that face come to them.
    std::array<std::vector<FacetEntry>, 6> facetsToward;
};

/// `graph` itself, which must outlive them, then ever coarser ones. `leastTile` is about that of `graph`.
[[nodiscard]] std::vector<SweepGraph> makeSweepGraphs(const RoomGraph& graph, double leastTile);

}  // namespace pvsbake
