#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "runtime/contents.hpp"

namespace pvsbake {
namespace {

/// It allows for single precision and no more, so that a polygon that was cut along another diagonal is noticed.
double toleranceOfMeans(const Bounds& box, const Point& origin) {
    double size = std::hypot(box.high[0] - box.low[0], box.high[1] - box.low[1], box.high[2] - box.low[2]);
    for (const Point& corner : {box.low, box.high}) {
        for (std::size_t axis = 0; axis < 3; ++axis)
            size = std::max({size, std::abs(corner[axis]), std::abs(corner[axis] - origin[axis])});
    }
    return 1e-6 * size;
}

/// Sorts one object's triangles into its pieces, and compares those with the baked ones.
class PieceTally {
public:
    PieceTally(const detail::Contents& file, ObjectId object)
        : file_(file), object_(object), counts_(file.pieces.of(object).size()), sums_(counts_.size()) {}

    /// Returns the piece, counted from the object's first.
    std::uint32_t add(TriangleCorners corners) {
        for (Point& corner : corners) {
            for (std::size_t axis = 0; axis < 3; ++axis) corner[axis] -= file_.origin[axis];
        }
        const std::uint32_t piece = detail::pieceAmong(file_.pieces.cutsOf(object_), corners);
        ++counts_[piece];
        for (std::size_t axis = 0; axis < 3; ++axis)
            sums_[piece][axis] += corners[0][axis] + corners[1][axis] + corners[2][axis];
        return piece;
    }

    [[nodiscard]] bool isAsBaked() const {
        const auto object = static_cast<std::size_t>(object_);
        const double tolerance = toleranceOfMeans(file_.objectBounds[object], file_.origin);
        for (std::size_t i = 0; i < counts_.size(); ++i) {
            const std::size_t piece = file_.pieces.first[object] + i;
            if (counts_[i] != file_.pieces.triangles[piece]) return false;
            for (std::size_t axis = 0; axis < 3 && counts_.size() > 1; ++axis) {
                const double mean = sums_[i][axis] / (3 * static_cast<double>(counts_[i]));
                if (!(std::abs(mean - file_.pieces.means[piece][axis]) <= tolerance)) return false;
            }
        }
        return true;
    }

private:
    const detail::Contents& file_;
    ObjectId object_;
    std::vector<std::size_t> counts_;
    std::vector<Point> sums_;
};

}  // namespace

MeshOrder::MeshOrder(const BakedLevel& level, ObjectId object, std::span<const TriangleCorners> mesh)
    : MeshOrder(level, object, std::span(&mesh, 1)) {}

MeshOrder::MeshOrder(const BakedLevel& level, ObjectId object,
                     std::span<const std::span<const TriangleCorners>> meshes) {
    const std::span<const PieceId> own = level.objectPieces(object);
    firstPiece_ = static_cast<std::uint32_t>(own.front());
    PieceTally tally(detail::Contents::of(level), object);
    for (const std::span<const TriangleCorners> triangles : meshes) {
        if (triangles.size() > std::numeric_limits<std::uint32_t>::max())
            throw Error("the mesh has too many triangles");
        Sorted& sorted = meshes_.emplace_back();
        std::vector<std::uint32_t> pieces(triangles.size()), next(own.size() + 1);
        for (std::size_t i = 0; i < triangles.size(); ++i) ++next[pieces[i] = tally.add(triangles[i])];
        std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
        sorted.starts = next;
        sorted.order.resize(triangles.size());
        for (std::uint32_t i = 0; i < pieces.size(); ++i) sorted.order[next[pieces[i]]++] = i;
        sorted.ranges.resize(own.size() / 2 + 1);
    }
    fits_ = tally.isAsBaked();
}

std::span<const std::uint32_t> MeshOrder::order(std::size_t mesh) const { return meshes_.at(mesh).order; }

std::span<const MeshRange> MeshOrder::ranges(const DrawList& list, std::size_t mesh) {
    auto& [order, starts, ranges] = meshes_.at(mesh);
    std::size_t count = 0;
    for (auto at = std::ranges::lower_bound(list.pieces, PieceId{firstPiece_}); at != list.pieces.end(); ++at) {
        const std::size_t piece = static_cast<std::uint32_t>(*at) - firstPiece_;
        if (piece + 1 >= starts.size()) break;
        const std::uint32_t first = fits_ ? starts[piece] : 0, end = fits_ ? starts[piece + 1] : starts.back();
        if (count > 0 && ranges[count - 1].first + ranges[count - 1].count >= first) {
            ranges[count - 1].count = end - ranges[count - 1].first;
        } else if (end > first) {
            ranges.at(count++) = {first, end - first};
        }
    }
    return std::span(ranges).first(count);
}

}  // namespace pvsbake
