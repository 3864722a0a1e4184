extends Node
## The jobs of integrations/js/test/godot-inside.test.ts. They draw the row of yards twice, once with a culler, and
## compare the pixels of the same frame.

const GlbWriter := preload("addons/pvsbake/glb_writer.gd")
const Rooms := preload("rooms.gd")
const Stage := preload("stage.gd")
const Yards := preload("yards.gd")

const _TINTED: String = "instance uniform float tint; void fragment() { ALBEDO = vec3(tint, 0.5, 0); }"
const _NUMBERED: String = "void vertex() { COLOR.r = float(INSTANCE_ID); } void fragment() { ALBEDO = COLOR.rgb; }"

var _culled: Stage
var _whole: Stage
var _changed: int


func export_yards(kind: String) -> String:
	await _set_up_yards(kind, "")
	return Marshalls.raw_to_base64(GlbWriter.new().bytes_of(_whole.level))


## Goes through the yards with shadows, and then counts without, since this renderer adds their draws to the camera's.
func walk_yards(kind: String, path: String) -> Dictionary:
	await _set_up_yards(kind, path)
	for yard: int in Yards.COUNT:
		_each(func(stage: Stage) -> void: stage.camera.position = Yards.eye_in(yard))
		await _compare()
	_each(func(stage: Stage) -> void: stage.camera.position = Yards.eye_in(1))
	return await _outcome()


## Makes one edit while the node is culled inside. "effect" counts the pixels that the edit itself changes.
func edit_yards(kind: String, path: String, edit: String) -> Dictionary:
	await _set_up_yards(kind, path)
	await _compare()
	var before: PackedColorArray = _whole.pixels()
	_each(func(stage: Stage) -> void: _edit(stage, stage.named("yards"), edit))
	for frame: int in 3:
		await _compare()
	var effect: int = _differences(before, _whole.pixels().slice(-before.size()))
	# A grid waits for more edits.
	for frame: int in 32 if kind.ends_with("grid") else 0:
		await _compare()
	return (await _outcome()).merged({"effect": effect})


## Whether the node and its resources are saved as without a culler, and the floor stops rays, before and after it goes.
func leave_yards(kind: String, path: String, how: String) -> Dictionary:
	await _set_up_yards(kind, path)
	await _compare()
	var is_intact: Array[bool] = [await _is_intact()]
	if how == "freed":
		_culled.culler.free()
	else:
		_culled.culler.enabled = false
	for frame: int in 2:
		await _compare()
	is_intact.append(await _is_intact())
	return (await _outcome()).merged({"is_intact": is_intact})


## With the gate shut, and then with it open.
func open_gate(path: String) -> Array[Dictionary]:
	await _set_up_yards("gated-mesh", path)
	_culled.culler.set_door_open(_culled.named("gate"), false)
	var shut: Dictionary = await _outcome()
	_each(func(stage: Stage) -> void: stage.named("gate").position.y += 4)
	return [shut, await _outcome()]


func _edit(stage: Stage, node: Node3D, edit: String) -> void:
	match edit:
		"imported", "without indices", "with wide indices", "reshaped within its bounds":
			node.mesh = Yards.merged(edit)
		"surface override":
			node.set_surface_override_material(Yards.Part.STATUE, Rooms.paint(Color.YELLOW))
		"overlay":
			node.material_overlay = Rooms.paint(Color.YELLOW)
		"instance uniform":
			node.material_override = Rooms.shaded(_TINTED)
			node.set_instance_shader_parameter(&"tint", 0.75)
		"numbered instances":
			node.material_override = Rooms.shaded(_NUMBERED)
		"lightmap":
			_add_lightmap(stage, node)
		"no shadow":
			node.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
		"double-sided shadow":
			node.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_DOUBLE_SIDED
		"hidden":
			node.hide()
		"root moved":
			stage.level.position += Vector3(0.3, 0.1, 0.2)
		"taken out and put back":
			stage.level.remove_child(node)
			stage.level.add_child(node)
		"freed":
			node.free()
		"second viewport":
			stage.add_viewport(Yards.eye_in(5))
		"instance coloured":
			node.multimesh.set_instance_color(1, Color.BLACK)
		"fewer instances":
			node.multimesh.visible_instance_count = 1
		"cell cleared":
			node.set_cell_item(Vector3i(1, Yards.Part.STATUE, 0), GridMap.INVALID_CELL_ITEM)
		"far cell cleared":
			node.set_cell_item(Vector3i(7, Yards.Part.STATUE, 0), GridMap.INVALID_CELL_ITEM)
		"cells merged":
			node.make_baked_meshes()
		"item painted":
			node.mesh_library.get_item_mesh(Yards.Part.STATUE).surface_set_material(0, Rooms.paint(Color.YELLOW))
		_:
			push_error("no such edit: " + edit)


