#include "update/kept_cells.hpp"

#include <tbb/parallel_for.h>

#include "geometry/bounds.hpp"
#include "runtime/table_reader.hpp"
#include "space/tree_of_boxes.hpp"
#include "update/cell_reach.hpp"

namespace pvsbake::update {
namespace {

/// A new thing that is unlikely to hide anything from a cell is simply added to its PVS if the map may show it, up to
/// this share of the cell's triangles.
constexpr double kMostPatched = 0.02;
constexpr int kLayersZstdLevel = 3;

void addSorted(std::vector<std::uint32_t>& sorted, std::span<const std::uint32_t> more) {
    if (more.empty()) return;
    const auto middle = sorted.insert(sorted.end(), more.begin(), more.end());
    std::inplace_merge(sorted.begin(), middle, sorted.end());
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
}

Box eyesOf(const detail::Contents& file, std::uint32_t cell) {
    return grown(toBox(file.cellBounds[cell]), 2 * file.slack);
}

/// Whatever is within the gap of a visible surface counts as seen.
Box withMargin(const Box& box, const detail::Contents& file) { return grown(box, 2 * file.gap); }

/// False if a layer's door is gone.
bool renumberDoors(std::span<DoorLayer> layers, const SceneChanges& changes) {
    for (std::size_t i = 0; i < layers.size(); ++i) {
        detail::require(layers[i].door < changes.doorNow.size(), "a cell's doors are wrong");
        layers[i].door = i == 0 ? 0 : changes.doorNow[layers[i].door];
        if (layers[i].door == kGone) return false;
    }
    return true;
}

/// What all threads ask about.
struct Edit {
    Edit(const EarlierBake& bake, const SceneChanges& found, const EditedScene& edited)
        : earlier(bake), changes(found), scene(edited) {
        for (const std::uint32_t object : changes.gone) {
            if (earlier.notes.objects[object].shapesCells) missed.push_back(object);
        }
        for (std::uint32_t object = 0; object < scene.objects.size(); ++object) {
            if (scene.objects[object].alwaysVisible) everywhere.push_back(object);
        }
        const detail::BoundsTree objects(changes.added.empty() ? std::span<const Bounds>() : earlier.file.objectBounds);
        for (const std::uint32_t object : changes.added) {
            std::vector<std::uint32_t>& near = neighbours.emplace_back();
            if (!scene.notes[object].shapesCells) continue;
            const auto find = [&](const Box& box, bool onlyGone) {
                objects.findAny(toBounds(box), [&](std::uint32_t other) {
                    if (!onlyGone || changes.objectNow[other] == kGone) near.push_back(other);
                    return false;
                });
            };
            find(grown(scene.reaches[object], scene.nudge), true);
            if (near.empty()) find(withMargin(scene.reaches[object], earlier.file), false);
        }
        replanned = treeOfBoxes(scene.replanned);
    }

    const EarlierBake& earlier;
    const SceneChanges& changes;
    const EditedScene& scene;
    std::vector<std::uint32_t> missed;      ///< The objects that are gone and that a cell may have counted on.
    std::vector<std::uint32_t> everywhere;  ///< Those that are always visible now.
    /// For each added object that shapes cells, the earlier ones that are in view where it is: those that it takes the
    /// place of, or else those that it touches.
    std::vector<std::vector<std::uint32_t>> neighbours;
    detail::BoundsTree replanned;
};

/// One thread's means to judge cells. They are quickest in rising order.
class CellKeeper {
public:
    explicit CellKeeper(const Edit& edit)
        : edit_(edit),
          file_(edit.earlier.file),
          table_(file_.visiblePieces, file_.names.size(), file_.largestObjectBlock),
          packer_(kLayersZstdLevel) {}

