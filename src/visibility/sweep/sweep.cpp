#include "visibility/sweep/sweep.hpp"

#include "visibility/sweep/sweep_memory.hpp"
#include "visibility/sweep/sweep_pass.hpp"

namespace pvsbake {
namespace {

void rankRooms(const RoomGraph& graph, std::uint32_t at, std::size_t octant, std::uint32_t& next,
               std::vector<std::uint32_t>& ranks) {
    const KdNode& node = graph.kdTree[at];
    if (node.axis == KdNode::kTile) {
        const Tile& tile = graph.tiles[node.children[0]];
        for (std::uint32_t leaf = 0; leaf < tile.bsp.roomCount; ++leaf) ranks[indexOf(tile.room(leaf))] = next++;
        return;
    }
    const std::size_t nearer = octant >> static_cast<unsigned>(node.axis) & 1U;
    rankRooms(graph, node.children[nearer], octant, next, ranks);
    rankRooms(graph, node.children[1 - nearer], octant, next, ranks);
}

/// Copies a pass's depths to its quarter of a face.
void storeDepths(const TexelGrid<double>& depths, const PassFrame& frame, BarrierDepths& map) {
    static_assert(1U << SweepMethod::kMapLevel == 2 * kBins);
    // Enough that rounding to a float cannot bring a barrier nearer.
    constexpr double kOutward = 1 + 0x1p-23;
    const std::span<float> face = map.face(2 * frame.axes[2] + (frame.falls(2) ? 0 : 1));
    const bool mirrorU = frame.falls(0), mirrorV = frame.falls(1);
    for (std::size_t v = 0; v < kBins; ++v) {
        float* const row = &face[(mirrorV ? kBins - 1 - v : kBins + v) * 2 * kBins];
        for (std::size_t u = 0; u < kBins; ++u) {
            row[mirrorU ? kBins - 1 - u : kBins + u] = static_cast<float>(depths[u / kRun][v][u % kRun] * kOutward);
        }
    }
}

}  // namespace

SweepMethod::SweepMethod(const RoomGraph& graph, const SweepSettings&) : graph_(graph) {
    for (std::size_t octant = 0; octant < ranks_.size(); ++octant) {
        ranks_[octant].resize(graph.rooms.size());
        std::uint32_t next = 0;
        rankRooms(graph, 0, octant, next, ranks_[octant]);
    }
}

std::unique_ptr<VisibilityMethod::Worker> SweepMethod::makeWorker() const { return std::make_unique<Sweeper>(*this); }

Sweeper::Sweeper(const SweepMethod& method)
    : method_(method), memory_(std::make_unique<SweepMemory>(method.graph().rooms.size())) {}

Sweeper::~Sweeper() = default;

std::size_t Sweeper::sweep(const SweepJob& job) {
    memory_->visits = 0;
    for (std::size_t octant = 0; octant < 8; ++octant) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const PassFrame frame{octant, {(axis + 1) % 3, (axis + 2) % 3, axis}};
            sweepPass(method_.graph(), method_.ranks(octant), job, frame, *memory_);
            if (job.depths != nullptr) storeDepths(memory_->depths, frame, *job.depths);
        }
    }
    return memory_->visits;
}

}  // namespace pvsbake
