#include "scene/find_models.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "geometry/box_hierarchy.hpp"
#include "geometry/disjoint_sets.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

constexpr std::uint32_t kNoPart = ~0U;
/// Two parts are in one place if they have this share of the smaller one's bounds in common.
constexpr double kSamePlace = 0.5;
/// A part with no level in its name is level 0 of a model only if it also has this share of the larger one's.
constexpr double kSameSize = 0.25;

/// A ModelPart, with just the triangles that are its own.
struct LevelPart {
    std::string name, model;
    unsigned level = 0;
    bool isMarked = true;  ///< Otherwise it only has the model's name.
    bool isDeclared = false, mayVanish = false;
    std::vector<std::uint32_t> triangles = {};
    Box bounds = {};  ///< With a margin, so that those of a flat impostor have a volume.
};

using PartNumbers = std::vector<std::uint32_t>;

double sharedVolume(const LevelPart& a, const LevelPart& b) {
    return a.bounds.intersects(b.bounds) ? a.bounds.intersection(b.bounds).volume() : 0;
}

void addObjectParts(const Scene& scene, std::vector<ModelPart>& parts) {
    LevelNames names;
    for (const Object& object : scene.objects) names.note(object.name);
    for (const ModelPart& part : parts) names.note(part.name);
    std::vector<std::uint32_t> partOf(scene.objects.size(), kNoPart);
    for (std::size_t object = 0; object < partOf.size(); ++object) {
        if (!names.tells(scene.objects[object].name)) continue;
        partOf[object] = static_cast<std::uint32_t>(parts.size());
        parts.push_back({scene.objects[object].name});
    }
    for (std::uint32_t i = 0; i < scene.triangles.size(); ++i) {
        if (const std::uint32_t part = partOf[scene.triangles[i].object]; part != kNoPart) parts[part].add({i, i + 1});
    }
}

LevelPart levelPartOf(ModelPart part) {
    const bool isDeclared = !part.declaredModel.empty();
    NameHints hints = hintsOfName(part.name);
    // No name's model has a space in it.
    LevelPart level{std::move(part.name),
                    isDeclared ? ' ' + part.declaredModel : std::move(hints.model),
                    isDeclared ? part.declaredLevel : hints.level.value_or(0),
                    isDeclared || hints.level.has_value(),
                    isDeclared,
                    part.mayVanish};
    for (const auto [first, end] : part.triangles) {
        for (std::uint32_t triangle = first; triangle < end; ++triangle) level.triangles.push_back(triangle);
    }
    std::ranges::sort(level.triangles);
    return level;
}

/// Among parts of one model that lie in each other, the inner one keeps its triangles if it names another level, and is
/// otherwise dropped. The largest parts come first.
void untangle(std::vector<LevelPart>& parts) {
    std::erase_if(parts, [](const LevelPart& part) { return part.triangles.empty(); });
    std::ranges::stable_sort(parts, std::greater(),
                             [](const LevelPart& part) { return std::pair(part.triangles.size(), part.isMarked); });
    std::map<std::string_view, PartNumbers> byModel;
    std::size_t triangles = 0;
    for (std::uint32_t i = 0; i < parts.size(); ++i) {
        byModel[parts[i].model].push_back(i);
        triangles = std::max<std::size_t>(triangles, parts[i].triangles.back() + 1);
    }
    PartNumbers ownerOf(triangles, kNoPart);
    for (const auto& [model, numbers] : byModel) {
        for (const std::uint32_t i : numbers) {
            const std::uint32_t outer = ownerOf[parts[i].triangles[0]];
            if (outer != kNoPart && parts[outer].model == model &&
                (!parts[i].isMarked || (parts[outer].isMarked && parts[outer].level == parts[i].level)))
                continue;
            for (const std::uint32_t triangle : parts[i].triangles) ownerOf[triangle] = i;
        }
        for (const std::uint32_t i : numbers)
            std::erase_if(parts[i].triangles, [&](std::uint32_t triangle) { return ownerOf[triangle] != i; });
    }
    // A node and its mesh may give the same triangles two names.
    std::set<std::tuple<std::uint32_t, std::uint32_t, std::size_t, unsigned>> known;
    std::erase_if(parts, [&](const LevelPart& part) {
        return part.triangles.empty() ||
               (part.isMarked && !part.isDeclared &&
                !known.emplace(part.triangles.front(), part.triangles.back(), part.triangles.size(), part.level)
                     .second);
    });
}

/// Joins each part to those that take its place at other levels.
class PartMatcher {
public:
    explicit PartMatcher(std::span<const LevelPart> parts) : parts_(parts), sets_(parts.size()), finer_(parts.size()) {
        std::vector<Box> bounds;
        std::map<std::string_view, PartNumbers> byModel;
        for (std::uint32_t i = 0; i < parts.size(); ++i) {
            bounds.push_back(parts[i].bounds);
            if (parts[i].isMarked) byModel[parts[i].model].push_back(i);
        }
        tree_ = BoxHierarchy(bounds, 4);
        for (const auto& [model, numbers] : byModel) joinModel(numbers);
        for (std::uint32_t i = 0; i < parts.size(); ++i) {
            if (parts[i].level > 0 && !parts[i].isDeclared && finer_[i] == 0) adopt(i);
        }
    }

