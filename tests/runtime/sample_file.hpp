#pragma once

// A file written from docs/format.md alone, with none of the baker's code.

#include <xxhash.h>
#include <zstd.h>

#include <bit>
#include <cstdint>
#include <map>
#include <span>
#include <string>

namespace sample {

inline std::string u8(unsigned value) { return {static_cast<char>(value)}; }
inline std::string u32(std::uint32_t value) { return u8(value) + u8(value >> 8) + u8(value >> 16) + u8(value >> 24); }
inline std::string u64(std::uint64_t value) { return u32(value) + u32(value >> 32); }

inline std::string f32(std::initializer_list<float> values) {
    std::string bytes;
    for (const float value : values) bytes += u32(std::bit_cast<std::uint32_t>(value));
    return bytes;
}

inline std::string f64(std::initializer_list<double> values) {
    std::string bytes;
    for (const double value : values) bytes += u64(std::bit_cast<std::uint64_t>(value));
    return bytes;
}

inline std::string zstd(const std::string& bytes) {
    std::string frame(ZSTD_compressBound(bytes.size()), '\0');
    frame.resize(ZSTD_compress(frame.data(), frame.size(), bytes.data(), bytes.size(), 1));
    return frame;
}

using Sections = std::map<std::string, std::string>;

inline std::string sealed(std::string body) { return body += u64(XXH3_64bits(body.data(), body.size())); }

inline std::string fileOf(const Sections& sections, std::uint32_t version = 1) {
    std::string table, contents;
    const std::size_t start = 24 + 20 * sections.size();
    for (const auto& [tag, bytes] : sections) {
        table += tag + u64(start + contents.size()) + u64(bytes.size());
        contents += bytes;
    }
    return sealed("\x89PVS\r\n\x1a\n" + u32(version) + u32(sections.size()) + u64(start + contents.size() + 8) + table +
                  contents);
}

/// Cell 0 is [100,102] x [0,2] x [0,2] and sees objects 0 and 2. Cell 1 is the next box along x, less where
/// y + z > 3, and sees object 1. Cell 0's barriers are 10 away, but for one quarter of its +x face, which is endless.
inline Sections sections() {
    const std::uint32_t outside = 0xFFFFFFFF, inside = 0xFFFFFFFE;
    const std::string rows = zstd(u8(0b111) + u8(1) + u8(2) + u8(1) + std::string(9, '\0'));
    std::string depths;
    for (int step = 0; step < 255; ++step) depths += f32({static_cast<float>(step)});
    const std::string flat = u8(0) + u8(10), window = u8(1) + u8(10) + u8(255) + u8(10) + u8(10);
    const std::string first = zstd(flat + window + flat + flat + flat + flat);
    const std::string second = zstd(flat + flat + flat + flat + flat + flat);
    return {{"META", u32(3) + u32(2) + u32(0) + u64(7) + f64({100, 0, 0, 0.001, 0.00005})},
            {"SETT", "{}"},
            {"NAME", zstd(u32(1) + "a" + u32(0) + u32(4) + "wall")},
            {"OBJS", zstd(f32({0, 0, 0, 1, 1, 1}) + u32(12) + f32({-5, 0, 0, -4, 2, 3}) + u32(2) +
                          f32({50, 0, 0, 50, 1, 1}) + u32(1))},
            {"CELL", zstd(f64({100, 0, 0, 102, 2, 2, 102, 0, 0, 104, 2, 2}) + u32(0) + u32(1) + u8(3) +
                          f32({0, 1, 1, 1}) + u32(inside) + u32(outside))},
            {"PVS ", u64(rows.size()) + rows},
            {"GOM ", depths + u64(first.size()) + u64(first.size() + second.size()) + first + second}};
}

inline std::span<const std::byte> bytesOf(const std::string& file) { return std::as_bytes(std::span(file)); }

}  // namespace sample
