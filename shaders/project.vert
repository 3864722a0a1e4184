#version 330 core
// Projects an occluder onto a plane from one corner of the view cell. Each instance is one corner.

layout(location = 0) in vec3 position;

// The columns give x, y and w in clip space. w is the depth ahead of the corner, as a share of the plane's depth.
uniform mat3x4 clipFromPiece[8];

void main() {
    vec3 clip = vec4(position, 1.0) * clipFromPiece[gl_InstanceID];
    // A constant z puts the near plane just ahead of the corner, and the far plane nowhere.
    gl_Position = vec4(clip.xy, -1e-6, clip.z);
}
