extends Node
## The jobs of integrations/js/test/godot-watch.test.ts. They draw the row of rooms twice, once with a culler, and
## compare the pixels of the same frame.

const Edits := preload("edits.gd")
const GlbWriter := preload("addons/pvsbake/glb_writer.gd")
const Headset := preload("headset.gd")
const Materials := preload("addons/pvsbake/materials.gd")
const Rooms := preload("rooms.gd")
const Stage := preload("stage.gd")
const Traits := preload("addons/pvsbake/traits.gd")

## From the room before it, nothing that a test changes can be seen.
const FAR_WALL: int = Rooms.COUNT - 1

var _culled: Stage
var _whole: Stage
## Since the stages were made: the pixels that differed, and the most that were red in a picture with no culling.
var _changed: int
var _red: int


## The GLB after [param edit], if one is named.
func export_rooms(edit: String) -> String:
	await _set_up("")
	if edit:
		_apply(edit)
	await _frame()
	return Marshalls.raw_to_base64(GlbWriter.new().bytes_of(_whole.level))


func edit_names() -> Dictionary:
	return {
		"walls": Edits.of_walls().keys(),
		"culled": Edits.of_culled().keys(),
		"cameras": Edits.of_cameras().keys(),
		"tracked": Edits.of_tracked().keys(),
	}


## Makes one edit, before binding or after it, and then undoes it.
func try_edit(path: String, edit: String, is_early: bool) -> Dictionary:
	var wall: int = Edits.all()[edit][0]
	var statue: String = "statue%d" % wall
	await _set_up("" if is_early else path)
	_go_to(Rooms.eye_before(wall))
	var result: Dictionary = {}
	if not is_early:
		await _compare()
		result["red_before"] = _red
		result["culled_before"] = _is_culled(statue)
	_apply(edit)
	if is_early:
		_bind(path)
	for frame: int in 2:
		await _compare()
	result["red"] = _red
	result["culled_next"] = _is_culled("statue%d" % (wall + 1))
	_go_to(Rooms.eye_before(FAR_WALL))
	await _frame()
	result["culled_far"] = _is_culled("statue%d" % FAR_WALL)
	_culled.undo()
	_whole.undo()
	_go_to(Rooms.eye_before(wall))
	# Godot's own bounds of a MultiMesh are a frame late.
	for frame: int in 2 if wall == Rooms.Wall.INSTANCES else 1:
		await _compare()
	result["culled_after"] = _is_culled(statue)
	return result.merged({"changed": _changed, "warnings": _culled.culler.warnings})


## Walks the rooms, and at each step may make an edit nearby or undo them all.
func edit_at_random(path: String, seed_number: int, steps: int) -> Dictionary:
	await _set_up(path)
	var random := RandomNumberGenerator.new()
	random.seed = seed_number
	var edits: Dictionary[String, Array] = Edits.all()
	edits.erase("particles")
	var story := PackedStringArray()
	var tally := {"culling_steps": 0, "edits": 0}
	var room: int = 0
	var edited: Dictionary[int, bool] = {}
	for step: int in steps:
		room = clampi(room + random.randi_range(-1, 1) + int(step % 8 == 0), 0, FAR_WALL - 2)
		if random.randf() < 0.15:
			_culled.undo()
			_whole.undo()
			edited.clear()
			story.append("undo")
		_go_to(Vector3(Rooms.LENGTH * (room + random.randf()), random.randf_range(0.3, 2.9), random.randf_range(-2, 2)))
		var turn := Vector3(random.randfn(0, 0.3), Stage.ALONG.y + random.randfn(0, 1.2), 0)
		_culled.camera.rotation = turn
		_whole.camera.rotation = turn
		var wall: int = maxi(1, room + random.randi_range(0, 2))
		if random.randf() < 0.6 and not edited.has(wall):
			var is_box: bool = _whole.named("wall%d" % wall).get(&"mesh") is BoxMesh
			var kinds: Array[int] = [wall, Rooms.Wall.PLAIN if is_box else wall]
			var fitting: Array = edits.keys().filter(func(edit: String) -> bool: return edits[edit][0] in kinds)
			if fitting:
				var chosen: String = fitting[random.randi() % fitting.size()]
				_apply(chosen, wall)
				edited[wall] = true
				tally["edits"] += 1
				story.append("%s at wall %d" % [chosen, wall])
		await _compare()
		if _changed > 0:
			return tally.merged({"failure": "step %d, at %s, after: %s" % [step, _whole.camera.position, story]})
		tally["culling_steps"] += int(_is_culled("statue%d" % FAR_WALL))
	return tally.merged({"failure": ""})