    std::optional<KeptCell> keep(std::uint32_t cell) {
        cell_ = cell;
        reach_.reset();
        const auto any = [](std::uint32_t) { return true; };
        if (cell < edit_.earlier.firstFloating && edit_.replanned.findAny(file_.cellBounds[cell], any))
            return std::nullopt;
        table_.read(CellId{cell}, unpacker_, row_);
        if (std::ranges::any_of(edit_.missed, [&](std::uint32_t object) { return mayHaveMet(object); }))
            return std::nullopt;

        std::vector<std::uint32_t> visible = renumbered(row_, edit_.changes.objectNow), patch;
        double allowed = kMostPatched * static_cast<double>(trianglesOf(visible));
        for (std::size_t i = 0; i < edit_.changes.added.size(); ++i) {
            const std::uint32_t object = edit_.changes.added[i];
            const bool shapesCells = edit_.scene.notes[object].shapesCells;
            if (!shapesCells && edit_.scene.objects[object].alwaysVisible) continue;
            if (!reach().mayShow(withMargin(edit_.scene.reaches[object], file_))) continue;
            allowed -= edit_.scene.triangles[object];
            if (allowed < 0 || (shapesCells && isInPlainView(i))) return std::nullopt;
            patch.push_back(object);
        }
        addSorted(visible, patch);
        addSorted(visible, edit_.everywhere);

        const std::optional<std::vector<DoorLayer>> layers = layersWith(patch);
        if (!layers) return std::nullopt;
        const std::span<const format::CarveNode> carving = file_.carvingOf(cell);
        return KeptCell{cell,
                        {toBox(file_.cellBounds[cell]), {carving.begin(), carving.end()}},
                        PackedRow(visible),
                        trianglesOf(visible),
                        std::string(edit_.earlier.storedMapOf(cell)),
                        edit_.scene.hasDoors ? packer_.pack(encodeLayers(*layers, visible)) : std::string()};
    }

private:
    const CellReach& reach() {
        if (!reach_) reach_.emplace(eyesOf(file_, cell_), edit_.earlier.mapOf(cell_, mapBytes_), edit_.earlier.depths);
        return *reach_;
    }

    /// With back faces culled, a line may end at something that is not in the PVS.
    bool mayHaveMet(std::uint32_t object) {
        return ((file_.flags & format::kBackfacesCulled) != 0 || std::ranges::binary_search(row_, object)) &&
               reach().mayShow(withMargin(toBox(file_.objectBounds[object]), file_));
    }

    /// A guess about an added object that the map may show. Maps show far more than a PVS has, so it is taken to be out
    /// of view if most of its neighbours are.
    [[nodiscard]] bool isInPlainView(std::size_t added) const {
        const std::vector<std::uint32_t>& near = edit_.neighbours[added];
        const auto isSeen = [&](std::uint32_t object) { return std::ranges::binary_search(row_, object); };
        return 2 * std::ranges::count_if(near, isSeen) >= std::ssize(near) ||
               eyesOf(file_, cell_).intersects(edit_.scene.reaches[edit_.changes.added[added]]);
    }

    [[nodiscard]] std::uint64_t trianglesOf(std::span<const std::uint32_t> objects) const {
        std::uint64_t triangles = 0;
        for (const std::uint32_t object : objects) triangles += edit_.scene.triangles[object];
        return triangles;
    }

    /// None if one of their doors is gone.
    std::optional<std::vector<DoorLayer>> layersWith(std::span<const std::uint32_t> patch) {
        if (file_.doors.empty()) return std::vector<DoorLayer>();
        const detail::DoorTable& table = file_.objectLayers;
        std::vector<DoorLayer> layers =
            decodeLayers(unpacker_.unpack(table.frames[cell_], table.largestFrame), row_, table.hasMaps);
        if (!renumberDoors(layers, edit_.changes)) return std::nullopt;
        for (DoorLayer& layer : layers) {
            std::vector<std::uint32_t> members = renumbered(layer.members.members(), edit_.changes.objectNow);
            std::vector<std::uint32_t> shown(patch.begin(), patch.end());
            if (table.hasMaps) {
                const CellReach beyond(eyesOf(file_, cell_), std::as_bytes(std::span(layer.map)), edit_.earlier.depths);
                std::erase_if(shown, [&](std::uint32_t object) {
                    return !beyond.mayShow(withMargin(edit_.scene.reaches[object], file_));
                });
            }
            addSorted(members, shown);
            addSorted(members, edit_.everywhere);
            layer.members = PackedRow(members);
        }
        return layers;
    }

