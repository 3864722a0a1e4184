#ifndef PVSBAKE_RUNTIME_H
#define PVSBAKE_RUNTIME_H

/* Reads a baked .pvs file and answers what may be seen from an eye, for C99 and whatever can call it. runtime.hpp
 * offers the same to C++.
 *
 * - Coordinates are the scene's own. Objects and cells are numbered from 0.
 * - No exception leaves these functions. Only those that take a pvsbake_error allocate.
 * - No pointer may be null unless its function says so.
 * - Any number of threads may share a level. A cursor is for one thread at a time. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Define this, as __declspec(dllexport) for example, to export the functions from a shared library. */
#ifndef PVSBAKE_API
#define PVSBAKE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define PVSBAKE_NO_CELL UINT32_MAX

typedef struct pvsbake_level pvsbake_level;
typedef struct pvsbake_cursor pvsbake_cursor;

enum {
    PVSBAKE_OK = 0,
    PVSBAKE_BAD_INPUT = 2,  /* The file is missing, damaged or of a newer format. */
    PVSBAKE_ENVIRONMENT = 3 /* The machine failed, as when memory runs out. */
};

typedef struct pvsbake_error {
    int32_t code;      /* One of the three above. */
    char message[508]; /* Names the cause. It ends with a zero, and one too long loses its start. */
} pvsbake_error;

/* An axis-aligned box, closed on every side. */
typedef struct pvsbake_bounds {
    double low[3], high[3];
} pvsbake_bounds;

/* Each plane is a, b, c, d, with the inside where ax + by + cz + d >= 0. A plane of zeros holds all space.
 * They may be in any order. */
typedef struct pvsbake_frustum {
    double planes[6][4];
} pvsbake_frustum;

/* Numbers of objects or cells, in rising order. They belong to a cursor, and are valid until it or a door moves, or an
 * object is said to have changed. */
typedef struct pvsbake_list {
    const uint32_t* numbers;
    size_t count;
} pvsbake_list;

typedef struct pvsbake_object {
    const char* name; /* UTF-8 that ends with a zero. It is valid until the level is closed. */
    pvsbake_bounds bounds;
    uint32_t triangles;
} pvsbake_object;

/* Where in a glTF file an object comes from. Engines rename nodes, so find objects by this. */
typedef struct pvsbake_object_node {
    uint32_t file;     /* Among the files that were baked together, from 0. */
    uint32_t node;     /* The index in that file's `nodes`. */
    uint32_t instance; /* Of EXT_mesh_gpu_instancing; otherwise 0. */
    const char* id;    /* From the node's extras, or "". UTF-8 that is valid until the level is closed. */
    bool moves;        /* Then it is in every list. Test its bounds of the moment with the cursor. */
} pvsbake_object_node;

typedef struct pvsbake_door {
    const char* name;     /* UTF-8 that ends with a zero. It and the list are valid until the level is closed. */
    pvsbake_list objects; /* Its leaves. Their bounds hold wherever they may swing to. */
} pvsbake_door;

/* Levels */

/* Checks `size` bytes and reads the tables in them. They are not copied: keep them until the level and all its cursors
 * are gone. Returns null on failure. Sets `error` either way, unless that is null. */
PVSBAKE_API pvsbake_level* pvsbake_open_memory(const void* bytes, size_t size, pvsbake_error* error);
/* Likewise, but maps the regular file at `path` (UTF-8). Nothing may write into it while it is in use. */
PVSBAKE_API pvsbake_level* pvsbake_open_file(const char* path, pvsbake_error* error);
/* `level` may be null. Its cursors go on working. */
PVSBAKE_API void pvsbake_close(pvsbake_level* level);

/* False if the file was baked by a method that samples. Its answers may hide something that can be seen. */
PVSBAKE_API bool pvsbake_is_conservative(const pvsbake_level* level);
PVSBAKE_API bool pvsbake_has_occlusion_maps(const pvsbake_level* level);
PVSBAKE_API bool pvsbake_has_cell_to_cell(const pvsbake_level* level);

PVSBAKE_API uint32_t pvsbake_object_count(const pvsbake_level* level);
/* Returns false, and leaves `result` alone, if there is no such object. */
PVSBAKE_API bool pvsbake_get_object(const pvsbake_level* level, uint32_t object, pvsbake_object* result);
/* Returns false, and leaves `result` alone, if there is no such object or it does not come from glTF. */
PVSBAKE_API bool pvsbake_get_object_node(const pvsbake_level* level, uint32_t object, pvsbake_object_node* result);

