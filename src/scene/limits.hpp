#pragma once

#include <cstdint>

namespace pvsbake {

/// The most that the reader accepts. They are far above real use, and stop a wrong file from filling memory.
struct Limits {
    std::uint64_t fileBytes = 16ULL << 30U;
    std::uint64_t lineBytes = 16ULL << 20U;  ///< With its continuation lines.
    std::uint64_t nameBytes = 4096;
    std::uint64_t triangles = 50'000'000;
    std::uint64_t vertices = 150'000'000;
    std::uint64_t objects = 10'000'000;
    double metresFromOrigin = 1e9;
};

}  // namespace pvsbake
