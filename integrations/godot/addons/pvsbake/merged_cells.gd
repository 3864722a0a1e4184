extends RefCounted
## Culls the meshes that a GridMap draws once it has a lightmap. Each has all the cells of one octant.

const Claim := preload("claim.gd")
const Layout := preload("layout.gd")
const Measure := preload("measure.gd")
const Piece := preload("piece.gd")
const Surface := preload("surface.gd")

var _grid: Node3D
var _boxes: Array[AABB] = []
## The meshes that the cell of each claim may be in, and those that have a cell which cannot be culled.
var _meshes_of: Dictionary[Claim, PackedInt32Array] = {}
var _always := PackedInt32Array()


func _init(grid: Node3D, layout: Layout) -> void:
	_grid = grid
	var surplus: int = 0
	for mesh: ArrayMesh in grid.get(&"baked_meshes"):
		var sized := Measure.new()
		sized.bounds = mesh.get_aabb()
		_boxes.append(sized.bounds.grow(sized.tolerance(0.0)))
		for surface: int in mesh.get_surface_count():
			surplus += mesh.surface_get_array_index_len(surface)
	var is_covered: bool = true
	var surfaces: Dictionary[Mesh, Array] = {}
	for piece: Piece in layout.pieces:
		var found := PackedInt32Array()
		for surface: Surface in Surface.all_of(piece.mesh, surfaces):
			surplus -= surface.indices.size()
			if found.is_empty():
				found = _around(piece.own * surface.middle())
		is_covered = is_covered and not found.is_empty()
		var claim: Claim = layout.claims.get(piece)
		if claim and claim.is_cullable:
			_meshes_of[claim] = found
		else:
			_always.append_array(found)
	# They were not merged from the cells as these are now.
	if surplus != 0 or not is_covered:
		_always = range(_boxes.size())


## Those that have none of [param claims] only cast their shadows.
func cull(claims: Array) -> void:
	var seen := PackedByteArray()
	seen.resize(_boxes.size())
	var listed: PackedInt32Array = _always.duplicate()
	for claim: Claim in claims:
		listed.append_array(_meshes_of.get(claim, PackedInt32Array()))
	for index: int in listed:
		seen[index] = 1
	for index: int in _boxes.size():
		_show(index, seen[index] == 1)


func draw_all() -> void:
	for index: int in (_grid.get(&"baked_meshes") as Array).size() if is_instance_valid(_grid) else 0:
		_show(index, true)


func _around(point: Vector3) -> PackedInt32Array:
	var found := PackedInt32Array()
	for index: int in _boxes.size():
		if _boxes[index].has_point(point):
			found.append(index)
	return found


func _show(index: int, is_seen: bool) -> void:
	RenderingServer.instance_geometry_set_cast_shadows_setting(
		_grid.call(&"get_bake_mesh_instance", index),
		RenderingServer.SHADOW_CASTING_SETTING_ON if is_seen else RenderingServer.SHADOW_CASTING_SETTING_SHADOWS_ONLY
	)
