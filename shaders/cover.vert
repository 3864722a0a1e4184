#version 330 core
// Covers the viewport with a strip of four vertices, so that a query can count the pixels that pass the stencil test.

void main() {
    gl_Position = vec4(2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0, 0.0, 1.0);
}
