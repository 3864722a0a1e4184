#include <new>
#include <utility>

#include "pvsbake/runtime.h"
#include "runtime/contents.hpp"

struct pvsbake_level {
    pvsbake::BakedLevel level;
};

struct pvsbake_cursor {
    pvsbake::BakedLevel level;
    pvsbake::Cursor cursor;
    pvsbake_error error{};
    std::optional<pvsbake::DrawList> lastCull = {};

    [[nodiscard]] const pvsbake::detail::Contents& file() const { return pvsbake::detail::Contents::of(level); }
};

struct pvsbake_order {
    pvsbake::MeshOrder order;
};

namespace pvsbake::c {
namespace {

Point pointAt(const double* numbers) { return {numbers[0], numbers[1], numbers[2]}; }
Bounds fromC(const pvsbake_bounds& box) { return std::bit_cast<Bounds>(box); }
Frustum fromC(const pvsbake_frustum& frustum) { return std::bit_cast<Frustum>(frustum); }
std::uint32_t numberOf(std::optional<CellId> cell) {
    return cell ? static_cast<std::uint32_t>(*cell) : PVSBAKE_NO_CELL;
}

template <class Ids>
pvsbake_list listOf(const Ids& ids) {
    return {reinterpret_cast<const std::uint32_t*>(ids.data()), ids.size()};
}

void setError(pvsbake_error* error, std::int32_t code, std::string_view message) noexcept {
    if (error == nullptr) return;
    // The cause follows the path, so a long message loses its start: whole characters of it.
    constexpr unsigned kContinuationMask = 0xC0, kContinuation = 0x80;
    while (message.size() >= sizeof error->message ||
           (!message.empty() && (static_cast<unsigned char>(message[0]) & kContinuationMask) == kContinuation))
        message.remove_prefix(1);
    error->code = code;
    error->message[message.copy(error->message, message.size())] = '\0';
}

/// The result of `work`, or else `otherwise` with `error` set.
template <class Result, class Work>
Result guarded(pvsbake_error* error, Result otherwise, const Work& work) noexcept {
    try {
        return work();
    } catch (const Error& failure) {
        setError(error, failure.kind() == Error::Kind::badInput ? PVSBAKE_BAD_INPUT : PVSBAKE_ENVIRONMENT,
                 failure.what());
    } catch (const std::out_of_range& failure) {
        setError(error, PVSBAKE_BAD_INPUT, failure.what());
    } catch (const std::bad_alloc&) {
        setError(error, PVSBAKE_ENVIRONMENT, "there is not enough memory");
    } catch (const std::exception& failure) {
        setError(error, PVSBAKE_ENVIRONMENT, failure.what());
    }
    return otherwise;
}

/// A new `Handle` holding the result of `make`, or null.
template <class Handle, class Make>
Handle* created(pvsbake_error* error, const Make& make) noexcept {
    setError(error, PVSBAKE_OK, "");
    return guarded<Handle*>(error, nullptr, [&] { return std::make_unique<Handle>(Handle{make()}).release(); });
}

}  // namespace
}  // namespace pvsbake::c

namespace glue = pvsbake::c;

pvsbake_level* pvsbake_open_memory(const void* bytes, size_t size, pvsbake_error* error) {
    return glue::created<pvsbake_level>(
        error, [&] { return pvsbake::BakedLevel(std::span(static_cast<const std::byte*>(bytes), size)); });
}

pvsbake_level* pvsbake_open_file(const char* path, pvsbake_error* error) {
    return glue::created<pvsbake_level>(error, [&] { return pvsbake::BakedLevel::open(path); });
}

void pvsbake_close(pvsbake_level* level) { delete level; }

bool pvsbake_is_conservative(const pvsbake_level* level) { return level->level.isConservative(); }
bool pvsbake_has_occlusion_maps(const pvsbake_level* level) { return level->level.hasOcclusionMaps(); }
bool pvsbake_has_cell_to_cell(const pvsbake_level* level) { return level->level.hasCellToCell(); }

uint32_t pvsbake_object_count(const pvsbake_level* level) { return level->level.objectCount(); }

bool pvsbake_get_object(const pvsbake_level* level, uint32_t object, pvsbake_object* result) {
    const pvsbake::detail::Contents& file = pvsbake::detail::Contents::of(level->level);
    if (object >= file.names.size()) return false;
    *result = {file.names[object].c_str(), std::bit_cast<pvsbake_bounds>(file.objectBounds[object]),
               file.objectTriangles[object]};
    return true;
}