PVSBAKE_API uint32_t pvsbake_door_count(const pvsbake_level* level);
/* Returns false, and leaves `result` alone, if there is no such door. */
PVSBAKE_API bool pvsbake_get_door(const pvsbake_level* level, uint32_t door, pvsbake_door* result);

PVSBAKE_API uint32_t pvsbake_cell_count(const pvsbake_level* level);
/* A cell is this box less what is walled off from it. Returns false if there is no such cell. */
PVSBAKE_API bool pvsbake_get_cell_bounds(const pvsbake_level* level, uint32_t cell, pvsbake_bounds* result);
/* The cell that holds `eye`, or PVSBAKE_NO_CELL. */
PVSBAKE_API uint32_t pvsbake_find_cell(const pvsbake_level* level, const double eye[3]);
/* Writes the cells whose boxes are within `radius` of `eye`, nearest first and at most `room` of them. Returns how
 * many it wrote. */
PVSBAKE_API size_t pvsbake_cells_near(const pvsbake_level* level, const double eye[3], double radius, uint32_t* cells,
                                      size_t room);

/* Cursors. An eye in no cell, as at first, sees everything. So does one whose cell cannot be decoded. */

/* The cursor keeps the `cached_cells` cells that it used last decoded; it never keeps fewer than 8. Returns
 * null on failure. Sets `error` either way, unless that is null. */
PVSBAKE_API pvsbake_cursor* pvsbake_cursor_create(const pvsbake_level* level, uint32_t cached_cells,
                                                  pvsbake_error* error);
/* `cursor` may be null. */
PVSBAKE_API void pvsbake_cursor_destroy(pvsbake_cursor* cursor);
/* Null, or the cursor's last failure: a number that the file does not have, or a cell that cannot be decoded because
 * the file's writer was wrong. The query that failed answered that everything may be seen. */
PVSBAKE_API const pvsbake_error* pvsbake_cursor_error(const pvsbake_cursor* cursor);

/* Moves the eye and returns its cell, or PVSBAKE_NO_CELL. */
PVSBAKE_API uint32_t pvsbake_move_to(pvsbake_cursor* cursor, const double eye[3]);

/* Every later answer follows it. All doors start open, and one that is moving counts as open. Returns false if there is
 * no such door. */
PVSBAKE_API bool pvsbake_set_door_open(pvsbake_cursor* cursor, uint32_t door, bool open);
PVSBAKE_API bool pvsbake_is_door_open(pvsbake_cursor* cursor, uint32_t door);

/* Says that an object is gone, or has moved, changed shape or turned clear; or with false, that it is back as it was
 * baked. It is then in every list, and so are its other levels of detail. Cells that saw it see everything, unless it
 * hid nothing, and all others cull as before. If it is part of a door, that door just counts as open. Returns false if
 * there is no such object. */
PVSBAKE_API bool pvsbake_set_object_changed(pvsbake_cursor* cursor, uint32_t object, bool changed);
PVSBAKE_API bool pvsbake_is_object_changed(pvsbake_cursor* cursor, uint32_t object);

enum { PVSBAKE_SKIP_PVS = 1, PVSBAKE_SKIP_GOM = 2 };
/* A whole frame's culling: the objects that touch `frustum`, are in a cell's PVS, and pass its Global Occlusion Map.
 * `skip` is 0, or the flags above. Their triangles are counted in `triangles`, unless that is null. The
 * list is also ended by the next cull.
 *
 * Sight starts on the near plane. So the cells are those that the frustum's near rectangle touches, wherever the eye
 * is. If some of it is in no cell and may be past a wall, or the view is orthographic, only the frustum culls. Unless
 * both tests are skipped, boxes and spheres then also pass if this camera may see them, until the next move or cull. */
PVSBAKE_API pvsbake_list pvsbake_cull(pvsbake_cursor* cursor, const pvsbake_frustum* frustum, uint32_t skip,
                                      uint64_t* triangles);

/* A large object is cut into pieces, which are culled one by one. To draw only those that may be seen, put its
 * triangles in a pvsbake_order once, and after each cull draw that order's ranges. */
typedef struct pvsbake_order pvsbake_order;
typedef struct pvsbake_range {
    uint32_t first, count; /* In triangles. */
} pvsbake_range;

/* `corners` has nine numbers for each triangle of the object, in any order and in the scene's coordinates. They are
 * those of `meshes` meshes, such as one for each material, and `counts` has the triangles of each. Null on failure. */
