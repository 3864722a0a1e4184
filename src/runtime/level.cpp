#include "runtime/contents.hpp"

namespace pvsbake {

BakedLevel::BakedLevel(std::span<const std::byte> bytes) : contents_(std::make_shared<detail::Contents>(bytes)) {}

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

std::uint32_t BakedLevel::cellCount() const noexcept {
    return static_cast<std::uint32_t>(contents_->cellBounds.size());
}

Bounds BakedLevel::cellBounds(CellId cell) const { return contents_->cellBounds.at(static_cast<std::size_t>(cell)); }

std::optional<CellId> BakedLevel::findCell(const Point& eye) const noexcept { return contents_->findCell(eye); }

bool BakedLevel::hasOcclusionMaps() const noexcept { return contents_->occlusionMaps.has_value(); }

bool BakedLevel::hasCellToCell() const noexcept { return contents_->visibleCells.has_value(); }

}  // namespace pvsbake