static func _add_lightmap(stage: Stage, node: Node3D) -> void:
	var image := Image.create_empty(2, 1, false, Image.FORMAT_RGBA8)
	image.set_pixel(0, 0, Color.CYAN)
	image.set_pixel(1, 0, Color.MAGENTA)
	var texture := Texture2DArray.new()
	texture.create_from_images([image])
	var lightmap := LightmapGI.new()
	stage.add_child(lightmap)
	var data := LightmapGIData.new()
	data.lightmap_textures = [texture]
	data.add_user(lightmap.get_path_to(node), Rect2(0.5, 0, 0.5, 1), 0, -1)
	lightmap.light_data = data


func _set_up_yards(kind: String, path: String) -> void:
	if _whole:
		_each(func(stage: Stage) -> void: stage.free())
	_culled = Stage.new(Yards.make(kind))
	_whole = Stage.new(Yards.make(kind))
	_changed = 0
	for stage: Stage in [_culled, _whole]:
		var sun := DirectionalLight3D.new()
		sun.name = "sun"
		sun.rotation = Vector3(-0.9, -1.2, 0)
		sun.shadow_enabled = true
		sun.directional_shadow_mode = DirectionalLight3D.SHADOW_ORTHOGONAL
		sun.directional_shadow_max_distance = 10
		stage.add_child(sun)
		stage.camera.position = Yards.eye_in(1)
		add_child(stage)
	if path:
		_culled.add_culler(path)
	await get_tree().process_frame
	await _compare()


func _each(action: Callable) -> void:
	[_culled, _whole].map(action)


func _compare() -> void:
	await RenderingServer.frame_post_draw
	_changed += _differences(_culled.pixels(), _whole.pixels())
	await get_tree().process_frame


static func _differences(one: PackedColorArray, other: PackedColorArray) -> int:
	var count: int = 0
	for at: int in one.size() if one != other else 0:
		count += int(one[at] != other[at])
	return count


## Counts are without culling and with it.
func _outcome() -> Dictionary:
	_each(func(stage: Stage) -> void: stage.get_node("sun").shadow_enabled = false)
	await _compare()
	var count := func(stage: Stage, what: Viewport.RenderInfo) -> int:
		return stage.get_render_info(Viewport.RENDER_INFO_TYPE_VISIBLE, what)
	return {
		"changed": _changed,
		"calls": [_whole, _culled].map(count.bind(Viewport.RENDER_INFO_DRAW_CALLS_IN_FRAME)),
		"triangles": [_whole, _culled].map(count.bind(Viewport.RENDER_INFO_PRIMITIVES_IN_FRAME)),
		"warnings": _culled.culler.warnings if is_instance_valid(_culled.culler) else [],
	}


func _is_intact() -> bool:
	await get_tree().physics_frame
	var states: Array = [_culled, _whole].map(
		func(stage: Stage) -> Array:
			var ray := PhysicsRayQueryParameters3D.create(Yards.eye_in(6), Yards.eye_in(6) + 3 * Vector3.DOWN)
			return [_stored(stage.named("yards")), stage.world_3d.direct_space_state.intersect_ray(ray).get("position")]
	)
	await get_tree().process_frame
	return states[0] == states[1] and (states[0][1] != null or _whole.named("yards") is not GridMap)


## What would be saved of a value, and of the resources that it has.
static func _stored(value: Variant) -> Variant:
	if value is Array:
		return value.map(_stored)
	if value is Dictionary:
		return _stored(value.values())
	if value is not Object or value == null:
		return value
	var stored: Array = []
	for property: Dictionary in value.get_property_list():
		if property["usage"] & PROPERTY_USAGE_STORAGE:
			stored.append(_stored(value.get(property["name"])))
	return stored
