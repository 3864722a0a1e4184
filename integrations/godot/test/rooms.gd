extends RefCounted
## A row of shut rooms along x, each with a statue. Room n is behind wall n, and the walls are of every kind.

const LENGTH: float = 4.0
const THICKNESS: float = 0.04
const COUNT: int = 15
const STATUE_COLOUR := Color.RED

enum Wall { PLAIN = 1, GRID, LEVELS, SIMPLIFIED, INSTANCES, CSG, DOOR, SWAYING, VOUCHED, SHEET, PANED, SIMPLIFIED_GRID }

# Parts run into each other, since a rasteriser may leave a pixel open where they only touch. They have one colour, so
# that it does not matter which is drawn first.
const _WALL := Vector3(THICKNESS, 3.2, 4.2)
const _HALF_WALL := Vector3(THICKNESS, 3.2, 2.2)
const _CUTTING: String = "uniform bool cut; void fragment() { ALBEDO = vec3(0, 0, 1); if (cut) { discard; } }"
const _SWAYING: String = "void vertex() { VERTEX.z += 0.1; } void fragment() { ALBEDO = vec3(1, 0, 0); }"

static var _shaders: Dictionary[String, Shader] = {}


static func make() -> Node3D:
	var root := Node3D.new()
	root.name = "rooms"
	for room: int in COUNT + 1:
		var wing: Node3D = add(root, "wing%d" % room, Node3D.new(), Vector3(LENGTH * room, 0, 0))
		_add_wall(wing, room)
		if room == COUNT:
			break
		for side: int in 2:
			add(wing, "slab%d_%d" % [room, side], box(Vector3(4, 0.2, 4.4)), Vector3(2, 3.2 * side - 0.1, 0))
			add(wing, "side%d_%d" % [room, side], box(Vector3(4, 3.2, 0.2)), Vector3(2, 1.5, 4.2 * side - 2.1))
		wing.get_node("slab%d_1" % room).set_meta(&"pvsbake_no_floor", true)
		add(wing, "statue%d" % room, box(Vector3(0.4, 2, 0.8), STATUE_COLOUR), Vector3(0.6, 1.1, 0.5))
	return root


## An eye that has wall [param wall] before it, and the statue of its own room behind it.
static func eye_before(wall: int) -> Vector3:
	return Vector3(LENGTH * wall - 2.5, 1.6, 0.3)


static func add(parent: Node, name: String, node: Node3D, place: Vector3) -> Node3D:
	node.name = name
	node.position = place
	parent.add_child(node)
	return node


static func paint(colour: Color) -> StandardMaterial3D:
	var material := StandardMaterial3D.new()
	material.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED
	material.albedo_color = colour
	return material


static func shaded(code: String) -> ShaderMaterial:
	if not _shaders.has(code):
		_shaders[code] = Shader.new()
		_shaders[code].code = "shader_type spatial;\nrender_mode unshaded;\n" + code
	var material := ShaderMaterial.new()
	material.shader = _shaders[code]
	return material


static func box(size: Vector3, colour: Color = Color.BLUE) -> MeshInstance3D:
	var mesh := BoxMesh.new()
	mesh.size = size
	mesh.material = paint(colour)
	var node := MeshInstance3D.new()
	node.mesh = mesh
	return node


## With a level of detail that is used at any distance, and keeps one triangle.
static func simplified(source: Mesh) -> ArrayMesh:
	var arrays: Array = source.surface_get_arrays(0)
	var mesh := ArrayMesh.new()
	mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays, [], {1e-5: arrays[Mesh.ARRAY_INDEX].slice(0, 3)})
	mesh.surface_set_material(0, paint(Color.BLUE))
	return mesh


static func _mesh_of(size: Vector3) -> Mesh:
	var node: MeshInstance3D = box(size)
	var mesh: Mesh = node.mesh
	node.free()
	return mesh


static func _add_wall(wing: Node3D, room: int) -> void:
	var wall: Node3D = _wall_of(room)
	add(wing, "wall%d" % room, wall, Vector3(0, 1.5, 0))
	match room:
		Wall.LEVELS:
			add(wall, "screen_LOD0", box(_WALL), Vector3.ZERO).visibility_range_end = 2
			add(wall, "screen_LOD1", box(_WALL), Vector3.ZERO).visibility_range_begin = 2
		Wall.SIMPLIFIED:
			wall.mesh = simplified(wall.mesh)
			var vase: MeshInstance3D = add(wing, "vase", MeshInstance3D.new(), Vector3(3, 0.3, -1.5))
			vase.mesh = simplified(SphereMesh.new())
			vase.scale = Vector3.ONE * 0.3
		Wall.DOOR:
			wall.set_meta(&"pvsbake_door", true)
		Wall.SWAYING:
			var tree: Node3D = add(wing, "tree", box(Vector3(0.3, 1, 0.3), STATUE_COLOUR), Vector3(2, 1.5, -1))
			tree.set_meta(&"pvsbake_moving", 0.5)
			tree.material_override = shaded(_SWAYING)
			add(wing, "bird", box(Vector3.ONE * 0.1), Vector3(2, 2.5, 1)).set_meta(&"pvsbake_moving", true)
		Wall.VOUCHED:
			wall.material_override = shaded(_CUTTING)
			wall.material_override.set_meta(&"pvsbake_opaque", true)
		Wall.SHEET:
			# One face, with its back to the room before it.
			wall.mesh = PlaneMesh.new()
			wall.mesh.orientation = PlaneMesh.FACE_X
			wall.mesh.size = Vector2(_WALL.z, _WALL.y)
			wall.material_override = paint(Color.BLUE)
			wall.material_override.cull_mode = BaseMaterial3D.CULL_DISABLED
		Wall.PANED:
			# The second surface is a larger one that the bake takes to be clear.
			var mesh := ArrayMesh.new()
			for size: Vector3 in [_WALL, Vector3(0.2, _WALL.y, _WALL.z)]:
				mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, _mesh_of(size).surface_get_arrays(0))
				mesh.surface_set_material(mesh.get_surface_count() - 1, paint(Color(0, 0, 1, 0)))
			mesh.surface_get_material(1).transparency = BaseMaterial3D.TRANSPARENCY_ALPHA
			wall.mesh = mesh


static func _wall_of(room: int) -> Node3D:
	match room:
		Wall.GRID, Wall.SIMPLIFIED_GRID:
			var grid := GridMap.new()
			grid.cell_size = Vector3.ONE * 2
			grid.cell_center_x = false
			grid.cell_center_y = false
			grid.mesh_library = MeshLibrary.new()
			for item: int in 2:
				grid.mesh_library.create_item(item)
				var mesh: Mesh = _mesh_of(_HALF_WALL)
				grid.mesh_library.set_item_mesh(item, mesh if room == Wall.GRID else simplified(mesh))
				grid.set_cell_item(Vector3i(0, 0, -item), item)
			return grid
		Wall.LEVELS:
			return Node3D.new()
		Wall.INSTANCES:
			var halves := MultiMeshInstance3D.new()
			halves.multimesh = MultiMesh.new()
			halves.multimesh.transform_format = MultiMesh.TRANSFORM_3D
			halves.multimesh.mesh = _mesh_of(_HALF_WALL)
			halves.multimesh.use_colors = true
			halves.multimesh.instance_count = 2
			for half: int in 2:
				halves.multimesh.set_instance_transform(half, Transform3D(Basis(), Vector3(0, 0, 2 * half - 1)))
			return halves
		Wall.CSG:
			var shape := CSGBox3D.new()
			shape.size = _WALL
			shape.material = paint(Color.BLUE)
			return shape
	return box(_WALL)
