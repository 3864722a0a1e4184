#include "analysis/baked/piece_view.hpp"

#include "pieces/cutting.hpp"

namespace pvsbake {

PieceView::PieceView(const Scene& scene, const BakedLevel& level)
    : whole_(scene), pieces_(detail::Contents::of(level).pieces), level_(level) {
    if (!pieces_.cutsAny()) return;
    const detail::Contents& file = detail::Contents::of(level);
    Cutting cutting;
    for (const ObjectId object : file.allObjects)
        cutting.emplace_back(pieces_.cutsOf(object).begin(), pieces_.cutsOf(object).end());
    cutIntoPieces(cut_.emplace(scene), cutting, Vec3(file.origin.data()));
    detail::require(objectTriangleCounts(*cut_) == pieces_.triangles, "its pieces are not the scene's");
    level_ = detail::Contents::copyOf(level, file.withPiecesAsObjects());
}

}  // namespace pvsbake
