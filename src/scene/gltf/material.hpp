#pragma once

#include "scene/gltf/document.hpp"
#include "scene/hiding.hpp"

namespace pvsbake::gltf {

/// What a primitive may hide, whichever of its materials it is drawn with.
struct Finish {
    std::optional<std::uint32_t> material;     ///< The one that it has by default.
    std::string name;                          ///< Of that.
    std::string seeThroughReason;              ///< Empty if it hides things.
    std::string clearSign;                     ///< Or else what suggests that it does not.
    Sides sides = Sides::front;                ///< As for the specification's default material.
    std::vector<std::string> otherNames = {};  ///< Of its variants and levels of detail.
};

/// Judges the materials of a document, which must outlive it.
class Finishes {
public:
    explicit Finishes(const Document& document);

    [[nodiscard]] Finish of(const Field& primitive) const;

private:
    const Document& document_;
    std::vector<Finish> finishes_;  ///< For each material, with its levels of detail.
};

/// What the names of a primitive's mesh and materials say of it.
[[nodiscard]] NameMatch matchOfPart(const Document& document, const Field& mesh, const Finish& finish,
                                    NameRules& rules);

}  // namespace pvsbake::gltf
