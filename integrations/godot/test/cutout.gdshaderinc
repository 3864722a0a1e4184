void fragment() { if (UV.x < 0.5) { discard; } }
