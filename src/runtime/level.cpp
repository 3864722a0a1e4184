#include <algorithm>

#include "runtime/contents.hpp"
#include "runtime/mapped_file.hpp"

namespace pvsbake {
namespace {

struct MappedContents {
    explicit MappedContents(const std::string& path) : file(path), contents(file.bytes()) {}

    detail::MappedFile file;
    detail::Contents contents;
};

double squaredDistance(const Bounds& box, const Point& point) {
    double sum = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double apart = std::max({box.low[axis] - point[axis], point[axis] - box.high[axis], 0.0});
        sum += apart * apart;
    }
    return sum;
}

}  // namespace

BakedLevel::BakedLevel(std::span<const std::byte> bytes) : contents_(std::make_shared<detail::Contents>(bytes)) {}

BakedLevel BakedLevel::open(const std::string& path) {
    try {
        const auto mapped = std::make_shared<const MappedContents>(path);
        BakedLevel level;
        level.contents_ = {mapped, &mapped->contents};
        return level;
    } catch (const Error& error) {
        throw Error(path + ": " + error.what(), error.kind());
    }
}

std::uint32_t BakedLevel::objectCount() const noexcept { return static_cast<std::uint32_t>(contents_->names.size()); }

std::string_view BakedLevel::objectName(ObjectId object) const {
    return contents_->names.at(static_cast<std::size_t>(object));
}

Bounds BakedLevel::objectBounds(ObjectId object) const {
    return contents_->objectBounds.at(static_cast<std::size_t>(object));
}

std::uint32_t BakedLevel::objectTriangles(ObjectId object) const {
    return contents_->objectTriangles.at(static_cast<std::size_t>(object));
}

std::optional<ObjectNode> BakedLevel::objectNode(ObjectId object) const {
    const auto number = static_cast<std::size_t>(contents_->allObjects.at(static_cast<std::size_t>(object)));
    if (contents_->nodes.empty() || !contents_->nodes[number]) return std::nullopt;
    const detail::Contents::Node& node = *contents_->nodes[number];
    return ObjectNode{node.file, node.node, node.instance, node.id, node.moves};
}

std::uint32_t BakedLevel::pieceCount() const noexcept { return contents_->pieces.size(); }

std::span<const PieceId> BakedLevel::objectPieces(ObjectId object) const {
    return contents_->pieces.of(contents_->allObjects.at(static_cast<std::size_t>(object)));
}

std::uint32_t BakedLevel::pieceTriangles(PieceId piece) const {
    return contents_->pieces.triangles.at(static_cast<std::size_t>(piece));
}

std::uint32_t BakedLevel::cellCount() const noexcept {
    return static_cast<std::uint32_t>(contents_->cellBounds.size());
}

Bounds BakedLevel::cellBounds(CellId cell) const { return contents_->cellBounds.at(static_cast<std::size_t>(cell)); }

std::optional<CellId> BakedLevel::findCell(const Point& eye) const noexcept { return contents_->findCell(eye); }

std::span<CellId> BakedLevel::cellsNear(const Point& eye, double radius, std::span<CellId> room) const noexcept {
    if (room.empty() || !(radius >= 0)) return {};
    const auto keyOf = [&](CellId cell) {
        return std::pair(squaredDistance(contents_->cellBounds[static_cast<std::size_t>(cell)], eye), cell);
    };
    const auto nearer = [&](CellId a, CellId b) { return keyOf(a) < keyOf(b); };
    auto end = room.begin();  // Of a heap with the farthest on top.
    contents_->findCellIn(detail::grown({eye, eye}, radius), [&](std::uint32_t number) {
        const CellId cell{number};
        if (keyOf(cell).first > radius * radius) return false;
        if (end == room.end()) {
            if (!nearer(cell, room.front())) return false;
            std::pop_heap(room.begin(), end--, nearer);
        }
        *end++ = cell;
        std::push_heap(room.begin(), end, nearer);
        return false;
    });
    std::sort_heap(room.begin(), end, nearer);
    return {room.begin(), end};
}

std::uint32_t BakedLevel::doorCount() const noexcept { return static_cast<std::uint32_t>(contents_->doors.size()); }

std::string_view BakedLevel::doorName(DoorId door) const {
    return contents_->doors.at(static_cast<std::size_t>(door)).name;
}

std::span<const ObjectId> BakedLevel::doorObjects(DoorId door) const {
    return contents_->doors.at(static_cast<std::size_t>(door)).objects;
}

std::optional<DoorId> BakedLevel::findDoor(std::string_view name) const noexcept {
    const auto found = std::ranges::find(contents_->doors, name, &detail::StoredDoor::name);
    if (found == contents_->doors.end()) return std::nullopt;
    return DoorId{static_cast<std::uint32_t>(found - contents_->doors.begin())};
}

bool BakedLevel::isConservative() const noexcept {
    return (contents_->flags & (format::kApproximate | format::kAggressive)) == 0;
}

bool BakedLevel::hasOcclusionMaps() const noexcept { return contents_->occlusionMaps.has_value(); }

bool BakedLevel::hasCellToCell() const noexcept { return contents_->visibleCells.has_value(); }

}  // namespace pvsbake
