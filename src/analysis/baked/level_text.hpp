#pragma once

// How commands name places and objects.

#include <string>
#include <vector>

#include "pvsbake/runtime.hpp"

namespace pvsbake {

/// As options take them, such as "4,1.7,-12".
[[nodiscard]] std::string pointText(const Point& point);
[[nodiscard]] std::string boundsText(const Bounds& box);

/// The few of which `cell` draws the most triangles, such as "'tower' (1,200), 'gate' (80) and 4 more".
[[nodiscard]] std::string heaviestText(const BakedLevel& level, std::optional<CellId> cell,
                                       std::span<const ObjectId> objects);

/// The object of that name, or else of that number. Throws Error, with names that are like it, if there is none.
[[nodiscard]] ObjectId objectCalled(const std::string& name, const std::vector<std::string>& names);

}  // namespace pvsbake
