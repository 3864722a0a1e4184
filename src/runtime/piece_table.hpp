#pragma once

// The pieces that objects are cut into: the section PIEC, which docs/format.md describes.

#include <vector>

#include "pvsbake/runtime.hpp"
#include "runtime/byte_reader.hpp"

namespace pvsbake::detail {

/// A node of the tree that sorts an object's triangles into its pieces.
struct Cut {
    std::array<float, 3> normal{};
    float offset = 0;
    std::uint32_t behind = 0;  ///< Pieces.
};

/// What is compared with a cut's offset: the middle of the triangle's extent along `normal`. So the two halves of a
/// rectangle mostly stay together.
[[nodiscard]] double middleAlong(const std::array<float, 3>& normal, const TriangleCorners& corners);

/// The piece of a triangle, counted from the first of its object. `cuts` are that object's, and `corners` are taken
/// from the file's origin.
[[nodiscard]] std::uint32_t pieceAmong(std::span<const Cut> cuts, const TriangleCorners& corners);

struct PieceTable {
    PieceTable() = default;
    /// Each object is one piece and one call.
    explicit PieceTable(std::uint32_t objects);
    /// Throws Error if the unpacked `section` is wrong.
    PieceTable(ByteReader section, std::uint32_t objects, const Point& origin);

    /// Gives each piece that is a whole object the figures of that.
    void fillIn(std::span<const Bounds> objectBounds, std::span<const std::uint32_t> objectTriangles);

    [[nodiscard]] std::uint32_t size() const { return first.back(); }
    [[nodiscard]] bool cutsAny() const { return !cuts.empty(); }
    [[nodiscard]] std::span<const PieceId> of(ObjectId object) const {
        const auto number = static_cast<std::size_t>(object);
        return std::span(all).subspan(first[number], first[number + 1] - first[number]);
    }
    [[nodiscard]] std::span<const Cut> cutsOf(ObjectId object) const {
        const auto number = static_cast<std::size_t>(object);
        return std::span(cuts).subspan(first[number] - number, first[number + 1] - first[number] - 1);
    }
    [[nodiscard]] ObjectId ownerOf(PieceId piece) const { return owners[static_cast<std::size_t>(piece)]; }

    /// Sets `objects` to the owners of `pieces`, which are in rising order.
    template <class Piece, class Object>
    void listOwners(std::span<const Piece> pieces, std::vector<Object>& objects) const {
        objects.clear();
        for (const Piece piece : pieces) {
            const auto owner = static_cast<Object>(owners[static_cast<std::size_t>(piece)]);
            if (objects.empty() || objects.back() != owner) objects.push_back(owner);
        }
    }
    template <class Pieces>
    [[nodiscard]] std::uint64_t trianglesIn(const Pieces& pieces) const {
        std::uint64_t sum = 0;
        for (const auto piece : pieces) sum += triangles[static_cast<std::size_t>(piece)];
        return sum;
    }
    template <class Objects>
    [[nodiscard]] std::uint64_t callsFor(const Objects& objects) const {
        std::uint64_t sum = 0;
        for (const auto object : objects) sum += calls[static_cast<std::size_t>(object)];
        return sum;
    }

    std::vector<std::uint32_t> first{0};  ///< For each object, and one past the last.
    std::vector<std::uint32_t> calls;     ///< For each object.
    std::vector<Cut> cuts;

    // For each piece.
    std::vector<PieceId> all;
    std::vector<ObjectId> owners;
    std::vector<Bounds> bounds;
    std::vector<std::uint32_t> triangles;
    std::vector<std::array<float, 3>> means;  ///< Of its corners, from the origin. Zeros for a whole object.

private:
    void addObject(std::uint32_t pieces, std::uint32_t callCount);
};

}  // namespace pvsbake::detail
