extends RefCounted
## Things that a game may do to the row of rooms. Each shows something red from the room before its wall.

const Rooms := preload("rooms.gd")
const Stage := preload("stage.gd")
const Wall := Rooms.Wall

const _AWAY := Vector3(0, 20, 0)
const _INOUT: String = "void lift(inout vec3 p) { p.y += 9.0; } void vertex() { lift(VERTEX); }"
const _SLIDE: String = "void slide(inout vec3 p) { p.x -= 1.0; } void vertex() { slide(VERTEX); }"
const _RED: String = " void fragment() { ALBEDO = vec3(1, 0, 0); }"


## By name: the wall, and what to do to a stage. Those of the plain wall take any wall that is one mesh.
static func of_walls() -> Dictionary[String, Array]:
	return {
		"hidden": [Wall.PLAIN, _set_on_wall.bind(^"visible", false)],
		"removed": [Wall.PLAIN, func(stage: Stage, wall: Node3D) -> void: stage.take_out(wall)],
		"moved": [Wall.PLAIN, _set_on_wall.bind(^"position", _AWAY)],
		"scaled": [Wall.PLAIN, _set_on_wall.bind(^"scale", Vector3(1, 0.1, 1))],
		"another mesh": [Wall.PLAIN, _set_on_wall.bind(^"mesh", PointMesh.new())],
		"mesh edited": [Wall.PLAIN, _set_on_wall.bind(^"mesh:size:y", 0.1)],
		"only casts shadows": [Wall.PLAIN, _set_on_wall.bind(^"cast_shadow", 3)],
		"out of range": [Wall.PLAIN, _set_on_wall.bind(^"visibility_range_begin", 50.0)],
		"layer outside the cull mask": [Wall.PLAIN, _put_on_other_layer],
		"visibility parent of an ancestor": [Wall.PLAIN, _give_visibility_parent],
		"animated from outside": [Wall.PLAIN, _animate],
		"remote transform": [Wall.PLAIN, _drive],
		"additive": [Wall.PLAIN, _set_on_paint.bind(^"blend_mode", BaseMaterial3D.BLEND_MODE_ADD)],
		"inverted depth test": [Wall.PLAIN, _set_on_paint.bind(^"depth_test", BaseMaterial3D.DEPTH_TEST_INVERTED)],
		"point size": [Wall.PLAIN, _set_on_paint.bind(^"use_point_size", true)],
		"discards": [Wall.PLAIN, _set_on_wall.bind(^"material_override", Rooms.shaded("void fragment() { discard; }"))],
		"vertex through an inout": [Wall.PLAIN, _set_on_wall.bind(^"material_override", Rooms.shaded(_INOUT))],
		"grid item only casts shadows": [Wall.GRID, _make_item_shadow],
		"grid cell cleared": [Wall.GRID, _clear_cell],
		"instance moved": [Wall.INSTANCES, _move_instance],
		"fewer instances": [Wall.INSTANCES, _set_on_wall.bind(^"multimesh:visible_instance_count", 1)],
		"shape resized": [Wall.CSG, _set_on_wall.bind(^"size:y", 0.1)],
		"shut door moved": [Wall.DOOR, _set_on_wall.bind(^"position:z", -3.0)],
		"level of detail hidden": [Wall.LEVELS, _set_on.bind("screen_LOD1", ^"visible", false)],
		"gap between levels": [Wall.LEVELS, _set_on.bind("screen_LOD1", ^"visibility_range_begin", 9.0)],
		"voucher withdrawn": [Wall.VOUCHED, _withdraw_voucher],
		"one-sided": [Wall.SHEET, _set_on_wall.bind(^"material_override:cull_mode", BaseMaterial3D.CULL_BACK)],
		"one surface of two": [Wall.PANED, _set_on_paint.bind(^"transparency", BaseMaterial3D.TRANSPARENCY_ALPHA)],
	}


## Likewise, for what leaves the wall alone and brings something that was culled into the picture.
static func of_culled() -> Dictionary[String, Array]:
	var through: StandardMaterial3D = Rooms.paint(Color.RED)
	through.no_depth_test = true
	var slid: Material = Rooms.shaded(_SLIDE + _RED)
	return {
		"statue moved": [Wall.PLAIN, _set_on_statue.bind(^"position:x", -0.5)],
		"statue grown": [Wall.PLAIN, _set_on_statue.bind(^"mesh:size:x", 2.0)],
		"statue given another mesh": [Wall.PLAIN, _give_larger_mesh],
		"statue without depth test": [Wall.PLAIN, _set_on_statue.bind(^"mesh:material:no_depth_test", true)],
		"statue with inverted depth test": [Wall.PLAIN, _set_on_statue.bind(^"mesh:material:depth_test", 1)],
		"statue with an override": [Wall.PLAIN, _set_on_statue.bind(^"material_override", through)],
		"statue with a surface override": [Wall.PLAIN, _set_on_statue.bind(^"surface_material_override/0", through)],
		"statue with an overlay": [Wall.PLAIN, _set_on_statue.bind(^"material_overlay", through)],
		"statue with a next pass": [Wall.PLAIN, _set_on_statue.bind(^"mesh:material:next_pass", through)],
		"statue moved by its shader": [Wall.PLAIN, _set_on_statue.bind(^"material_override", slid)],
		"tree past its leeway": [Wall.SWAYING, _set_on.bind("tree", ^"position:x", -0.5)],
		"bird anywhere": [Wall.SWAYING, _fly],
	}