bool pvsbake_get_object_node(const pvsbake_level* level, uint32_t object, pvsbake_object_node* result) {
    const pvsbake::detail::Contents& file = pvsbake::detail::Contents::of(level->level);
    if (object >= file.nodes.size() || !file.nodes[object]) return false;
    const pvsbake::detail::Contents::Node& node = *file.nodes[object];
    *result = {node.file, node.node, node.instance, node.id.c_str(), node.moves};
    return true;
}

uint32_t pvsbake_door_count(const pvsbake_level* level) { return level->level.doorCount(); }

bool pvsbake_get_door(const pvsbake_level* level, uint32_t door, pvsbake_door* result) {
    const pvsbake::detail::Contents& file = pvsbake::detail::Contents::of(level->level);
    if (door >= file.doors.size()) return false;
    *result = {file.doors[door].name.c_str(), glue::listOf(file.doors[door].objects)};
    return true;
}

uint32_t pvsbake_cell_count(const pvsbake_level* level) { return level->level.cellCount(); }

bool pvsbake_get_cell_bounds(const pvsbake_level* level, uint32_t cell, pvsbake_bounds* result) {
    if (cell >= level->level.cellCount()) return false;
    *result = std::bit_cast<pvsbake_bounds>(level->level.cellBounds(pvsbake::CellId{cell}));
    return true;
}

uint32_t pvsbake_find_cell(const pvsbake_level* level, const double eye[3]) {
    return glue::numberOf(level->level.findCell(glue::pointAt(eye)));
}

size_t pvsbake_cells_near(const pvsbake_level* level, const double eye[3], double radius, uint32_t* cells,
                          size_t room) {
    return level->level.cellsNear(glue::pointAt(eye), radius, {reinterpret_cast<pvsbake::CellId*>(cells), room}).size();
}

pvsbake_cursor* pvsbake_cursor_create(const pvsbake_level* level, uint32_t cached_cells, pvsbake_error* error) {
    return glue::created<pvsbake_cursor>(error, [&] {
        const pvsbake::BakedLevel& baked = level->level;
        return pvsbake_cursor{baked, pvsbake::Cursor(baked, cached_cells)};
    });
}

void pvsbake_cursor_destroy(pvsbake_cursor* cursor) { delete cursor; }

const pvsbake_error* pvsbake_cursor_error(const pvsbake_cursor* cursor) {
    return cursor->error.code == PVSBAKE_OK ? nullptr : &cursor->error;
}

uint32_t pvsbake_move_to(pvsbake_cursor* cursor, const double eye[3]) {
    return glue::numberOf(cursor->cursor.moveTo(glue::pointAt(eye)));
}

bool pvsbake_set_door_open(pvsbake_cursor* cursor, uint32_t door, bool open) {
    return glue::guarded(&cursor->error, false, [&] {
        cursor->cursor.setDoorOpen(pvsbake::DoorId{door}, open);
        return true;
    });
}

bool pvsbake_is_door_open(pvsbake_cursor* cursor, uint32_t door) {
    return glue::guarded(&cursor->error, true, [&] { return cursor->cursor.isDoorOpen(pvsbake::DoorId{door}); });
}

bool pvsbake_set_object_changed(pvsbake_cursor* cursor, uint32_t object, bool changed) {
    return glue::guarded(&cursor->error, false, [&] {
        cursor->cursor.setObjectChanged(pvsbake::ObjectId{object}, changed);
        return true;
    });
}

bool pvsbake_is_object_changed(pvsbake_cursor* cursor, uint32_t object) {
    return glue::guarded(&cursor->error, true,
                         [&] { return cursor->cursor.isObjectChanged(pvsbake::ObjectId{object}); });
}

pvsbake_list pvsbake_cull(pvsbake_cursor* cursor, const pvsbake_frustum* frustum, uint32_t skip, uint64_t* triangles) {
    const pvsbake::CullTests tests{(skip & PVSBAKE_SKIP_PVS) == 0, (skip & PVSBAKE_SKIP_GOM) == 0};
    const pvsbake::DrawList& list =
        cursor->lastCull.emplace(glue::guarded(&cursor->error, cursor->file().everything(),
                                               [&] { return cursor->cursor.cull(glue::fromC(*frustum), tests); }));
    if (triangles != nullptr) *triangles = list.triangles;
    return glue::listOf(list.objects);
}

pvsbake_order* pvsbake_order_create(const pvsbake_level* level, uint32_t object, const double* corners,
                                    const size_t* counts, size_t meshes, pvsbake_error* error) {
    return glue::created<pvsbake_order>(error, [&] {
        std::vector<std::vector<pvsbake::TriangleCorners>> copies;
        for (const size_t count : std::span(counts, meshes)) {
            for (pvsbake::TriangleCorners& triangle : copies.emplace_back(count)) {
                for (pvsbake::Point& corner : triangle) corner = glue::pointAt(std::exchange(corners, corners + 3));
            }
        }
        const std::vector<std::span<const pvsbake::TriangleCorners>> lists(copies.begin(), copies.end());
        return pvsbake::MeshOrder(level->level, pvsbake::ObjectId{object}, lists);
    });
}

