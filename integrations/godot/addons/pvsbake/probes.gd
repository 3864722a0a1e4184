extends RefCounted
## Knows which reflection probes may be capturing the world.
##
## Godot captures a changed probe only once a camera faces it, which may be at any time, and does not tell when it has
## done. So a changed probe is made to start at once, and counts for as many frames as the queue may take.

const _SETTINGS: Array[StringName] = [
	&"size",
	&"origin_offset",
	&"max_distance",
	&"blend_distance",
	&"cull_mask",
	&"reflection_mask",
	&"enable_shadows",
	&"mesh_lod_threshold",
]

## Each probe as it was last seen.
var _states: Dictionary[ReflectionProbe, Array] = {}
var _queued: Dictionary[ReflectionProbe, bool] = {}
var _frames_left: int = 0
var _has_live_probe: bool = false
## With more probes than this, one takes another's place in the atlas, which is then captured again unannounced.
var _atlas_places: int = _setting("reflection_atlas/reflection_count")


func add(probe: ReflectionProbe) -> void:
	if _states.has(probe):
		return
	_states[probe] = []
	probe.visibility_changed.connect(_queue.bind(probe))


func remove(probe: ReflectionProbe) -> void:
	_states.erase(probe)
	probe.visibility_changed.disconnect(_queue)
	if _queued.erase(probe):
		RenderingServer.instance_set_ignore_culling(probe.get_instance(), false)


func dispose() -> void:
	for probe: ReflectionProbe in _states.keys():
		remove(probe)


## Call it in each frame. Probes make no headway unless the world [param is_drawn].
func capturing(world: World3D, is_drawn: bool) -> Array[ReflectionProbe]:
	var shown: Array[ReflectionProbe] = []
	if _states.is_empty():
		return shown
	var has_live_probe: bool = false
	for probe: ReflectionProbe in _states:
		if probe.is_visible_in_tree() and probe.get_world_3d() == world:
			shown.append(probe)
			has_live_probe = has_live_probe or probe.get_update_mode() == ReflectionProbe.UPDATE_ALWAYS
	for probe: ReflectionProbe in shown:
		var state: Array = [probe.get_global_transform(), probe.get_update_mode(), _SETTINGS.map(probe.get)]
		# The first probe that updates always makes Godot build its atlas anew.
		if (state != _states[probe] and state[1] == ReflectionProbe.UPDATE_ONCE) or has_live_probe != _has_live_probe:
			_queue(probe)
		_states[probe] = state
	_has_live_probe = has_live_probe
	_frames_left -= int(is_drawn)
	if _frames_left < 0:
		for probe: ReflectionProbe in _queued:
			RenderingServer.instance_set_ignore_culling(probe.get_instance(), false)
		_queued.clear()
	return shown if shown.size() > _atlas_places else shown.filter(_may_capture)


static func _setting(name: String) -> int:
	return ProjectSettings.get_setting_with_override("rendering/reflections/" + name)


func _may_capture(probe: ReflectionProbe) -> bool:
	return _queued.has(probe) or probe.get_update_mode() == ReflectionProbe.UPDATE_ALWAYS


func _queue(probe: ReflectionProbe) -> void:
	_queued[probe] = true
	RenderingServer.instance_set_ignore_culling(probe.get_instance(), true)
	# One probe takes one step in a frame: its six faces, then each side of each layer of roughness.
	var steps: int = 16
	if RenderingServer.get_current_rendering_method() != "gl_compatibility":
		steps += 6 * _setting("sky_reflections/roughness_layers")
	_frames_left = steps * _queued.size()
