#include "file/door_savings.hpp"

#include <set>

namespace pvsbake {

std::vector<DoorSaving> savingsOfDoors(std::span<const detail::StoredDoor> doors, const detail::PieceTable& pieces,
                                       const detail::DoorTable& table,
                                       const std::function<std::vector<std::uint32_t>(std::uint32_t)>& rowOf,
                                       std::span<const double> cellWeights, std::vector<std::uint32_t> pieceWeights) {
    for (const detail::StoredDoor& door : doors) {
        for (const ObjectId object : door.objects) pieceWeights[pieces.first[static_cast<std::size_t>(object)]] = 0;
    }
    std::vector<DoorSaving> savings(doors.size());
    detail::Unpacker unpacker;
    detail::DoorLayers layers(table, pieceWeights.size());
    std::vector<std::uint8_t> allOpen(doors.size(), 0), allShut(doors.size(), 1);
    std::vector<std::uint32_t> kept;
    for (std::uint32_t cell = 0; cell < cellWeights.size(); ++cell) {
        const std::vector<std::uint32_t> row = rowOf(cell);
        layers.read(CellId{cell}, row.size(), unpacker);
        if (layers.empty()) continue;
        const auto drawnIn = [&](std::span<const std::uint8_t> shut) {
            layers.filter<std::uint32_t>(row, layers.active(shut), kept);
            double sum = 0;
            for (const std::uint32_t piece : kept) sum += pieceWeights[piece];
            return sum;
        };
        std::set<std::uint32_t> own;
        for (std::size_t layer = 1; layer < layers.size(); ++layer) own.insert(layers.doorOf(layer));
        const double open = drawnIn(allOpen), shut = drawnIn(allShut);
        for (const std::uint32_t door : own) {
            std::swap(allOpen[door], allShut[door]);
            savings[door].amongOpen += cellWeights[cell] * (open - drawnIn(allOpen));
            savings[door].amongShut += cellWeights[cell] * (drawnIn(allShut) - shut);
            std::swap(allOpen[door], allShut[door]);
        }
    }
    return savings;
}

}  // namespace pvsbake
