#pragma once

// Reads a baked .pvs file and answers what may be seen from an eye. Needs only zstd and xxHash.
// All coordinates are the scene's own.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "pvsbake/error.hpp"

namespace pvsbake {

using Point = std::array<double, 3>;

/// An axis-aligned box, closed on every side.
struct Bounds {
    Point low{}, high{};
};

/// Objects are numbered from 0 in order of first appearance in the scene.
enum class ObjectId : std::uint32_t {};
/// Cells are numbered from 0.
enum class CellId : std::uint32_t {};

namespace detail {
struct Contents;
}

/// An opened file. It never changes, so any number of threads may share it. Copies are cheap and share it too.
/// A function given an id that the file does not have throws std::out_of_range.
class BakedLevel {
public:
    /// Checks `bytes` and reads the tables in them. The bytes are not copied: they must outlive this level, its
    /// copies and its cursors. Throws Error if they are damaged or of a newer format.
    explicit BakedLevel(std::span<const std::byte> bytes);

    [[nodiscard]] std::uint32_t objectCount() const noexcept;
    [[nodiscard]] std::string_view objectName(ObjectId object) const;
    [[nodiscard]] Bounds objectBounds(ObjectId object) const;
    [[nodiscard]] std::uint32_t objectTriangles(ObjectId object) const;

    [[nodiscard]] std::uint32_t cellCount() const noexcept;
    /// A cell is this box less what is walled off from it, so the boxes of two cells may overlap.
    [[nodiscard]] Bounds cellBounds(CellId cell) const;
    /// The cell that holds `eye`, if any.
    [[nodiscard]] std::optional<CellId> findCell(const Point& eye) const noexcept;

    [[nodiscard]] bool hasOcclusionMaps() const noexcept;
    [[nodiscard]] bool hasCellToCell() const noexcept;

private:
    friend class Cursor;
    friend struct detail::Contents;
    std::shared_ptr<const detail::Contents> contents_;
};

/// An eye in a level. Use one cursor per thread and camera. An eye in no cell, as at first, sees everything.
///
/// A cell's data is decoded when first asked for. That throws Error only for a file whose checksum is right but
/// whose writer was wrong. Spans are valid until the next moveTo.
class Cursor {
public:
    explicit Cursor(const BakedLevel& level);
    Cursor(Cursor&&) noexcept;
    Cursor& operator=(Cursor&&) noexcept;
    ~Cursor();

    /// Moves the eye and returns its cell.
    std::optional<CellId> moveTo(const Point& eye) noexcept;

    /// The objects that may be seen from the eye's cell, in rising order.
    [[nodiscard]] std::span<const ObjectId> visibleObjects();
    /// Whether visibleObjects() holds `object`.
    [[nodiscard]] bool maySee(ObjectId object);
    /// Tests any box, such as a moving object's, against the cell's Global Occlusion Map. False only if the baked
    /// scene hides all of it from the eye. Always true in a file with no maps.
    [[nodiscard]] bool maySee(const Bounds& box);
    /// The cells that may be seen from the eye's cell, in rising order. All cells in a file with no such table.
    [[nodiscard]] std::span<const CellId> visibleCells();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace pvsbake
