#include "runtime/piece_table.hpp"

#include <algorithm>

#include "runtime/format.hpp"

namespace pvsbake::detail {
namespace {

constexpr std::string_view kWrongPieces = "its pieces are wrong";

/// Each cut must leave pieces on both of its sides.
void readCuts(ByteReader& section, std::uint32_t pieces, std::vector<Cut>& cuts) {
    for (std::vector<std::uint32_t> waiting{pieces}; !waiting.empty();) {
        const std::uint32_t count = waiting.back();
        waiting.pop_back();
        if (count == 1) continue;
        const Cut& cut =
            cuts.emplace_back(Cut{{section.f32(), section.f32(), section.f32()}, section.f32(), section.u32()});
        require(cut.behind > 0 && cut.behind < count, kWrongPieces);
        waiting.push_back(count - cut.behind);
        waiting.push_back(cut.behind);
    }
}

}  // namespace

double middleAlong(const std::array<float, 3>& normal, const TriangleCorners& corners) {
    const auto along = [&](const Point& point) {
        return normal[0] * point[0] + normal[1] * point[1] + normal[2] * point[2];
    };
    const auto [low, high] = std::minmax({along(corners[0]), along(corners[1]), along(corners[2])});
    return (low + high) / 2;
}

std::uint32_t pieceAmong(std::span<const Cut> cuts, const TriangleCorners& corners) {
    std::uint32_t piece = 0;
    while (!cuts.empty()) {
        const Cut& cut = cuts.front();
        const bool isInFront = middleAlong(cut.normal, corners) >= cut.offset;
        piece += isInFront ? cut.behind : 0;
        cuts = isInFront ? cuts.subspan(cut.behind) : cuts.subspan(1, cut.behind - 1);
    }
    return piece;
}

PieceTable::PieceTable(std::uint32_t objects) {
    while (calls.size() < objects) addObject(1, 1);
}

PieceTable::PieceTable(ByteReader section, std::uint32_t objects, const Point& origin) {
    while (calls.size() < objects) {
        const std::uint32_t callCount = section.u32(), count = section.u32();
        require(count > 0 && count <= format::kMaxObjects - size(), kWrongPieces);
        readCuts(section, count, cuts);
        addObject(count, callCount);
        for (std::size_t piece = size() - count; count > 1 && piece < size(); ++piece) {
            triangles[piece] = section.u32();
            bounds[piece] = readBounds([&](std::size_t axis) { return origin[axis] + section.f32(); });
            for (float& coordinate : means[piece]) coordinate = section.f32();
        }
    }
}

void PieceTable::fillIn(std::span<const Bounds> objectBounds, std::span<const std::uint32_t> objectTriangles) {
    for (std::uint32_t object = 0; object < calls.size(); ++object) {
        if (const std::span<const PieceId> own = of(ObjectId{object}); own.size() > 1) {
            require(trianglesIn(own) == objectTriangles[object], kWrongPieces);
        } else {
            bounds[first[object]] = objectBounds[object];
            triangles[first[object]] = objectTriangles[object];
        }
    }
}

void PieceTable::addObject(std::uint32_t pieces, std::uint32_t callCount) {
    first.push_back(size() + pieces);
    while (all.size() < size()) all.push_back(PieceId{static_cast<std::uint32_t>(all.size())});
    owners.resize(size(), ObjectId{static_cast<std::uint32_t>(calls.size())});
    calls.push_back(callCount);
    bounds.resize(size());
    triangles.resize(size());
    means.resize(size());
}

}  // namespace pvsbake::detail
