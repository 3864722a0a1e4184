#include "scene/levels_of_detail.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "geometry/disjoint_sets.hpp"

namespace pvsbake {

std::vector<SharingSet> sharingSetsOf(const Scene& scene) {
    if (scene.models.empty()) return {};
    struct Share {
        std::uint32_t model = 0, level = 0, triangles = 0;  ///< Of the first level that the object has part of.
    };
    std::map<std::uint32_t, Share> shares;
    DisjointSets joined(scene.objects.size());
    for (std::uint32_t model = 0; model < scene.models.size(); ++model) {
        const auto& levels = scene.models[model].levels;
        for (std::uint32_t level = 0; level < levels.size(); ++level) {
            for (const std::uint32_t triangle : levels[level]) {
                const std::uint32_t object = scene.triangles[triangle].object;
                joined.join(object, scene.triangles[levels[0][0]].object);
                Share& share = shares.try_emplace(object, Share{model, level}).first->second;
                share.triangles += share.model == model && share.level == level ? 1 : 0;
            }
        }
    }
    const std::vector<std::uint32_t> counts = objectTriangleCounts(scene);
    std::vector<SharingSet> sets;
    std::map<std::uint32_t, std::size_t> setOfRoot;
    std::set<std::size_t> mixed;
    for (const auto& [object, share] : shares) {
        const auto [entry, isNew] = setOfRoot.try_emplace(joined.find(object), sets.size());
        SharingSet& set = isNew ? sets.emplace_back() : sets[entry->second];
        set.objects.push_back(object);
        set.levels.push_back(share.level);
        if (share.triangles != counts[object] || share.model != shares.at(set.objects[0]).model)
            mixed.insert(entry->second);
    }
    for (const std::size_t set : mixed) std::ranges::fill(sets[set].levels, 0U);
    std::erase_if(sets, [](const SharingSet& set) { return set.objects.size() < 2; });
    return sets;
}

Sharing::Sharing(const Scene& scene) {
    const std::vector<SharingSet> sets = sharingSetsOf(scene);
    next_.resize(sets.empty() ? 0 : scene.objects.size());
    std::iota(next_.begin(), next_.end(), 0U);
    for (const SharingSet& set : sets) {
        for (std::size_t i = 0; i < set.objects.size(); ++i)
            next_[set.objects[i]] = set.objects[(i + 1) % set.objects.size()];
    }
}

void Sharing::complete(std::vector<std::uint32_t>& objects) const {
    if (next_.empty()) return;
    const auto given = std::ssize(objects);
    const auto isGiven = [&](std::uint32_t object) {
        return std::binary_search(objects.begin(), objects.begin() + given, object);
    };
    for (std::size_t i = 0; std::cmp_less(i, given); ++i) {
        for (std::uint32_t other = next_[objects[i]]; !isGiven(other); other = next_[other]) objects.push_back(other);
    }
    std::sort(objects.begin() + given, objects.end());
    std::inplace_merge(objects.begin(), objects.begin() + given, objects.end());
}

void showCoarsestLevels(Scene& scene) {
    for (const LodModel& model : scene.models) {
        const auto isInDoor = [&](std::uint32_t index) {
            return !scene.objects[scene.triangles[index].object].door.empty();
        };
        if (model.isTakenAsOpaque || std::ranges::any_of(model.levels.front(), isInDoor) ||
            std::ranges::any_of(model.levels.back(), isInDoor))
            continue;
        for (const std::uint32_t index : model.levels.front()) scene.triangles[index].opaque = false;
        for (const std::uint32_t index : model.levels.back()) {
            Triangle& triangle = scene.triangles[index];
            triangle.opaque = triangle.hidesAtItsLevel;
        }
    }
}

}  // namespace pvsbake
