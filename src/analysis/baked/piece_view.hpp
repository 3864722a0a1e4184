#pragma once

#include "runtime/contents.hpp"
#include "scene/scene.hpp"

namespace pvsbake {

/// A scene and its bake with each piece as an object of its own, for tools that judge or count by pieces.
class PieceView {
public:
    /// `level` was baked from `scene`. Both must outlive the view. Throws Error if the pieces are not the scene's.
    PieceView(const Scene& scene, const BakedLevel& level);

    [[nodiscard]] const Scene& scene() const { return cut_ ? *cut_ : whole_; }
    [[nodiscard]] const BakedLevel& level() const { return level_; }
    /// The real object that one of the view's is part of.
    [[nodiscard]] ObjectId objectOf(ObjectId piece) const { return pieces_.ownerOf(static_cast<PieceId>(piece)); }

private:
    const Scene& whole_;
    const detail::PieceTable& pieces_;
    std::optional<Scene> cut_;
    BakedLevel level_;
};

}  // namespace pvsbake
