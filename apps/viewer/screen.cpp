#include "viewer/screen.hpp"

#include <fmt/core.h>
#include <glad/gl.h>

#include "gl/program.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake::viewer {

static_assert(sizeof(picture::Colour) == 3, "OpenGL reads and writes rows of these as bytes");

Screen::Screen()
    : panelProgram_(gl::linkProgram("cover.vert", "view_panel.frag")),
      edgeProgram_(gl::linkProgram("cover.vert", "view_edges.frag")) {
    glGenFramebuffers(1, &framebuffer_);
    glGenVertexArrays(1, &emptyArray_);
    for (unsigned* texture : {&colours_, &depths_, &panel_}) {
        glGenTextures(1, texture);
        glBindTexture(GL_TEXTURE_2D, *texture);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    }
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
}

void Screen::begin(int width, int height, picture::Colour background) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    if (width != width_ || height != height_) {
        const auto attach = [&](unsigned texture, GLint format, GLenum channels, GLenum place) {
            glBindTexture(GL_TEXTURE_2D, texture);
            glTexImage2D(GL_TEXTURE_2D, 0, format, width, height, 0, channels, GL_FLOAT, nullptr);
            glFramebufferTexture(GL_FRAMEBUFFER, place, texture, 0);
        };
        attach(colours_, GL_RGBA8, GL_RGBA, GL_COLOR_ATTACHMENT0);
        attach(depths_, GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_DEPTH_ATTACHMENT);
        width_ = width;
        height_ = height;
    }
    glViewport(0, 0, width, height);
    const auto share = [](std::uint8_t channel) { return static_cast<float>(channel) / 255; };
    glClearColor(share(background.red), share(background.green), share(background.blue), 1);
    glClearDepth(0);
    glDepthMask(GL_TRUE);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
}

void Screen::coverViewport(unsigned program) const {
    glUseProgram(program);
    glEnable(GL_BLEND);
    glBindVertexArray(emptyArray_);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

void Screen::inkEdges() const {
    // A texture must not be read while it is drawn into.
    glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, 0, 0);
    glBindTexture(GL_TEXTURE_2D, depths_);
    coverViewport(edgeProgram_);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, depths_, 0);
}

void Screen::overlay(const picture::Canvas& canvas, int left, int top) const {
    std::vector<picture::Colour> pixels;
    for (int y = canvas.height(); y-- > 0;) {
        for (int x = 0; x < canvas.width(); ++x) pixels.push_back(canvas.at(x, y));
    }
    const int bottom = height_ - top - canvas.height();
    glBindTexture(GL_TEXTURE_2D, panel_);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, canvas.width(), canvas.height(), 0, GL_RGB, GL_UNSIGNED_BYTE,
                 pixels.data());
    glUseProgram(panelProgram_);
    glUniform2i(glGetUniformLocation(panelProgram_, "corner"), left, bottom);
    glViewport(left, bottom, canvas.width(), canvas.height());
    glDisable(GL_DEPTH_TEST);
    coverViewport(panelProgram_);
    glViewport(0, 0, width_, height_);
}

void Screen::finish() const {
    glFinish();
    const GLenum error = glGetError();
    if (error == GL_NO_ERROR) return;
    throw Error(error == GL_OUT_OF_MEMORY
                    ? "OpenGL has too little memory for this scene"
                    : fmt::format("OpenGL could not draw {} x {} pixels (error {:#x})", width_, height_, error),
                Error::Kind::environment);
}

void Screen::copyToWindow() const {
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, width_, height_, 0, 0, width_, height_, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

picture::Canvas Screen::read() const {
    std::vector<picture::Colour> pixels(static_cast<std::size_t>(width_) * static_cast<std::size_t>(height_));
    glReadPixels(0, 0, width_, height_, GL_RGB, GL_UNSIGNED_BYTE, pixels.data());
    picture::Canvas canvas(width_, height_, {});
    auto pixel = pixels.begin();
    for (int y = height_; y-- > 0;) {
        for (int x = 0; x < width_; ++x) canvas.blend(x, y, *pixel++);
    }
    return canvas;
}

}  // namespace pvsbake::viewer
