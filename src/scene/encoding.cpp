#include "scene/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include "pvsbake/error.hpp"

namespace pvsbake {

using namespace std::string_view_literals;

Decoder::Decoder(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
        throw Error(fmt::format("this system cannot decode {}; save the file as UTF-8", encoding),
                    Error::Kind::environment);
    }
    const std::string_view name = encoding;
    unitBytes_ = name.starts_with("UTF-32") ? 4 : name.starts_with("UTF-16") ? 2 : 1;
}

Decoder::~Decoder() { iconv_close(converter_); }

bool Decoder::decode(std::string_view bytes, std::string& text) {
    pending_ += bytes;
    char* in = pending_.data();
    std::size_t inLeft = pending_.size();
    bool valid = true;
    while (inLeft > 0) {
        std::array<char, 4096> block;
        char* out = block.data();
        std::size_t outLeft = block.size();
        const int failure = iconv(converter_, &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1) ? errno : 0;
        text.append(block.data(), out);
        if (failure == EINVAL) break;
        if (failure == EILSEQ) {
            const std::size_t skipped = std::min(unitBytes_, inLeft);
            in += skipped;
            inLeft -= skipped;
            text += "\uFFFD";
            valid = false;
        }
    }
    pending_.erase(0, pending_.size() - inLeft);
    return valid;
}

const char* wideEncodingOf(std::string_view start) {
    if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
    // With no mark: OBJ is mostly ASCII, so the high bytes of most characters are zero.
    const std::size_t groups = std::min<std::size_t>(start.size(), 4096) / 4;
    std::array<std::size_t, 4> zeros{};
    for (std::size_t i = 0; i < 4 * groups; ++i) zeros[i % 4] += start[i] == '\0' ? 1U : 0U;
    std::string pattern;
    for (const std::size_t count : zeros) pattern += 2 * count > groups ? '0' : 'x';
    if (pattern == "x0x0") return "UTF-16LE";
    if (pattern == "0x0x") return "UTF-16BE";
    if (pattern == "x000") return "UTF-32LE";
    if (pattern == "000x") return "UTF-32BE";
    return nullptr;
}

bool isUtf8(std::string_view bytes) {
    // iconv lets code points past U+10FFFF through, which JSON writers refuse.
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const auto byte = static_cast<unsigned char>(bytes[i]);
        if (byte > 0xF4 || (byte == 0xF4 && i + 1 < bytes.size() && static_cast<unsigned char>(bytes[i + 1]) > 0x8F)) {
            return false;
        }
    }
    Decoder decoder("UTF-8");
    std::string text;
    return decoder.decode(bytes, text) && !decoder.isMidCharacter();
}

std::string toUtf8(std::string_view bytes) {
    if (isUtf8(bytes)) return std::string(bytes);
    std::string text;
    Decoder("CP1252").decode(bytes, text);
    return text;
}

std::string describeForeignFormat(std::string_view start) {
    constexpr std::string_view kExport = "export the scene as glTF or Wavefront OBJ", kUnpack = "unpack it first";
    struct Format {
        std::string_view signature, name, cure;
    };
    constexpr std::array kFormats = {
        Format{"version https://git-lfs", "a Git LFS pointer", "run 'git lfs pull' to fetch the real file"},
        Format{"Kaydara FBX Binary", "a binary FBX file", kExport},
        Format{"; FBX", "an FBX file", kExport},
        Format{"glTF", "a binary glTF (GLB) file", "end its name in .glb"},
        Format{"{", "JSON, such as glTF", "if it is glTF, end its name in .gltf"},
        Format{"BLENDER", "a Blender file", kExport},
        Format{"ply\n", "a PLY file", kExport},
        Format{"ply\r", "a PLY file", kExport},
        Format{"solid ", "an STL file", kExport},
        Format{"#usda", "a USD file", kExport},
        Format{"PXR-USDC", "a USD file", kExport},
        Format{"<?xml", "XML, such as COLLADA", kExport},
        Format{"<!DOCTYPE", "a web page", "download the raw file"},
        Format{"<!doctype", "a web page", "download the raw file"},
        Format{"<html", "a web page", "download the raw file"},
        Format{"{\\rtf", "rich text", "save it as plain text"},
        Format{"PK\x03\x04", "a ZIP archive", kUnpack},
        Format{"\x1F\x8B", "compressed with gzip", kUnpack},
    };
    if (start.starts_with("\uFEFF")) start.remove_prefix(3);
    start.remove_prefix(std::min(start.find_first_not_of(" \t\r\n"), start.size()));
    const Format* best = nullptr;
    for (const Format& format : kFormats) {
        if (start.starts_with(format.signature) &&
            (best == nullptr || format.signature.size() > best->signature.size())) {
            best = &format;
        }
    }
    return best == nullptr ? "" : fmt::format("this is {}, not OBJ or MTL text; {}", best->name, best->cure);
}

}  // namespace pvsbake
