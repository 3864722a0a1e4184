#pragma once

#include "bake/cell_tasks.hpp"
#include "bake/door_looker.hpp"
#include "cells/cell_shape.hpp"
#include "file/map_encoder.hpp"
#include "file/visibility_table.hpp"
#include "visibility/shield/shield_stage.hpp"

namespace pvsbake {

struct BakedCell {
    CellShape shape;
    PackedRow visible;
    std::string map;  ///< Empty if the bake makes none.
    CellUse use = {};
    std::string doorLayers = {};  ///< Its frame of DPVS, if there are doors.
};

/// What every thread's CellBaker shares.
struct BakeContext {
    const Layout& layout;
    const RoomGraph& graph;
    const MethodTraits& traits;
    const VisibilityMethod* method;  ///< Null if ShieldTester works alone.
    const MapEncoder* maps;          ///< Null if there are no maps.
    bool storesMaps;                 ///< Otherwise they are only rough ones, for updates.
    const ShieldStage* shield;       ///< Null if ShieldTester is not run.
    std::vector<std::uint32_t> objectTriangles;

    /// None unless the bake culls by doors.
    [[nodiscard]] std::optional<DoorLooker> makeDoorLooker(std::size_t columns, const MapEncoder* encoder) const;
};

/// One thread's means to turn regions into finished cells.
class CellBaker {
public:
    explicit CellBaker(const BakeContext& context);

    /// Splits the task's region for as long as its parts see clearly less than the whole. The result depends on
    /// the task and the context alone.
    [[nodiscard]] std::vector<BakedCell> bake(const CellTask& task);

    StageTotals totals;
    std::size_t cellsOutOfShieldWork = 0;

private:
    /// A region that may become a cell.
    struct Candidate {
        Region region;
        CellShape shape;
        double size = 0;  ///< In cells of the least size.
        enum class Answer {
            none,
            shared,
            own
        } answer = Answer::none;  ///< A shared one is from a larger region's look.
        std::vector<std::uint32_t> visible = {};
        std::uint64_t triangles = 0;
        std::size_t cost = 0;  ///< Of its own look.
        std::unique_ptr<BarrierDepths> depths = {};
    };

    /// None if no air is left in the region.
    std::optional<Candidate> carve(Region region);
    /// Largest first.
    std::vector<Candidate> partsOf(const Candidate& whole);
    /// Whether every eye of `part` is one of `whole`. It need not be: a part is carved afresh, and may take in a
    /// pocket, a crevice or a sliver that the whole did not.
    [[nodiscard]] bool answersFor(const Candidate& whole, const Candidate& part) const;
    /// Answers for `whole`, and for those of its `parts` that can share the look. What `parent` does not see is not
    /// tested.
    void look(Candidate& whole, std::span<Candidate> parts, const Candidate* parent);
    /// Appends the cells that `whole` becomes, or returns it if it is best left whole.
    std::optional<Candidate> refine(Candidate whole, const Candidate* parent, std::vector<BakedCell>& cells);
    /// The share of the whole's triangles that the parts do not draw, in the mean over their floor.
    [[nodiscard]] double savingOf(std::span<const Candidate> parts, const Candidate& whole) const;
    [[nodiscard]] Effort effortAt(std::size_t cost) const {
        return context_.layout.effort.whereSweepsCost(static_cast<double>(cost));
    }
    /// Whether a look of that cost is worth it for a part of which it saves that share.
    [[nodiscard]] bool paysFor(const Candidate& part, double saving, std::size_t cost) const;
    /// Whether they are so likely to get looks of their own that one for their whole would be wasted.
    [[nodiscard]] bool isSureToSplit(std::span<const Candidate> parts) const;
    /// As `refine`, but it looks from `whole` only if that turns out to be best left whole.
    std::optional<Candidate> refineUnseen(Candidate whole, std::vector<Candidate> parts, const Candidate* parent,
                                          std::vector<BakedCell>& cells);
    /// `saving` is what the parts saved with shared answers.
    [[nodiscard]] bool isWorthOwnLook(const Candidate& part, const Candidate& whole, double saving) const;
    /// The objects that ShieldTester hides of those that the candidate sees.
    std::vector<std::uint32_t> hiddenByShield(const Candidate& candidate);
    [[nodiscard]] std::uint64_t trianglesOf(const std::vector<std::uint32_t>& objects) const;
    /// Makes cells of `parts`, which share the look of `whole`, or else of `whole` itself. None keeps `hidden`.
    void finish(Candidate& whole, std::span<Candidate* const> parts, std::span<const std::uint32_t> hidden,
                std::vector<BakedCell>& cells, bool isAir = false);
    BakedCell cellOf(Candidate& candidate, std::span<const std::uint32_t> hidden, std::span<const DoorLayer> layers,
                     bool isAir);

    const BakeContext& context_;
    RegionCutter cutter_;
    std::unique_ptr<VisibilityMethod::Worker> worker_;
    std::optional<ShieldStage::Worker> shieldWorker_;
    std::optional<DoorLooker> doorLooker_;
    Packer packer_;
    std::vector<std::uint32_t> allObjects_;
    std::uint64_t allTriangles_ = 0;
    std::vector<std::uint32_t> found_;  ///< Room for all objects.
    std::vector<std::uint8_t> seen_;
    std::vector<std::uint8_t> unseen_;  ///< What each object's byte is when a look starts to doubt it.
    std::size_t lastCost_ = 0;          ///< Of the latest look for the task in hand, or a guess before the first.
    int coarseness_ = 0;                ///< Of the looks for the task in hand.
};

}  // namespace pvsbake
