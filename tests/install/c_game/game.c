/* Prints the names of what may be seen from 1,1,1 in a baked file. */

#include <pvsbake/runtime.h>
#include <stdio.h>

int main(int argc, char** argv) {
    const double eye[3] = {1, 1, 1};
    pvsbake_error error = {PVSBAKE_BAD_INPUT, "usage: game FILE.pvs"};
    pvsbake_level* level = argc == 2 ? pvsbake_open_file(argv[1], &error) : NULL;
    pvsbake_cursor* camera = level ? pvsbake_cursor_create(level, 0, &error) : NULL;
    if (!camera) {
        puts(error.message);
        return 1;
    }
    pvsbake_move_to(camera, eye);
    const pvsbake_list seen = pvsbake_visible_objects(camera);
    for (size_t i = 0; i < seen.count; ++i) {
        pvsbake_object object;
        if (pvsbake_get_object(level, seen.numbers[i], &object)) printf("%s;", object.name);
    }
    pvsbake_cursor_destroy(camera);
    pvsbake_close(level);
    return 0;
}
