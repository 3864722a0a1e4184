#version 330 core
// Writes no colour: only the stencil buffer and the queries count.

void main() {}
