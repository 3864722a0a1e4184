extends RefCounted
## Writes a level as the GLB to bake: shapes, what is see-through or one-sided, and an id for each node.
##
## GLTFDocument would not do. It writes a shader that discards as opaque, and a mesh again for each use of it.

const ExportRules := preload("export_rules.gd")
const Surface := preload("surface.gd")

const _FLOAT: int = 5126
const _UNSIGNED_INT: int = 5125
## In the order of ExportRules.Kind.
const _MATERIALS: Array[Dictionary] = [
	{"name": "two_sided", "doubleSided": true},
	{"name": "one_sided"},
	{"name": "see_through", "alphaMode": "BLEND", "doubleSided": true},
]

var _binary := PackedByteArray()
var _views: Array[Dictionary] = []
var _accessors: Array[Dictionary] = []
var _meshes: Array[Dictionary] = []
var _first_accessors: Dictionary[Surface, int] = {}
var _mesh_numbers: Dictionary[Array, int] = {}


## The GLB of all that stands still under [param root], which must be in the tree. Empty if nothing does.
func bytes_of(root: Node3D) -> PackedByteArray:
	var nodes: Array[Dictionary] = []
	for shape: ExportRules.Shape in ExportRules.new(root).shapes:
		nodes.append(_node_of(shape))
	if nodes.is_empty():
		return PackedByteArray()
	var gltf: Dictionary = {
		"asset": {"version": "2.0", "generator": "pvsbake for Godot"},
		"scene": 0,
		"scenes": [{"nodes": range(nodes.size())}],
		"nodes": nodes,
		"meshes": _meshes,
		"materials": _MATERIALS,
		"accessors": _accessors,
		"bufferViews": _views,
		"buffers": [{"byteLength": _binary.size()}],
	}
	var json: PackedByteArray = JSON.stringify(gltf, "", true, true).to_utf8_buffer()
	json.append_array(" ".repeat(-json.size() & 3).to_ascii_buffer())
	var chunks: PackedByteArray = _chunk(0x4E4F534A, json) + _chunk(0x004E4942, _binary)
	return PackedInt32Array([0x46546C67, 2, 12 + chunks.size()]).to_byte_array() + chunks


static func _chunk(type: int, contents: PackedByteArray) -> PackedByteArray:
	return PackedInt32Array([contents.size(), type]).to_byte_array() + contents


func _node_of(shape: ExportRules.Shape) -> Dictionary:
	var matrix: Array[float] = []
	var placing := Projection(shape.transform)
	for column: Vector4 in [placing.x, placing.y, placing.z, placing.w]:
		matrix.append_array([column.x, column.y, column.z, column.w])
	var key: Array = [shape.surfaces, shape.kinds]
	if not _mesh_numbers.has(key):
		_mesh_numbers[key] = _meshes.size()
		var primitives: Array[Dictionary] = []
		for i: int in shape.surfaces.size():
			var first: int = _add_surface(shape.surfaces[i])
			primitives.append({"attributes": {"POSITION": first}, "indices": first + 1, "material": shape.kinds[i]})
		_meshes.append({"primitives": primitives})
	return {"name": shape.name, "mesh": _mesh_numbers[key], "matrix": matrix, "extras": shape.extras}


## Returns the accessor of its vertices. That of its indices is the next.
func _add_surface(surface: Surface) -> int:
	if not _first_accessors.has(surface):
		_first_accessors[surface] = _accessors.size()
		var numbers := PackedFloat32Array()
		var high: Vector3 = surface.vertices[0]
		for vertex: Vector3 in surface.vertices:
			numbers.append_array([vertex.x, vertex.y, vertex.z])
			high = high.max(vertex)
		var low: Vector3 = surface.bounds().position
		_add_accessor(numbers.to_byte_array(), surface.vertices.size(), "VEC3", _FLOAT)
		_accessors[-1].merge({"min": [low.x, low.y, low.z], "max": [high.x, high.y, high.z]})
		# Fronts are counter-clockwise in glTF.
		var indices: PackedInt32Array = surface.indices.duplicate()
		indices.reverse()
		_add_accessor(indices.to_byte_array(), indices.size(), "SCALAR", _UNSIGNED_INT)
	return _first_accessors[surface]


func _add_accessor(bytes: PackedByteArray, count: int, type: String, component: int) -> void:
	_accessors.append({"bufferView": _views.size(), "count": count, "type": type, "componentType": component})
	_views.append({"buffer": 0, "byteOffset": _binary.size(), "byteLength": bytes.size()})
	_binary.append_array(bytes)
