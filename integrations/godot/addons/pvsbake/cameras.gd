extends RefCounted
## Finds all that draws a level's world, and keeps a view for each: the camera of every viewport, and probes.

const BakedLevel := preload("baked_level.gd")
const Probes := preload("probes.gd")
const View := preload("view.gd")

## How far a headset may move, in metres, between our look at its pose and the later one that is drawn.
const _LATE_POSE: float = 0.05
## Godot's own near plane for a probe.
const _PROBE_NEAR: float = 0.01

## That of the level's own viewport comes first, if it has a camera.
var views: Array[View] = []
var level_from_world: Transform3D

var _level: BakedLevel
var _root: Node3D
var _viewports: Dictionary[Viewport, bool] = {}
var _probes := Probes.new()
## By the instance id of a camera or a probe.
var _views: Dictionary[int, View] = {}


## The root must be in the tree.
func _init(level: BakedLevel, root: Node3D) -> void:
	_level = level
	_root = root
	var tree: SceneTree = root.get_tree()
	_on_node_added(tree.root)
	for kind: String in ["Viewport", "ReflectionProbe"]:
		for node: Node in tree.root.find_children("", kind, true, false):
			_on_node_added(node)
	tree.node_added.connect(_on_node_added)
	tree.node_removed.connect(_on_node_removed)


func dispose() -> void:
	_probes.dispose()


## Returns whether any view's cells or layers have changed, or which views there are.
func update(more: Array[Camera3D]) -> bool:
	level_from_world = _root.get_global_transform_interpolated().affine_inverse()
	var world: World3D = _root.get_world_3d()
	var own: Viewport = _root.get_viewport()
	var now: Dictionary[int, View] = {}
	_add_camera(own.get_camera_3d(), now)
	for viewport: Viewport in _viewports:
		if viewport != own and viewport.get_camera_3d() and viewport.find_world_3d() == world and _is_drawn(viewport):
			_add_camera(viewport.get_camera_3d(), now)
	for camera: Variant in more:
		if is_instance_valid(camera) and (camera as Camera3D).is_inside_tree():
			_add_camera(camera, now)
	for probe: ReflectionProbe in _probes.capturing(world, not now.is_empty()):
		_aim_probe(probe, _view_of(probe, now))
	var has_changed: bool = now.size() != _views.size()
	_views = now
	views.assign(now.values())
	for view: View in views:
		has_changed = view.take_change() or has_changed
	return has_changed


func _on_node_added(node: Node) -> void:
	if node is Viewport:
		_viewports[node as Viewport] = true
	elif node is ReflectionProbe:
		_probes.add(node as ReflectionProbe)


func _on_node_removed(node: Node) -> void:
	if node is Viewport:
		_viewports.erase(node as Viewport)
	elif node is ReflectionProbe:
		_probes.remove(node as ReflectionProbe)


static func _is_drawn(viewport: Viewport) -> bool:
	var texture := viewport as SubViewport
	if viewport.disable_3d or texture == null:
		return not viewport.disable_3d and (viewport as Window).visible
	if texture.render_target_update_mode == SubViewport.UPDATE_ONCE:
		# Only the server knows whether that once is over.
		var mode: int = RenderingServer.viewport_get_update_mode(texture.get_viewport_rid())
		return mode != RenderingServer.VIEWPORT_UPDATE_DISABLED
	return texture.render_target_update_mode != SubViewport.UPDATE_DISABLED or texture.use_xr


func _view_of(source: Node3D, now: Dictionary[int, View]) -> View:
	var id: int = source.get_instance_id()
	now[id] = _views[id] if _views.has(id) else View.new(_level)
	return now[id]


func _add_camera(camera: Camera3D, now: Dictionary[int, View]) -> void:
	if camera == null or now.has(camera.get_instance_id()):
		return
	var view: View = _view_of(camera, now)
	var viewport: Viewport = camera.get_viewport()
	var drawing: Viewport.DebugDraw = viewport.get_debug_draw()
	view.set_mask(camera.get_cull_mask())
	if drawing == Viewport.DEBUG_DRAW_WIREFRAME or drawing == Viewport.DEBUG_DRAW_OVERDRAW:
		view.see_all()
	elif viewport.get(&"use_xr") and camera.is_current():
		_aim_headset(camera, view)
	elif camera.get_projection() == Camera3D.PROJECTION_ORTHOGONAL:
		view.see_all()
	else:
		_aim_camera(camera, view)


## The rectangle on the near plane that a perspective [param projection] draws.
static func _window_of(projection: Projection, near: float) -> Rect2:
	var half := Vector2(near / projection.x.x, near / projection.y.y)
	return Rect2(half * (Vector2(projection.z.x, projection.z.y) - Vector2.ONE), 2.0 * half).abs()


func _aim_camera(camera: Camera3D, view: View) -> void:
	var projection: Projection = camera.get_camera_projection()
	var is_slanted: bool = camera.get_projection() == Camera3D.PROJECTION_FRUSTUM
	if is_slanted:
		# The camera's own answer leaves out keep_aspect, which the renderer heeds.
		var aspect: float = camera.get_viewport().get_visible_rect().size.aspect()
		var keeps_width: bool = camera.keep_aspect == Camera3D.KEEP_WIDTH
		projection = Projection.create_frustum_aspect(
			camera.size, aspect, camera.frustum_offset, camera.near, camera.far, keeps_width
		)
	var pose: Transform3D = camera.get_camera_transform()
	view.world_eye = pose.origin
	view.world_spread = 0.0
	view.look_through(level_from_world * pose, _window_of(projection, camera.near), camera.near, not is_slanted)


## One box holds both eyes and their near rectangles, wherever they have got to when the frame is drawn.
func _aim_headset(camera: Camera3D, view: View) -> void:
	var server: Object = Engine.get_singleton(&"XRServer")
	var headset: Object = server.get(&"primary_interface")
	if headset == null or not headset.call(&"is_initialized"):
		view.see_all()
		return
	var aspect: float = (headset.call(&"get_render_target_size") as Vector2).aspect()
	var first: Transform3D = headset.call(&"get_transform_for_view", 0, server.get(&"world_origin"))
	var box := AABB()
	var spread: float = 0.0
	for eye: int in headset.call(&"get_view_count"):
		var pose: Transform3D = headset.call(&"get_transform_for_view", eye, server.get(&"world_origin"))
		var projection: Projection = headset.call(&"get_projection_for_view", eye, aspect, camera.near, camera.far)
		if projection.is_orthogonal() or not projection.x.is_finite():
			view.see_all()
			return
		var window: Rect2 = _window_of(projection, camera.near)
		var pyramid := AABB(
			Vector3(window.position.x, window.position.y, -camera.near), Vector3(window.size.x, window.size.y, 0.0)
		).expand(Vector3.ZERO)
		box = box.merge(first.affine_inverse() * pose * pyramid)
		spread = maxf(spread, first.origin.distance_to(pose.origin))
	var late: float = _LATE_POSE * server.get(&"world_scale")
	view.world_eye = first.origin
	view.world_spread = spread + late
	view.look_from(level_from_world * first, box.grow(late), spread + late)


func _aim_probe(probe: ReflectionProbe, view: View) -> void:
	var pose: Transform3D = probe.get_global_transform_interpolated().translated_local(probe.origin_offset)
	view.set_mask(probe.cull_mask)
	view.world_eye = pose.origin
	view.world_spread = INF
	view.look_from(level_from_world * pose, AABB().grow(_PROBE_NEAR), 0.0)
