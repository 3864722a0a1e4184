#version 330 core
// Projects the scene for an item buffer, in perspective or along one direction.

layout(location = 0) in vec3 position;

// Gives x, y and w in clip space, with the camera's depth in place of z.
uniform mat4 clipFromScene;
uniform float leastW;

out float depth;

void main() {
    vec4 clip = clipFromScene * vec4(position, 1.0);
    depth = clip.z;
    // A constant z clips at that w, and puts the far plane nowhere.
    gl_Position = vec4(clip.xy, -leastW, clip.w);
}
