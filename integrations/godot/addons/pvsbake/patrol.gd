extends RefCounted
## Looks over the culled nodes for a change that Godot does not signal, and that may show one through a wall: another
## material, an overlay, or an instance that has moved. Nodes are grouped by place, to skip those outside every frustum.

const BakedNode := preload("baked_node.gd")
const View := preload("view.gd")

## About this many nodes make a group. Fewer fit a frustum better, but then more groups have to be tested.
const _NODES_IN_GROUP: float = 24.0

var _group_size: float
var _groups: Dictionary[Vector3i, Group] = {}
var _group_of: Dictionary[BakedNode, Group] = {}
## These are asked everything in every frame: an instance may come from anywhere, and so may a shadow.
var _others: Dictionary[BakedNode, bool] = {}
var _shadowless: Dictionary[BakedNode, bool] = {}


## [param centres] are those of all that was baked.
func _init(centres: PackedVector3Array) -> void:
	var bounds := AABB(centres[0] if centres else Vector3.ZERO, Vector3.ONE)
	for centre: Vector3 in centres:
		bounds = bounds.expand(centre)
	_group_size = bounds.get_longest_axis_size()
	# Shrunk until the groups are small enough, since a level may be flat, tall, or mostly empty.
	for attempt: int in 24:
		var used: Dictionary[Vector3i, bool] = {}
		for centre: Vector3 in centres:
			used[_key_of(centre)] = true
		if centres.size() <= 1.5 * _NODES_IN_GROUP * used.size():
			break
		_group_size /= 1.5


## Call it whenever the node has been judged.
func note(baked: BakedNode) -> void:
	forget(baked)
	if not baked.is_expected:
		return
	if baked.node is not MeshInstance3D:
		_others[baked] = true
		return
	if baked.appearance.shadow == GeometryInstance3D.SHADOW_CASTING_SETTING_OFF:
		_shadowless[baked] = true
	if baked.layout.is_whole():
		var box: AABB = baked.claims()[0].box
		var key: Vector3i = _key_of(box.get_center())
		if not _groups.has(key):
			_groups[key] = Group.new()
		_group_of[baked] = _groups[key]
		_groups[key].members[baked] = box
		_groups[key].is_old = true


func forget(baked: BakedNode) -> void:
	_others.erase(baked)
	_shadowless.erase(baked)
	if _group_of.has(baked):
		_group_of[baked].members.erase(baked)
		_group_of[baked].is_old = true
		_group_of.erase(baked)


func poll(views: Array[View]) -> void:
	for baked: BakedNode in _others:
		baked.poll()
	for baked: BakedNode in _shadowless:
		if (baked.node as GeometryInstance3D).get_cast_shadows_setting() != baked.appearance.shadow:
			baked.touch()
	for group: Group in _groups.values():
		if group.is_old:
			group.list()
		for view: View in views:
			if view.faces(group.bounds):
				group.poll()
				break


func _key_of(point: Vector3) -> Vector3i:
	return Vector3i((point / _group_size).floor())


class Group:
	## With the box of each.
	var members: Dictionary[BakedNode, AABB] = {}
	var is_old: bool = true
	var bounds: AABB

	## Nearly all meshes have no overlay. They are listed once for each surface, by its number and its material, so that
	## the loop over them holds nothing but two calls into the engine.
	var _rounds: Array[Round] = []
	var _overlaid: Array[BakedNode] = []

	func list() -> void:
		var rounds: Dictionary[Array, Round] = {}
		_overlaid.clear()
		for baked: BakedNode in members:
			var box: AABB = members[baked]
			bounds = bounds.merge(box) if rounds or _overlaid else box
			if baked.appearance.overlay:
				_overlaid.append(baked)
				continue
			for surface: int in baked.appearance.materials.size():
				var key: Array = [surface, baked.appearance.materials[surface]]
				if not rounds.has(key):
					rounds[key] = Round.new()
					rounds[key].surface = surface
					rounds[key].material = baked.appearance.materials[surface]
				rounds[key].nodes.append(baked.node)
		_rounds.assign(rounds.values())
		is_old = false

	func poll() -> void:
		for baked: BakedNode in _overlaid:
			baked.poll()
		for each: Round in _rounds:
			var surface: int = each.surface
			var material: Material = each.material
			for node: MeshInstance3D in each.nodes:
				if node.get_active_material(surface) != material or node.get_material_overlay():
					for baked: BakedNode in members:
						baked.poll()
					return


class Round:
	var surface: int
	var material: Material
	var nodes: Array[MeshInstance3D] = []
