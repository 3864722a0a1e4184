#pragma once

// For `split --large`, which serves an engine that can only draw an object whole.

#include <cstddef>

namespace pvsbake {

struct LoadedScene;

/// Cuts each object NAME that is over 16 m long with 500 triangles or more into NAME_part0 and so on, which take its
/// place in the order. Returns how many it cut. Outlying triangles and objects that are always visible do not count,
/// since cutting them gains nothing; nor do those that must stay whole, such as doors and levels of detail.
std::size_t cutLargeObjects(LoadedScene& loaded);

}  // namespace pvsbake
