#include "scene/gltf/nodes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "scene/statements.hpp"

namespace pvsbake::gltf {
namespace {

constexpr std::string_view kInstancing = "EXT_mesh_gpu_instancing";

/// Whether MSFT_screencoverage says that, from far enough, none of the node's `levels` is shown.
bool endsInNothing(const Field& node, std::size_t levels) {
    const Field coverage = extrasOf(node)["MSFT_screencoverage"];
    if (!coverage || !coverage.json().is_array() || coverage.size() < levels) return false;
    const Json& last = coverage.json().back();
    return last.is_number() && last > 0;
}

class TreeWalk {
public:
    TreeWalk(const Document& document, const Motions& motions, const LoadOptions& options, NameRules& rules,
             std::vector<std::string>& warnings)
        : document_(document),
          nodes_(document["nodes"]),
          motions_(motions),
          options_(options),
          rules_(rules),
          doors_(document, motions, rules),
          warnings_(warnings),
          facts_(nodes_.size()) {
        for (const Field& node : nodes_.elements()) {
            for (const Field& child : node["children"].elements()) facts_[child.indexInto(nodes_)].isChild = true;
            for (const Field& level : node.extension("MSFT_lod")["ids"].elements())
                facts_[level.indexInto(nodes_)].isCoarse = true;
            levelNames_.note(document.nameIn(node["name"]));
        }
        for (const Field& mesh : document["meshes"].elements()) levelNames_.note(document.nameIn(mesh["name"]));
    }

    PlacedNodes walk() && {
        const Parent world{Transform::Identity(), {}};
        if (const Field scene = chooseScene(options_.gltfScene)) {
            for (const Field& root : scene["nodes"].elements()) enter(root, world);
            return std::move(placed_);
        }
        for (std::uint32_t node = 0; node < facts_.size(); ++node) {
            if (!facts_[node].isChild && !facts_[node].isCoarse) visit(node, world);
        }
        if (!placed_.placements.empty())
            warnings_.push_back(document_.root().at("the file has no scene, so all its nodes are taken"));
        return std::move(placed_);
    }

private:
    struct Facts {
        bool isChild = false, isCoarse = false;
        bool isOnPath = false, wasMet = false;
    };

    struct Parent {
        Transform worldFromNode;
        Standing standing;
        std::size_t depth = 0;
        bool isCoarse = false;
        std::optional<std::size_t> finest = {};
    };

    /// Empty if the file has none.
    [[nodiscard]] Field chooseScene(const std::string& wanted) const {
        const Field scenes = document_["scenes"];
        if (wanted.empty()) return document_["scene"] ? document_.follow(document_["scene"], "scenes") : scenes[0];
        std::vector<std::string> names;
        for (const Field& scene : scenes.elements()) {
            if (scene["name"].textOr("") == wanted) return scene;
            names.emplace_back(scene["name"].textOr(std::to_string(names.size())));
        }
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (std::to_string(i) == wanted) return scenes[i];
        }
        scenes.fail(fmt::format("--gltf-scene {} is the name or number of no scene; the file has {}", excerpt(wanted),
                                names.empty() ? "none" : listed(names)));
    }

    /// Goes down to the node whose number is `index`.
    void enter(const Field& index, const Parent& parent, bool asLevel = false) {
        const std::uint32_t node = index.indexInto(nodes_);
        Facts& facts = facts_[node];
        if (facts.isOnPath) index.fail(fmt::format("nodes[{}] is under itself: the nodes make a cycle", node));
        // Some exporters list the coarse levels in the scene too.
        if (facts.isCoarse && !asLevel) return;
        if (parent.depth == kDeepestTree)
            index.fail(fmt::format("the tree of nodes is past the limit of {} in depth", withCommas(kDeepestTree)));
        if (!parent.isCoarse && std::exchange(facts.wasMet, true))
            index.fail(fmt::format("nodes[{}] is in the scene twice, but a node may have only one parent", node));
        // Nodes may share their coarse levels, and so multiply.
        constexpr std::size_t kMostVisitsForEach = 16;
        if (++visits_ > kMostVisitsForEach * facts_.size()) index.fail("the levels of detail multiply past the limit");
        visit(node, parent);
    }

    void visit(std::uint32_t number, const Parent& parent) {
        const Field node = nodes_[number];
        Parent self = parent;
        self.worldFromNode = parent.worldFromNode * parentFromNode(node);
        ++self.depth;
        takeMarks(number, self.standing);
        takeMotion(number, self.standing);

        Parent coarse = self;
        // A coarse level takes the node's place under its parent.
        coarse.worldFromNode = parent.worldFromNode;
        coarse.isCoarse = true;
        if (!parent.isCoarse && node["mesh"]) coarse.finest = placed_.placements.size();
        const std::vector<Field> levels = node.extension("MSFT_lod")["ids"].elements();
        const std::string name = nameOfNode(document_, number);
        if (levelNames_.tells(name)) beginPart({{name}, number}, self.standing);
        NodePart level{{.name = name, .declaredModel = std::to_string(placed_.modelParts.size())}, number};
        level.part.mayVanish = endsInNothing(node, levels.size() + 1);
        const std::size_t finestPart = placed_.modelParts.size();
        if (!levels.empty()) beginPart(level, self.standing);

        facts_[number].isOnPath = true;
        path_.push_back(number);
        if (node["mesh"]) place(number, self);
        for (const Field& index : levels) {
            Parent each = coarse;
            ++level.part.declaredLevel;
            beginPart(level, each.standing);
            const std::size_t before = placed_.placements.size();
            enter(index, each, true);
            placed_.modelParts[finestPart].part.mayVanish |= placed_.placements.size() == before;
        }
        for (const Field& child : node["children"].elements()) enter(child, self);
        path_.pop_back();
        facts_[number].isOnPath = false;
    }

