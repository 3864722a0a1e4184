extends RefCounted
## A row of walled yards along x, each with statues, made as one node of some kind: a mesh, a MultiMesh or a GridMap.

const Rooms := preload("rooms.gd")

const LENGTH: float = 4.0
const COUNT: int = 8
## In the gated mesh, a door takes the place of the walls between this yard and the next.
const GATED_YARD: int = 1
## The merged mesh has a surface for each.
enum Part { WALLS, STATUE, PANE }

static var _materials: Array[StandardMaterial3D] = []


static func make(kind: String) -> Node3D:
	var root := Node3D.new()
	var node: Node3D
	match kind:
		"mesh":
			node = MeshInstance3D.new()
			node.mesh = merged("")
		"gated-mesh":
			node = MeshInstance3D.new()
			node.mesh = merged("gated")
			var place: Vector3 = _place_of(GATED_YARD) + Vector3(LENGTH / 2, 1.5, 0)
			Rooms.add(root, "gate", Rooms.box(Vector3(0.4, 3.4, 4)), place).set_meta(&"pvsbake_door", true)
		"multimesh":
			node = _instanced()
		"grid", "merged-grid":
			node = _grid(kind == "merged-grid")
	node.name = "yards"
	root.add_child(node)
	if kind == "multimesh":
		for yard: int in COUNT:
			var walls := MeshInstance3D.new()
			walls.name = "walls%d" % yard
			walls.mesh = _mesh_of(Part.WALLS)
			walls.position = _place_of(yard)
			root.add_child(walls)
	return root


static func eye_in(yard: int) -> Vector3:
	return _place_of(yard) + Vector3(-1.3, 1.5, 0.3)


## An "imported" one is as Godot's importer leaves a mesh: rounded, with its triangles in another order, with a level of
## detail and with a shadow mesh.
static func merged(form: String) -> ArrayMesh:
	var is_imported: bool = form == "imported"
	var mesh := ArrayMesh.new()
	var shadow := ArrayMesh.new()
	for part: Part in Part.values():
		var tool := SurfaceTool.new()
		for yard: int in COUNT:
			var open_side: int = {GATED_YARD: 1, GATED_YARD + 1: -1}.get(yard, 0) if form == "gated" else 0
			tool.append_from(_mesh_of(part, open_side), 0, Transform3D(Basis(), _place_of(yard)))
		if form == "without indices":
			tool.deindex()
		var arrays: Array = tool.commit_to_arrays()
		arrays[Mesh.ARRAY_TEX_UV2] = arrays[Mesh.ARRAY_TEX_UV]
		if part == Part.STATUE and form == "reshaped within its bounds":
			arrays[Mesh.ARRAY_VERTEX][40].z += 0.05
		if part == Part.STATUE and form == "with wide indices":
			_repeat_vertices(arrays, 32)
		var order: PackedInt32Array = arrays[Mesh.ARRAY_INDEX] if is_imported else []
		if is_imported:
			arrays[Mesh.ARRAY_INDEX] = PackedInt32Array()
			for step: int in range(0, order.size(), 3):
				var at: int = step * 7919 % order.size()
				arrays[Mesh.ARRAY_INDEX].append_array(order.slice(at, at + 3))
		var levels: Dictionary = {1e-5: order.slice(0, 3)} if is_imported else {}
		var flags: int = Mesh.ARRAY_FLAG_COMPRESS_ATTRIBUTES if is_imported else 0
		mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays, [], levels, flags)
		shadow.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays, [], levels, flags)
		mesh.surface_set_material(part, _material_of(part))
	if is_imported:
		mesh.shadow_mesh = shadow
	return mesh


## The triangles use the last copy.
static func _repeat_vertices(arrays: Array, copies: int) -> void:
	for at: int in arrays[Mesh.ARRAY_INDEX].size():
		arrays[Mesh.ARRAY_INDEX][at] += (copies - 1) * arrays[Mesh.ARRAY_VERTEX].size()
	for kind: int in Mesh.ARRAY_INDEX:
		var once: Variant = arrays[kind]
		for copy: int in copies - 1 if once else 0:
			arrays[kind] = arrays[kind] + once


