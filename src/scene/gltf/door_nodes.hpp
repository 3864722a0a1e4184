#pragma once

// Which door a node belongs to, and whether it stands still while that door is shut. docs/doors.md has the rules.

#include "scene/gltf/motions.hpp"
#include "scene/name_rules.hpp"

namespace pvsbake::gltf {

/// What a node passes on to those under it.
struct DoorStanding {
    std::string door;  ///< As Object::door.
    /// It has a life of its own on its door, as a hatch has, so it hides nothing.
    bool isLoose = false;
    bool isFolder = false;       ///< It only holds doors: those under it that are marked are doors of their own.
    bool takesMarked = false;    ///< A node under it that is marked as a door is one of its leaves, and not loose.
    bool takesAnimated = false;  ///< The same for one that is animated.
};

/// Its arguments must outlive it.
class DoorNodes {
public:
    DoorNodes(const Document& document, const Motions& motions, NameRules& rules);

    /// `rides` says that something above it moves, so that it has no one place to be shut in.
    [[nodiscard]] DoorStanding standingOf(std::uint32_t node, const DoorStanding& parent, bool rides);

private:
    /// What is under a node, down to the first that is marked or animated on each branch.
    struct Contents {
        std::size_t marked = 0;
        bool hasPlainMesh = false, hasStillMarked = false;
    };

    /// The door that the node's name or extras make it, if any.
    const std::string& markOf(std::uint32_t node);
    [[nodiscard]] bool isMarkedApart(std::uint32_t node, const std::string& door);
    [[nodiscard]] Contents contentsOf(std::uint32_t node, const std::string& door);
    /// For a node that is `door`, or one of its leaves.
    [[nodiscard]] DoorStanding standingOfLeaf(std::uint32_t node, const std::string& door, bool mayBeFolder);

    const Document& document_;
    const Motions& motions_;
    NameRules& rules_;
    std::vector<std::optional<std::string>> marks_;
};

}  // namespace pvsbake::gltf