## Returns what does not hold, as do the next few.
func check_streaming(path: String) -> PackedStringArray:
	await _set_up("")
	var failures := PackedStringArray()
	for stage: Stage in [_culled, _whole]:
		stage.named("wing1").free()
	_bind(path)
	_go_to(Rooms.eye_before(1))
	await _compare()
	_expect(failures, not _is_culled("statue2"), "a cell that sees a missing wall draws everything")
	for stage: Stage in [_culled, _whole]:
		var fresh: Node3D = Rooms.make()
		var wing: Node3D = fresh.get_node("wing1")
		fresh.remove_child(wing)
		fresh.free()
		wing.name = "loaded"
		wing.get_node("slab1_0").name = "floor"
		stage.level.add_child(wing)
	await _compare()
	_expect(failures, _is_culled("statue1") and _is_culled("floor"), "a part that loads late is bound in its frame")
	var statue: Node3D = _culled.named("statue1")
	var copy: Node = statue.duplicate()
	_expect(failures, statue.get_child_count() == 0 and copy.get_child_count(true) == 0, "no child shows, or is copied")
	copy.free()

	for stage: Stage in [_culled, _whole]:
		var old: Node = stage.named("loaded")
		stage.level.add_child(old.duplicate())
		old.name = "old"
	await _compare()
	for stage: Stage in [_culled, _whole]:
		stage.named("old").free()
	for frame: int in 2:
		await _compare()
	_expect(failures, _is_culled("statue1"), "a part may be replaced before it is freed")

	_culled.culler.came_into_view.connect(func(node: Node3D) -> void: node.visible = node.name != "wall2")
	_whole.named("wall2").hide()
	_go_to(Rooms.eye_before(2))
	await _compare()
	_expect(failures, _red > 0, "a wall that a listener hides shows the statue")
	_expect(failures, _changed == 0, "no pixel changes")
	return failures


func check_marks(path: String) -> PackedStringArray:
	await _set_up("")
	var failures := PackedStringArray()
	for stage: Stage in [_culled, _whole]:
		stage.named("tree").position.z += 0.3
		var pane: BaseMaterial3D = stage.named("wall%d" % Rooms.Wall.PANED).get_active_material(1)
		pane.transparency = BaseMaterial3D.TRANSPARENCY_DISABLED
	_bind(path)
	_go_to(Rooms.eye_before(Rooms.Wall.SWAYING))
	for sway: float in [0.0, -0.4, -0.3]:
		for stage: Stage in [_culled, _whole]:
			stage.named("tree").position.z += sway
		await _compare()
		_expect(failures, _is_culled("tree") and not _is_culled("bird"), "what stays within its leeway is culled")
	_go_to(Rooms.eye_before(Rooms.Wall.INSTANCES))
	for shade: float in [0.9, 0.8, 0.7]:
		_culled.named("wall%d" % Rooms.Wall.INSTANCES).multimesh.set_instance_color(0, Color(shade, 1, 1))
		await _compare()
		_expect(failures, _is_culled("statue%d" % Rooms.Wall.INSTANCES), "instances hide while their colours change")
	for gap: float in [0.0, 0.2]:
		for stage: Stage in [_culled, _whole]:
			stage.named("screen_LOD1").visibility_range_begin += gap
		for step: int in 8:
			var distance: float = 1.65 + 0.1 * step
			_go_to(Vector3(Rooms.LENGTH * Rooms.Wall.LEVELS - distance, 1.5, 0.1))
			await _compare()
			var hides: bool = distance < 2.0 or distance > 2.0 + gap
			_expect(failures, _is_culled("statue%d" % Rooms.Wall.LEVELS) == hides, "a model, at %s m" % distance)
	_go_to(Rooms.eye_before(Rooms.Wall.PANED))
	await _compare()
	var drawn: int = _draw_calls()
	_apply("nameplate", Rooms.Wall.PANED)
	await _compare()
	_expect(failures, _draw_calls() == drawn + 1, "a guard is culled, though its nameplate is drawn")
	_expect(failures, _is_culled("statue%d" % Rooms.Wall.PANED), "a mesh that is more opaque than baked hides")
	for stage: Stage in [_culled, _whole]:
		stage.named("wall%d" % Rooms.Wall.PANED).get_active_material(0).transparency = BaseMaterial3D.TRANSPARENCY_ALPHA
	await _compare()
	_expect(failures, not _is_culled("statue%d" % Rooms.Wall.PANED), "but not by another surface than the baked one")
	_expect(failures, _changed == 0 and _culled.culler.warnings.size() == 1, "%s" % _culled.culler.warnings)
	return failures


