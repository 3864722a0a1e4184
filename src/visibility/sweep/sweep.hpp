#pragma once

// The beam sweep: the directional occlusion test of Hua, Bao, Peng and Forrest, "The Global Occlusion Map". They test
// one direction for each texel, which can hide what shows between two of them. Here a texel is all its directions,
// cut into 8 x 8 beams, and a beam lives while any ray of it may. docs/how-it-works.md has the arithmetic.

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "visibility/method.hpp"
#include "visibility/sweep/sweep_graph.hpp"

namespace pvsbake {

/// A pass goes out from the cell in rings, each twice as deep as the last. Lengths are in scene units.
struct SweepSettings {
    double leastTile = 0;  ///< About that of the graph.
    double fineReach = 0;  ///< No ring that starts nearer takes a coarser graph, and the first ends no farther.
    /// A pass changes to a coarser graph for a ring in which it would otherwise visit more rooms than this.
    double visitsPerRing = 0;
};

class SweepMethod final : public VisibilityMethod {
public:
    static constexpr int kMapLevel = 6;

    /// `graph` must outlive it.
    SweepMethod(const RoomGraph& graph, const SweepSettings& settings);

    [[nodiscard]] std::unique_ptr<Worker> makeWorker() const override;

    [[nodiscard]] std::span<const SweepGraph> graphs() const { return graphs_; }
    [[nodiscard]] const SweepSettings& settings() const { return settings_; }

private:
    SweepSettings settings_;
    std::vector<SweepGraph> graphs_;
};

struct SweepJob : Look {
    /// For each room, what to test instead of its own facets, if given. The sweep then stays in the finest graph.
    std::span<const std::vector<Facet>> targets;
    /// Narrower portals count as closed. Anything but 0 gives up the guarantee, to learn what cracks cost.
    float leastWidth = 0;

    /// Its depths are set already, and are only raised. They may then be of a lower level than the look's own.
    bool raisesDepths = false;

    /// A byte for each door, which is 0 if it is open. Empty if all are.
    std::span<const std::uint8_t> shutDoors = {};
    /// With `shutDoors`, a byte for each gate. Those of shut doors get the bits of `seen` when they are met.
    std::span<std::uint8_t> gatesMet = {};
    /// Only the lines through this gate are followed, from there on.
    std::optional<std::uint32_t> fromGate = {};
};

struct SweepMemory;

/// One thread's means to sweep. It allocates only when more rooms are waiting than ever before.
class Sweeper final : public VisibilityMethod::Worker {
public:
    explicit Sweeper(const SweepMethod& method);
    Sweeper(const Sweeper&) = delete;
    Sweeper& operator=(const Sweeper&) = delete;
    ~Sweeper() override;

    /// Returns how many times it visited a room, which measures its cost alike on every machine.
    std::size_t sweep(const SweepJob& job);
    std::size_t look(const Look& look) override { return sweep({look, {}}); }

private:
    const SweepMethod& method_;
    std::unique_ptr<SweepMemory> memory_;
};

/// The instruction sets that the sweep is built for and this processor has, best first. All give the same result.
[[nodiscard]] std::vector<std::string> instructionSets();
/// Makes every later sweep in the process use one of them. Throws Error for any other name.
void useInstructionSet(const std::string& name);

}  // namespace pvsbake
