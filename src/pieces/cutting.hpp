#pragma once

// A bake takes each piece for an object of its own. These two functions lead to such a scene and back.

#include "runtime/piece_table.hpp"
#include "scene/scene.hpp"

namespace pvsbake {

/// For each object, the tree that cuts it into pieces. It is empty for one that stays whole.
using Cutting = std::vector<std::vector<detail::Cut>>;

/// Replaces each object by its pieces, which have its name, and returns the object that each came from. Triangles
/// keep their order. The cuts are taken from `origin`.
std::vector<std::uint32_t> cutIntoPieces(Scene& scene, const Cutting& cutting, const Vec3& origin = Vec3::Zero());

/// The reverse, given what that returned.
[[nodiscard]] Scene withPiecesJoined(Scene scene, std::span<const std::uint32_t> owners);

}  // namespace pvsbake
