#pragma once

// The beam sweep: the directional occlusion test of Hua, Bao, Peng and Forrest, "The Global Occlusion Map". They test
// one direction for each texel, which can hide what shows between two of them. Here a texel is all its directions,
// cut into 8 x 8 beams, and a beam lives while any ray of it may. docs/how-it-works.md has the arithmetic.

#include <memory>
#include <span>
#include <vector>

#include "space/room_graph.hpp"

namespace pvsbake {

/// For each direction from a cell, how far sight may reach past the cell's centre along the face's axis.
/// docs/format.md gives the order of faces and texels.
struct BarrierDepths {
    static constexpr int kLevel = 6;
    static constexpr std::size_t kWidth = std::size_t{1} << kLevel;
    using Face = std::array<float, kWidth * kWidth>;

    std::array<Face, 6> faces;
};

/// The rooms in front-to-back order for each octant of directions. Shared by all threads.
class SweepOrder {
public:
    explicit SweepOrder(const RoomGraph& graph);

    /// Each room's place. Bit `axis` of `octant` is set where rays fall along that axis.
    [[nodiscard]] std::span<const std::uint32_t> ranks(std::size_t octant) const { return ranks_[octant]; }

private:
    std::array<std::vector<std::uint32_t>, 8> ranks_;
};

struct SweepJob {
    Box cell;
    std::span<const RoomId> rooms;  ///< Those that the eye may be in.
    /// A byte for each object. Those that are 0 are tested, and set to 1 if they may be seen.
    std::span<std::uint8_t> seen;
    BarrierDepths* depths = nullptr;  ///< Filled in, if given.
    /// For each room, what to test instead of its own facets, if given.
    std::span<const std::vector<Facet>> targets;
};

struct SweepMemory;

/// One thread's means to sweep. It allocates only when more rooms are waiting than ever before.
class Sweeper {
public:
    Sweeper(const RoomGraph& graph, const SweepOrder& order);
    Sweeper(const Sweeper&) = delete;
    Sweeper& operator=(const Sweeper&) = delete;
    ~Sweeper();

    /// Returns how many times it visited a room, which measures its cost alike on every machine.
    std::size_t sweep(const SweepJob& job);

private:
    const RoomGraph& graph_;
    const SweepOrder& order_;
    std::unique_ptr<SweepMemory> memory_;
};

/// The instruction sets that the sweep is built for and this processor has, best first. All give the same result.
[[nodiscard]] std::vector<std::string> instructionSets();
/// Makes every later sweep in the process use one of them. Throws Error for any other name.
void useInstructionSet(const std::string& name);

}  // namespace pvsbake
