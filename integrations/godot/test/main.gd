extends Node3D
## Does the jobs that integrations/js/test/godot_runtime.ts passes on. Each is the name of a method, here or in a child,
## and its arguments. Those here are for godot.test.ts.

const BakedLevel := preload("addons/pvsbake/baked_level.gd")
const Checksum := preload("addons/pvsbake/checksum.gd")
const Culler := preload("addons/pvsbake/pvs_culler.gd")
const Cursor := preload("addons/pvsbake/cursor.gd")
const ExportLevel := preload("addons/pvsbake/export_level.gd")
const Inside := preload("inside.gd")
const Level := preload("level.gd")
const Timing := preload("timing.gd")
const View := preload("addons/pvsbake/view.gd")
const Watching := preload("watching.gd")

const SCENE: String = "/tmp/level.scn"
const ROOM := Vector3(2.5, 1.6, 3)
const CORRIDOR := Vector3(2.5, 1.6, 0)
## These cannot be seen from either.
const FAR_PLACE := Vector3(17, 8, -4)
const FAR_DESK: String = "storey2_south3_desk"
## The near rectangle of Godot's default camera.
const WINDOW := Rect2(-0.068, -0.038, 0.136, 0.076)

var _scene := PackedScene.new()
var _root: Node3D
var _culler: Culler
var _camera: Camera3D
var _sun := DirectionalLight3D.new()
var _failures := PackedStringArray()


func _ready() -> void:
	var level: Node3D = Level.make()
	_scene.pack(level)
	level.free()
	ResourceSaver.save(_scene, SCENE)
	_sun.rotation = Vector3(-0.45, 0.5, 0)
	_sun.shadow_enabled = true
	_sun.directional_shadow_mode = DirectionalLight3D.SHADOW_ORTHOGONAL
	_sun.directional_shadow_max_distance = 30
	add_child(_sun)
	get_world_3d().environment = Environment.new()
	get_world_3d().environment.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	get_world_3d().environment.ambient_light_color = Color(0.5, 0.5, 0.5)

	var workers: Array[Node] = [Watching.new(), Inside.new(), Timing.new()]
	workers.map(add_child)
	workers.append(self)

	while true:
		# Software rendering is slow, so only the jobs that look at pictures draw any.
		get_viewport().disable_3d = true
		await get_tree().process_frame
		var job: Array = JSON.parse_string(JavaScriptBridge.eval("JSON.stringify(jobs.shift() ?? [])"))
		if not job.is_empty():
			var worker: Node = workers[workers.find_custom(func(node: Node) -> bool: return node.has_method(job[0]))]
			var answer: Variant = await worker.callv(job[0], job.slice(1))
			JavaScriptBridge.eval("answer = %s" % JSON.stringify(JSON.stringify(answer)))


func put_file(file_name: String, base64: String) -> String:
	var file := FileAccess.open("/tmp/" + file_name, FileAccess.WRITE)
	if base64:
		file.store_buffer(Marshalls.base64_to_raw(base64))
	return file.get_path()


func export_level() -> Dictionary:
	var problem: String = await ExportLevel.export_scene(self, [SCENE, "/tmp/level.glb"])
	return {"problem": problem, "glb": Marshalls.raw_to_base64(FileAccess.get_file_as_bytes("/tmp/level.glb"))}


func export_wrongly() -> Array[String]:
	var problems: Array[String] = []
	for arguments: Array in [[], ["res://none.tscn", "a.glb"], [SCENE, "a.glb", "none"], [SCENE, "/none/a.glb"]]:
		problems.append(await ExportLevel.export_scene(self, arguments))
	return problems


func checksums(path: String, sizes: Array) -> Array:
	var file: PackedByteArray = FileAccess.get_file_as_bytes(path)
	return sizes.map(func(size: int) -> String: return String.num_uint64(Checksum.of(file, size), 16).lpad(16, "0"))


