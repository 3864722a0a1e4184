#pragma once

// A measured walk as text. There is at least one frame.

#include "walk/measure.hpp"

namespace pvsbake::walk {

[[nodiscard]] std::string asTable(std::span<const Frame> frames);
[[nodiscard]] std::string asCsv(std::span<const Frame> frames);
[[nodiscard]] std::string asJson(std::span<const Frame> frames, const BakedLevel& level);
/// Objects against frames, with a line for each stage.
[[nodiscard]] std::string asSvg(std::span<const Frame> frames, const BakedLevel& level, std::string_view sceneName);

}  // namespace pvsbake::walk
