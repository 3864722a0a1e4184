#pragma once

#include "runtime/contents.hpp"
#include "runtime/near_plane.hpp"
#include "runtime/planes.hpp"

namespace pvsbake::detail {

/// Finds the cells in which a camera's lines of sight start: for each point of its near rectangle, the cell that an eye
/// there would get. It clips the rectangle by each cell's box and carving, and hands what is left to the next cell.
///
/// It allocates only when made. Passing any of its limits counts as being in no cell, which sees everything.
class CellCover {
public:
    static constexpr std::size_t kMostCells = 32;

    /// `file` must outlive the cover.
    explicit CellCover(const Contents& file);

    /// The cells, or none if some of the start is in no cell. They are valid until the next call.
    std::span<const CellId> cellsOf(const SightStart& start) noexcept;

private:
    static constexpr std::size_t kMostCorners = 16, kMostShards = 64, kMostAttempts = 256, kMostSteps = 8192;
    static constexpr std::uint32_t kBoxSides = 6;

    struct Attempt {
        std::uint32_t cell;
        Bounds box;  ///< With or without the slack.
    };

    /// A convex part of the rectangle, on its way through one cell.
    struct Shard {
        std::array<Point, kMostCorners> corners{};
        std::size_t count = 0;
        std::size_t attempt = 0;
        /// A side of the box; kBoxSides plus a node of the carving; or one of the links that end a carving.
        std::uint32_t step = 0;
    };

    /// A plane about the cell's centre, and the steps behind it and in front.
    struct Fork {
        Plane plane{};
        Point origin{};
        std::array<std::uint32_t, 2> next{};
    };

    bool add(const Quad& rectangle);
    bool listAttempts(const Bounds& around);
    [[nodiscard]] Fork forkAt(const Shard& shard) const;
    /// Takes the last shard down one side of the fork, or makes two of it.
    bool follow(const Fork& fork);

    const Contents& file_;
    std::vector<Attempt> attempts_;
    std::size_t fineAttempts_ = 0;
    std::vector<Shard> shards_;
    std::vector<CellId> cells_;
};

}  // namespace pvsbake::detail
