#include "scene/gltf/door_nodes.hpp"

#include <set>

#include "scene/gltf/extras.hpp"

namespace pvsbake::gltf {

DoorNodes::DoorNodes(const Document& document, const Motions& motions, NameRules& rules)
    : document_(document), motions_(motions), rules_(rules), marks_(document["nodes"].size()) {}

const std::string& DoorNodes::markOf(std::uint32_t node) {
    std::optional<std::string>& door = marks_[node];
    if (door) return *door;
    const std::string name = nameOfNode(document_, node);
    door = rules_.doorOf(name);
    const Field mark = extrasOf(document_["nodes"][node])["pvsbake_door"];
    if (mark && mark.json().is_string()) {
        door = mark.text();
    } else if (isSet(mark) && door->empty()) {
        door = rules_.newDoor(name);
    }
    return *door;
}

bool DoorNodes::isMarkedApart(std::uint32_t node, const std::string& door) {
    return !markOf(node).empty() && markOf(node) != door;
}

DoorNodes::Contents DoorNodes::contentsOf(std::uint32_t node, const std::string& door) {
    const Field nodes = document_["nodes"];
    Contents contents;
    // The walk has yet to find out whether these nodes make a cycle.
    std::set<std::uint32_t> met{node};
    for (std::vector<std::pair<std::uint32_t, bool>> pending{{node, true}}; !pending.empty();) {
        const auto [parent, isParentStill] = pending.back();
        pending.pop_back();
        for (const Field& index : nodes[parent]["children"].elements()) {
            const std::uint32_t child = index.indexInto(nodes);
            if (!met.insert(child).second) continue;
            const bool isStill = isParentStill && motions_.of(child).reason.empty();
            if (isMarkedApart(child, door)) {
                ++contents.marked;
                contents.hasStillMarked |= isStill;
                continue;
            }
            contents.hasPlainMesh |= isStill && nodes[child]["mesh"];
            pending.emplace_back(child, isStill);
        }
    }
    return contents;
}

DoorStanding DoorNodes::standingOfLeaf(std::uint32_t node, const std::string& door, bool mayBeFolder) {
    DoorStanding standing{door};
    if (document_["nodes"][node]["mesh"]) return standing;
    const bool isStill = motions_.of(node).reason.empty();
    const Contents contents = contentsOf(node, door);
    standing.isFolder = mayBeFolder && isStill && contents.marked > 1;
    // An empty node with nothing else in it is only the hinge or the holder of its leaves.
    standing.takesMarked = !contents.hasPlainMesh;
    standing.takesAnimated = isStill && !contents.hasPlainMesh && !contents.hasStillMarked;
    return standing;
}

DoorStanding DoorNodes::standingOf(std::uint32_t node, const DoorStanding& parent, bool rides) {
    const bool isMarked = isMarkedApart(node, parent.door), isAnimated = !motions_.of(node).reason.empty();
    if (parent.isLoose || (!isMarked && !isAnimated)) return parent;
    if (parent.door.empty() || (parent.isFolder && isMarked))
        return isMarked && !rides ? standingOfLeaf(node, markOf(node), true) : DoorStanding();
    const bool isLeaf = (!isMarked || parent.takesMarked) && (!isAnimated || parent.takesAnimated);
    if (!isLeaf) return {.door = parent.door, .isLoose = true};
    DoorStanding standing = standingOfLeaf(node, parent.door, false);
    standing.takesAnimated &= parent.takesAnimated;
    return standing;
}

}  // namespace pvsbake::gltf
