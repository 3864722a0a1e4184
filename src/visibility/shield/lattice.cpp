#include "visibility/shield/lattice.hpp"

#include <cmath>

namespace pvsbake::shield {
namespace {

constexpr int kDomainBits = 36;
/// Differences stay under 2^42 with any perturbation, so determinants stay under 2^127.
constexpr double kFarthest = 0x1p40;

/// Halves go away from zero. std::llround does the same, but as a library call.
LatticePoint rounded(const Vec3& steps) {
    return steps.unaryExpr([](double x) { return static_cast<std::int64_t>(x + std::copysign(0.5, x)); });
}

}  // namespace

Lattice::Lattice(const Box& domain) {
    if (domain.isEmpty()) return;
    centre_ = domain.min() / 2 + domain.max() / 2;
    int exponent = 0;
    std::frexp((domain.max() - centre_).cwiseMax(centre_ - domain.min()).maxCoeff(), &exponent);
    stepsPerUnit_ = std::ldexp(1.0, std::min(kDomainBits - exponent, 1000));
}

LatticePoint Lattice::snap(const Vec3& point) const { return rounded((point - centre_) * stepsPerUnit_); }

std::optional<LatticeBox> Lattice::snap(const Box& box) const {
    const Vec3 low = (box.min() - centre_) * stepsPerUnit_, high = (box.max() - centre_) * stepsPerUnit_;
    if (!(low.array() >= -kFarthest && low.array() <= high.array() && high.array() <= kFarthest).all())
        return std::nullopt;
    return LatticeBox(rounded(low), rounded(high));
}

Stab stab(const LatticePoint& from, const LatticePoint& to, const LatticeTriangle& triangle) {
    const auto& [c, d, e] = triangle;
    const int ends = orientation(c, d, e, from) * orientation(c, d, e, to);
    if (ends > 0) return Stab::misses;
    const int first = orientation(from, to, c, d), second = orientation(from, to, d, e);
    if (first * second < 0) return Stab::misses;
    const int third = orientation(from, to, e, c);
    if (first * third < 0 || second * third < 0) return Stab::misses;
    return ends * first * second * third == 0 ? Stab::grazes : Stab::stabs;
}

}  // namespace pvsbake::shield
