// Draws only the pieces of a large mesh that may be seen. Run it as: pieces level.pvs level.obj X Y Z, with the eye's
// coordinates.

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <pvsbake/runtime.hpp>
#include <sstream>

namespace {

/// Stands for your engine's loader: the first object of an OBJ file that has only triangles.
std::vector<pvsbake::TriangleCorners> firstMeshIn(const char* path) {
    std::vector<pvsbake::Point> vertices;
    std::vector<pvsbake::TriangleCorners> triangles;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line) && (triangles.empty() || !line.starts_with("o "));) {
        std::istringstream words(line.substr(line.empty() ? 0 : 1));
        if (line.starts_with("v ")) {
            for (double& coordinate : vertices.emplace_back()) words >> coordinate;
        } else if (line.starts_with("f ")) {
            std::string word;
            for (pvsbake::Point& corner : triangles.emplace_back()) {
                words >> word;
                corner = vertices.at(std::stoul(word) - 1);
            }
        }
    }
    return triangles;
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 6) throw pvsbake::Error("usage: pieces level.pvs level.obj X Y Z");
    const pvsbake::BakedLevel level = pvsbake::BakedLevel::open(argv[1]);
    pvsbake::Cursor camera(level);

    // Once: put the mesh's triangles in this order, and upload them.
    const std::vector<pvsbake::TriangleCorners> loaded = firstMeshIn(argv[2]);
    pvsbake::MeshOrder mesh(level, pvsbake::ObjectId{0}, loaded);
    std::vector<pvsbake::TriangleCorners> uploaded;
    for (const std::uint32_t triangle : mesh.order()) uploaded.push_back(loaded[triangle]);
    if (!mesh.fits()) std::cout << "the mesh is not the one that was baked, so it is drawn whole\n";

    // Each frame. The ranges are one call of glMultiDrawElements, or of an indirect draw.
    const pvsbake::Point eye{std::atof(argv[3]), std::atof(argv[4]), std::atof(argv[5])};
    camera.moveTo(eye);
    const pvsbake::DrawList list =
        camera.cull(pvsbake::Frustum::perspective(eye, {1, 0, 0}, {0, 1, 0}, 1.2, 16.0 / 9, 1000, 0.05));
    for (const auto& [first, count] : mesh.ranges(list))
        std::cout << "draw " << count << " of " << uploaded.size() << " triangles, from " << first << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
