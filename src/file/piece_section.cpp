#include "file/piece_section.hpp"

#include "file/byte_writer.hpp"
#include "geometry/bounds.hpp"

namespace pvsbake {

std::string encodePieces(const Scene& pieces, const Cutting& cutting) {
    const std::vector<Box> bounds = objectBounds(pieces);
    const std::vector<std::uint32_t> counts = objectTriangleCounts(pieces);
    std::vector<Vec3> sums(counts.size(), Vec3::Zero());
    for (const Triangle& triangle : pieces.triangles) {
        for (const Vec3& corner : pieces.corners(triangle)) sums[triangle.object] += corner;
    }
    ByteWriter table;
    std::size_t first = 0;
    for (const std::vector<detail::Cut>& cuts : cutting) {
        table.u32(pieces.objects[first].calls);
        table.u32(static_cast<std::uint32_t>(cuts.size() + 1));
        for (const auto& [normal, offset, behind] : cuts) {
            for (const float number : {normal[0], normal[1], normal[2], offset}) table.f32(number);
            table.u32(behind);
        }
        for (std::size_t piece = first; !cuts.empty() && piece <= first + cuts.size(); ++piece) {
            table.u32(counts[piece]);
            for (const float coordinate : toFloatBox(bounds[piece])) table.f32(coordinate);
            for (const double sum : sums[piece]) table.f32(static_cast<float>(sum / (3.0 * counts[piece])));
        }
        first += cuts.size() + 1;
    }
    return std::move(table.bytes);
}

}  // namespace pvsbake
