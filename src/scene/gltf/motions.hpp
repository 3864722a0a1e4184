#pragma once

#include "geometry/vec.hpp"
#include "scene/gltf/pointers.hpp"
#include "scene/gltf/transform.hpp"

namespace pvsbake::gltf {

/// Which nodes of a document may move or vanish, and how far. The document must outlive it.
class Motions {
public:
    struct Motion {
        std::string_view reason;  ///< Why it moves, if it does.
        bool mayVanish = false;
        bool isUnbounded = false;        ///< More than keyframes moves it.
        std::vector<Pointer> keyframes;  ///< For its translation, rotation and scale.
    };

    explicit Motions(const Document& document);

    [[nodiscard]] const Motion& of(std::uint32_t node) const { return motions_[node]; }
    /// What a behaviour graph may do to a node that it chooses as it runs.
    [[nodiscard]] const Motion& ofAnyNode() const { return ofAny_; }

    /// How far keyframes may take anything in `bounds` out of them, along any axis. `path` is the nodes from the root
    /// to the one that holds it, and `bounds` are in that node's coordinates. The result is in the world's.
    [[nodiscard]] double travelOf(const Box& bounds, std::span<const std::uint32_t> path) const;

private:
    /// Holds every value that keyframes give to a translation or a scale, and `rest` too.
    [[nodiscard]] Box rangeOf(const Motion& motion, std::string_view property, const Vec3& rest) const;

    const Document& document_;
    std::vector<Motion> motions_;
    Motion ofAny_;
};

}  // namespace pvsbake::gltf
