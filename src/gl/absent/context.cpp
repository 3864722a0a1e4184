// Stands in for ../context.cpp in a build with no OpenGL.

#include "gl/context.hpp"

#include "pvsbake/error.hpp"

namespace pvsbake::gl {

class Backend {
public:
    void release() {}
};

Context::Context() {
    throw Error("this build has no OpenGL (it was configured with -DPVSBAKE_OPENGL=OFF)", Error::Kind::environment);
}

Context::~Context() = default;

Context::Use::Use(const Context& context) : backend_(*context.backend_) {}

Context::Use::~Use() { backend_.release(); }

}  // namespace pvsbake::gl