void pvsbake_order_destroy(pvsbake_order* order) { delete order; }

bool pvsbake_order_fits(const pvsbake_order* order) { return order->order.fits(); }

pvsbake_list pvsbake_order_triangles(const pvsbake_order* order, size_t mesh) {
    return glue::guarded(nullptr, pvsbake_list{}, [&] { return glue::listOf(order->order.order(mesh)); });
}

size_t pvsbake_order_ranges(pvsbake_order* order, const pvsbake_cursor* cursor, size_t mesh,
                            const pvsbake_range** ranges) {
    const std::span<const pvsbake::MeshRange> found = glue::guarded(
        nullptr, std::span<const pvsbake::MeshRange>(),
        [&] { return order->order.ranges(cursor->lastCull.value_or(cursor->file().everything()), mesh); });
    *ranges = reinterpret_cast<const pvsbake_range*>(found.data());
    return found.size();
}

pvsbake_list pvsbake_visible_objects(pvsbake_cursor* cursor) {
    return glue::guarded(&cursor->error, glue::listOf(cursor->file().allObjects),
                         [&] { return glue::listOf(cursor->cursor.visibleObjects()); });
}

uint64_t pvsbake_visible_triangles(pvsbake_cursor* cursor) {
    return glue::guarded(&cursor->error, cursor->file().triangles, [&] { return cursor->cursor.visibleTriangles(); });
}

pvsbake_list pvsbake_visible_cells(pvsbake_cursor* cursor) {
    return glue::guarded(&cursor->error, glue::listOf(cursor->file().allCells),
                         [&] { return glue::listOf(cursor->cursor.visibleCells()); });
}

bool pvsbake_may_see_object(pvsbake_cursor* cursor, uint32_t object) {
    return glue::guarded(&cursor->error, true, [&] { return cursor->cursor.maySee(pvsbake::ObjectId{object}); });
}

bool pvsbake_may_see_box(pvsbake_cursor* cursor, const pvsbake_bounds* box) {
    return glue::guarded(&cursor->error, true, [&] { return cursor->cursor.maySee(glue::fromC(*box)); });
}

bool pvsbake_may_see_sphere(pvsbake_cursor* cursor, const double centre[3], double radius) {
    return glue::guarded(&cursor->error, true, [&] { return cursor->cursor.maySee(glue::pointAt(centre), radius); });
}

pvsbake_list pvsbake_prefetch(pvsbake_cursor* cursor, uint32_t cell) {
    return glue::guarded(&cursor->error, glue::listOf(cursor->file().allObjects),
                         [&] { return glue::listOf(cursor->cursor.prefetch(pvsbake::CellId{cell})); });
}

pvsbake_frustum pvsbake_frustum_from_matrix(const double clip_from_world[16]) {
    return pvsbake_frustum_from_matrix_depth(clip_from_world, PVSBAKE_DEPTH_UNKNOWN);
}

pvsbake_frustum pvsbake_frustum_from_matrix_depth(const double clip_from_world[16], uint32_t depth) {
    const std::span<const double, 16> matrix(clip_from_world, 16);
    const auto known = depth <= PVSBAKE_DEPTH_FROM_ZERO ? static_cast<pvsbake::ClipDepth>(depth) : pvsbake::ClipDepth{};
    return std::bit_cast<pvsbake_frustum>(pvsbake::Frustum::fromMatrix(matrix, known));
}

pvsbake_frustum pvsbake_frustum_perspective(const double eye[3], const double forward[3], const double up[3],
                                            double vertical_angle, double aspect, double farthest) {
    return pvsbake_frustum_perspective_near(eye, forward, up, vertical_angle, aspect, farthest, 0);
}

pvsbake_frustum pvsbake_frustum_perspective_near(const double eye[3], const double forward[3], const double up[3],
                                                 double vertical_angle, double aspect, double farthest,
                                                 double nearest) {
    return std::bit_cast<pvsbake_frustum>(pvsbake::Frustum::perspective(
        glue::pointAt(eye), glue::pointAt(forward), glue::pointAt(up), vertical_angle, aspect, farthest, nearest));
}

bool pvsbake_frustum_touches(const pvsbake_frustum* frustum, const pvsbake_bounds* box) {
    return glue::fromC(*frustum).touches(glue::fromC(*box));
}

bool pvsbake_hides(const double eye[3], const pvsbake_bounds* inner, const pvsbake_bounds* outer) {
    return pvsbake::hides(glue::pointAt(eye), glue::fromC(*inner), glue::fromC(*outer));
}
