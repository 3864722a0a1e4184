#pragma once

// An object is drawn whole if any of it shows, so one that is both long and heavy undoes the culling.

#include <optional>

#include "scene/advice.hpp"

namespace pvsbake {

struct LoadedScene;

struct LargeObject {
    std::uint32_t object = 0;
    std::string name;
    std::uint32_t triangles = 0;
    double metres = 0;  ///< Its longest side.
};

/// Those over 16 m long with 500 triangles or more, in rising order. Outlying triangles and objects that are always
/// visible do not count, since cutting them gains nothing; nor do those that must stay whole, such as doors and
/// levels of detail.
[[nodiscard]] std::vector<LargeObject> findLargeObjects(const Scene& scene);

/// Advice, if they are much of a whole. `triangles` is what each adds to that `whole`, which `what` names.
[[nodiscard]] std::optional<Advice> adviceOnLargeObjects(std::span<const LargeObject> large,
                                                         std::span<const double> triangles, double whole,
                                                         std::string_view what);

/// Cuts each large object NAME into NAME_part0 and so on, which take its place in the order. Returns how many it cut.
std::size_t cutLargeObjects(LoadedScene& loaded);

}  // namespace pvsbake
