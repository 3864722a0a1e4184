#include "visibility/virtual/screen.hpp"

namespace pvsbake::fusion {
namespace {

using Rectangle = Eigen::AlignedBox2d;

/// Shares of its breadth that a rectangle may give up at either end, to fit further under a slanted limit. The first
/// only keeps it off the limit itself.
constexpr std::array<double, 3> kTrims{1e-7, 0.12, 0.35};
/// A step must multiply a screen's area by this much.
constexpr double kLeastGain = 1.01;
constexpr int kMostPushes = 8;

}  // namespace

Screens::Screens(const Eigen::Matrix3d& axes, std::span<const Vec3> eyes, const Box& bounds)
    : axes_(axes), eyes_(eyes) {
    for (const Vec3& eye : eyes) turnedEyes_.emplace_back(axes.transpose() * eye);
    for (const Vec3& corner : occluders::cornersOf(grown(bounds, 0.01 * bounds.sizes().norm())))
        limits_.extend((axes.transpose() * corner).head<2>());
}

Polygon Screens::cornersOf(const Screen& screen) const {
    const Rectangle& flat = screen.rectangle;
    Polygon corners = rectangleOf(
        {Vec3(flat.min().x(), flat.min().y(), screen.depth), Vec3(flat.max().x(), flat.max().y(), screen.depth)}, 2);
    for (Vec3& corner : corners) corner = axes_ * corner;
    return corners;
}

Spread Screens::chordOf(const ShadowVolume& volume, double depth, int axis, double across) const {
    const Vec3 origin = axes_.col(2) * depth + axes_.col(1 - axis) * across;
    Spread chord{limits_.min()[axis], limits_.max()[axis]};
    for (const occluders::HalfSpace& limit : volume.limits) {
        const double excess = limit.excess(origin), rate = limit.normal.dot(axes_.col(axis));
        if (excess + rate * chord.low > 0) {
            if (excess + rate * chord.high > 0) return {1, 0};
            chord.low = std::clamp(-excess / rate, chord.low, chord.high);
        } else if (excess + rate * chord.high > 0) {
            chord.high = std::clamp(-excess / rate, chord.low, chord.high);
        }
    }
    return chord;
}

std::optional<Screen> Screens::within(const ShadowVolume& volume, double depth) const {
    if (spreadOf(turnedEyes_, Plane::across(2, depth)).high >= 0) return std::nullopt;
    Polygon section = cornersOf({limits_, depth});
    occluders::keepInside(section, volume.limits);
    if (section.empty()) return std::nullopt;
    const Spread height = spreadOf(section, {axes_.col(1), 0});
    std::optional<Screen> best;
    for (const double below : kTrims) {
        for (const double above : kTrims) {
            // The volume is convex, so it holds a rectangle whose bottom and top it holds.
            const double bottom = std::lerp(height.low, height.high, below);
            const double top = std::lerp(height.high, height.low, above);
            const Spread first = chordOf(volume, depth, 0, bottom), second = chordOf(volume, depth, 0, top);
            const Rectangle found(Vec2(std::max(first.low, second.low), bottom),
                                  Vec2(std::min(first.high, second.high), top));
            if (!found.isEmpty() && found.volume() > (best ? best->rectangle.volume() : 0)) best = {found, depth};
        }
    }
    return best;
}

std::optional<Screen> Screens::umbraAt(const Screen& screen, double depth) const {
    Rectangle hidden = limits_;
    for (const Vec3& eye : turnedEyes_) {
        const double scale = (depth - eye.z()) / (screen.depth - eye.z());
        const Vec2 foot = eye.head<2>();
        hidden.clamp({foot + (screen.rectangle.min() - foot) * scale, foot + (screen.rectangle.max() - foot) * scale});
    }
    return hidden.isEmpty() ? std::nullopt : std::optional(Screen{hidden, depth});
}

void Screens::pushSide(const Screen& screen, const ShadowVolume& volume, int axis, bool upper, Rectangle& best) const {
    const int other = 1 - axis;
    const Rectangle& now = screen.rectangle;
    const Spread seam = chordOf(volume, screen.depth, other, (upper ? now.max() : now.min())[axis]);
    const double low = std::max(seam.low, now.min()[other]), high = std::min(seam.high, now.max()[other]);
    if (!((high - low) * limits_.sizes()[axis] > best.volume())) return;

    // Between two lines across the seam, the volume holds all from the seam to where the shorter line leaves it.
    std::array<std::array<double, kTrims.size()>, 2> lines{}, ends{};
    for (std::size_t end = 0; end < 2; ++end) {
        for (std::size_t trim = 0; trim < kTrims.size(); ++trim) {
            lines[end][trim] = end == 0 ? low + (high - low) * kTrims[trim] : high - (high - low) * kTrims[trim];
            const Spread chord = chordOf(volume, screen.depth, axis, lines[end][trim]);
            const Spread reach = chord.low <= chord.high ? chord : Spread{now.min()[axis], now.max()[axis]};
            ends[end][trim] = upper ? reach.high : reach.low;
        }
    }
    for (std::size_t first = 0; first < kTrims.size(); ++first) {
        for (std::size_t second = 0; second < kTrims.size(); ++second) {
            Rectangle pushed = now;
            pushed.min()[other] = lines[0][first];
            pushed.max()[other] = lines[1][second];
            if (upper) pushed.max()[axis] = std::min(ends[0][first], ends[1][second]);
            if (!upper) pushed.min()[axis] = std::max(ends[0][first], ends[1][second]);
            if (pushed.volume() > best.volume()) best = pushed;
        }
    }
}

bool Screens::expand(Screen& screen, std::span<const ShadowVolume> volumes) const {
    int pushes = 0;
    for (; pushes < kMostPushes; ++pushes) {
        const Polygon corners = cornersOf(screen);
        Rectangle best = screen.rectangle;
        for (const ShadowVolume& volume : volumes) {
            if (volume.overlapOf({corners.data(), corners.size()}) == occluders::Overlap::none) continue;
            for (int side = 0; side < 4; ++side) pushSide(screen, volume, side / 2, side % 2 == 1, best);
        }
        if (!(best.volume() > kLeastGain * screen.rectangle.volume())) break;
        screen.rectangle = best;
    }
    return pushes > 0;
}

std::optional<ShadowVolume> Screens::shadowOf(const Screen& screen) const {
    const Vec2 &low = screen.rectangle.min(), &high = screen.rectangle.max();
    const std::array<occluders::HalfSpace, 5> faces{{{axes_.col(2), screen.depth},
                                                     {-axes_.col(0), -low.x()},
                                                     {axes_.col(0), high.x()},
                                                     {-axes_.col(1), -low.y()},
                                                     {axes_.col(1), high.y()}}};
    return occluders::shadowOfPolygon(faces, eyes_);
}

}  // namespace pvsbake::fusion
