#include "update/earlier_bake.hpp"

#include <fmt/core.h>

#include "file/baker_version.hpp"
#include "file/map_encoder.hpp"
#include "runtime/map_coding.hpp"

namespace pvsbake::update {

EarlierBake::EarlierBake(std::string bytes)
    : bytes_(std::move(bytes)),
      file(detail::Contents(std::as_bytes(std::span(bytes_))).withPiecesAsObjects()),
      identity(identityOfFile(bytes_, file)) {
    const std::optional<std::string_view> edit = sectionOfFile(bytes_, kEditTag);
    if (!edit) throw Error("it has no hashes of its objects, being from an older pvsbake or another --method");
    if (identity.baker != bakerVersion())
        throw Error(fmt::format("it is from another version of pvsbake ({}, not {})", identity.baker, bakerVersion()));
    file.carvings->check();
    detail::ByteReader section(std::as_bytes(std::span(*edit)));
    notes = readEditNotes(section, file.names.size());
    depths = MapEncoder(notes.depths, 0).depths();
    firstFloating = section.u32();
    detail::require(file.version == format::kVersion && firstFloating <= file.fineCells &&
                        (!file.occlusionMaps || depths == file.depths),
                    "its notes for updates are wrong");

    detail::Unpacker unpacker;
    floorAreas.resize(cellCount());
    if (!file.floorAreas.empty()) {
        detail::ByteReader areas(unpacker.unpack(file.floorAreas, sizeof(float) * file.fineCells));
        for (float& area : std::span(floorAreas).first(file.fineCells)) area = areas.f32();
    }
    if (file.occlusionMaps) return;
    constexpr std::uint64_t kMostRoughBytes = 512;
    detail::ByteReader maps(unpacker.unpack(section.rest(), kMostRoughBytes * cellCount(), roughBytes_));
    while (roughMaps_.size() < cellCount()) {
        const detail::Bytes rest = maps.rest();
        for (int face = 0; face < format::kFaces; ++face) std::ignore = detail::MapFace::read(maps);
        roughMaps_.push_back(rest.first(rest.size() - maps.rest().size()));
    }
}

detail::Bytes EarlierBake::mapOf(std::uint32_t cell, std::vector<std::byte>& buffer) const {
    return file.occlusionMaps ? detail::decodeMap((*file.occlusionMaps)[cell], file.mostMapLevel, buffer)
                              : roughMaps_[cell];
}

std::string_view EarlierBake::storedMapOf(std::uint32_t cell) const {
    return detail::asText(file.occlusionMaps ? (*file.occlusionMaps)[cell] : roughMaps_[cell]);
}

}  // namespace pvsbake::update