PVSBAKE_API pvsbake_order* pvsbake_order_create(const pvsbake_level* level, uint32_t object, const double* corners,
                                                const size_t* counts, size_t meshes, pvsbake_error* error);
PVSBAKE_API void pvsbake_order_destroy(pvsbake_order* order);
/* Whether the triangles are those of the baked pieces. If not, a range is always a whole mesh. */
PVSBAKE_API bool pvsbake_order_fits(const pvsbake_order* order);
/* For each place in the new order, the number in its mesh of the triangle that goes there. */
PVSBAKE_API pvsbake_list pvsbake_order_triangles(const pvsbake_order* order, size_t mesh);
/* What the cursor's last cull left of the mesh, with neighbours joined; before any cull, all of it. Returns how many
 * `ranges` there are. They are valid until the next call for that mesh. */
PVSBAKE_API size_t pvsbake_order_ranges(pvsbake_order* order, const pvsbake_cursor* cursor, size_t mesh,
                                        const pvsbake_range** ranges);

/* The PVS of the eye's cell, and the triangles in it. */
PVSBAKE_API pvsbake_list pvsbake_visible_objects(pvsbake_cursor* cursor);
PVSBAKE_API uint64_t pvsbake_visible_triangles(pvsbake_cursor* cursor);
/* The cells that may be seen from the eye's cell. All cells in a file with no such table. */
PVSBAKE_API pvsbake_list pvsbake_visible_cells(pvsbake_cursor* cursor);

/* Whether the PVS holds `object`. */
PVSBAKE_API bool pvsbake_may_see_object(pvsbake_cursor* cursor, uint32_t object);
/* These test any shape, such as a moving object's, against the cell's map. False only if the baked scene hides all of
 * it from the eye. Always true in a file with no maps. */
PVSBAKE_API bool pvsbake_may_see_box(pvsbake_cursor* cursor, const pvsbake_bounds* box);
PVSBAKE_API bool pvsbake_may_see_sphere(pvsbake_cursor* cursor, const double centre[3], double radius);

/* Decodes `cell` into the cache, so that entering it costs nothing, and returns its PVS. The eye stays where it is.
 * The list is also ended by the next prefetch. */
PVSBAKE_API pvsbake_list pvsbake_prefetch(pvsbake_cursor* cursor, uint32_t cell);

/* Geometry that needs no level */

/* From a camera's projection times its view, with the translation in elements 12 to 14. Depth may run from -1 or from
 * 0, and may be reversed or endless. */
PVSBAKE_API pvsbake_frustum pvsbake_frustum_from_matrix(const double clip_from_world[16]);
/* Likewise, and it says where depth starts in clip space: at -w as in OpenGL, or at 0 as in Direct3D, Metal and Vulkan.
 * If that is unknown, culling answers for the near planes of both, and the farther is twice as far as the nearer. */
enum { PVSBAKE_DEPTH_UNKNOWN = 0, PVSBAKE_DEPTH_FROM_MINUS_ONE = 1, PVSBAKE_DEPTH_FROM_ZERO = 2 };
PVSBAKE_API pvsbake_frustum pvsbake_frustum_from_matrix_depth(const double clip_from_world[16], uint32_t depth);
/* A pyramid with its tip at `eye`. `vertical_angle` is in radians, `aspect` is width over height, and `farthest` may be
 * INFINITY. If the arguments make no pyramid, the result holds all space. */
PVSBAKE_API pvsbake_frustum pvsbake_frustum_perspective(const double eye[3], const double forward[3],
                                                        const double up[3], double vertical_angle, double aspect,
                                                        double farthest);
/* Likewise for a camera with a near plane, where its sight starts. */
PVSBAKE_API pvsbake_frustum pvsbake_frustum_perspective_near(const double eye[3], const double forward[3],
                                                             const double up[3], double vertical_angle, double aspect,
                                                             double farthest, double nearest);
/* False only if all of `box` is outside. */
PVSBAKE_API bool pvsbake_frustum_touches(const pvsbake_frustum* frustum, const pvsbake_bounds* box);
/* Whether an opaque object that fills the box `inner` hides all of the box `outer` from `eye`. False if in doubt. */
PVSBAKE_API bool pvsbake_hides(const double eye[3], const pvsbake_bounds* inner, const pvsbake_bounds* outer);

#ifdef __cplusplus
}
#endif

#endif
