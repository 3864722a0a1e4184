class_name PvsCuller
extends Node
## Culls what no camera can see of a level, by a file from [code]pvsbake bake[/code].
##
## Culled meshes keep their shadows and their children. Nothing is culled for an orthographic camera, outside the baked
## space, or from a cell that sees a wall which is no longer as it was baked.

## A baked mesh or a tracked node may now be seen from where the camera is, facing any way. All start so.
signal came_into_view(node: Node3D)
## The level now hides all of it from where the camera is.
signal went_out_of_view(node: Node3D)

const BakedLevel := preload("baked_level.gd")
const Culling := preload("culling.gd")
const Doors := preload("doors.gd")
const Tracked := preload("tracked.gd")

## How often one frame is culled again for what listeners to the signals have done.
const _MOST_ROUNDS: int = 4

## The baked file. Add [code]*.pvs[/code] to the export preset's filter for non-resource files.
@export_file_path("*.pvs") var pvs_file: String
## The node that was exported for the bake. It may be moved, turned and scaled at any time.
@export var level_root: Node3D
## Cameras to count besides the current one of each viewport, which is found. What any may see is drawn for all.
@export var other_cameras: Array[Camera3D] = []
## False draws everything.
@export var enabled: bool = true

## Why the file cannot be used, or what does not match the scene. Each is also logged.
var warnings := PackedStringArray()
## Whether the file was read. If not, nothing is culled.
var is_bound: bool = false

## Null unless it is bound.
var _culling: Culling
var _doors := Doors.new()
## By the instance id of the node.
var _tracked: Dictionary[int, Tracked] = {}


func _enter_tree() -> void:
	# This comes after every script has moved the camera.
	RenderingServer.frame_pre_draw.connect(_update)
	# Deferred, so that the level is ready and CSG shapes have made their meshes.
	_bind_if_unbound.call_deferred()


func _exit_tree() -> void:
	RenderingServer.frame_pre_draw.disconnect(_update)
	_unbind(false)


func _notification(what: int) -> void:
	if what == NOTIFICATION_PREDELETE:
		_unbind(false)


## Reads the file and matches it to the level as it stands. This is done once the node is ready; call it again after
## changing [member pvs_file] or [member level_root]. Meshes that come later need no call. Returns [member is_bound].
func bind() -> bool:
	_unbind(true)
	warnings.clear()
	if not is_instance_valid(level_root) or not level_root.is_inside_tree():
		return _give_up("level_root is not set to a node in the tree")
	if not FileAccess.file_exists(pvs_file):
		return _give_up('there is no file "%s"; add *.pvs to the export filter for non-resource files' % pvs_file)
	var level := BakedLevel.new(FileAccess.get_file_as_bytes(pvs_file))
	if level.error:
		return _give_up("%s: %s" % [pvs_file, level.error])
	_culling = Culling.new(level, level_root, _doors)
	is_bound = true
	_pass_on_warnings()
	if not level.is_conservative:
		_warn("the bake's method samples, so it may hide something that can be seen")
	return true


## Says whether a door is open. All start open, and one that is not in its shut place counts as open whatever was said.
## [param door] is its mesh, or any node above that. It may be called before the culler is ready.
func set_door_open(door: Node, is_open: bool) -> void:
	_doors.set_open(door, is_open)


## Culls something that moves, by where it is drawn in each frame, and signals for it. [param bounds], in the node's own
## coordinates, must hold it in every pose. Without that its meshes' own are used, and what may leave those, as a
## skinned mesh or particles may, is always drawn. So is any part that shows through walls.
func track(node: Node3D, bounds: AABB = AABB()) -> void:
	untrack(node)
	_tracked[node.get_instance_id()] = Tracked.new(node, bounds.abs())


## Lets go of a tracked node, which is then always drawn. A node that is freed needs no such call.
func untrack(node: Node3D) -> void:
	if _tracked.has(node.get_instance_id()):
		_tracked[node.get_instance_id()].draw_all()
		_tracked.erase(node.get_instance_id())


## Whether a node was left to be drawn in the last frame. It is true for one that is neither baked nor tracked.
func is_in_view(node: Node3D) -> bool:
	var id: int = node.get_instance_id()
	if _tracked.has(id):
		return _tracked[id].is_seen
	return _culling == null or not _culling.watch.nodes.has(id) or _culling.watch.nodes[id].is_seen


## False only if the level hides all of a box, in global coordinates, from where the cameras were in the last frame.
func may_see(box: AABB) -> bool:
	return _culling == null or _culling.may_see(_culling.cameras.level_from_world * box.abs(), 0)


func _bind_if_unbound() -> void:
	if is_inside_tree() and not is_bound:
		bind()


func _warn(message: String) -> void:
	warnings.append(message)
	push_warning("pvsbake: " + message)


func _pass_on_warnings() -> void:
	for warning: String in _culling.report.take():
		_warn(warning)
	for node_name: String in _doors.take_unknown():
		_warn('the bake has no door at or under "%s"; give it the metadata pvsbake_door, and bake again' % node_name)


func _give_up(cause: String) -> bool:
	_unbind(true)
	_warn(cause)
	return false


func _unbind(signals: bool) -> void:
	if _culling == null:
		return
	_culling.draw_all()
	var changes: Array[Array] = _finish_frame()
	_culling.dispose()
	_culling = null
	is_bound = false
	if signals:
		_signal(changes)


func _update() -> void:
	# A listener may hide or fade a wall, which has to be noticed in this same frame.
	for attempt: int in _MOST_ROUNDS:
		if _culling == null:
			return
		var is_there: bool = is_instance_valid(_culling.root) and _culling.root.is_inside_tree()
		if is_there and enabled and _culling.root.is_visible_in_tree():
			_culling.update(other_cameras)
		else:
			if is_there:
				_culling.watch.settle()
			_culling.draw_all()
		var changes: Array[Array] = _finish_frame()
		var error: String = _culling.level.error
		_pass_on_warnings()
		_signal(changes)
		if error:
			_give_up("%s: %s" % [pvs_file, error])
		if changes.is_empty() or not (came_into_view.has_connections() or went_out_of_view.has_connections()):
			return


## Culls the tracked nodes. Returns all the nodes that have come into view or gone out of it, each with which it is.
func _finish_frame() -> Array[Array]:
	var changes: Array[Array] = []
	for baked: Culling.BakedNode in _culling.changed:
		if not baked.has_left:
			changes.append([baked.node, baked.is_seen])
	_culling.changed.clear()
	var reaches: Dictionary = {}
	for id: int in _tracked.keys():
		var tracked: Tracked = _tracked[id]
		var was_seen: bool = tracked.is_seen
		if not is_instance_valid(tracked.node):
			# A part that it has dropped may live on.
			tracked.draw_all()
			_tracked.erase(id)
			continue
		if _culling.is_culling() and (tracked.node as Node3D).is_inside_tree():
			tracked.cull(_culling.cameras.level_from_world, _culling.may_see, _culling.is_bound, reaches)
		else:
			tracked.draw_all()
		if tracked.is_seen != was_seen:
			changes.append([tracked.node, tracked.is_seen])
	return changes


func _signal(changes: Array[Array]) -> void:
	for change: Array in changes:
		if is_instance_valid(change[0]):
			(came_into_view if change[1] else went_out_of_view).emit(change[0])
