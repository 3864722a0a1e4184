#include "scene/texture_alpha.hpp"

#include <stb_image.h>

#include <fstream>
#include <memory>

namespace pvsbake {
namespace {

/// A PNG file with no alpha channel may name one colour as transparent, which stbi_info does not tell.
bool hasColourKey(const std::filesystem::path& image) {
    std::ifstream file(image, std::ios::binary);
    std::string head(8, '\0');
    if (!file.read(head.data(), 8) || !head.starts_with("\x89PNG")) return false;
    // Each chunk is its length, its name, its data and a checksum.
    while (file.read(head.data(), 8) && !head.ends_with("IDAT")) {
        if (head.ends_with("tRNS")) return true;
        std::streamoff length = 0;
        for (const char byte : head.substr(0, 4)) length = 256 * length + static_cast<unsigned char>(byte);
        file.seekg(length + 4, std::ios::cur);
    }
    return false;
}

}  // namespace

TextureAlpha TextureAlphas::of(const std::filesystem::path& image) {
    const auto [entry, isNew] = known_.try_emplace(image);
    if (isNew) entry->second = read(image);
    return entry->second;
}

TextureAlpha TextureAlphas::read(const std::filesystem::path& image) {
    // Compression and dithering leave opaque pixels a little under 255.
    constexpr stbi_uc kLeastOpaque = 250;
    int width = 0, height = 0, channels = 0;
    if (stbi_info(image.c_str(), &width, &height, &channels) == 0) return TextureAlpha::unread;
    if (channels % 2 != 0 && !hasColourKey(image)) return TextureAlpha::none;
    if (std::int64_t{width} * height > pixelsLeft_) return TextureAlpha::unread;
    pixelsLeft_ -= std::int64_t{width} * height;
    const std::unique_ptr<stbi_uc, void (*)(void*)> greyAndAlpha(
        stbi_load(image.c_str(), &width, &height, &channels, 2), stbi_image_free);
    if (!greyAndAlpha) return TextureAlpha::unread;
    for (std::int64_t pixel = 0; pixel < std::int64_t{width} * height; ++pixel) {
        if (greyAndAlpha.get()[2 * pixel + 1] < kLeastOpaque) return TextureAlpha::some;
    }
    return TextureAlpha::none;
}

}  // namespace pvsbake
