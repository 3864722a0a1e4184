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
	return {"times": times, "nodes": nodes, "culling_eyes": culling_eyes, "warnings": culler.warnings}


static func _time(work: Callable) -> float:
	var least: float = INF
	for attempt: int in _ROUNDS:
		var start: int = Time.get_ticks_usec()
		for call_number: int in _CALLS:
			work.call(call_number)
		least = minf(least, float(Time.get_ticks_usec() - start) / _CALLS)
	return least