    const Edit& edit_;
    const detail::Contents& file_;
    detail::Unpacker unpacker_;
    std::vector<std::byte> mapBytes_;
    detail::TableReader<std::uint32_t> table_;
    Packer packer_;
    std::uint32_t cell_ = 0;
    std::vector<std::uint32_t> row_;
    std::optional<CellReach> reach_;
};

}  // namespace

std::vector<std::uint32_t> renumbered(std::span<const std::uint32_t> members, std::span<const std::uint32_t> numbers) {
    std::vector<std::uint32_t> now(members.size());
    std::ranges::transform(members, now.begin(), [&](std::uint32_t member) { return numbers[member]; });
    std::erase(now, kGone);
    if (!std::ranges::is_sorted(now)) std::ranges::sort(now);
    return now;
}

std::vector<KeptCell> keptCellsOf(const EarlierBake& earlier, const SceneChanges& changes, const EditedScene& scene) {
    constexpr std::uint32_t kCellsPerBatch = 8 * format::kRowsPerBlock;
    const Edit edit(earlier, changes, scene);
    std::vector<std::vector<KeptCell>> batches((earlier.cellCount() + kCellsPerBatch - 1) / kCellsPerBatch);
    tbb::parallel_for(std::uint32_t{0}, static_cast<std::uint32_t>(batches.size()), [&](std::uint32_t batch) {
        CellKeeper keeper(edit);
        const std::uint32_t end = std::min((batch + 1) * kCellsPerBatch, earlier.cellCount());
        for (std::uint32_t cell = batch * kCellsPerBatch; cell < end; ++cell) {
            if (std::optional<KeptCell> kept = keeper.keep(cell)) batches[batch].push_back(std::move(*kept));
        }
    });
    std::vector<KeptCell> kept;
    for (std::vector<KeptCell>& batch : batches) std::ranges::move(std::exchange(batch, {}), std::back_inserter(kept));
    return kept;
}

std::vector<LinkRow> keptLinksOf(const EarlierBake& earlier, const SceneChanges& changes,
                                 std::span<const KeptCell> kept, std::span<const Box> fresh) {
    const detail::Contents& file = earlier.file;
    std::vector<std::uint32_t> cellNow(earlier.cellCount(), kGone);
    for (std::size_t i = 0; i < kept.size(); ++i)
        cellNow[kept[i].number] = static_cast<std::uint32_t>(fresh.size() + i);
    detail::require(file.visibleCells.has_value(), "a section is missing");
    std::vector<LinkRow> rows(kept.size());
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, kept.size(), format::kRowsPerBlock), [&](const auto& range) {
        detail::Unpacker unpacker;
        detail::TableReader<std::uint32_t> table(*file.visibleCells, cellNow.size(), file.largestCellBlock);
        std::vector<std::uint32_t> row;
        for (std::size_t i = range.begin(); i < range.end(); ++i) {
            const std::uint32_t cell = kept[i].number;
            std::vector<std::byte> mapBytes;
            const CellReach reach(eyesOf(file, cell), earlier.mapOf(cell, mapBytes), earlier.depths);
            std::vector<std::uint32_t> shown;
            for (std::uint32_t other = 0; other < fresh.size(); ++other) {
                if (reach.mayShow(withMargin(fresh[other], file))) shown.push_back(other);
            }
            const auto updated = [&](std::span<const std::uint32_t> members) {
                std::vector<std::uint32_t> now = renumbered(members, cellNow);
                addSorted(now, shown);
                return PackedRow(now);
            };
            table.read(CellId{cell}, unpacker, row);
            rows[i].cells = updated(row);
            if (file.doors.empty()) continue;
            std::vector<DoorLayer>& layers = rows[i].layers;
            layers =
                decodeLayers(unpacker.unpack(file.cellLayers.frames[cell], file.cellLayers.largestFrame), row, false);
            // With no layers, the row holds whatever the doors do.
            if (!renumberDoors(layers, changes)) layers.clear();
            for (DoorLayer& layer : layers) layer.members = updated(layer.members.members());
        }
    });
    return rows;
}

}  // namespace pvsbake::update