func check_root_and_shadows(path: String) -> PackedStringArray:
	await _set_up(path)
	var failures := PackedStringArray()
	var eye: Vector3 = Rooms.eye_before(1)
	for step: int in 3:
		for stage: Stage in [_culled, _whole]:
			stage.level.transform = Transform3D(Basis(Vector3.UP, 0.1 * step), Vector3(0, 5 * step, 0))
		_go_to(_whole.level.transform * eye)
		await _compare()
		_expect(failures, _is_culled("statue1"), "a root that moves is culled")

	for is_visible: bool in [false, true]:
		for stage: Stage in [_culled, _whole]:
			stage.level.visible = is_visible
		await _compare()
	_expect(failures, _is_culled("statue1") and _culled.culler.warnings.is_empty(), "a root may be hidden for a time")

	var sun := DirectionalLight3D.new()
	sun.shadow_enabled = true
	sun.directional_shadow_mode = DirectionalLight3D.SHADOW_ORTHOGONAL
	_culled.add(_culled, sun)
	var drawn: Array[int] = []
	for casts: int in [1, 0, 1]:
		_culled.named("statue1").cast_shadow = casts
		await _compare()
		drawn.append(_draw_calls())
	_expect(failures, drawn[0] == drawn[1] + 1 and drawn[2] == drawn[0], "a culled mesh casts as it is told")
	_culled.undo()

	for stage: Stage in [_culled, _whole]:
		stage.named("wall1").top_level = true
	await _compare()
	for stage: Stage in [_culled, _whole]:
		stage.level.position.y += 5
	_go_to(_whole.level.transform * eye)
	await _compare()
	_expect(failures, _red > 0 and _changed == 0, "a wall that the root leaves behind is noticed")
	return failures


## The red pixels before a wall whose coarse level of detail is open: with no culler, and with one.
func try_simplified(path: String, wall: int) -> Dictionary:
	await _set_up(path)
	_go_to(Rooms.eye_before(wall))
	_whole.mesh_lod_threshold = 1
	await _compare()
	var result := {"red": _red, "culled": _is_culled("statue%d" % wall)}
	_whole.mesh_lod_threshold = 0
	_changed = 0
	await _compare()
	return result.merged({"changed": _changed})


## Something goes out of sight in one slow tick, and is still drawn on its way there.
func try_interpolation(path: String, node_name: String, offset: Array) -> Dictionary:
	var away := Vector3(offset[0], offset[1], offset[2])
	get_tree().physics_interpolation = true
	await _set_up(path)
	_go_to(Rooms.eye_before(1))
	var movers: Array[Node3D] = []
	for stage: Stage in [_culled, _whole]:
		if node_name == "guard":
			Rooms.add(stage.level, "guard", Rooms.box(Vector3.ONE * 0.3, Color.RED), Vector3(7.5, 1.6, 0.3))
		movers.append(stage.named(node_name))
		movers[-1].position += away
		movers[-1].reset_physics_interpolation()
	if node_name == "guard":
		_culled.culler.track(movers[0])
	await _compare()
	_red = 0
	# A slow machine may take a whole tick over one frame, so it is tried until a frame falls early enough.
	var ticks: int = Engine.physics_ticks_per_second
	Engine.physics_ticks_per_second = 2
	while _red == 0:
		await get_tree().physics_frame
		for mover: Node3D in movers:
			mover.position -= away
		await RenderingServer.frame_post_draw
		_tally()
		await get_tree().physics_frame
		for mover: Node3D in movers if _red == 0 else []:
			mover.position += away
	Engine.physics_ticks_per_second = ticks
	for tick: int in 3:
		await get_tree().physics_frame
	await _compare()
	get_tree().physics_interpolation = false
	return {"changed": _changed, "culled_after": _is_culled("guard" if node_name == "guard" else "statue1")}


## A ball in the first room shows what a probe in the second has captured. The camera faces them only later.
func try_probe(path: String, mode: ReflectionProbe.UpdateMode) -> Dictionary:
	await _set_up(path)
	_go_to(Rooms.eye_before(1))
	var chrome := StandardMaterial3D.new()
	chrome.metallic = 1
	chrome.roughness = 0
	# Godot dims reflections where there is no ambient light.
	var lit := Environment.new()
	lit.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	lit.ambient_light_color = Color.WHITE
	lit.ambient_light_sky_contribution = 0
	for stage: Stage in [_culled, _whole]:
		stage.camera.rotation.y = PI / 2
		stage.world_3d.environment = lit
		Rooms.add(stage, "ball", Rooms.box(Vector3(0.1, 2, 2)), Vector3(3.5, 1.6, 0.3)).material_override = chrome
		var probe := ReflectionProbe.new()
		probe.update_mode = mode
		probe.size = Vector3(6, 4, 6)
		probe.max_distance = 10
		Rooms.add(stage, "probe", probe, Vector3(5.5, 1.6, 0.5))
	for turn: float in [PI / 2, -PI / 2]:
		for stage: Stage in [_culled, _whole]:
			stage.camera.rotation.y = turn
		for frame: int in 20 if mode == ReflectionProbe.UPDATE_ONCE else 1:
			await _frame()
	await _compare()
	return {"changed": _changed, "red": _red, "culled": _is_culled("statue1"), "culled_next": _is_culled("statue2")}


