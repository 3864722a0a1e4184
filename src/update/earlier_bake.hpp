#pragma once

#include "file/edit_notes.hpp"
#include "file/identity.hpp"
#include "file/stored_advice.hpp"
#include "runtime/contents.hpp"

namespace pvsbake::update {

/// The file that an update starts from.
class EarlierBake {
public:
    /// Throws Error, with a reason that can follow the file's name, if it is damaged or from another baker.
    explicit EarlierBake(std::string bytes);
    EarlierBake(const EarlierBake&) = delete;
    EarlierBake& operator=(const EarlierBake&) = delete;

    [[nodiscard]] std::uint32_t cellCount() const { return static_cast<std::uint32_t>(file.cellBounds.size()); }
    [[nodiscard]] std::vector<Advice> advice() const { return adviceOfFile(bytes_, file.names.size()); }
    /// Its six faces, which may lie in `buffer`. A file without maps has rough ones.
    [[nodiscard]] detail::Bytes mapOf(std::uint32_t cell, std::vector<std::byte>& buffer) const;
    /// As FileCells takes it.
    [[nodiscard]] std::string_view storedMapOf(std::uint32_t cell) const;

private:
    const std::string bytes_;
    std::vector<std::byte> roughBytes_;
    std::vector<detail::Bytes> roughMaps_;

public:
    const detail::Contents file;  ///< Its objects are pieces, as those of a scene are while it is baked.
    const BakeIdentity identity;
    EditNotes notes;
    format::DepthTable depths{};
    /// Cells before it stand on floors or are hand-made. Then come those in volumes, and then the air cells.
    std::uint32_t firstFloating = 0;
    std::vector<float> floorAreas;  ///< For each cell.
};

}  // namespace pvsbake::update