static func _place_of(yard: int) -> Vector3:
	return Vector3(LENGTH * yard, 0, 0)


static func _material_of(part: Part) -> StandardMaterial3D:
	if _materials.is_empty():
		for colour: Color in [Color.GRAY, Color.RED, Color(0, 1, 0, 0.5)]:
			_materials.append(StandardMaterial3D.new())
			_materials[-1].albedo_color = colour
		_materials[Part.STATUE].vertex_color_use_as_albedo = true
		_materials[Part.PANE].transparency = BaseMaterial3D.TRANSPARENCY_ALPHA
	return _materials[part]


static func _mesh_of(part: Part, open_side: int = 0) -> ArrayMesh:
	var tool := SurfaceTool.new()
	match part:
		Part.WALLS:
			# They run into each other, and no two faces lie in one plane.
			_add_box(tool, Vector3(3.9, 0.2, 3.9), Vector3(0, -0.1, 0))
			for side: float in [-1.85, 1.85]:
				if signf(side) != open_side:
					_add_box(tool, Vector3(0.19, 3.3, 3.8), Vector3(side, 1.5, 0))
				_add_box(tool, Vector3(3.8, 3.2, 0.19), Vector3(0, 1.5, side))
		Part.STATUE:
			var ball := SphereMesh.new()
			ball.radial_segments = 24
			ball.rings = 12
			tool.append_from(ball, 0, Transform3D(Basis(), Vector3(0.9, 1.2, 0.4)))
		Part.PANE:
			_add_box(tool, Vector3(0.05, 1, 0.6), Vector3(0.1, 1.3, 0.2))
	tool.set_material(_material_of(part))
	return tool.commit()


static func _add_box(tool: SurfaceTool, size: Vector3, place: Vector3) -> void:
	var box := BoxMesh.new()
	box.size = size
	tool.append_from(box, 0, Transform3D(Basis(), place))


static func _instanced() -> MultiMeshInstance3D:
	var node := MultiMeshInstance3D.new()
	node.multimesh = MultiMesh.new()
	node.multimesh.transform_format = MultiMesh.TRANSFORM_3D
	node.multimesh.use_colors = true
	node.multimesh.mesh = _mesh_of(Part.STATUE)
	node.multimesh.instance_count = COUNT
	for yard: int in COUNT:
		node.multimesh.set_instance_transform(yard, Transform3D(Basis(), _place_of(yard)))
		node.multimesh.set_instance_color(yard, Color(1.0 - 0.1 * yard, 1, 1))
	return node


## Each part is an item, in a row of cells of its own. The statues cast no shadow.
static func _grid(is_merged: bool) -> GridMap:
	var grid := GridMap.new()
	grid.cell_size = Vector3.ONE * LENGTH
	grid.cell_octant_size = 1 if is_merged else 3
	grid.mesh_library = MeshLibrary.new()
	for part: Part in Part.values():
		var back := Transform3D(Basis(), -LENGTH * Vector3(0.5, 0.5 + part, 0.5))
		grid.mesh_library.create_item(part)
		var tool := SurfaceTool.new()
		tool.append_from(_mesh_of(part), 0, back if is_merged else Transform3D.IDENTITY)
		tool.set_material(_material_of(part))
		grid.mesh_library.set_item_mesh(part, tool.commit())
		grid.mesh_library.set_item_mesh_transform(part, Transform3D.IDENTITY if is_merged else back)
		grid.mesh_library.set_item_shapes(part, [_mesh_of(part).create_trimesh_shape(), back])
		for yard: int in COUNT:
			grid.set_cell_item(Vector3i(yard, part, 0), part)
	grid.mesh_library.set_item_mesh_cast_shadow(Part.STATUE, RenderingServer.SHADOW_CASTING_SETTING_OFF)
	if is_merged:
		grid.make_baked_meshes()
	return grid
