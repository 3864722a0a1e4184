// One frame of a game, in C++. Run it as: frame level.pvs X Y Z, with the eye's coordinates.

#include <cstdlib>
#include <iostream>
#include <pvsbake/runtime.hpp>

int main(int argc, char** argv) try {
    if (argc != 5) throw pvsbake::Error("usage: frame level.pvs X Y Z");

    // Once, as the level loads. Nothing after this allocates.
    const pvsbake::BakedLevel level = pvsbake::BakedLevel::open(argv[1]);
    pvsbake::Cursor camera(level);

    // Each frame. This camera looks along +x; Frustum::fromMatrix takes the one that you have.
    const pvsbake::Point eye{std::atof(argv[2]), std::atof(argv[3]), std::atof(argv[4])};
    const auto frustum = pvsbake::Frustum::perspective(eye, {1, 0, 0}, {0, 1, 0}, 1.2, 16.0 / 9, 1000, 0.05);
    camera.moveTo(eye);
    const pvsbake::DrawList list = camera.cull(frustum);
    for (const pvsbake::ObjectId object : list.objects) std::cout << "draw " << level.objectName(object) << '\n';
    std::cout << list.triangles << " triangles\n";

    // Things that move are tested by their bounds. They can hide each other too.
    const auto ahead = [&](double distance, double half) {
        return pvsbake::Bounds{{eye[0] + distance - half, eye[1] - half, eye[2] - half},
                               {eye[0] + distance + half, eye[1] + half, eye[2] + half}};
    };
    const pvsbake::Bounds crate = ahead(1, 0.5), rat = ahead(2, 0.1), monster = ahead(9, 0.5);
    std::cout << "monster " << (frustum.touches(monster) && camera.maySee(monster) ? "drawn" : "hidden") << '\n';
    std::cout << "rat " << (camera.maySee(rat) && !pvsbake::hides(eye, crate, rat) ? "drawn" : "hidden") << '\n';

    // With time to spare, get ready for the cells that the eye may enter next.
    std::array<pvsbake::CellId, 4> room{};
    for (const pvsbake::CellId cell : level.cellsNear(eye, 2, room)) camera.prefetch(cell);
} catch (const pvsbake::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
