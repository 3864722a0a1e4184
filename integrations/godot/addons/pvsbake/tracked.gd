extends RefCounted
## A node that moves, and is culled with all under it by where it is drawn in each frame.

const Materials := preload("materials.gd")
const Piece := preload("piece.gd")
const ServerState := preload("server_state.gd")
const Traits := preload("traits.gd")

## Untyped, since it may be freed at any time.
var node: Variant
## Whether any of it was left to be drawn.
var is_seen: bool = true

## In the node's own coordinates and around all of it; or of no size, to ask its parts.
var _bounds: AABB
## Untyped as well. For each, its shadow setting when it was culled, or -1 if it is drawn.
var _parts: Array
var _culled_with := PackedInt32Array()


func _init(owner: Node3D, bounds: AABB) -> void:
	node = owner
	_bounds = bounds
	_parts = owner.find_children("", "GeometryInstance3D", true, false)
	if owner is GeometryInstance3D:
		_parts.append(owner)
	_culled_with.resize(_parts.size())
	_culled_with.fill(-1)


## Culls it unless [param may_see], which takes a box in the level and render layers. Parts for which
## [param is_baked] are left to the watch. [param reaches] keeps what is learnt of materials, for one frame.
func cull(level_from_world: Transform3D, may_see: Callable, is_baked: Callable, reaches: Dictionary) -> void:
	var owner: Node3D = node
	var box: AABB = level_from_world * owner.get_global_transform_interpolated() * _bounds
	var layers: int = 0
	var bounded := PackedInt32Array()
	is_seen = false
	for index: int in _parts.size():
		var part: GeometryInstance3D = _parts[index] if is_instance_valid(_parts[index]) else null
		if part == null:
			continue
		if is_baked.call(part):
			_culled_with[index] = -1
		elif part != owner and not owner.is_ancestor_of(part):
			_show(index, true)
		elif _is_bounded(part, reaches):
			bounded.append(index)
			layers |= part.get_layer_mask()
			if not _bounds.has_surface():
				var own: AABB = part.custom_aabb if part.custom_aabb.has_surface() else part.get_aabb()
				var level_from_part: Transform3D = level_from_world * part.get_global_transform_interpolated()
				box = box.merge(level_from_part * own.grow(part.extra_cull_margin))
		else:
			_show(index, true)
			is_seen = is_seen or part.is_visible_in_tree()
	var is_box_seen: bool = may_see.call(box, layers if bounded else 0)
	for index: int in bounded:
		_show(index, is_box_seen)
	is_seen = is_seen or is_box_seen


func draw_all() -> void:
	is_seen = true
	for index: int in _parts.size():
		if is_instance_valid(_parts[index]):
			_show(index, true)


func _show(index: int, is_shown: bool) -> void:
	var part: GeometryInstance3D = _parts[index]
	var state: int = -1 if is_shown else part.get_cast_shadows_setting()
	if state != _culled_with[index]:
		_culled_with[index] = state
		ServerState.show(part, is_shown)


## Whether the box surely holds all that is drawn of a part, and walls hide it.
func _is_bounded(part: GeometryInstance3D, reaches: Dictionary) -> bool:
	var reach: int = _own_reach(part)
	for material: Material in _materials_of(part):
		if material != null:
			if not reaches.has(material):
				reaches[material] = Materials.reach_of(material)
			reach |= reaches[material]
	if reach & Traits.ANYWHERE:
		return false
	return not reach & Traits.SPILLS or _bounds.has_surface() or (part.custom_aabb.has_surface() and not _emits(part))


static func _emits(part: GeometryInstance3D) -> bool:
	return part is GPUParticles3D or part is CPUParticles3D


static func _own_reach(part: GeometryInstance3D) -> int:
	if part is MeshInstance3D:
		return Traits.SPILLS if Piece.bends(part) else 0
	if _emits(part):
		# Particles leave their node's box, and stay behind in the world unless they are local.
		return Traits.SPILLS if part.get(&"local_coords") else Traits.ANYWHERE
	if part is Label3D or part is SpriteBase3D:
		if part.get(&"no_depth_test") or part.get(&"fixed_size"):
			return Traits.ANYWHERE
		return Traits.SPILLS if part.get(&"billboard") else 0
	return 0 if part is MultiMeshInstance3D or part.is_class("CSGShape3D") else Traits.ANYWHERE


static func _materials_of(part: GeometryInstance3D) -> Array[Material]:
	var meshes: Array = []
	if part is MeshInstance3D or part is CPUParticles3D:
		meshes = [part.get(&"mesh")]
	elif part is MultiMeshInstance3D and (part as MultiMeshInstance3D).multimesh:
		meshes = [(part as MultiMeshInstance3D).multimesh.mesh]
	elif part is GPUParticles3D:
		meshes = range((part as GPUParticles3D).draw_passes).map((part as GPUParticles3D).get_draw_pass_mesh)
	elif part.is_class("CSGShape3D"):
		meshes = part.call(&"get_meshes").slice(1)
	var materials: Array[Material] = [part.get_material_override(), part.get_material_overlay()]
	for mesh: Mesh in meshes:
		if mesh != null:
			materials.append_array(Piece.materials_of(part, mesh))
	return materials
