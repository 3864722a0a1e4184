extends Node3D
## The job of integrations/js/bench/godot.ts.

const Culler := preload("addons/pvsbake/pvs_culler.gd")

## The browser's clock is coarse, so each time is of this many calls; and the least of several, for a busy machine.
const _CALLS: int = 100
const _ROUNDS: int = 5


## Microseconds for each kind of work, at each of [param eyes].
func time_level(glb: String, path: String, eyes: Array) -> Dictionary:
	var document := GLTFDocument.new()
	var state := GLTFState.new()
	document.append_from_file(glb, state)
	var culler := Culler.new()
	var camera := Camera3D.new()
	culler.pvs_file = path
	culler.level_root = document.generate_scene(state)
	for node: Node in [culler.level_root, camera, culler]:
		add_child(node)
	var start: int = Time.get_ticks_usec()
	culler.bind()
	var times := {"bind": [Time.get_ticks_usec() - start], "watch": [], "frame": [], "entry": []}
	var culling: Culler.Culling = culler._culling
	var watch := func(_call_number: int) -> void:
		culling.watch.settle()
		culling.watch.poll(culling.cameras.views)
		culling.watch.settle()
	var frame := func(call_number: int) -> void:
		camera.position.y += 0.001 if call_number % 2 == 0 else -0.001
		culler._update()
	var culling_eyes: int = 0
	for index: int in eyes.size():
		camera.position = Vector3(eyes[index][0], eyes[index][1], eyes[index][2])
		camera.rotation.y = 2.4 * index
		await get_tree().process_frame
		culler._update()
		culling_eyes += int(culling.is_culling())
		times["watch"].append(_time(watch))
		times["frame"].append(_time(frame))
	start = Time.get_ticks_usec()
	for eye: Array in eyes:
		camera.position = Vector3(eye[0], eye[1], eye[2])
		culler._update()
	times["entry"].append(float(Time.get_ticks_usec() - start) / eyes.size())
	var nodes: int = culling.watch.nodes.size()
	var draws: Dictionary = await _count_draws(culler, camera, eyes)
	return {"times": times, "draws": draws, "nodes": nodes, "culling_eyes": culling_eyes, "warnings": culler.warnings}


## Means for a frame, without culling and with it, and all the pixels that it changes. Each eye faces four ways.
func _count_draws(culler: Culler, camera: Camera3D, eyes: Array) -> Dictionary:
	var view: Viewport = get_viewport()
	var draws := {"calls": [0.0, 0.0], "triangles": [0.0, 0.0], "changed": 0}
	var kinds := {
		"calls": Viewport.RENDER_INFO_DRAW_CALLS_IN_FRAME, "triangles": Viewport.RENDER_INFO_PRIMITIVES_IN_FRAME
	}
	# This renderer would count a shadow map's draws with the camera's.
	for light: Light3D in get_tree().root.find_children("", "Light3D", true, false):
		light.shadow_enabled = false
	view.disable_3d = false
	var pictures: Array[PackedInt32Array] = []
	var frames: int = 4 * eyes.size()
	for culls: int in 2:
		culler.enabled = culls == 1
		for frame: int in frames:
			camera.position = Vector3(eyes[frame >> 2][0], eyes[frame >> 2][1], eyes[frame >> 2][2])
			camera.rotation.y = 0.3 + frame * PI / 2
			await get_tree().process_frame
			await RenderingServer.frame_post_draw
			for kind: String in kinds:
				var count: float = view.get_render_info(Viewport.RENDER_INFO_TYPE_VISIBLE, kinds[kind])
				draws[kind][culls] += count / frames
			var image: Image = view.get_texture().get_image()
			image.convert(Image.FORMAT_RGBA8)
			pictures.append(image.get_data().to_int32_array())
			for at: int in pictures[-1].size() if pictures[-1] != pictures[frame] else 0:
				draws["changed"] += int(pictures[-1][at] != pictures[frame][at])
	return draws


static func _time(work: Callable) -> float:
	var least: float = INF
	for attempt: int in _ROUNDS:
		var start: int = Time.get_ticks_usec()
		for call_number: int in _CALLS:
			work.call(call_number)
		least = minf(least, float(Time.get_ticks_usec() - start) / _CALLS)
	return least
