#include "pictures/views/standpoint.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "geometry/bounds.hpp"

namespace pvsbake::picture {

Standpoint::Standpoint(const Subject& subject) : isDrawn(subject.level.objectCount()) {
    Cursor cursor(subject.level);
    cell = cursor.moveTo(toPoint(subject.eye));
    for (const ObjectId object : cursor.visibleObjects()) {
        isDrawn[static_cast<std::size_t>(object)] = true;
        ++objects;
    }
    for (const PieceId piece : cursor.visiblePieces()) triangles += subject.level.pieceTriangles(piece);
    const std::size_t all = subject.scene.triangles.size();
    cellName = cell ? fmt::format("cell {}", static_cast<std::uint32_t>(*cell)) : "no cell";
    title = fmt::format("{}: {} of {} triangles drawn, {:.1f}% culled", subject.name, withCommas(triangles),
                        withCommas(all), 100 - 100 * static_cast<double>(triangles) / static_cast<double>(all));
    place = fmt::format("Eye at {:.10g} in {}{}", fmt::join(toPoint(subject.eye), ", "), cellName,
                        cell ? "" : ", where everything is drawn");
}

}  // namespace pvsbake::picture
