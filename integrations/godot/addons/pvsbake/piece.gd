extends RefCounted
## A node's mesh, or one instance of it: what the baker calls an object.

const Octants := preload("octants.gd")
const Piece := preload("piece.gd")
const Traits := preload("traits.gd")

const ANY_DISTANCE := Vector2(-INF, INF)

var mesh: Mesh
## Its place in the node.
var own: Transform3D
## Which of the node's instances it is, or -1 if it is the only one.
var instance: int
## Its cell, in a grid.
var cell: Vector3i


## Those that [param node] draws now. Lines, points and blend shapes are among them; see [method is_rigid].
static func all_of(node: Node3D) -> Array[Piece]:
	# Transforms and meshes in turn, as CSG shapes and grid maps give them.
	var placed: Array
	var cells: Array[Vector3i] = []
	if node is MeshInstance3D:
		placed = [Transform3D.IDENTITY, (node as MeshInstance3D).mesh]
	elif node is MultiMeshInstance3D:
		placed = _instances_of((node as MultiMeshInstance3D).multimesh)
	elif node.is_class("GridMap"):
		placed = _cells_of(node, cells)
	else:
		placed = node.call(&"get_meshes")
	var pieces: Array[Piece] = []
	for at: int in range(0, placed.size(), 2):
		if placed[at + 1] != null:
			var piece := Piece.new()
			piece.own = placed[at]
			piece.mesh = placed[at + 1]
			piece.instance = at >> 1 if placed.size() > 2 else -1
			piece.cell = cells[at >> 1] if cells else Vector3i.ZERO
			pieces.append(piece)
	return pieces


## Is unequal to an earlier one if [method all_of] may give other pieces. Edits within a resource are not in it.
static func signature_of(node: Node3D) -> Array:
	if node is MeshInstance3D:
		return [(node as MeshInstance3D).get_mesh()]
	if node is MultiMeshInstance3D:
		var multimesh: MultiMesh = (node as MultiMeshInstance3D).get_multimesh()
		return [multimesh.get_mesh(), _buffer_of(multimesh)] if multimesh else []
	if node.is_class("GridMap"):
		const KEYS: Array[StringName] = [
			&"mesh_library",
			&"data",
			&"baked_meshes",
			&"cell_size",
			&"cell_scale",
			&"cell_center_x",
			&"cell_center_y",
			&"cell_center_z",
		]
		return KEYS.map(node.get)
	return node.call(&"get_meshes")


## The material with which [param node] draws each surface of [param drawn_mesh].
static func materials_of(node: Node3D, drawn_mesh: Mesh) -> Array[Material]:
	var materials: Array[Material] = []
	var override: Material = (node as GeometryInstance3D).material_override if node is GeometryInstance3D else null
	for surface: int in drawn_mesh.get_surface_count():
		if node is MeshInstance3D:
			materials.append((node as MeshInstance3D).get_active_material(surface))
		else:
			materials.append(override if override else drawn_mesh.surface_get_material(surface))
	return materials


## The traits of each surface of [param drawn_mesh] in [param node]. [param read] gives those of a material.
static func traits_of(node: Node3D, drawn_mesh: Mesh, read: Callable) -> PackedInt32Array:
	var shared: int = 0
	var drawn := node as GeometryInstance3D
	if drawn:
		shared = read.call(drawn.material_overlay) & Traits.REACH
		shared |= Traits.WARPED | Traits.SPILLS if bends(node) else 0
		shared |= Traits.SEE_THROUGH if drawn.transparency > 0.0 else 0
	var traits := PackedInt32Array()
	for material: Material in materials_of(node, drawn_mesh):
		traits.append(shared | read.call(material))
	return traits


## Whether the mesh has one shape, which its vertices give.
static func is_rigid(shape: Mesh) -> bool:
	return shape is not ImmediateMesh and not (shape is ArrayMesh and (shape as ArrayMesh).get_blend_shape_count() > 0)


