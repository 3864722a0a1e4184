/* One frame of a game, in C. Run it as: frame level.pvs X Y Z, with the eye's coordinates. */

#include <inttypes.h>
#include <pvsbake/runtime.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char** argv) {
    /* Once, as the level loads. Nothing after this allocates or can fail. */
    pvsbake_error error = {PVSBAKE_BAD_INPUT, "usage: frame level.pvs X Y Z"};
    pvsbake_level* level = argc == 5 ? pvsbake_open_file(argv[1], &error) : NULL;
    pvsbake_cursor* camera = level ? pvsbake_cursor_create(level, 0, &error) : NULL;
    if (!camera) {
        fprintf(stderr, "%s\n", error.message);
        pvsbake_close(level);
        return 1;
    }

    /* Each frame. This camera looks along +x; pvsbake_frustum_from_matrix takes the one that you have. */
    const double eye[3] = {atof(argv[2]), atof(argv[3]), atof(argv[4])}, forward[3] = {1, 0, 0}, up[3] = {0, 1, 0};
    const pvsbake_frustum frustum = pvsbake_frustum_perspective_near(eye, forward, up, 1.2, 16.0 / 9, 1000, 0.05);
    pvsbake_move_to(camera, eye);
    uint64_t triangles = 0;
    const pvsbake_list list = pvsbake_cull(camera, &frustum, 0, &triangles);
    for (size_t i = 0; i < list.count; ++i) {
        pvsbake_object object;
        if (pvsbake_get_object(level, list.numbers[i], &object)) printf("draw %s\n", object.name);
    }
    printf("%" PRIu64 " triangles\n", triangles);

    /* Things that move are tested by a box or a sphere. */
    const double monster[3] = {eye[0] + 9, eye[1], eye[2]};
    printf("monster %s\n", pvsbake_may_see_sphere(camera, monster, 0.5) ? "drawn" : "hidden");

    pvsbake_cursor_destroy(camera);
    pvsbake_close(level);
    return 0;
}