func answer_questions(path: String, questions: Array) -> PackedStringArray:
	var level := BakedLevel.new(FileAccess.get_file_as_bytes(path))
	if level.error:
		return [level.error]
	var cursor: Cursor
	var eye: Vector3
	var shut := PackedByteArray()
	shut.resize(level.doors.size())
	var answers := PackedStringArray()
	for asked: Array in questions:
		if cursor:
			cursor.set_doors(shut)
		match asked[0]:
			"move":
				eye = Vector3(asked[1], asked[2], asked[3])
				var cell: int = level.cells.find(eye.x, eye.y, eye.z)
				cursor = Cursor.new(level, cell) if cell >= 0 else null
				answers.append(str(cell) if cursor else "")
			"door":
				shut[int(asked[1])] = 1 - int(asked[2])
				answers.append(str(int(asked[2])))
			"objects":
				var objects: Array = range(level.objects.size())
				if cursor:
					objects = level.objects_of(cursor.visible_pieces())
				answers.append(" ".join(objects.map(str)))
			"box":
				var low := Vector3(asked[1], asked[2], asked[3])
				var high := Vector3(asked[4], asked[5], asked[6])
				answers.append(str(int(cursor == null or cursor.may_see(eye, low, high))))
	return answers


## How many cells a walk down the corridor enters, and how many of their maps are not decoded by then.
func count_late_maps(path: String, asks: bool) -> Array:
	var level := BakedLevel.new(FileAccess.get_file_as_bytes(path))
	var view := View.new(level)
	var counts: Array = [0, 0]
	var entered: Array[Cursor] = []
	for frame: int in 300:
		var eye: Vector3 = CORRIDOR + Vector3(0.05 * frame, 0, 0.1)
		view.look_through(Transform3D(Basis(Vector3.UP, -PI / 2), eye), WINDOW, 0.05, true)
		for cursor: Cursor in view.cursors:
			if cursor not in entered and frame > 15:
				counts[0] += 1
				counts[1] += int(level.prepare_map(cursor.cell))
		entered = view.cursors.duplicate()
		if asks:
			view.may_see(AABB(FAR_PLACE, Vector3.ONE))
	return counts


## Holds the cells of random near rectangles against those of points all over them. Every other eye is in the corridor,
## clear of its walls, and many of these look straight along or across a seam.
func cover_rectangles(path: String, seed_number: int, count: int) -> Dictionary:
	var level := BakedLevel.new(FileAccess.get_file_as_bytes(path))
	var view := View.new(level)
	var random := RandomNumberGenerator.new()
	random.seed = seed_number
	var tally := {"points_missed": 0, "corridor_lost": 0, "several": 0, "outside": 0}
	for trial: int in count:
		var eye := Vector3(random.randf_range(1, 15), random.randf_range(0.7, 2.4), random.randf_range(-0.4, 0.4))
		var turn := Vector3(random.randfn(0, 0.5), random.randf() * TAU, 0)
		var scale_up: float = 1.0
		if trial % 2 == 1:
			eye.z = random.randf_range(-6, 6)
			scale_up = random.randf_range(1, 12)
		elif trial % 4 == 2:
			eye = eye.snapped(Vector3(1, 0.1, 1)) + Vector3.RIGHT * 0.05 * random.randi_range(-1, 1)
			turn = turn.snappedf(PI / 2)
		var pose := Transform3D(Basis.from_euler(turn).scaled(Vector3.ONE * scale_up), eye)
		view.look_through(pose, WINDOW, 0.05, trial % 3 > 0)
		tally["several"] += int(view.cursors.size() > 1)
		tally["outside" if trial % 2 == 1 else "corridor_lost"] += int(view.cursors.is_empty())
		for sample: int in 25 if view.cursors else 0:
			var across: Vector2 = WINDOW.position + WINDOW.size * Vector2(sample % 5, floorf(sample / 5.0)) / 4
			var point: Vector3 = pose * Vector3(across.x, across.y, -0.05)
			var holds := func(cursor: Cursor) -> bool:
				return [0, -1, 1].any(
					func(way: int) -> bool:
						return level.cells.clearance(cursor.cell, point + Vector3.ONE * way * 1e-4) >= -2e-4
				)
			tally["points_missed"] += int(not view.cursors.any(holds))
	return tally


