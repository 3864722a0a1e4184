#pragma once

#include <cstdint>
#include <filesystem>
#include <map>

namespace pvsbake {

enum class TextureAlpha {
    none,    ///< Every pixel is opaque.
    unread,  ///< It has an alpha channel that was not looked at, or is of a kind that we cannot read.
    some
};

/// Tells whether images have transparent pixels. Only those with an alpha channel are decoded, each once.
class TextureAlphas {
public:
    /// It decodes no more than this many pixels in all, which keeps a load from taking seconds longer.
    explicit TextureAlphas(std::int64_t pixels = 256 << 20) : pixelsLeft_(pixels) {}

    [[nodiscard]] TextureAlpha of(const std::filesystem::path& image);

private:
    TextureAlpha read(const std::filesystem::path& image);

    std::int64_t pixelsLeft_;
    std::map<std::filesystem::path, TextureAlpha> known_;
};

}  // namespace pvsbake
