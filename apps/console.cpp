#include "console.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace pvsbake {

void printError(std::string_view message) { fmt::print(stderr, "error: {}\n", forTerminal(message)); }

void printWarning(std::string_view message) { fmt::print(stderr, "warning: {}\n", forTerminal(message)); }

}  // namespace pvsbake
