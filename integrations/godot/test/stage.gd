extends SubViewport
## A world of its own with a level, by default the row of rooms. Tests make two, do the same to each, and give only
## one a culler.

const Culler := preload("addons/pvsbake/pvs_culler.gd")
const Rooms := preload("rooms.gd")

const SIZE := Vector2i(64, 36)
const ALONG := Vector3(0, -PI / 2, 0)

## Godot would otherwise compile a material's shader again each time that its last user went.
static var _materials_kept: Array[Material] = []

var level: Node3D
var camera := Camera3D.new()
## Null for the stage that draws everything.
var culler: Culler
## What [method undo] calls, last first.
var undos: Array[Callable] = []

var _tracked: Dictionary[Node3D, AABB] = {}
var _textures: Array[RID] = []
var _server_objects: Array[RID] = []


func _init(own_level: Node3D = Rooms.make()) -> void:
	level = own_level
	size = SIZE
	world_3d = World3D.new()
	render_target_update_mode = SubViewport.UPDATE_ALWAYS
	camera.rotation = ALONG
	camera.near = 0.1
	camera.physics_interpolation_mode = Node.PHYSICS_INTERPOLATION_MODE_OFF
	add_child(level)
	add_child(camera)
	_textures.append(RenderingServer.viewport_get_texture(get_viewport_rid()))


func _exit_tree() -> void:
	_server_objects.map(RenderingServer.free_rid)


func add_culler(path: String) -> void:
	culler = Culler.new()
	culler.pvs_file = path
	culler.level_root = level
	add_child(culler)
	for node: Node3D in _tracked:
		culler.track(node, _tracked[node])


## Now, or when there is a culler.
func track(node: Node3D, bounds: AABB) -> void:
	if culler:
		culler.track(node, bounds)
	else:
		_tracked[node] = bounds


func named(node_name: String) -> Node3D:
	return level.find_child(node_name, true, false)


func change(object: Object, property: NodePath, value: Variant) -> void:
	var before: Variant = object.get_indexed(property)
	undos.append(func() -> void: object.set_indexed(property, before))
	object.set_indexed(property, value)
	var material: Variant = object if object is Material else value
	if material is BaseMaterial3D:
		_materials_kept.append(material.duplicate())
		_materials_kept[-1].get_rid()


func add(parent: Node, node: Node) -> Node:
	parent.add_child(node)
	undos.append(node.free)
	return node


func take_out(node: Node) -> void:
	undos.append(node.get_parent().add_child.bind(node))
	node.get_parent().remove_child(node)


func undo() -> void:
	while undos:
		undos.pop_back().call()


## The camera of another viewport of this world.
func add_viewport(eye: Vector3) -> Camera3D:
	var viewport := SubViewport.new()
	var other := Camera3D.new()
	viewport.size = SIZE
	viewport.mesh_lod_threshold = mesh_lod_threshold
	viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	other.position = eye
	other.rotation = ALONG
	viewport.add_child(other)
	add(self, viewport)
	_textures.append(RenderingServer.viewport_get_texture(viewport.get_viewport_rid()))
	undos.append(_textures.erase.bind(_textures[-1]))
	return other


## Draws from there with no node, so that the culler cannot know of it.
func add_unseen_eye(pose: Transform3D, fov: float) -> void:
	var viewport: RID = RenderingServer.viewport_create()
	var eye: RID = RenderingServer.camera_create()
	RenderingServer.camera_set_perspective(eye, fov, camera.near, camera.far)
	RenderingServer.camera_set_transform(eye, pose)
	RenderingServer.viewport_set_size(viewport, SIZE.x, SIZE.y)
	RenderingServer.viewport_set_scenario(viewport, world_3d.scenario)
	RenderingServer.viewport_attach_camera(viewport, eye)
	RenderingServer.viewport_set_update_mode(viewport, RenderingServer.VIEWPORT_UPDATE_ALWAYS)
	RenderingServer.viewport_set_active(viewport, true)
	_server_objects.append_array([viewport, eye])
	_textures.append(RenderingServer.viewport_get_texture(viewport))


## Leaves the main viewport out of [method pixels].
func stop_drawing() -> void:
	render_target_update_mode = SubViewport.UPDATE_DISABLED
	_textures.remove_at(0)


## Of all its viewports, in the last frame.
func pixels() -> PackedColorArray:
	var all := PackedColorArray()
	for texture: RID in _textures:
		var image: Image = RenderingServer.texture_2d_get(texture)
		image.convert(Image.FORMAT_RGBAF)
		all.append_array(image.get_data().to_color_array())
	return all
