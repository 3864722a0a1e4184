#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace pvsbake {

/// `text` with control characters written as \xNN, so that it cannot move the cursor or start a line.
[[nodiscard]] std::string forTerminal(std::string_view text);
/// One CSV field, quoted where needed, that no spreadsheet takes for a formula.
[[nodiscard]] std::string forCsv(std::string_view text);
/// Text or an attribute's value in HTML or SVG.
[[nodiscard]] std::string forMarkup(std::string_view text);
/// One word of a POSIX shell command.
[[nodiscard]] std::string forShell(std::string_view text);

/// Only A to Z change.
[[nodiscard]] std::string lowerCase(std::string_view text);

/// 8990 as "8,990".
[[nodiscard]] std::string withCommas(std::uint64_t number);
/// Such as "512 B" or "1.4 MB".
[[nodiscard]] std::string sizeText(double bytes);

}  // namespace pvsbake
