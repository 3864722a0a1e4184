#include "occluders/ranking.hpp"

#include <algorithm>

#include "base/assert.hpp"

namespace pvsbake::occluders {
namespace {

/// A quick ranking keeps an object's largest pieces, and scores those of them that look largest from the cell.
constexpr std::size_t kQuickPiecesKept = 32, kQuickPiecesScored = 2;
constexpr Decomposition kQuickDecomposition{.mostFaces = 32, .slices = 8};

}  // namespace

Ranker::Ranker(const Scene& scene, Precision precision)
    : scene_(scene),
      precision_(precision),
      triangles_(opaqueTrianglesByObject(scene)),
      bulks_(scene.objects.size()),
      withSolids_(scene.objects.size()),
      flatOnly_(scene.objects.size()) {
    for (std::size_t object = 0; object < bulks_.size(); ++object) {
        if (triangles_[object].empty()) continue;
        Box bounds;
        Vec3 shadow = Vec3::Zero();
        for (const std::uint32_t triangle : triangles_[object]) {
            const Corners corners = scene.corners(scene.triangles[triangle]);
            bounds.extend(boundsOf(corners));
            shadow += areaNormal(corners).cwiseAbs() / 2;
        }
        const Vec3 size = bounds.sizes(), sides(size.y() * size.z(), size.z() * size.x(), size.x() * size.y());
        bulks_[object] = {bounds.center(), shadow.cwiseMin(sides), size.squaredNorm() / 4};
    }
}

std::vector<std::uint32_t> Ranker::shortlist(const Box& cell, std::span<const std::uint32_t> objects,
                                             std::size_t count) const {
    const Vec3 eye = cell.center();
    // The largest so far, as a heap with the least of them on top.
    std::vector<std::pair<double, std::uint32_t>> largest;
    double least = 0;
    for (const std::uint32_t object : objects) {
        // The square of shadow area over distance squared, levelled off close to the object.
        const Bulk& bulk = bulks_[object];
        const Vec3 line = (bulk.centre - eye).cwiseAbs();
        const double seen = bulk.shadow.dot(line), distance = line.squaredNorm() + bulk.squaredRadius;
        if (!(seen * seen > least * (distance * distance * distance))) continue;
        largest.emplace_back(-seen * seen / (distance * distance * distance), object);
        std::ranges::push_heap(largest);
        if (largest.size() <= count) continue;
        least = -largest.front().first;
        std::ranges::pop_heap(largest);
        largest.pop_back();
    }
    std::ranges::sort_heap(largest);
    std::vector<std::uint32_t> chosen(largest.size());
    std::ranges::transform(largest, chosen.begin(), [](const auto& entry) { return entry.second; });
    return chosen;
}

const std::vector<ConvexPiece>& Ranker::piecesOf(std::uint32_t object, bool solids) const {
    LazyPieces& lazy = solids ? withSolids_[object] : flatOnly_[object];
    std::call_once(lazy.made, [&] {
        Decomposition limits = precision_ == Precision::quick ? kQuickDecomposition : Decomposition{};
        limits.solids = solids;
        lazy.pieces = convexPieces(weld(scene_, triangles_[object]), limits);
        if (precision_ == Precision::quick && lazy.pieces.size() > kQuickPiecesKept)
            lazy.pieces.resize(kQuickPiecesKept);
        lazy.pieces.shrink_to_fit();
    });
    return lazy.pieces;
}

void Ranker::addPieces(std::uint32_t object, const Box& cell, std::vector<const ConvexPiece*>& pieces) const {
    // A closed shell with the cell's centre inside is a room, and it is its walls that hide things.
    const Vec3 eye = cell.center();
    const std::vector<ConvexPiece>& whole = piecesOf(object, true);
    const bool isRoom = std::any_of(whole.begin(), whole.end(), [&](const ConvexPiece& piece) {
        return !piece.flat && overlaps(piece, Box(eye, eye));
    });
    const std::size_t first = pieces.size();
    for (const ConvexPiece& piece : isRoom ? piecesOf(object, false) : whole) pieces.push_back(&piece);
    if (precision_ == Precision::exact || pieces.size() <= first + kQuickPiecesScored) return;

    std::array<std::pair<double, const ConvexPiece*>, kQuickPiecesKept> largestFirst;
    const auto end =
        std::transform(pieces.begin() + static_cast<std::ptrdiff_t>(first), pieces.end(), largestFirst.begin(),
                       [&](const ConvexPiece* piece) { return std::pair(-apparentSize(*piece, eye), piece); });
    std::partial_sort(largestFirst.begin(), largestFirst.begin() + kQuickPiecesScored, end);
    pieces.resize(first);
    for (std::size_t i = 0; i < kQuickPiecesScored; ++i) pieces.push_back(largestFirst[i].second);
}

std::vector<RankedObject> Ranker::rank(const Metric& metric, const View& view,
                                       std::span<const std::uint32_t> objects) const {
    std::vector<const ConvexPiece*> pieces;
    std::vector<std::size_t> ends;
    for (const std::uint32_t object : objects) {
        addPieces(object, view.cell, pieces);
        ends.push_back(pieces.size());
    }
    const std::vector<double> scores = metric.score(view, pieces);
    PVSBAKE_ASSERT(scores.size() == pieces.size(), "a metric scores every piece");
    PVSBAKE_ASSERT_SLOW(std::ranges::all_of(scores, [](double score) { return std::isfinite(score) && score >= 0; }),
                        "scores are finite and not negative");

    std::vector<RankedObject> ranking;
    for (std::size_t i = 0, piece = 0; i < objects.size(); ++i) {
        RankedObject best{objects[i]};
        for (; piece < ends[i]; ++piece) {
            if (best.piece == nullptr || scores[piece] > best.score) best = {objects[i], scores[piece], pieces[piece]};
        }
        if (best.piece != nullptr) best.score = metric.confirm(view, *best.piece, best.score);
        ranking.push_back(best);
    }
    std::stable_sort(ranking.begin(), ranking.end(),
                     [](const RankedObject& a, const RankedObject& b) { return a.score > b.score; });
    return ranking;
}

}  // namespace pvsbake::occluders
