#include "pieces/cutting.hpp"

#include "geometry/bounds.hpp"

namespace pvsbake {

std::vector<std::uint32_t> cutIntoPieces(Scene& scene, const Cutting& cutting, const Vec3& origin) {
    std::vector<std::uint32_t> owners, firstPieces;
    std::vector<Object> pieces;
    for (std::uint32_t object = 0; object < cutting.size(); ++object) {
        firstPieces.push_back(static_cast<std::uint32_t>(owners.size()));
        owners.insert(owners.end(), cutting[object].size() + 1, object);
        pieces.resize(owners.size(), scene.objects[object]);
    }
    for (Triangle& triangle : scene.triangles) {
        const std::vector<detail::Cut>& cuts = cutting[triangle.object];
        triangle.object = firstPieces[triangle.object];
        if (cuts.empty()) continue;
        const auto [a, b, c] = scene.corners(triangle);
        triangle.object += detail::pieceAmong(cuts, {toPoint(a - origin), toPoint(b - origin), toPoint(c - origin)});
    }
    scene.objects = std::move(pieces);
    return owners;
}

Scene withPiecesJoined(Scene scene, std::span<const std::uint32_t> owners) {
    std::vector<Object> objects;
    for (std::size_t piece = 0; piece < owners.size(); ++piece) {
        if (owners[piece] == objects.size()) objects.push_back(std::move(scene.objects[piece]));
    }
    scene.objects = std::move(objects);
    for (Triangle& triangle : scene.triangles) triangle.object = owners[triangle.object];
    return scene;
}

}  // namespace pvsbake
