void fragment() { ALBEDO = vec3(1.0); }
