#pragma once

#include "bake/settings.hpp"
#include "runtime/contents.hpp"

namespace pvsbake {

/// The settings that `file` was baked with: the reverse of encodeSettings. Those that it does not record take their
/// defaults. Hand-made cells are the boxes as stored, which may have shrunk. Throws Error if they cannot be read.
[[nodiscard]] BakeSettings decodeSettings(const detail::Contents& file);

}  // namespace pvsbake
