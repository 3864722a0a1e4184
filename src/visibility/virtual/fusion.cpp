#include "visibility/virtual/fusion.hpp"

#include "visibility/virtual/screen.hpp"

namespace pvsbake::fusion {
namespace {

using occluders::ConvexPiece;
using occluders::Overlap;

/// Depths at which one seed may try to grow.
constexpr int kMostStops = 16;

/// Across, up and away, with the last square to the face of `piece` that looks largest from `eye`.
Eigen::Matrix3d axesFacing(const ConvexPiece& piece, const Vec3& eye, int upAxis) {
    const Vec3 toEye = eye - piece.centre;
    std::vector<double> shown(piece.faces.size());
    for (const ConvexPiece::Facet& facet : piece.facets)
        shown[facet.face] += areaNormal(piece.corners(facet)).dot(toEye);
    const auto front = piece.flat ? 0 : static_cast<std::size_t>(std::ranges::max_element(shown) - shown.begin());
    const Vec3 away = piece.faces[front].normal * (shown[front] > 0 ? -1 : 1);

    // A wall's edges are mostly level and upright. A floor's are square to its neighbouring faces.
    Vec3 across = Vec3::Unit(upAxis).cross(away);
    for (std::size_t face = 0; across.norm() < 0.5 && face < piece.faces.size(); ++face)
        across = piece.faces[face].normal.cross(away);
    across = across.norm() < 0.5 ? away.unitOrthogonal() : across.normalized();
    Eigen::Matrix3d axes;
    axes << across, away.cross(across), away;
    return axes;
}

double backOf(const ConvexPiece& piece, const Vec3& away) {
    return spreadOf(piece.vertices, {away, -away.dot(piece.centre)}).high;
}

/// A point of the piece's surface in `umbra`, if the piece also reaches out of it.
std::optional<Vec3> pointStraddling(const ConvexPiece& piece, const ShadowVolume& umbra) {
    if (umbra.overlapOf(piece.vertices, piece.centre) != Overlap::maybe) return std::nullopt;
    Vec3 sum = Vec3::Zero();
    double count = 0;
    for (const ConvexPiece::Facet& facet : piece.facets) {
        Polygon inside;
        for (const Vec3& corner : piece.corners(facet)) inside.push_back(corner + piece.centre);
        occluders::keepInside(inside, umbra.limits);
        if (inside.empty()) continue;
        sum += middleOf(inside);
        ++count;
    }
    return count > 0 ? std::optional<Vec3>(sum / count) : std::nullopt;
}

/// The depths at which to try to grow. Each neighbour gives two: where it meets the umbra, for there the shadows
/// overlap, and its back, for there its own is at full width.
class Stops {
public:
    Stops(std::span<const ConvexPiece* const> pieces, std::size_t seed, const Vec3& away)
        : pieces_(pieces), away_(away), met_(pieces.size()) {
        met_[seed] = true;
    }

    void lookInside(const ShadowVolume& umbra) {
        for (std::size_t i = 0; i < pieces_.size(); ++i) {
            const std::optional<Vec3> point = met_[i] ? std::nullopt : pointStraddling(*pieces_[i], umbra);
            if (!point) continue;
            met_[i] = true;
            depths_.push_back(away_.dot(*point));
            depths_.push_back(backOf(*pieces_[i], away_));
        }
        std::ranges::sort(depths_);
    }

    [[nodiscard]] std::optional<double> after(double depth) const {
        const auto next = std::ranges::upper_bound(depths_, depth);
        return next == depths_.end() ? std::nullopt : std::optional(*next);
    }

private:
    std::span<const ConvexPiece* const> pieces_;
    Vec3 away_;
    std::vector<bool> met_;
    std::vector<double> depths_;
};

}  // namespace

void growFrom(std::size_t seed, const Setting& setting, occluders::Shadows& shadows) {
    const ConvexPiece& piece = *shadows.pieces[seed];
    const auto holdsSeed = [&](const ShadowVolume& volume) {
        return volume.overlapOf(piece.vertices, piece.centre) == Overlap::whole;
    };
    if (std::ranges::any_of(std::span(shadows.volumes).subspan(shadows.pieces.size()), holdsSeed)) return;

    Box cell;
    for (const Vec3& eye : setting.eyes) cell.extend(eye);
    const Eigen::Matrix3d axes = axesFacing(piece, cell.center(), setting.upAxis);
    const Screens screens(axes, setting.eyes, setting.bounds);
    // Just behind a face, where rounding cannot put a screen in front of it.
    const double behind = 1e-3 * setting.gap;
    double depth = backOf(piece, axes.col(2)) + behind;
    std::optional<Screen> occluder = screens.within(shadows.volumes[seed], depth);
    if (!occluder) return;

    Stops stops(shadows.pieces, seed, axes.col(2));
    for (int stop = 0; stop < kMostStops; ++stop) {
        std::optional<Screen> here = stop == 0 ? occluder : screens.umbraAt(*occluder, depth);
        if (!here) return;
        const bool grew = screens.expand(*here, shadows.volumes);
        if (grew || stop == 0) {
            std::optional<ShadowVolume> umbra = screens.shadowOf(*here);
            if (!umbra) return;
            occluder = here;
            stops.lookInside(*umbra);
            if (grew) shadows.volumes.push_back(std::move(*umbra));
        }
        // Stops close together would find the same overlaps.
        const std::optional<double> next = stops.after(depth + (depth - axes.col(2).dot(cell.center())) / 32);
        if (!next) return;
        depth = *next + behind;
    }
}

}  // namespace pvsbake::fusion