## Cameras beyond the main one's room. The statue behind the wall shows to each.
static func of_cameras() -> Dictionary[String, Array]:
	return {
		"near plane past the wall": [Wall.PLAIN, _press_against_wall.bind(0.0)],
		"near plane through the wall": [Wall.PLAIN, _press_against_wall.bind(0.4)],
		"near plane past a shut door": [Wall.DOOR, _press_against_wall.bind(0.0)],
		"another viewport": [Wall.PLAIN, _add_monitor],
		"a mirror": [Wall.PLAIN, _add_mirror],
		"a camera for one layer": [Wall.PLAIN, _add_layer_camera],
	}


## What moves in the room behind the wall, and is tracked.
static func of_tracked() -> Dictionary[String, Array]:
	return {
		"nameplate": [Wall.PLAIN, _track.bind(_nameplate, AABB())],
		"nameplate within bounds": [Wall.PLAIN, _track.bind(_nameplate, AABB().grow(0.5))],
		"particles": [Wall.PLAIN, _track.bind(_particles, AABB())],
		"dropped part": [Wall.PLAIN, _drop_part],
		"seen in a mirror": [Wall.PLAIN, _track_in_mirror],
	}


static func all() -> Dictionary[String, Array]:
	return of_walls().merged(of_culled()).merged(of_cameras()).merged(of_tracked())


static func _set_on_wall(stage: Stage, wall: Node3D, property: NodePath, value: Variant) -> void:
	# To set a property of a resource through its node would also assign the resource again, which Godot signals.
	var object: Object = wall
	var names: PackedStringArray = String(property).split(":")
	while names.size() > 1 and object.get(names[0]) is Object:
		object = object.get(names[0])
		names.remove_at(0)
	stage.change(object, ":".join(names), value)


static func _set_on_paint(stage: Stage, wall: MeshInstance3D, property: NodePath, value: Variant) -> void:
	stage.change(wall.get_active_material(0), property, value)


static func _set_on(stage: Stage, _wall: Node3D, node_name: String, property: NodePath, value: Variant) -> void:
	_set_on_wall(stage, stage.named(node_name), property, value)


static func _set_on_statue(stage: Stage, wall: Node3D, property: NodePath, value: Variant) -> void:
	_set_on(stage, wall, wall.name.replace("wall", "statue"), property, value)


static func _give_larger_mesh(stage: Stage, wall: Node3D) -> void:
	var mesh := BoxMesh.new()
	mesh.size.x = 2
	mesh.material = Rooms.paint(Color.RED)
	mesh.get_rid()
	_set_on_statue(stage, wall, ^"mesh", mesh)


static func _put_on_other_layer(stage: Stage, wall: Node3D) -> void:
	stage.change(stage.camera, ^"cull_mask", 1)
	stage.change(wall, ^"layers", 2)


## What has a visibility parent is drawn only while the camera is too near for that to be. The statue gets
## one that lets it show.
static func _give_visibility_parent(stage: Stage, wall: Node3D) -> void:
	var proxy: MeshInstance3D = stage.add(stage, Rooms.box(Vector3.ONE * 0.01))
	var far: MeshInstance3D = stage.add(stage, Rooms.box(Vector3.ONE * 0.01))
	proxy.visibility_range_end = 1000
	far.visibility_range_begin = 1000
	stage.change(wall.get_parent(), ^"visibility_parent", proxy.get_path())
	_set_on_statue(stage, wall, ^"visibility_parent", far.get_path())


static func _animate(stage: Stage, wall: Node3D) -> void:
	var lift := Animation.new()
	lift.track_set_path(lift.add_track(Animation.TYPE_POSITION_3D), stage.get_path_to(wall))
	lift.position_track_insert_key(0, 0.0, _AWAY)
	var library := AnimationLibrary.new()
	library.add_animation(&"lift", lift)
	stage.change(wall, ^"position", wall.position)
	var player: AnimationPlayer = stage.add(stage, AnimationPlayer.new())
	player.add_animation_library(&"", library)
	player.play(&"lift")
	player.advance(0.0)


