#pragma once

// Reads a baked .pvs file and answers what may be seen from an eye. Needs only zstd and xxHash.
// All coordinates are the scene's own. runtime.h offers the same to C.

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pvsbake/error.hpp"

namespace pvsbake {

using Point = std::array<double, 3>;

/// An axis-aligned box, closed on every side.
struct Bounds {
    Point low{}, high{};
};

/// Objects are numbered from 0 in order of first appearance in the scene.
enum class ObjectId : std::uint32_t {};
/// A large object is cut into pieces, which are culled one by one, and any other is one piece. They are numbered from
/// 0, in order of their objects.
enum class PieceId : std::uint32_t {};
/// Cells are numbered from 0.
enum class CellId : std::uint32_t {};
/// Doors are numbered from 0, in order of their first objects.
enum class DoorId : std::uint32_t {};

/// Where in a glTF file an object comes from. Engines rename nodes, so find objects by this.
struct ObjectNode {
    std::uint32_t file = 0;      ///< Among the files that were baked together, from 0.
    std::uint32_t node = 0;      ///< The index in that file's `nodes`.
    std::uint32_t instance = 0;  ///< Of EXT_mesh_gpu_instancing; otherwise 0.
    std::string_view id;         ///< From the node's extras, or empty. Valid as long as the level is.
    /// Then it is in every list, whatever the frustum. Test its bounds of the moment with Cursor::maySee.
    bool moves = false;
};

/// Where depth starts in clip space: at -w as in OpenGL, or at 0 as in Direct3D, Metal and Vulkan. A matrix does not
/// show which. If it is unknown, culling answers for the near planes of both, and the farther is twice as far as the
/// nearer.
enum class ClipDepth { unknown, fromMinusOne, fromZero };

/// What a camera has in view. One made with no arguments holds all space.
struct Frustum {
    /// Each is a, b, c, d, with the inside where ax + by + cz + d >= 0. A plane of zeros holds all space.
    /// They may be in any order.
    std::array<std::array<double, 4>, 6> planes{};

    /// From a camera's projection times its view, with the translation in elements 12 to 14, as GLM, DirectXMath and
    /// Unity store it. Depth may be reversed or endless, and the near plane may be slanted.
    [[nodiscard]] static Frustum fromMatrix(std::span<const double, 16> clipFromWorld,
                                            ClipDepth depth = ClipDepth::unknown) noexcept;
    /// A pyramid with its tip at `eye`. `forward` and `up` need be neither unit vectors nor square to each other.
    /// `verticalAngle` is in radians, and `aspect` is width over height. If they make no pyramid, it holds all space.
    /// Give the distance of the camera's near plane as `nearest`, since sight starts there.
    [[nodiscard]] static Frustum perspective(const Point& eye, const Point& forward, const Point& up,
                                             double verticalAngle, double aspect,
                                             double farthest = std::numeric_limits<double>::infinity(),
                                             double nearest = 0) noexcept;

    /// False only if all of `box` is outside.
    [[nodiscard]] bool touches(const Bounds& box) const noexcept;
};

/// Whether an opaque object that fills the box `inner` hides all of the box `outer` from `eye`, by the rectangle test
/// of TAD's "Min Max Occlusion Volumes". It needs no bake, so moving objects can hide each other. False if in doubt.
[[nodiscard]] bool hides(const Point& eye, const Bounds& inner, const Bounds& outer) noexcept;

/// Which tests Cursor::cull makes besides the frustum's.
struct CullTests {
    bool pvs = true, gom = true;
};

/// What is left to draw.
struct DrawList {
    std::span<const ObjectId> objects;  ///< In rising order.
    std::uint64_t triangles = 0;        ///< In those objects, whole.
    std::span<const PieceId> pieces =
        {};  ///< What is left of them, in rising order. MeshOrder turns these into ranges.
    std::uint64_t pieceTriangles = 0;
};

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
    /// Maps the regular file at `path` (UTF-8) into memory until the last copy and cursor of the level is gone.
    /// Until then nothing may write into that file; `pvsbake bake` does not, since it puts a new one in its place.
    /// Throws Error, naming the path.
    [[nodiscard]] static BakedLevel open(const std::string& path);

    [[nodiscard]] std::uint32_t objectCount() const noexcept;
    [[nodiscard]] std::string_view objectName(ObjectId object) const;
    [[nodiscard]] Bounds objectBounds(ObjectId object) const;
    [[nodiscard]] std::uint32_t objectTriangles(ObjectId object) const;
    /// None for an object that does not come from glTF.
    [[nodiscard]] std::optional<ObjectNode> objectNode(ObjectId object) const;

    [[nodiscard]] std::uint32_t pieceCount() const noexcept;
    /// At least one, in rising order and with no gaps.
    [[nodiscard]] std::span<const PieceId> objectPieces(ObjectId object) const;
    [[nodiscard]] std::uint32_t pieceTriangles(PieceId piece) const;

    [[nodiscard]] std::uint32_t cellCount() const noexcept;
    /// A cell is this box less what is walled off from it, so the boxes of two cells may overlap.
    [[nodiscard]] Bounds cellBounds(CellId cell) const;
    /// The cell that holds `eye`, if any.
    [[nodiscard]] std::optional<CellId> findCell(const Point& eye) const noexcept;
    /// Puts the cells whose boxes are within `radius` of `eye` in `room`, nearest first, and returns the part used.
    /// If they do not all fit, the farthest are left out.
    [[nodiscard]] std::span<CellId> cellsNear(const Point& eye, double radius, std::span<CellId> room) const noexcept;

