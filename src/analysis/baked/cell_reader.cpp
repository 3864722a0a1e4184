#include "analysis/baked/cell_reader.hpp"

#include <algorithm>
#include <utility>

#include "analysis/baked/fine_cells.hpp"
#include "runtime/byte_reader.hpp"

namespace pvsbake {

std::uint8_t StoredMap::stepToward(const Vec3& direction) const {
    Eigen::Index axis = 0;
    const double most = direction.cwiseAbs().maxCoeff(&axis);
    const Face& face = faces[static_cast<std::size_t>(2 * axis) + (direction[axis] > 0 ? 1 : 0)];
    const std::size_t width = std::size_t{1} << face.level;
    const auto texel = [&](Eigen::Index along) {
        const double share = (direction[along % 3] / most + 1) / 2;
        return std::min(static_cast<std::size_t>(share * static_cast<double>(width)), width - 1);
    };
    return face.steps[texel(axis + 2) * width + texel(axis + 1)];
}

void StoredMap::coarsen(int level) {
    for (Face& face : faces) {
        if (face.level <= level) continue;
        const int shift = face.level - level;
        std::vector<std::uint8_t> coarse(std::size_t{1} << (2 * level));
        for (std::size_t i = 0; i < face.steps.size(); ++i) {
            const std::size_t row = i >> face.level, column = i - (row << face.level);
            std::uint8_t& step = coarse[((row >> shift) << level) + (column >> shift)];
            step = std::max(step, face.steps[i]);
        }
        face = {level, std::move(coarse)};
    }
}

CellReader::CellReader(const detail::Contents& file)
    : file_(file), table_(file.visiblePieces, file.pieces.size(), file.largestObjectBlock) {
    if (std::ranges::count(file.doorsShutAtFirst, 1) > 0) layers_.emplace(file.objectLayers, file.pieces.size());
}

void CellReader::read(std::uint32_t cell, std::vector<std::uint32_t>& drawn) {
    table_.read(CellId{cell}, unpacker_, drawn);
    if (!layers_) return;
    layers_->read(CellId{cell}, drawn.size(), unpacker_);
    if (!layers_->empty())
        layers_->filter<std::uint32_t>(std::exchange(drawn, {}), layers_->active(file_.doorsShutAtFirst), drawn);
}

std::vector<std::uint32_t> CellReader::pieces(std::uint32_t cell) {
    std::vector<std::uint32_t> drawn;
    read(cell, drawn);
    return drawn;
}

std::vector<std::uint32_t> CellReader::objects(std::uint32_t cell) {
    std::vector<std::uint32_t> drawn;
    file_.pieces.listOwners<std::uint32_t>(pieces(cell), drawn);
    return drawn;
}

bool CellReader::draws(std::uint32_t cell, std::uint32_t object) {
    if (layers_) return std::ranges::binary_search(objects(cell), object);
    return std::ranges::any_of(file_.pieces.of(ObjectId{object}), [&](PieceId piece) {
        return table_.has(CellId{cell}, unpacker_, static_cast<std::uint32_t>(piece));
    });
}

StoredMap CellReader::map(std::uint32_t cell) {
    if (layers_) static_cast<void>(pieces(cell));
    std::vector<std::byte> buffer;
    detail::Bytes bytes = file_.mapOf(cell, unpacker_, buffer);
    if (layers_ && !layers_->empty()) {
        detail::OcclusionMap open;
        open.decode(bytes);
        bytes = layers_->narrow(open, layers_->active(file_.doorsShutAtFirst));
    }
    detail::ByteReader reader(bytes);
    StoredMap map;
    for (StoredMap::Face& face : map.faces) {
        const auto [level, steps] = detail::MapFace::read(reader);
        face = {level, {steps, steps + (std::size_t{1} << (2 * level))}};
    }
    return map;
}

TableTotals CellReader::totals() {
    const std::size_t cells = file_.fineCells;
    const std::size_t objectCount = file_.names.size();
    TableTotals totals{std::vector<std::uint32_t>(cells),
                       std::vector<std::uint64_t>(cells),
                       std::vector<std::uint64_t>(cells),
                       std::vector<std::uint32_t>(objectCount),
                       floorSharesOf(file_),
                       std::vector<double>(objectCount)};
    std::vector<std::uint32_t> row, drawn;
    for (std::uint32_t cell = 0; cell < cells; ++cell) {
        read(cell, row);
        file_.pieces.listOwners<std::uint32_t>(row, drawn);
        totals.objectsDrawn[cell] = static_cast<std::uint32_t>(drawn.size());
        totals.trianglesDrawn[cell] = file_.pieces.trianglesIn(row);
        totals.calls[cell] = file_.pieces.callsFor(drawn);
        for (const std::uint32_t object : drawn) {
            ++totals.cellsDrawing[object];
            totals.floorDrawing[object] += totals.floorShares[cell];
        }
    }
    return totals;
}

}  // namespace pvsbake