## Compares frames with and without culling, along the corridors and in rooms, with doors shut, ajar and open.
func walk(path: String, frames: int, is_moved: bool, shadows: String) -> Dictionary:
	_set_up(path)
	_sun.shadow_enabled = shadows != "off"
	if is_moved:
		_root.transform = Transform3D(Basis(Vector3.UP, 0.7).scaled(Vector3.ONE * 2.5), Vector3(40, -7, 3))
	_culler.track(_named("robot"))
	await _frame()
	get_viewport().disable_3d = false
	var doors: Array[Node] = _root.find_children("*_door")
	var tally := {"warnings": _culler.warnings, "changed_pixels": [], "calls": [0, 0]}
	for frame: int in frames:
		var along: float = (frame + 0.5) / frames
		_camera.position = Vector3(19 - 18 * fmod(2 * along, 1), 4.8 if along > 0.5 else 1.6, 0)
		_camera.position.z = 2.4 if frame % 3 == 2 else 0.0
		_camera.rotation = Vector3(-0.1, PI / 2 + sin(frame) + (PI if frame % 3 == 1 else 0.0), 0)
		_named("robot").position.z = 5 * sin(2 * frame)
		for door: Node3D in doors:
			var is_near: bool = door.position.distance_to(_camera.position) < 3.5
			door.rotation.y = -signf(door.position.z) * (PI / 2 if frame % 4 == 3 else 0.8 * float(is_near))
			_culler.set_door_open(door, door.rotation.y != 0)
		var whole: PackedInt32Array = await _picture(false, tally)
		var culled: PackedInt32Array = await _picture(true, tally)
		if shadows == "dropped":
			for mesh: MeshInstance3D in _root.find_children("", "MeshInstance3D"):
				RenderingServer.instance_set_visible(mesh.get_instance(), _culler.is_in_view(mesh))
			culled = await _picture(true, tally)
		var changed: int = 0
		for at: int in whole.size() if whole != culled else 0:
			changed += int(whole[at] != culled[at])
		tally["changed_pixels"].append(changed)
	return tally


