extends XRInterfaceExtension
## A headset whose eyes are where a test puts them.

const FOV: float = 90.0

var eyes: Array[Transform3D] = []


func _get_name() -> StringName:
	return &"test"


func _is_initialized() -> bool:
	return true


func _get_view_count() -> int:
	return eyes.size()


func _get_render_target_size() -> Vector2:
	return Vector2(64, 36)


func _get_camera_transform() -> Transform3D:
	return eyes[0]


func _get_transform_for_view(view: int, origin: Transform3D) -> Transform3D:
	return origin * eyes[view]


func _get_projection_for_view(_view: int, aspect: float, near: float, far: float) -> PackedFloat64Array:
	var projection := Projection.create_perspective(FOV, aspect, near, far)
	var numbers := PackedFloat64Array()
	for index: int in 16:
		numbers.append(projection[index >> 2][index % 4])
	return numbers