## The eyes are [param apart] metres apart, the second in the room behind the first wall if that is far enough.
func try_headset(path: String, apart: float) -> Dictionary:
	await _set_up(path)
	var headset := Headset.new()
	var first := Transform3D(Basis.from_euler(Stage.ALONG), Rooms.eye_before(1) + Vector3(2.2, 0, 0))
	var eyes: Array[Transform3D] = [first, first.translated(Vector3(apart, 0, 0))]
	XRServer.world_origin = Transform3D(Basis(Vector3.UP, 1), Vector3(9, 0, 1))
	headset.eyes.assign(eyes.map(func(eye: Transform3D) -> Transform3D: return XRServer.world_origin.inverse() * eye))
	XRServer.add_interface(headset)
	XRServer.primary_interface = headset
	# The camera's node is somewhere else, as only the headset knows where the eyes are.
	_go_to(Rooms.eye_before(FAR_WALL))
	for stage: Stage in [_culled, _whole]:
		# This renderer cannot draw two views at once here, so each eye is drawn apart.
		stage.stop_drawing()
		for eye: Transform3D in eyes:
			stage.add_unseen_eye(eye, Headset.FOV)
	_culled.use_xr = true
	await _compare()
	var result := {"changed": _changed, "red": _red, "culled": _is_culled("statue1")}
	_culled.use_xr = false
	XRServer.primary_interface = null
	XRServer.remove_interface(headset)
	return result


## For each shader's code, whether it may hide and whether it may be culled.
func read_shaders(codes: Array, is_vouched: bool) -> Array:
	return codes.map(
		func(code: String) -> Array:
			var material: ShaderMaterial = Rooms.shaded(code)
			material.set_meta(Traits.VOUCHER, is_vouched)
			var traits: int = Materials.traits_of(material)
			return [not traits & (Traits.SEE_THROUGH | Traits.WARPED), not traits & (Traits.SPILLS | Traits.ANYWHERE)]
	)


static func _expect(failures: PackedStringArray, holds: bool, claim: String) -> void:
	if not holds:
		failures.append(claim)


## With no [param path], binding is left for later.
func _set_up(path: String) -> void:
	var old: Array[Node] = get_children()
	_culled = Stage.new()
	_whole = Stage.new()
	_whole.mesh_lod_threshold = 0
	add_child(_culled)
	add_child(_whole)
	# Only now, so that their materials' shaders need not be compiled again.
	for stage: Node in old:
		stage.free()
	_changed = 0
	_red = 0
	if path:
		_bind(path)
	await get_tree().process_frame


func _bind(path: String) -> void:
	_culled.add_culler(path)
	_culled.culler.set_door_open(_culled.named("wall%d" % Rooms.Wall.DOOR), false)


func _apply(edit: String, wall: int = -1) -> void:
	var how: Array = Edits.all()[edit]
	for stage: Stage in [_culled, _whole]:
		(how[1] as Callable).call(stage, stage.named("wall%d" % (how[0] if wall < 0 else wall)))


func _go_to(eye: Vector3) -> void:
	_culled.camera.position = eye
	_whole.camera.position = eye


func _is_culled(node_name: String) -> bool:
	return not _culled.culler.is_in_view(_culled.named(node_name))


func _draw_calls() -> int:
	var count: int = 0
	for pass_type: Viewport.RenderInfoType in [Viewport.RENDER_INFO_TYPE_VISIBLE, Viewport.RENDER_INFO_TYPE_SHADOW]:
		count += _culled.get_render_info(pass_type, Viewport.RENDER_INFO_DRAW_CALLS_IN_FRAME)
	return count


## Draws the frame under way, and goes on to the next one's scripts.
func _frame() -> void:
	await RenderingServer.frame_post_draw
	await get_tree().process_frame


func _compare() -> void:
	await RenderingServer.frame_post_draw
	_tally()
	await get_tree().process_frame


func _tally() -> void:
	var culled: PackedColorArray = _culled.pixels()
	var whole: PackedColorArray = _whole.pixels()
	var red: int = 0
	for at: int in whole.size():
		_changed += int(whole[at] != culled[at])
		red += int(whole[at].r > whole[at].g + 0.25)
	_red = maxi(_red, red)
