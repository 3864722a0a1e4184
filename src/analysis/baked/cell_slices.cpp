#include "analysis/baked/cell_slices.hpp"

#include "geometry/bounds.hpp"

namespace pvsbake {
namespace {

constexpr std::array kSliceShares = {0.6, 0.9, 0.3, 0.98, 0.05};

double areaOfAll(const std::vector<Polygon>& pieces) {
    double area = 0;
    for (const Polygon& piece : pieces) area += areaOf(piece);
    return area;
}

}  // namespace

std::vector<Polygon> sliceOfCell(const detail::Contents& file, std::uint32_t cell, int axis, double share) {
    const Box box = toBox(file.cellBounds[cell]);
    Box flat = box;
    flat.min()[axis] = flat.max()[axis] = box.min()[axis] + share * box.sizes()[axis];
    const detail::Carvings::Tree carving = file.carvingOf(cell);

    std::vector<Polygon> pieces;
    std::vector<std::pair<std::uint32_t, Polygon>> pending{
        {carving.empty() ? format::CarveNode::kInside : 0, rectangleOf(flat, axis)}};
    while (!pending.empty()) {
        auto [at, polygon] = std::move(pending.back());
        pending.pop_back();
        if (polygon.empty() || at == format::CarveNode::kOutside) continue;
        if (at == format::CarveNode::kInside) {
            pieces.push_back(std::move(polygon));
            continue;
        }
        const auto& [plane, next] = carving[at];
        const Vec3 normal(plane[0], plane[1], plane[2]);
        Polygon back, front;
        split(polygon, {normal, plane[3] + normal.dot(box.center())}, back, front);
        pending.emplace_back(next[0], std::move(back));
        pending.emplace_back(next[1], std::move(front));
    }
    return pieces;
}

std::vector<Polygon> widestSliceOfCell(const detail::Contents& file, std::uint32_t cell, int axis) {
    const Vec3 sizes = toBox(file.cellBounds[cell]).sizes();
    const double whole = sizes[(axis + 1) % 3] * sizes[(axis + 2) % 3];
    std::vector<Polygon> widest;
    double most = 0;
    for (const double share : kSliceShares) {
        std::vector<Polygon> pieces = sliceOfCell(file, cell, axis, share);
        // The earlier slices are nearer to where eyes usually are, so a later one must be clearly wider.
        if (const double area = areaOfAll(pieces); area > 1.01 * most) {
            most = area;
            widest = std::move(pieces);
        }
        if (most > 0.99 * whole) break;
    }
    return widest;
}

std::optional<Vec3> eyeInCell(const detail::Contents& file, std::uint32_t cell, int upAxis, double step) {
    constexpr std::size_t kMostPieces = 8;
    for (const double share : kSliceShares) {
        std::vector<Polygon> pieces = sliceOfCell(file, cell, upAxis, share);
        std::ranges::stable_sort(pieces, std::greater(), [](const Polygon& piece) { return areaOf(piece); });
        pieces.resize(std::min(pieces.size(), kMostPieces));
        for (const Polygon& piece : pieces) {
            const Vec3 middle = middleOf(piece);
            for (std::size_t corner = 0; corner <= piece.size(); ++corner) {
                const Vec3 point = corner == 0 ? middle : Vec3(middle + 0.8 * (piece[corner - 1] - middle));
                const Vec3 eye = (point / step).array().round() * step;
                if (file.findCell(toPoint(eye)) == CellId{cell} && toBox(file.cellBounds[cell]).contains(eye))
                    return eye;
            }
        }
    }
    return std::nullopt;
}

double roundStepFor(double metresPerUnit) { return std::pow(10.0, std::floor(std::log10(0.0101 / metresPerUnit))); }

}  // namespace pvsbake
