#pragma once

#include <string>

namespace pvsbake {

/// Codes six faces, as MapFace::read takes them, for the section GOM. detail::decodeMap gives them back.
[[nodiscard]] std::string codeMap(std::string_view faces);

/// Where the run of like bytes that starts at `first` ends.
[[nodiscard]] std::size_t endOfRun(std::string_view bytes, std::size_t first);

}  // namespace pvsbake