    /// In order of their first parts.
    std::vector<PartNumbers> groups() {
        std::vector<PartNumbers> groups;
        std::unordered_map<std::uint32_t, std::size_t> groupOfRoot;
        for (std::uint32_t i = 0; i < parts_.size(); ++i) {
            const auto [entry, isNew] = groupOfRoot.try_emplace(sets_.find(i), groups.size());
            (isNew ? groups.emplace_back() : groups[entry->second]).push_back(i);
        }
        return groups;
    }

private:
    void join(std::uint32_t a, std::uint32_t b) {
        sets_.join(a, b);
        if (parts_[a].level != parts_[b].level) finer_[parts_[a].level > parts_[b].level ? a : b] = 1;
    }

    /// Copies of a model share its name, and the numbers that editors give them need not agree, so places decide.
    void joinModel(const PartNumbers& numbers) {
        std::set<unsigned> levels;
        for (const std::uint32_t i : numbers) levels.insert(parts_[i].level);
        const bool isOneModel = parts_[numbers[0]].isDeclared || levels.size() == numbers.size();
        for (const std::uint32_t i : numbers) {
            if (isOneModel) {
                for (const std::uint32_t other : numbers) join(i, other);
            } else {
                for (const auto& [level, best] : likeliestPartners(i, true)) join(i, best.second);
            }
        }
    }

    /// For each other level, the part of the same model whose bounds are most like those of part `own`.
    [[nodiscard]] std::map<unsigned, std::pair<double, std::uint32_t>> likeliestPartners(std::uint32_t own,
                                                                                         bool areMarked) const {
        const LevelPart& part = parts_[own];
        std::map<unsigned, std::pair<double, std::uint32_t>> best;
        tree_.find(part.bounds, [&](std::uint32_t number) {
            const LevelPart& other = parts_[number];
            if (other.isMarked != areMarked || other.level == part.level || other.model != part.model) return false;
            const double shared = sharedVolume(part, other), a = part.bounds.volume(), b = other.bounds.volume();
            if (!(shared > kSamePlace * std::min(a, b)) || (!areMarked && shared < kSameSize * std::max(a, b)))
                return false;
            best[other.level] = std::max(best[other.level], {shared / (a + b - shared), number});
            return false;
        });
        return best;
    }

    /// A coarse part with no finer one of its name stands for the part that has just the model's name. Failing that, it
    /// stands for all the finer parts that it covers, as "house_LOD1" does for "roof_LOD0" and "walls_LOD0".
    void adopt(std::uint32_t own) {
        for (const auto& [level, best] : likeliestPartners(own, false)) return join(own, best.second);
        tree_.find(parts_[own].bounds, [&](std::uint32_t number) {
            const LevelPart& other = parts_[number];
            if (other.isMarked && other.level < parts_[own].level &&
                sharedVolume(parts_[own], other) > kSamePlace * other.bounds.volume())
                join(own, number);
            return false;
        });
    }

    std::span<const LevelPart> parts_;
    DisjointSets sets_;
    std::vector<std::uint8_t> finer_;  ///< For each part, whether it was joined to a finer one.
    BoxHierarchy tree_;
};

/// Turns groups of parts into the scene's models.
class ModelMaker {
public:
    ModelMaker(Scene& scene, std::span<const LevelPart> parts, const NameRules& rules)
        : scene_(scene), parts_(parts), rules_(rules), placeOf_(scene.triangles.size(), {kNoPart, 0}) {
        for (const LevelPart& part : parts) levelsOfModel_[part.model].insert(part.level);
    }

