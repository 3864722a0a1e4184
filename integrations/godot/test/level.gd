extends RefCounted
## The level of the tests: the example's building, and one of each other kind of thing that a Godot scene may have.

const Rooms := preload("rooms.gd")


static func make() -> Node3D:
	var instancing := Instancing.new()
	GLTFDocument.register_gltf_document_extension(instancing)
	var document := GLTFDocument.new()
	var state := GLTFState.new()
	document.append_from_file("res://building.glb", state)
	var root: Node3D = document.generate_scene(state)
	GLTFDocument.unregister_gltf_document_extension(instancing)

	for door: Node in root.find_children("*_door"):
		door.set_meta(&"pvsbake_door", true)
	_scatter_balls(root)
	_add_props(root)
	for node: Node in root.find_children("", "Node", true, false):
		node.owner = root
	return root


## Godot reads an instanced node as one mesh.
static func _scatter_balls(root: Node3D) -> void:
	var ball: MeshInstance3D = root.get_node("balls")
	var cupboards: Array[Node] = root.find_children("*_cupboard")
	var balls := MultiMeshInstance3D.new()
	balls.multimesh = MultiMesh.new()
	balls.multimesh.transform_format = MultiMesh.TRANSFORM_3D
	balls.multimesh.mesh = ball.mesh
	balls.multimesh.instance_count = cupboards.size()
	for i: int in cupboards.size():
		var box: AABB = (cupboards[i] as MeshInstance3D).get_aabb()
		var place: Vector3 = box.get_center() + Vector3.UP * (box.size.y / 2 + 0.2)
		balls.multimesh.set_instance_transform(i, Transform3D(Basis(), place))
	ball.free()
	Rooms.add(root, "balls", balls, Vector3.ZERO)


static func _add_props(root: Node3D) -> void:
	Rooms.add(root, "crate", CSGBox3D.new(), Vector3(19, 0.5, 5.5))
	var shaded: Node3D = _box("void fragment() { ALBEDO = vec3(1.0); } // No discard.")
	Rooms.add(root, "shaded", shaded, Vector3(14, 1, 5.5))
	shaded.basis = Basis.from_euler(Vector3(0.3, 0.5, 0.1)) * Basis.from_scale(Vector3(1, 2, -0.5))
	Rooms.add(root, "grille", _box("void fragment() { if (UV.x < 0.1) { discard; } }"), Vector3(19, 7, 2.5))
	Rooms.add(root, "flag", _box("void vertex() { VERTEX.y += 0.5; }"), Vector3(19, 7, 3.5))

	var curtain: Node3D = Rooms.add(root, "curtain", Node3D.new(), Vector3(19, 4, -5.5))
	curtain.set_meta(&"pvsbake_see_through", true)
	var cloth: MeshInstance3D = Rooms.add(curtain, "cloth", _box(""), Vector3.ZERO)
	cloth.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	Rooms.add(root, "gizmo", _box(""), Vector3(19, 7, 4.5)).set_meta(&"pvsbake_ignore", true)
	Rooms.add(Rooms.add(root, "robot", CharacterBody3D.new(), Vector3(9, 0.5, -0.7)), "body", _box(""), Vector3.ZERO)

	var tiles: GridMap = Rooms.add(root, "tiles", GridMap.new(), Vector3(-7, 0, 8))
	tiles.mesh_library = MeshLibrary.new()
	tiles.mesh_library.create_item(0)
	tiles.mesh_library.set_item_mesh(0, BoxMesh.new())
	for x: int in 2:
		tiles.set_cell_item(Vector3i(x, 0, 0), 0)

	Rooms.add(root, "fan", _box(""), Vector3(19, 7, 5.5))
	var spin := Animation.new()
	spin.track_set_path(spin.add_track(Animation.TYPE_ROTATION_3D), ^"fan")
	var library := AnimationLibrary.new()
	library.add_animation(&"spin", spin)
	var player := AnimationPlayer.new()
	player.add_animation_library(&"", library)
	root.add_child(player, true)


static func _box(shader_code: String) -> MeshInstance3D:
	var box := MeshInstance3D.new()
	box.mesh = BoxMesh.new()
	box.scale = Vector3.ONE * 0.4
	if shader_code:
		var material := ShaderMaterial.new()
		material.shader = Shader.new()
		material.shader.code = "shader_type spatial;\n" + shader_code
		box.material_override = material
	return box


## Lets Godot open a file that requires this extension.
class Instancing:
	extends GLTFDocumentExtension

	func _get_supported_extensions() -> PackedStringArray:
		return ["EXT_mesh_gpu_instancing"]
