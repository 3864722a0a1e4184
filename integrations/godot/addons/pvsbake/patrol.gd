extends RefCounted
## Looks over the culled nodes for a change that Godot does not signal, and that may show one through a wall: another
## material, an overlay, or an instance that has moved. Nodes are grouped by place, to skip those outside every frustum.

const BakedNode := preload("baked_node.gd")
const View := preload("view.gd")

## About this many nodes make a group. Fewer fit a frustum better, but then more groups have to be tested.
const _NODES_IN_GROUP: float = 48.0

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

	## Nearly all meshes have no overlay and one surface. They are listed so that the loop over them holds little but
	## two calls into the engine.
	var _plain: Array[MeshInstance3D] = []
	var _materials: Array[Material] = []
	var _others: Array[BakedNode] = []

	func list() -> void:
		_plain.clear()
		_materials.clear()
		_others.clear()
		for baked: BakedNode in members:
			bounds = bounds.merge(members[baked]) if _plain or _others else members[baked]
			if baked.appearance.overlay or baked.appearance.materials.size() != 1:
				_others.append(baked)
			else:
				_plain.append(baked.node)
				_materials.append(baked.appearance.materials[0])
		is_old = false

	func poll() -> void:
		for baked: BakedNode in _others:
			if baked.appearance.has_other_materials():
				baked.touch()
		var index: int = 0
		for node: MeshInstance3D in _plain:
			if node.get_material_overlay():
				break
			if node.get_active_material(0) != _materials[index]:
				break
			index += 1
		if index < _plain.size():
			for baked: BakedNode in members:
				baked.poll()
