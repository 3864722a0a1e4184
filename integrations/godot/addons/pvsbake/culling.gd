extends RefCounted
## One level that is bound to its bake: works out in each frame what may be seen of it, and culls the rest.

const BakedLevel := preload("baked_level.gd")
const BakedNode := preload("baked_node.gd")
const Cameras := preload("cameras.gd")
const Claim := preload("claim.gd")
const Cursor := preload("cursor.gd")
const Doors := preload("doors.gd")
const Interiors := preload("interiors.gd")
const Report := preload("report.gd")
const Sight := preload("sight.gd")
const View := preload("view.gd")
const Watch := preload("watch.gd")

const _ALL_LAYERS: int = -1

var level: BakedLevel
var root: Node3D
var watch: Watch
var cameras: Cameras
var report := Report.new()
## The nodes that have come into view or gone out of it, for the caller to signal and clear.
var changed: Array[BakedNode] = []

var _doors: Doors
var _interiors: Interiors
var _sights: Array[Sight] = []
## The occluders that a PVS may leave out: with --cull-backfaces, those that hide from behind.
var _backs: Array[Claim] = []
## The claims that each node held when it was last judged.
var _held: Dictionary[BakedNode, Array] = {}
var _is_sight_old: bool = true
## The cullable nodes that are drawn, or may be.
var _seen: Dictionary[BakedNode, bool] = {}
## Unbounded views may see all that is on these layers; and those nodes, if it is only some.
var _open_layers: int = _ALL_LAYERS
var _on_open_layers: Array = []


## The root must be in the tree.
func _init(baked_level: BakedLevel, level_root: Node3D, doors: Doors) -> void:
	level = baked_level
	root = level_root
	_doors = doors
	_interiors = Interiors.new(root.get_tree())
	cameras = Cameras.new(level, root)
	watch = Watch.new(level, root)
	doors.bind(level, watch.binding.claim_of)
	if level.culls_backs:
		_backs = watch.binding.claims.filter(func(claim: Claim) -> bool: return claim.measure.two_sided_area != 0.0)
	watch.judged.connect(_on_judged)
	watch.settle()
	var unbaked := PackedStringArray()
	for baked: BakedNode in watch.nodes.values():
		if baked.has_unbaked_pieces() and not watch.binding.is_name_free(baked.node.name):
			unbaked.append(baked.node.name)
	report.note_binding(watch.binding.claims, unbaked)


func dispose() -> void:
	watch.judged.disconnect(_on_judged)
	_interiors.release()
	watch.dispose()
	cameras.dispose()
	_doors.unbind()


func update(more_cameras: Array[Camera3D]) -> void:
	watch.settle()
	if cameras.update(more_cameras) or _sights.is_empty():
		watch.follow(_occluders_in_reach())
		_is_sight_old = true
	watch.poll(cameras.views)
	watch.settle()
	var has_changed: bool = _doors.update() or _is_sight_old
	if has_changed:
		_make_sights()
	var open_layers: int = 0
	for sight: Sight in _sights:
		sight.update(cameras.level_from_world)
		open_layers |= sight.view.mask if sight.is_unbounded else 0
	if _sights.is_empty() or _sights[0].is_unbounded:
		open_layers = _ALL_LAYERS
	_interiors.update(_sights, open_layers, _cull(open_layers, has_changed))


func draw_all() -> void:
	_sights.clear()
	_cull(_ALL_LAYERS, false)
	_interiors.release()


func is_culling() -> bool:
	return _open_layers != _ALL_LAYERS


## False only if no view may see a box in the level that is drawn on [param layers]; with none, on the first view's.
func may_see(box: AABB, layers: int) -> bool:
	for sight: Sight in _sights:
		if sight.may_see(box, layers if layers != 0 else _sights[0].view.mask):
			return true
	return not is_culling()


## Whether culling [param node] is this class's business.
func is_bound(node: Node3D) -> bool:
	var baked: BakedNode = watch.nodes.get(node.get_instance_id())
	return baked != null and baked.layout.is_whole()


func _on_judged(baked: BakedNode) -> void:
	_is_sight_old = true
	var claims: Array[Claim] = baked.claims()
	for claim: Claim in claims + _held.get(baked, []):
		report.note_fault(claim)
		if claim.door >= 0:
			_doors.doubt()
			if claim.holder == baked:
				_doors.attach(claim.door, baked.node)
	_held[baked] = claims
	if baked.has_left:
		_held.erase(baked)
	if baked.is_cullable:
		_seen[baked] = true
	else:
		_seen.erase(baked)
		_set_seen(baked, true)
	_interiors.note(baked)


## With all doors open, since which are shut depends on what the watch finds.
func _occluders_in_reach() -> Array[Claim]:
	var found: Array[Claim] = _backs.duplicate()
	for view: View in cameras.views:
		for cursor: Cursor in view.cursors:
			for object: int in cursor.row:
				var claim: Claim = watch.binding.claim_of[object]
				if claim != null and (claim.hides() or claim.model >= 0):
					found.append(claim)
	return found


func _make_sights() -> void:
	_is_sight_old = false
	_sights.clear()
	for view: View in cameras.views:
		_sights.append(Sight.new(view, level, watch.binding.claim_of, _doors.shut, _backs))
	# Any other camera may well be meant to draw only some layers, as one for the player's hands is.
	for claim: Claim in _sights[0].off_layer if _sights else []:
		report.note_off_layer(claim)


## Returns whether anything may have changed.
func _cull(open_layers: int, has_sight_changed: bool) -> bool:
	var is_partly_open: bool = open_layers != 0 and open_layers != _ALL_LAYERS
	var on_open_layers: Array = watch.on_layers(open_layers) if is_partly_open else []
	if open_layers == _open_layers and on_open_layers == _on_open_layers:
		if open_layers == _ALL_LAYERS or not has_sight_changed:
			return false
	_open_layers = open_layers
	_on_open_layers = on_open_layers
	var seen: Dictionary[BakedNode, bool] = {}
	for baked: BakedNode in on_open_layers if is_culling() else watch.nodes.values():
		if baked.is_cullable:
			seen[baked] = true
	for sight: Sight in _sights:
		for claim: Claim in sight.claims:
			var baked := claim.holder as BakedNode
			if baked and baked.is_cullable:
				seen[baked] = true
	for baked: BakedNode in _seen:
		if not seen.has(baked):
			_set_seen(baked, false)
	for baked: BakedNode in seen:
		_set_seen(baked, true)
	_seen = seen
	return true


func _set_seen(baked: BakedNode, is_seen: bool) -> void:
	if baked.is_seen != is_seen:
		baked.set_seen(is_seen)
		changed.append(baked)
