#pragma once

#include "scene/find_models.hpp"
#include "scene/gltf/accessor.hpp"
#include "scene/gltf/door_nodes.hpp"
#include "scene/gltf/extras.hpp"

namespace pvsbake::gltf {

/// No tree of nodes may be deeper.
constexpr std::size_t kDeepestTree = 1000;

/// What holds for a node, and for all under it.
struct Standing {
    /// By the names and the extras of the node and those above it.
    NameMatch match;
    /// Why it hides nothing, whatever its materials and the options say. Empty if it may.
    std::string_view absentReason;
    /// The file moves it, or a node above it. A door does not count, since it is open unless it stands shut.
    bool moves = false;
    bool hasKeyframes = false, isUnbounded = false;  ///< As in a Motion, for it or any node above it, doors too.
    DoorStanding door;
    std::vector<std::uint32_t> modelParts = {};  ///< In PlacedNodes: those that it lies in.
};

/// A node that has a mesh, where the scene puts it.
struct Placement {
    std::uint32_t node = 0, mesh = 0;
    Transform worldFromNode;
    Standing standing;
    std::uint64_t instances = 1;
    bool isInstanced = false;
    /// For a coarse level of detail, the placement of the finest, if that has a mesh.
    std::optional<std::size_t> finest = {};
    /// The nodes from the root to it, if it has keyframes and is a door's part or moves within a distance.
    std::vector<std::uint32_t> path = {};
};

/// A node that may be a level of detail.
struct NodePart {
    ModelPart part;  ///< With no triangles yet.
    /// The node whose instances are each a model, if it has any.
    std::uint32_t owner = 0;
};

struct PlacedNodes {
    std::vector<Placement> placements;  ///< Depth first.
    std::vector<NodePart> modelParts;
};

/// Those of the scene that `options` choose. Throws Error for nodes that are no tree, and for whatever else is wrong.
[[nodiscard]] PlacedNodes placeNodes(const Document& document, const Motions& motions, const LoadOptions& options,
                                     NameRules& rules, std::vector<std::string>& warnings);

/// The transforms of EXT_mesh_gpu_instancing. A node without it has one, which changes nothing.
class Instances {
public:
    Instances(const Document& document, const Field& node);

    [[nodiscard]] Transform nodeFromInstance(std::uint64_t instance) const;

private:
    std::optional<Accessor> translations_, rotations_, scales_;
};

}  // namespace pvsbake::gltf