    [[nodiscard]] std::uint32_t doorCount() const noexcept;
    [[nodiscard]] std::string_view doorName(DoorId door) const;
    /// Its leaves. Their bounds hold wherever they may swing to.
    [[nodiscard]] std::span<const ObjectId> doorObjects(DoorId door) const;
    /// It tries each name in turn, so keep the result.
    [[nodiscard]] std::optional<DoorId> findDoor(std::string_view name) const noexcept;

    /// False if the file was baked by a method that samples. Its answers may hide something that can be seen.
    [[nodiscard]] bool isConservative() const noexcept;
    [[nodiscard]] bool hasOcclusionMaps() const noexcept;
    [[nodiscard]] bool hasCellToCell() const noexcept;

private:
    BakedLevel() = default;

    friend class Cursor;
    friend struct detail::Contents;
    std::shared_ptr<const detail::Contents> contents_;
};

/// An eye in a level. Use one cursor per thread and camera. An eye in no cell, as at first, sees everything.
///
/// A cell's data is decoded when first asked for. That throws Error only for a file whose checksum is right but
/// whose writer was wrong. Spans are valid until the next moveTo, setDoorOpen or setObjectChanged.
class Cursor {
public:
    /// The cursor keeps the `cachedCells` cells that it used last decoded, and never fewer than eight. It takes all the
    /// memory that it can need now, so no query allocates.
    explicit Cursor(const BakedLevel& level, std::uint32_t cachedCells = 8);
    Cursor(Cursor&&) noexcept;
    Cursor& operator=(Cursor&&) noexcept;
    ~Cursor();

    /// Moves the eye and returns its cell.
    std::optional<CellId> moveTo(const Point& eye) noexcept;

    /// Every later answer follows it. All doors start open, and one that is moving counts as open.
    void setDoorOpen(DoorId door, bool open);
    [[nodiscard]] bool isDoorOpen(DoorId door) const;

    /// Says that an object is gone, or has moved, changed shape or turned clear; or with false, that it is back as it
    /// was baked. It is then in every list, and so are its other levels of detail. Cells that saw it see everything,
    /// unless it hid nothing, and all others cull as before. If it is part of a door, that door just counts as open.
    void setObjectChanged(ObjectId object, bool changed);
    [[nodiscard]] bool isObjectChanged(ObjectId object) const;

    /// A whole frame's culling: the objects that touch `frustum`, are in a cell's PVS, and pass its Global Occlusion
    /// Map. The list is also ended by the next cull.
    ///
    /// Sight starts on the near plane. So the cells are those that the frustum's near rectangle touches, wherever the
    /// eye is. If some of it is in no cell and may be past a wall, or the view is orthographic, only the frustum culls.
    /// Unless both tests are off, boxes and spheres then also pass if this camera may see them, until the next moveTo
    /// or cull.
    [[nodiscard]] DrawList cull(const Frustum& frustum, CullTests tests = {});

    /// The objects that may be seen from the eye's cell, in rising order.
    [[nodiscard]] std::span<const ObjectId> visibleObjects();
    /// The triangles in visibleObjects(). It does not change as the camera turns, so it suits choosing a level of
    /// detail.
    [[nodiscard]] std::uint64_t visibleTriangles();
    /// The pieces of those objects that may be seen, in rising order.
    [[nodiscard]] std::span<const PieceId> visiblePieces();
    /// Whether visibleObjects() holds `object`.
    [[nodiscard]] bool maySee(ObjectId object);
    /// Tests any box, such as a moving object's, against the cell's Global Occlusion Map. False only if the baked
    /// scene hides all of it from the eye. Always true in a file with no maps.
    [[nodiscard]] bool maySee(const Bounds& box);
    /// Likewise for a sphere. It passes only where the box around it would.
    [[nodiscard]] bool maySee(const Point& centre, double radius);
    /// The cells that may be seen from the eye's cell, in rising order. All cells in a file with no such table.
    [[nodiscard]] std::span<const CellId> visibleCells();

    /// Decodes `cell` into the cache, so that entering it costs nothing, and returns the objects that may be seen from
    /// it. The eye stays where it is. The span is also ended by the next prefetch.
    std::span<const ObjectId> prefetch(CellId cell);

private:
    struct State;
    std::unique_ptr<State> state_;
};

using TriangleCorners = std::array<Point, 3>;

/// Some consecutive triangles of a mesh that is in its MeshOrder.
struct MeshRange {
    std::uint32_t first = 0, count = 0;
};

/// Lets a renderer draw only the pieces of an object that may be seen. Put a mesh's triangles in order() once, and in
/// each frame draw its ranges(). A function given a mesh that there is not throws std::out_of_range.
class MeshOrder {
public:
    /// `mesh` is all the object's triangles, in any order and in the scene's coordinates.
    MeshOrder(const BakedLevel& level, ObjectId object, std::span<const TriangleCorners> mesh);
    /// For an object that is drawn as several meshes, such as one for each material.
    MeshOrder(const BakedLevel& level, ObjectId object, std::span<const std::span<const TriangleCorners>> meshes);

    /// Whether the triangles are those of the baked pieces. If not, a range is always a whole mesh.
    [[nodiscard]] bool fits() const noexcept { return fits_; }
    /// For each place in the new order, the number of the triangle that goes there.
    [[nodiscard]] std::span<const std::uint32_t> order(std::size_t mesh = 0) const;
    /// What to draw of the mesh, with neighbours joined. It allocates nothing, and is valid until the next call for
    /// that mesh.
    [[nodiscard]] std::span<const MeshRange> ranges(const DrawList& list, std::size_t mesh = 0);

private:
    struct Sorted {
        std::vector<std::uint32_t> order, starts;
        std::vector<MeshRange> ranges;
    };

    std::vector<Sorted> meshes_;
    std::uint32_t firstPiece_ = 0;
    bool fits_ = false;
};

}  // namespace pvsbake
