#include "gl/program.hpp"

#include <fmt/core.h>
#include <glad/gl.h>

#include <array>
#include <map>

#include "pvsbake/error.hpp"

namespace pvsbake::gl {
namespace {

void requireSuccess(GLuint object, GLenum status, PFNGLGETSHADERIVPROC get, PFNGLGETSHADERINFOLOGPROC getLog,
                    std::string_view name) {
    GLint success = GL_FALSE;
    get(object, status, &success);
    if (success == GL_TRUE) return;
    std::array<GLchar, 1024> log{};
    getLog(object, static_cast<GLsizei>(log.size()), nullptr, log.data());
    throw Error(fmt::format("the OpenGL driver refused {}: {}", name, log.data()), Error::Kind::environment);
}

void attach(GLuint program, GLenum stage, std::string_view name) {
    const std::map<std::string_view, const char*> sources{
#include "shaders.inc"
    };
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &sources.at(name), nullptr);
    glCompileShader(shader);
    requireSuccess(shader, GL_COMPILE_STATUS, glGetShaderiv, glGetShaderInfoLog, name);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

}  // namespace

unsigned linkProgram(std::string_view vertexShader, std::string_view fragmentShader) {
    const GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, vertexShader);
    attach(program, GL_FRAGMENT_SHADER, fragmentShader);
    glLinkProgram(program);
    requireSuccess(program, GL_LINK_STATUS, glGetProgramiv, glGetProgramInfoLog, vertexShader);
    return program;
}

}  // namespace pvsbake::gl