    /// Outer models must come before those that lie in them.
    void add(const PartNumbers& group) {
        std::map<unsigned, PartNumbers> byLevel;
        for (const std::uint32_t i : group) byLevel[parts_[i].level].push_back(i);
        const LevelPart& first = parts_[byLevel.begin()->second[0]];
        const std::set<unsigned>& levelsOfName = levelsOfModel_.at(first.model);
        // A part that found no partner may still give way to one, if the scene has other levels of its name.
        if (byLevel.size() == 1 && !first.mayVanish && (!first.isMarked || levelsOfName.size() == 1)) return;

        LodModel model;
        std::size_t levelsInParts = 0;
        bool isPinned = false;
        for (const auto& [level, numbers] : byLevel) {
            std::vector<std::uint32_t>& triangles = model.levels.emplace_back();
            levelsInParts += numbers.size() > 1 ? 1 : 0;
            for (const std::uint32_t i : numbers) {
                const LevelPart& part = parts_[i];
                triangles.insert(triangles.end(), part.triangles.begin(), part.triangles.end());
                model.mayHide &= !part.mayVanish;
                const bool isNamedOpaque = !part.isDeclared && part.isMarked && rules_.isOpaque(part.name, "lod");
                isPinned |= isNamedOpaque;
                if (!isNamedOpaque && (level > first.level || level > *levelsOfName.begin())) makeCoarse(part);
            }
            std::ranges::sort(triangles);
            triangles.erase(std::unique(triangles.begin(), triangles.end()), triangles.end());
        }
        // Where several levels are in parts, those may be several models, which switch apart.
        model.mayHide &= byLevel.size() > 1 && levelsInParts < 2;
        model.isTakenAsOpaque = isPinned;
        if (!keepApartFromOuter(model)) return;
        if (!isPinned) names.push_back(first.name);
        scene_.models.push_back(std::move(model));
    }

    std::vector<std::string> names;  ///< Of the models' finest levels.

private:
    void makeCoarse(const LevelPart& part) {
        for (const std::uint32_t index : part.triangles) {
            Triangle& triangle = scene_.triangles[index];
            triangle.hidesAtItsLevel |= std::exchange(triangle.opaque, false);
            triangle.mayBeFloor = false;
        }
    }

    /// False if the model only repeats the levels of one that it lies in. If it switches on its own in there, neither
    /// is sure of what it has.
    bool keepApartFromOuter(LodModel& model) {
        const std::uint32_t around = placeOf_[model.levels[0][0]].first;
        bool repeats = around != kNoPart && model.mayHide;
        std::set<std::uint32_t> levels;
        for (const std::vector<std::uint32_t>& level : model.levels) {
            const std::pair place(around, placeOf_[level[0]].second);
            repeats = repeats && levels.insert(place.second).second &&
                      std::ranges::all_of(level, [&](std::uint32_t triangle) { return placeOf_[triangle] == place; });
        }
        if (repeats) return false;
        for (std::uint32_t level = 0; level < model.levels.size(); ++level) {
            for (const std::uint32_t triangle : model.levels[level]) {
                auto& [outer, outerLevel] = placeOf_[triangle];
                if (outer < scene_.models.size()) model.mayHide = scene_.models[outer].mayHide = false;
                if (outer == kNoPart) std::tie(outer, outerLevel) = std::pair(scene_.models.size(), level);
            }
        }
        return true;
    }

    Scene& scene_;
    std::span<const LevelPart> parts_;
    const NameRules& rules_;
    std::map<std::string_view, std::set<unsigned>> levelsOfModel_;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> placeOf_;  ///< Each triangle's outermost model, and its level.
};

Advice adviceOnModels(const Scene& scene, const std::vector<std::string>& names) {
    std::set<std::uint32_t> objects;
    for (const LodModel& model : scene.models) {
        for (const std::uint32_t triangle : model.levels[0]) objects.insert(scene.triangles[triangle].object);
    }
    return {"levels-of-detail",
            fmt::format("found levels of detail in {} ({}). All of a model's levels are drawn if any may be seen, and "
                        "it hides only with what they all have; if the game shows just one, leave out the others with "
                        "--ignore",
                        counted(names.size(), "model"), listed(names)),
            {objects.begin(), objects.end()}};
}

}  // namespace

void ModelPart::add(TriangleRange range) {
    if (triangles.empty() || triangles.back().end != range.first) return triangles.push_back(range);
    triangles.back().end = range.end;
}

void LevelNames::note(std::string_view name) {
    if (NameHints hints = hintsOfName(name); hints.level) models_.insert(std::move(hints.model));
}

bool LevelNames::tells(std::string_view name) const {
    if (models_.empty()) return false;
    const NameHints hints = hintsOfName(name);
    return hints.level || (!hints.model.empty() && models_.contains(hints.model));
}

std::optional<Advice> findModels(Scene& scene, std::vector<ModelPart> parts, const NameRules& rules) {
    addObjectParts(scene, parts);
    if (parts.empty()) return std::nullopt;
    std::vector<LevelPart> levels;
    levels.reserve(parts.size());
    for (ModelPart& part : parts) levels.push_back(levelPartOf(std::move(part)));
    untangle(levels);
    for (LevelPart& part : levels) {
        constexpr double kMargin = 0.05;
        for (const std::uint32_t triangle : part.triangles)
            part.bounds.extend(boundsOf(scene.corners(scene.triangles[triangle])));
        part.bounds = grown(part.bounds, kMargin * part.bounds.sizes().maxCoeff());
    }
    ModelMaker maker(scene, levels, rules);
    for (const PartNumbers& group : PartMatcher(levels).groups()) maker.add(group);
    if (maker.names.empty()) return std::nullopt;
    return adviceOnModels(scene, maker.names);
}

}  // namespace pvsbake
