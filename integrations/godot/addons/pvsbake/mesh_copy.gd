extends "stand_in.gd"
## A stand-in with its own copy of some surfaces of a mesh. Their vertices are copied byte for byte.

const Likeness := preload("likeness.gd")

var _source: Mesh
var _surfaces: PackedInt32Array
## A resource only so that it is freed. It is filled through the rendering server.
var _copy := ArrayMesh.new()
var _materials: Array[Material] = []
var _is_filled: bool = false


func _init(mesh: Mesh, surfaces: PackedInt32Array) -> void:
	super(_copy.get_rid(), mesh.get_aabb())
	_source = mesh
	_surfaces = surfaces


## [param materials] are for all the surfaces of the source.
func paint(materials: Array[Material]) -> void:
	_materials = materials
	for index: int in _surfaces.size() if _is_filled else 0:
		RenderingServer.mesh_surface_set_material(_copy.get_rid(), index, Likeness.rid_of(materials[_surfaces[index]]))


## Draws all its surfaces as they are, or none.
func draw_whole(is_drawn: bool) -> void:
	is_empty = not is_drawn
	if is_drawn and not _is_filled:
		_fill(Array(_surfaces).map(_data_of))


func _data_of(surface: int) -> Dictionary:
	var data: Dictionary = RenderingServer.mesh_get_surface(_source.get_rid(), surface)
	data.erase("lods")
	data.erase("material")
	return data


func _fill(surfaces: Array) -> void:
	RenderingServer.mesh_clear(_copy.get_rid())
	for data: Dictionary in surfaces:
		RenderingServer.mesh_add_surface(_copy.get_rid(), data)
	_is_filled = true
	paint(_materials)
