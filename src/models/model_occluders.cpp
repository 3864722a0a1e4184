#include "models/model_occluders.hpp"

#include <tbb/parallel_for.h>

#include <set>

#include "models/stand_ins.hpp"

namespace pvsbake {
namespace {

/// What one model hides with.
struct ModelFinds {
    std::vector<models::SharedFace> faces;
    std::optional<models::StandIns> standIns;
    Box bounds;  ///< Of its finest level.
};

/// As for any prop, the planes of a small and finely cut model cost more than it hides.
bool isPropLike(const Scene& scene, const Box& bounds, std::size_t triangles, double widestProp) {
    constexpr double kLeastTriangles = 64, kPerSquareMetre = 100;
    const Vec3 sizes = bounds.sizes();
    const double face = std::max({sizes.x() * sizes.y(), sizes.y() * sizes.z(), sizes.z() * sizes.x()});
    const double squareMetres = face * scene.metresPerUnit * scene.metresPerUnit;
    return face<widestProp * widestProp&& static_cast<double>(triangles)> std::max(kLeastTriangles,
                                                                                   kPerSquareMetre * squareMetres);
}

ModelFinds findsOf(const Scene& scene, const LodModel& model, const ModelSettings& settings) {
    ModelFinds finds;
    if (!model.mayHide || model.isTakenAsOpaque) return finds;
    models::Walls walls;
    bool isInDoor = false;
    for (const std::vector<std::uint32_t>& level : model.levels) {
        walls.emplace_back();
        for (const std::uint32_t index : level) {
            const Triangle& triangle = scene.triangles[index];
            const bool hides = walls.size() == 1 ? triangle.opaque || triangle.hidesWhenShut : triangle.hidesAtItsLevel;
            if (hides && !triangle.isOutlying) walls.back().push_back(index);
            isInDoor = isInDoor || !scene.objects[triangle.object].door.empty();
        }
        if (walls.back().empty()) return finds;
    }
    for (const std::uint32_t index : walls[0]) finds.bounds.extend(boundsOf(scene.corners(scene.triangles[index])));
    if (isPropLike(scene, finds.bounds, walls[0].size(), settings.widestProp)) return finds;
    // Even with a cover around it, a face that is this far out of another closes nothing as wide as the gap.
    const double slack = 0.005 * settings.graph.tolerance.gap;
    finds.faces = models::findSharedFaces(scene, walls, slack);
    if (settings.hasStandIns && !isInDoor && finds.faces.size() < walls[0].size())
        finds.standIns = models::findStandIns(scene, walls, settings.graph);
    return finds;
}

void keepOnly(std::span<const models::SharedFace> shared, const LodModel& model, bool cullBackfaces, Scene& scene) {
    std::vector<Triangle> kept;
    for (const auto& [index, oneSided] : shared) {
        Triangle& triangle = kept.emplace_back(scene.triangles[index]);
        triangle.mayShowBack = triangle.isSeenFromBehind();
        triangle.oneSided = oneSided;
    }
    for (const std::vector<std::uint32_t>& level : model.levels) {
        for (const std::uint32_t index : level) {
            Triangle& triangle = scene.triangles[index];
            triangle.opaque = triangle.hidesWhenShut = false;
            // A box has no back.
            if (!cullBackfaces && !triangle.isOutlying) triangle.likeness = Likeness::bounds;
        }
    }
    for (std::size_t i = 0; i < kept.size(); ++i) scene.triangles[shared[i].triangle] = kept[i];
}

void append(const models::StandIns& standIns, std::uint32_t object, Scene& scene) {
    for (const Corners& corners : standIns.faces) {
        const auto first = static_cast<std::uint32_t>(scene.vertices.size());
        // No line from below meets the front of a top.
        const bool isTop = areaNormal(corners).normalized()[scene.upAxis] > 0.5;
        scene.vertices.insert(scene.vertices.end(), corners.begin(), corners.end());
        scene.triangles.push_back({.vertices = {first, first + 1, first + 2},
                                   .object = object,
                                   .mayBeFloor = false,
                                   .oneSided = true,
                                   .isStandIn = true,
                                   .hidesOnlyFromAbove = standIns.isOpenBelow && !isTop});
    }
}

}  // namespace

ModelOccluders::ModelOccluders(Scene& scene, const ModelSettings& settings) {
    std::vector<ModelFinds> found(scene.models.size());
    tbb::parallel_for(std::size_t{0}, found.size(),
                      [&](std::size_t i) { found[i] = findsOf(scene, scene.models[i], settings); });
    std::set<std::uint32_t> idle, busy;
    for (std::size_t i = 0; i < found.size(); ++i) {
        const LodModel& model = scene.models[i];
        if (model.isTakenAsOpaque) continue;
        ModelFinds& finds = found[i];
        keepOnly(finds.faces, model, settings.graph.cullBackfaces, scene);
        for (const std::vector<std::uint32_t>& level : model.levels) {
            for (const std::uint32_t index : level)
                (finds.faces.empty() && !finds.standIns ? idle : busy).insert(scene.triangles[index].object);
        }
        if (!finds.standIns) continue;
        append(*finds.standIns, scene.triangles[model.levels[0][0]].object, scene);
        solids_.push_back(std::move(finds.standIns->finest));
        bounds_.push_back(grown(finds.bounds, settings.graph.tolerance.gap));
    }
    tree_ = BoxHierarchy(bounds_, 1);
    for (const Triangle& triangle : idle.empty() ? std::span<const Triangle>() : scene.triangles) {
        if (triangle.opaque || triangle.hidesWhenShut) idle.erase(triangle.object);
    }
    std::ranges::set_difference(idle, busy, std::back_inserter(idleObjects_));
}

bool ModelOccluders::carveOutOf(CellShape& cell) const {
    return !tree_.find(cell.box, [&](std::uint32_t model) {
        return bounds_[model].intersects(cell.box) && !solids_[model].carveOutOf(cell);
    });
}

}  // namespace pvsbake
