#include "visibility/shield/tube.hpp"

#include "occluders/triangle_box.hpp"

namespace pvsbake::shield {
namespace {

/// Lattice steps for the twelve sides: primes with no simple sums or ratios among them.
constexpr std::array<std::array<std::int64_t, 12>, Tube::kPerturbations> kOutward{{
    {1031, 2713, 1621, 3947, 2203, 1297, 3361, 1871, 4493, 2467, 5791, 3083},
    {6229, 1459, 4721, 2003, 7477, 3559, 1153, 5333, 2857, 6823, 1753, 4159},
    {9013, 12487, 5087, 15361, 7873, 10709, 14011, 6553, 11311, 8287, 13249, 16057},
}};

LatticeBox enlarged(const LatticeBox& box, const std::int64_t* steps) {
    return {box.min() - LatticePoint(steps), box.max() + LatticePoint(steps + 3)};
}

/// A way along an edge of the cube that has a face of A on its left and a face of B on its right.
struct Turn {
    std::uint8_t corner = 0, axis = 0;
};

struct Ring {
    std::array<Turn, 8> turns{};
    std::size_t size = 0;
};

/// Each of the hull's six square sides belongs to the box that reaches farther; bit `2 * axis + upper` of `ownedByA`
/// tells which. The tube runs along the edges of the cube that part one box's sides from the other's.
constexpr Ring ringOf(unsigned ownedByA) {
    const auto wayOut = [&](unsigned corner) {
        const auto upper = [&](unsigned axis) { return corner >> axis % 3 & 1U; };
        const auto owned = [&](unsigned axis) { return ownedByA >> (2 * (axis % 3) + upper(axis)) & 1U; };
        for (unsigned axis = 0; axis < 3; ++axis) {
            if (owned(axis + 1) == owned(axis + 2)) continue;
            // The way is A's normal crossed with B's.
            const bool rises = (upper(axis + 1) == upper(axis + 2)) == (owned(axis + 1) == 1);
            if (rises == (upper(axis) == 0)) return axis;
        }
        return 3U;
    };
    Ring ring;
    unsigned first = 0;
    while (first < 8 && wayOut(first) == 3) ++first;
    if (first == 8) return ring;
    for (unsigned corner = first; ring.size == 0 || corner != first; corner ^= 1U << wayOut(corner))
        ring.turns[ring.size++] = {static_cast<std::uint8_t>(corner), static_cast<std::uint8_t>(wayOut(corner))};
    return ring;
}

constexpr std::array<Ring, 64> kRings = [] {
    std::array<Ring, 64> rings;
    for (unsigned owned = 0; owned < rings.size(); ++owned) rings[owned] = ringOf(owned);
    return rings;
}();

}  // namespace

std::optional<Tube> Tube::between(const LatticeBox& a, const LatticeBox& b, int upAxis, std::size_t perturbation) {
    std::optional<Tube> tube(std::in_place);
    tube->a_ = enlarged(a, kOutward[perturbation].data());
    tube->b_ = enlarged(b, kOutward[perturbation].data() + 6);
    const LatticePoint lower = tube->b_.min() - tube->a_.min(), upper = tube->b_.max() - tube->a_.max();
    if (tube->a_.intersects(tube->b_) || (lower.array() == 0 || upper.array() == 0).any()) {
        tube.reset();
        return tube;
    }
    unsigned ownedByA = 0;
    for (int axis = 0; axis < 3; ++axis)
        ownedByA |= ((lower[axis] > 0 ? 1U : 0U) | (upper[axis] < 0 ? 2U : 0U)) << 2 * axis;

    const Ring& ring = kRings[ownedByA];
    tube->size_ = ring.size;
    std::size_t place = 0;
    while (place + 1 < ring.size && (ring.turns[place].corner >> upAxis & 1) == 0) ++place;
    for (std::size_t face = 0; face < ring.size; ++face, place = tube->next(place)) {
        const Turn turn = ring.turns[place];
        const auto corner = static_cast<LatticeBox::CornerType>(turn.corner);
        const Edge& edge = tube->edges_[face] = {tube->a_.corner(corner), tube->b_.corner(corner), turn.corner};
        const int i = (turn.axis + 1) % 3, j = (turn.axis + 2) % 3;
        const LatticePoint run = (edge.to - edge.from).cwiseAbs();
        LatticePoint& normal = tube->normals_[face];
        normal[turn.axis] = 0;
        normal[i] = (turn.corner >> i & 1) != 0 ? run[j] : -run[j];
        normal[j] = (turn.corner >> j & 1) != 0 ? run[i] : -run[i];
    }
    return tube;
}

bool Tube::touchesEitherCell(const LatticeTriangle& triangle) const {
    const LatticeBox bounds = LatticeBox(triangle[0]).extend(triangle[1]).extend(triangle[2]);
    const auto touches = [&](const LatticeBox& cell) {
        return cell.intersects(bounds) && occluders::triangleMeetsBox<Wide>(triangle, cell.min(), cell.max());
    };
    return touches(a_) || touches(b_);
}

}  // namespace pvsbake::shield
