extends "stand_in.gd"
## A stand-in that draws any of some instances of one mesh, in one call.

var _multimesh := MultiMesh.new()
## Of all the instances, as a MultiMesh has it; and the numbers of each.
var _buffer: PackedFloat32Array
var _stride: int
var _drawn := PackedInt32Array()


## [param layout] is a MultiMesh with the mesh and the kinds of data that [param buffer] has. It is not changed.
func _init(layout: MultiMesh, buffer: PackedFloat32Array, bounds: AABB) -> void:
	super(_multimesh.get_rid(), bounds)
	_buffer = buffer
	_stride = 12 + 4 * int(layout.use_colors) + 4 * int(layout.use_custom_data)
	_multimesh.transform_format = MultiMesh.TRANSFORM_3D
	_multimesh.use_colors = layout.use_colors
	_multimesh.use_custom_data = layout.use_custom_data
	_multimesh.mesh = layout.mesh
	_multimesh.custom_aabb = bounds
	@warning_ignore("integer_division")
	_multimesh.instance_count = buffer.size() / _stride


## Draws those instances, which are in rising order.
func draw(instances: PackedInt32Array) -> void:
	is_empty = instances.is_empty()
	if is_empty or instances == _drawn:
		return
	_drawn = instances
	var buffer := PackedFloat32Array()
	for index: int in instances:
		buffer.append_array(_buffer.slice(index * _stride, (index + 1) * _stride))
	buffer.append_array(_buffer.slice(buffer.size()))
	_multimesh.buffer = buffer
	_multimesh.visible_instance_count = instances.size()
