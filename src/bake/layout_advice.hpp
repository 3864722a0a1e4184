#pragma once

#include "bake/layout.hpp"

namespace pvsbake {

/// What can be told before any room is found. Floor that the settings have chosen is not questioned.
[[nodiscard]] std::vector<Advice> adviceOnLayout(const Scene& scene, const Layout& layout,
                                                 const BakeSettings& settings);

}  // namespace pvsbake
