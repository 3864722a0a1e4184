extends RefCounted
## How a node was drawn when it was last read: the properties and materials whose changes Godot does not signal.

const Palette := preload("palette.gd")
const Piece := preload("piece.gd")

var layers: int = 1
var shadow: int
var overlay: Material
## Of its surfaces in turn, mesh by mesh.
var materials: Array[Material] = []
## Those that any of them has.
var all_traits: int = 0
var sure_range: Vector2 = Piece.ANY_DISTANCE
var has_range: bool = false
var has_visibility_parent: bool = false
## How many instances of a MultiMesh are drawn, or -1 for all.
var instances_shown: int = -1

var _node: Node3D
## The node again, if it is of these types.
var _drawn: GeometryInstance3D
var _single: MeshInstance3D
var _palette: Palette
var _on_change: Callable
## For each mesh, of its surfaces.
var _traits: Dictionary[Mesh, PackedInt32Array] = {}
var _transparency: float
var _lod_bias: float


## [param on_change] is called when the traits of one of its materials change.
func _init(node: Node3D, palette: Palette, on_change: Callable) -> void:
	_node = node
	_drawn = node as GeometryInstance3D
	_single = node as MeshInstance3D
	_palette = palette
	_on_change = on_change


## [param meshes] are those that the node draws.
func read(meshes: Array[Mesh]) -> void:
	forget_materials()
	all_traits = 0
	for mesh: Mesh in meshes:
		_traits[mesh] = Piece.traits_of(_node, mesh, _palette.read.bind(_on_change))
		all_traits |= traits_of_mesh(mesh)
	materials = _all_materials()
	instances_shown = _count_shown()
	sure_range = Piece.sure_range_of(_node)
	has_range = sure_range != Piece.ANY_DISTANCE
	has_visibility_parent = Piece.has_visibility_parent(_node)
	if _drawn:
		layers = _drawn.layers
		shadow = _drawn.cast_shadow
		overlay = _drawn.material_overlay
		_transparency = _drawn.transparency
		_lod_bias = _drawn.lod_bias


func forget_materials() -> void:
	for material: Material in materials + [overlay]:
		_palette.leave(material, _on_change)
	_traits.clear()


## In any way but its visibility parent, which nodes share. This is asked of every occluder in view in each frame.
func has_changed() -> bool:
	if has_other_materials() or (_single == null and instances_shown != _count_shown()):
		return true
	if _drawn == null:
		return false
	if has_range:
		if Piece.sure_range_of(_node) != sure_range:
			return true
	elif _drawn.get_visibility_range_begin() > 0.0 or _drawn.get_visibility_range_end() > 0.0:
		return true
	return (
		_drawn.get_layer_mask() != layers
		or _drawn.get_transparency() != _transparency
		or _drawn.get_cast_shadows_setting() != shadow
		or _drawn.get_lod_bias() != _lod_bias
	)


func has_other_materials() -> bool:
	if _single == null:
		return materials != _all_materials() or (_drawn != null and _drawn.get_material_overlay() != overlay)
	for surface: int in materials.size():
		if _single.get_active_material(surface) != materials[surface]:
			return true
	return _single.get_material_overlay() != overlay


## Of each of its surfaces.
func traits_of(piece: Piece) -> PackedInt32Array:
	var traits: PackedInt32Array = _traits[piece.mesh].duplicate()
	for surface: int in traits.size():
		traits[surface] |= piece.own_traits()
	return traits


## Those that any surface of one of its meshes has.
func traits_of_mesh(mesh: Mesh) -> int:
	var all: int = 0
	for traits: int in _traits[mesh]:
		all |= traits
	return all


## Whether the piece is drawn if the node is visible.
func draws(piece: Piece) -> bool:
	return (
		shadow != GeometryInstance3D.SHADOW_CASTING_SETTING_SHADOWS_ONLY
		and not has_visibility_parent
		and (instances_shown < 0 or maxi(piece.instance, 0) < instances_shown)
	)


## How far a global [param eye] may move with the node still surely in its visibility range; negative if it is not.
func range_margin(eye: Vector3) -> float:
	var bounds: AABB = _drawn.custom_aabb if _drawn.custom_aabb != AABB() else _drawn.get_aabb()
	var distance: float = eye.distance_to(_drawn.get_global_transform_interpolated() * bounds.get_center())
	return minf(distance - sure_range.x, sure_range.y - distance)


func _count_shown() -> int:
	var multimesh: MultiMesh = (_node as MultiMeshInstance3D).multimesh if _node is MultiMeshInstance3D else null
	return multimesh.visible_instance_count if multimesh else -1


func _all_materials() -> Array[Material]:
	var all: Array[Material] = []
	for mesh: Mesh in _traits:
		all.append_array(Piece.materials_of(_node, mesh))
	return all
