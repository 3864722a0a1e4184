#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

#include "base/text.hpp"

namespace pvsbake {

/// Converts one encoding to UTF-8, a block at a time.
class Decoder {
public:
    /// `encoding` is iconv's name for it. Throws Error if the system lacks it.
    explicit Decoder(const char* encoding);
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;
    ~Decoder();

    /// Appends to `text`. A character that `bytes` ends in the middle of waits for the next call. Returns false if
    /// some bytes were no character; each such unit becomes U+FFFD.
    bool decode(std::string_view bytes, std::string& text);
    [[nodiscard]] bool isMidCharacter() const { return !pending_.empty(); }

private:
    iconv_t converter_;
    std::size_t unitBytes_;
    std::string pending_;
};

/// "UTF-16LE" or the like if a file that begins with `start` is UTF-16 or UTF-32, with or without a byte-order mark.
/// Otherwise null.
[[nodiscard]] const char* wideEncodingOf(std::string_view start);

[[nodiscard]] bool isUtf8(std::string_view bytes);
/// `bytes` if they are UTF-8; otherwise they are read as Windows-1252.
[[nodiscard]] std::string toUtf8(std::string_view bytes);

/// If a file that begins with `start` is something that people mistake for OBJ text, what it is and what to do.
/// Otherwise empty.
[[nodiscard]] std::string describeForeignFormat(std::string_view start);

}  // namespace pvsbake
