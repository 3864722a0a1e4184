#pragma once

#include "models/shared_faces.hpp"
#include "models/solid.hpp"

namespace pvsbake::models {

/// Boxes inside every level of a model.
struct StandIns {
    std::vector<Corners> faces;  ///< They face outward.
    Solid finest;
    /// Some level has no underside, so a line that comes up from below may miss it.
    bool isOpenBelow = false;
};

/// None if the levels enclose nothing in common that is worth having.
[[nodiscard]] std::optional<StandIns> findStandIns(const Scene& scene, const Walls& walls,
                                                   const GraphSettings& settings);

}  // namespace pvsbake::models