    void beginPart(NodePart part, Standing& standing) {
        constexpr std::size_t kMostNested = 64;
        if (standing.modelParts.size() == kMostNested)
            nodes_[part.owner].fail(
                fmt::format("levels of detail lie in each other past the limit of {}", kMostNested));
        standing.modelParts.push_back(static_cast<std::uint32_t>(placed_.modelParts.size()));
        placed_.modelParts.push_back(std::move(part));
    }

    void takeMarks(std::uint32_t number, Standing& standing) {
        const Marks marks = marksOf(nodes_[number], options_.metresPerUnit);
        // What rides on something that moves may be as far off as both take it.
        const double above = std::exchange(standing.match.reach, 0);
        standing.match |= rules_.match(nameOfNode(document_, number));
        standing.match |= marks.match;
        standing.match.reach += above;
        if (marks.hidesNothing) standing.absentReason = "pvsbake_see_through";
        if (marks.unknown && !std::exchange(warnedOfMark_, true)) {
            warnings_.push_back(
                marks.unknown.at("this means nothing; after pvsbake_ may come id, see_through, moving, ignore, "
                                 "always_visible, no_floor or door"));
        }
    }

    void takeMotion(std::uint32_t number, Standing& standing) {
        const Motions::Motion& motion = motions_.of(number);
        standing.door = doors_.standingOf(number, standing.door, standing.moves || standing.match.reach > 0);
        if (motion.mayVanish) standing.absentReason = "KHR_node_visibility";
        if (standing.door.isLoose) standing.absentReason = "moves on its door";
        standing.hasKeyframes |= !motion.keyframes.empty();
        standing.isUnbounded |= motion.isUnbounded;
        if (motion.reason.empty() || !standing.door.door.empty()) return;
        standing.moves = true;
        standing.absentReason = motion.reason;
        // A distance holds only if it was given for all that moves.
        if (standing.match.reach == 0) standing.match.reach = std::numeric_limits<double>::infinity();
    }

    void place(std::uint32_t number, const Parent& self) {
        const Field node = nodes_[number];
        const Field mesh = document_.follow(node["mesh"], "meshes");
        Placement placement{number, node["mesh"].indexInto(document_["meshes"]), self.worldFromNode, self.standing};
        placement.finest = self.finest;
        Standing& standing = placement.standing;
        if (standing.hasKeyframes && !self.isCoarse && std::isfinite(standing.match.reach)) placement.path = path_;
        if (const std::string name = document_.nameIn(mesh["name"]); levelNames_.tells(name))
            beginPart({{name}, number}, standing);
        const auto [morphs, isNew] = morphs_.try_emplace(placement.mesh);
        if (isNew) {
            morphs->second = std::ranges::any_of(
                mesh["primitives"].elements(), [](const Field& primitive) { return primitive["targets"].size() > 0; });
        }
        if (node["skin"] || morphs->second) {
            standing.absentReason = node["skin"] ? "skinned" : "morph targets";
            standing.moves = standing.match.noFloor = true;
            if (standing.match.reach == 0) standing.match.reach = std::numeric_limits<double>::infinity();
        }
        const Field attributes = node.extension(kInstancing)["attributes"];
        for (const std::string& name : attributes.keys()) {
            const std::uint64_t count =
                Accessor::checkedCount(document_, document_.follow(attributes[name], "accessors"));
            if (placement.isInstanced && count != placement.instances)
                attributes.fail("its accessors must all have the same count");
            placement.isInstanced = true;
            placement.instances = count;
        }
        placed_.placements.push_back(std::move(placement));
    }

    const Document& document_;
    Field nodes_;
    const Motions& motions_;
    const LoadOptions& options_;
    NameRules& rules_;
    DoorNodes doors_;
    std::vector<std::string>& warnings_;
    std::vector<Facts> facts_;
    std::map<std::uint32_t, bool> morphs_;  ///< For each mesh that has been met.
    LevelNames levelNames_;
    PlacedNodes placed_;
    std::vector<std::uint32_t> path_;  ///< From the root to the node in hand.
    std::size_t visits_ = 0;
    bool warnedOfMark_ = false;
};

template <int Size>
Eigen::Matrix<double, Size, 1> vectorOr(const std::optional<Accessor>& accessor, std::uint64_t index,
                                        Eigen::Matrix<double, Size, 1> usual) {
    for (int i = 0; accessor && i < Size; ++i) usual[i] = accessor->value(index, static_cast<std::size_t>(i));
    return usual;
}

}  // namespace

PlacedNodes placeNodes(const Document& document, const Motions& motions, const LoadOptions& options, NameRules& rules,
                       std::vector<std::string>& warnings) {
    return TreeWalk(document, motions, options, rules, warnings).walk();
}

Instances::Instances(const Document& document, const Field& node) {
    const auto read = [&](std::string_view name, std::size_t width, std::optional<Accessor>& accessor) {
        if (const Field index = node.extension(kInstancing)["attributes"][name])
            accessor.emplace(document, document.follow(index, "accessors")).requireWidth(width);
    };
    read("TRANSLATION", 3, translations_);
    read("ROTATION", 4, rotations_);
    read("SCALE", 3, scales_);
}

Transform Instances::nodeFromInstance(std::uint64_t instance) const {
    static const Field kNone;
    const Pose pose{vectorOr<3>(translations_, instance, {0, 0, 0}), vectorOr<4>(rotations_, instance, {0, 0, 0, 1}),
                    vectorOr<3>(scales_, instance, {1, 1, 1})};
    return pose.composed(rotations_ ? rotations_->field() : kNone);
}

}  // namespace pvsbake::gltf