## Whether the node is drawn in other poses than that of its mesh.
static func bends(node: Node3D) -> bool:
	var single := node as MeshInstance3D
	if single == null:
		return false
	return single.get_skin_reference() != null or single.get_blend_shape_count() > 0 or single.is_class("SoftBody3D")


static func only_casts_shadows(node: Node3D) -> bool:
	var drawn := node as GeometryInstance3D
	return drawn != null and drawn.cast_shadow == GeometryInstance3D.SHADOW_CASTING_SETTING_SHADOWS_ONLY


## Of its own, or one that it inherits.
static func has_visibility_parent(node: Node3D) -> bool:
	while node != null and node.get_visibility_parent().is_empty():
		node = node.get_parent() as Node3D
	return node != null


## Where its visibility range begins and ends, less the margins, in which it fades or is drawn only if it was before.
static func sure_range_of(node: Node3D) -> Vector2:
	var drawn := node as GeometryInstance3D
	var sure: Vector2 = ANY_DISTANCE
	if drawn and drawn.get_visibility_range_begin() > 0.0:
		sure.x = drawn.get_visibility_range_begin() + drawn.get_visibility_range_begin_margin()
	if drawn and drawn.get_visibility_range_end() > 0.0:
		sure.y = drawn.get_visibility_range_end() - drawn.get_visibility_range_end_margin()
	return sure


## The node's path from the root, and the instance.
func id_in(node: Node3D, root: Node3D) -> String:
	return String(root.get_path_to(node)) + ("#%d" % instance if instance >= 0 else "")


## The traits that its place adds to those of its materials. A mirrored instance is drawn inside out.
func own_traits() -> int:
	return 0 if own.basis.determinant() > 0.0 else Traits.SEE_THROUGH | Traits.BACKS


static func _buffer_of(multimesh: MultiMesh) -> PackedFloat32Array:
	if multimesh.instance_count == 0 or multimesh.transform_format != MultiMesh.TRANSFORM_3D:
		return PackedFloat32Array()
	# This makes the server keep a copy, where it would otherwise wait for the GPU's each time.
	multimesh.get_instance_transform(0)
	return multimesh.get_buffer()


## From the buffer, since a Godot that runs headless keeps nothing else.
static func _instances_of(multimesh: MultiMesh) -> Array:
	var placed: Array = []
	if multimesh == null:
		return placed
	var numbers: PackedFloat32Array = _buffer_of(multimesh)
	var stride: int = 12 + 4 * int(multimesh.use_colors) + 4 * int(multimesh.use_custom_data)
	for at: int in range(0, numbers.size(), stride):
		var columns: Array[Vector3] = []
		for column: int in range(at, at + 4):
			columns.append(Vector3(numbers[column], numbers[column + 4], numbers[column + 8]))
		placed.append_array([Transform3D(columns[0], columns[1], columns[2], columns[3]), multimesh.mesh])
	return placed


## An item that only casts shadows gets no mesh. The grid lists its meshes in the order of its cells, which are added
## to [param cells]. Godot leaves an item's own transform out when it merges cells, so such an item then gets none.
static func _cells_of(grid: Node3D, cells: Array[Vector3i]) -> Array:
	var placed: Array = grid.call(&"get_meshes")
	var library: MeshLibrary = grid.get(&"mesh_library")
	var is_merged: bool = Octants.is_merged(grid)
	var is_drawn: Dictionary[int, bool] = {}
	for item: int in library.get_item_list() if library else PackedInt32Array():
		if library.get_item_mesh(item) != null:
			var shadow: int = library.get_item_mesh_cast_shadow(item)
			is_drawn[item] = shadow != RenderingServer.SHADOW_CASTING_SETTING_SHADOWS_ONLY
			if is_merged and library.get_item_mesh_transform(item) != Transform3D.IDENTITY:
				is_drawn[item] = false
	var at: int = 1
	for cell: Vector3i in grid.call(&"get_used_cells"):
		var item: int = grid.call(&"get_cell_item", cell)
		if is_drawn.has(item):
			if not is_drawn[item]:
				placed[at] = null
			cells.append(cell)
			at += 2
	return placed
