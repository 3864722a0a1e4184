#pragma once

#include "pieces/cutting.hpp"

namespace pvsbake {

/// Chooses how to cut the objects that are large or scattered; docs/how-it-works.md gives the rule. `scene` is taken
/// from the file's origin.
[[nodiscard]] Cutting findCuts(const Scene& scene);

}  // namespace pvsbake
