#pragma once

#include <string_view>

namespace pvsbake::gl {

/// Compiles and links two of the shaders built into the program, named by their files in shaders/, and returns the
/// OpenGL name of the result. A context must be current. Throws Error with the driver's log.
[[nodiscard]] unsigned linkProgram(std::string_view vertexShader, std::string_view fragmentShader);

}  // namespace pvsbake::gl