static func _drive(stage: Stage, wall: Node3D) -> void:
	stage.change(wall, ^"position", wall.position)
	var driver: RemoteTransform3D = stage.add(stage, RemoteTransform3D.new())
	driver.position = _AWAY
	driver.remote_path = wall.get_path()


static func _make_item_shadow(stage: Stage, grid: GridMap) -> void:
	grid.mesh_library.set_item_mesh_cast_shadow(0, RenderingServer.SHADOW_CASTING_SETTING_SHADOWS_ONLY)
	stage.undos.append(grid.mesh_library.set_item_mesh_cast_shadow.bind(0, RenderingServer.SHADOW_CASTING_SETTING_ON))


static func _clear_cell(stage: Stage, grid: GridMap) -> void:
	grid.set_cell_item(Vector3i.ZERO, GridMap.INVALID_CELL_ITEM)
	stage.undos.append(grid.set_cell_item.bind(Vector3i.ZERO, 0))


static func _move_instance(stage: Stage, halves: MultiMeshInstance3D) -> void:
	stage.undos.append(halves.multimesh.set_instance_transform.bind(1, halves.multimesh.get_instance_transform(1)))
	halves.multimesh.set_instance_transform(1, Transform3D(Basis(), _AWAY))


static func _withdraw_voucher(stage: Stage, wall: MeshInstance3D) -> void:
	stage.change(wall.material_override, ^"metadata/pvsbake_opaque", false)
	stage.change(wall.material_override, ^"shader_parameter/cut", true)


static func _fly(stage: Stage, _wall: Node3D) -> void:
	stage.change(stage.named("bird"), ^"position", Vector3(-1, 1.6, 0))
	stage.change(stage.named("bird"), ^"material_override", Rooms.paint(Color.RED))


static func _press_against_wall(stage: Stage, wall: Node3D, turn: float) -> void:
	stage.change(stage.camera, ^"position:x", wall.global_position.x - Rooms.THICKNESS / 2 - 0.05)
	stage.change(stage.camera, ^"rotation:y", Stage.ALONG.y - turn)


static func _add_monitor(stage: Stage, wall: Node3D) -> void:
	stage.add_viewport(wall.global_position + Vector3(3, 0, 0)).rotation.y = PI / 2


## Its eye is outside the level, and its near plane is a window a metre wide in the room behind the wall.
static func _add_mirror(stage: Stage, wall: Node3D) -> void:
	var mirror: Camera3D = stage.add_viewport(wall.global_position + Vector3(-9, 0, -6))
	mirror.keep_aspect = Camera3D.KEEP_WIDTH
	mirror.set_frustum(1.5, Vector2(6.2, 0), 9.2, 100)


static func _add_layer_camera(stage: Stage, wall: Node3D) -> void:
	stage.add_viewport(stage.camera.position).cull_mask = 4
	_set_on_statue(stage, wall, ^"layers", 5)


static func _track(stage: Stage, wall: Node3D, make_part: Callable, bounds: AABB) -> MeshInstance3D:
	var guard: MeshInstance3D = Rooms.box(Vector3.ONE * 0.3, Color.RED)
	guard.position = wall.global_position + Vector3(1.5, 0, -0.5)
	guard.add_child(make_part.call())
	stage.add(stage, guard)
	stage.track(guard, bounds)
	return guard


static func _nameplate() -> Node3D:
	var plate := Label3D.new()
	plate.text = "MM"
	plate.modulate = Color.RED
	plate.outline_size = 0
	plate.pixel_size = 0.02
	plate.no_depth_test = true
	plate.rotation = Stage.ALONG
	return plate


## One particle, which starts on the camera's side of the wall and stays there.
static func _particles() -> Node3D:
	var cloud := CPUParticles3D.new()
	cloud.mesh = BoxMesh.new()
	cloud.material_override = Rooms.paint(Color.RED)
	cloud.amount = 1
	cloud.lifetime = 600
	cloud.preprocess = 0.1
	cloud.gravity = Vector3.ZERO
	cloud.emission_shape = CPUParticles3D.EMISSION_SHAPE_POINTS
	cloud.emission_points = [Vector3(-2, 0, 0)]
	return cloud


static func _drop_part(stage: Stage, wall: Node3D) -> void:
	var guard: Node3D = _track(stage, wall, Rooms.box.bind(Vector3.ONE * 0.3, Color.RED), AABB().grow(0.5))
	var sword: Node3D = guard.get_child(0)
	guard.remove_child(sword)
	sword.position = wall.global_position + Vector3.LEFT
	stage.add(stage, sword)


static func _track_in_mirror(stage: Stage, wall: Node3D) -> void:
	_set_on_statue(stage, wall, ^"mesh:material:albedo_color", Color.BLUE)
	_track(stage, wall, Rooms.box.bind(Vector3.ONE * 0.1), AABB()).position.z = 1.75
	_add_mirror(stage, wall)
