#include "file/edit_notes.hpp"

#include "file/identity.hpp"

namespace pvsbake {

std::string encodeEditNotes(const EditNotes& notes) {
    ByteWriter section;
    section.u32(notes.updates);
    for (const double number : {notes.size.floorCells, notes.size.opaqueTriangles, notes.size.usualObjectCells,
                                notes.depths.nearest, notes.depths.farthest})
        section.f64(number);
    // The flag takes the place of the hash's lowest bit.
    for (const auto& [hash, shapesCells] : notes.objects) section.u64((hash & ~1ULL) | (shapesCells ? 1U : 0U));
    return std::move(section.bytes);
}

EditNotes readEditNotes(detail::ByteReader& section, std::size_t objectCount) {
    EditNotes notes{section.u32(), {section.f64(), section.f64(), section.f64()}, {section.f64(), section.f64()}, {}};
    detail::require(notes.size.floorCells >= 0 && notes.size.opaqueTriangles >= 0 && notes.size.usualObjectCells >= 0 &&
                        notes.depths.nearest > 0,
                    "its notes for updates are wrong");
    while (notes.objects.size() < objectCount) {
        const std::uint64_t word = section.u64();
        notes.objects.push_back({word & ~1ULL, (word & 1U) != 0});
    }
    return notes;
}

std::uint32_t updatesOfFile(std::string_view file) {
    const std::optional<std::string_view> section = sectionOfFile(file, kEditTag);
    return section ? WrittenReader(*section).u32() : 0;
}

}  // namespace pvsbake