## Returns what does not hold.
func check_culling(path: String) -> PackedStringArray:
	_set_up(path)
	var desk: Node3D = _named(FAR_DESK)
	var robot: Node3D = _named("robot")
	var heard: Array = []
	_culler.came_into_view.connect(func(node: Node3D) -> void: heard.append([node, true]))
	_culler.went_out_of_view.connect(func(node: Node3D) -> void: heard.append([node, false]))
	_culler.set_door_open(_named("storey0_south0_door"), false)
	_culler.track(robot)
	robot.position = FAR_PLACE
	_camera.position = CORRIDOR
	await _frame()
	_expect(_culler.is_in_view(_named("storey0_north0_desk")), "a desk beyond an open door is drawn")
	_expect(heard.count([desk, false]) == 1 and heard.count([robot, false]) == 1, "far things go out of view, once")
	_expect(desk.visible and desk.get(&"cast_shadow") == 1, "a culled node keeps its properties")
	_expect(not _culler.may_see(AABB(FAR_PLACE, Vector3.ONE)), "a far box is hidden")
	_expect(_culler.may_see(AABB(CORRIDOR, Vector3.ONE)), "a near box is not")

	var opposite: Node3D = _named("storey0_south0_desk")
	_expect(not _culler.is_in_view(opposite), "a door that was shut before binding hides its room")
	heard.clear()
	await _frame()
	_expect(heard.is_empty(), "nothing is signalled while nothing changes")
	_culler.set_door_open(_named("storey0_south0_door"), true)
	robot.position = CORRIDOR + Vector3.RIGHT
	await _frame()
	_expect([opposite, true] in heard and [robot, true] in heard, "an open door, and a move, bring things into view")
	_culler.set_door_open(_named("storey0_south0_door"), false)
	_named("storey0_south0_door").free()
	robot.free()
	await _frame()
	_expect(_culler.is_in_view(opposite) and not _culler.is_in_view(desk), "a door that is freed stands open")

	var other := Camera3D.new()
	other.position = FAR_PLACE
	_root.add_child(other)
	_culler.other_cameras = [other]
	await _frame()
	_expect(_culler.is_in_view(desk) and _culler.is_in_view(_named("storey0_north0_desk")), "both cameras count")
	other.free()
	await _frame()
	_expect(not _culler.is_in_view(desk), "a freed camera is forgotten")
	_camera.projection = Camera3D.PROJECTION_ORTHOGONAL
	await _frame()
	_expect(_culler.is_in_view(desk), "an orthographic camera is not culled")
	_camera.projection = Camera3D.PROJECTION_PERSPECTIVE
	_expect(_culler.warnings.is_empty(), "there is no warning: %s" % _culler.warnings)
	_culler.set_door_open(desk, false)
	await _frame()
	_expect("has no door" in "".join(_culler.warnings), "a desk is no door")
	_expect(_culler.bind(), "it binds again")
	await _frame()
	_expect(not _culler.is_in_view(desk), "it culls again")
	remove_child(_culler)
	_expect(_culler.is_in_view(desk), "all is drawn once the culler leaves the tree")
	return _failures


func bind_changed(path: String, change: String) -> Dictionary:
	_set_up(path)
	var wall: MeshInstance3D = _named("storey0_north0_door_wall")
	if change.ends_with("later"):
		await _frame()
	match change:
		"moved":
			wall.position.x += 0.005
		"turned":
			var middle: Vector3 = wall.get_aabb().get_center()
			wall.transform = Transform3D(Basis(Vector3.UP, PI), middle).translated_local(-middle)
		"glass":
			wall.material_override = (_named("grille") as MeshInstance3D).material_override
		"freed", "freed later":
			wall.free()
		"hidden later":
			wall.hide()
		"renamed":
			wall.get_parent().name = "Bedroom"
	await _frame()
	var culls: bool = not _culler.is_in_view(_named(FAR_DESK))
	_camera.position = FAR_PLACE
	await _frame()
	var culls_far: bool = not _culler.is_in_view(_named("storey0_north0_desk"))
	return {"warnings": _culler.warnings, "culls": culls, "culls_far": culls_far}


func _set_up(path: String) -> void:
	if _root != null:
		_culler.free()
		_root.free()
	_root = _scene.instantiate()
	add_child(_root)
	_camera = Camera3D.new()
	_camera.position = ROOM
	_root.add_child(_camera)
	_camera.make_current()
	_culler = Culler.new()
	_culler.pvs_file = path
	_culler.level_root = _root
	add_child(_culler)


func _named(node_name: String) -> Node3D:
	return _root.find_child(node_name)


func _frame() -> void:
	await get_tree().process_frame
	await RenderingServer.frame_post_draw


func _picture(culls: bool, tally: Dictionary) -> PackedInt32Array:
	_culler.enabled = culls
	await _frame()
	var view: Viewport = get_viewport()
	for pass_type: Viewport.RenderInfoType in [Viewport.RENDER_INFO_TYPE_VISIBLE, Viewport.RENDER_INFO_TYPE_SHADOW]:
		tally["calls"][int(culls)] += view.get_render_info(pass_type, Viewport.RENDER_INFO_DRAW_CALLS_IN_FRAME)
	var image: Image = view.get_texture().get_image()
	image.convert(Image.FORMAT_RGBA8)
	return image.get_data().to_int32_array()


func _expect(holds: bool, claim: String) -> void:
	if not holds:
		_failures.append(claim)
