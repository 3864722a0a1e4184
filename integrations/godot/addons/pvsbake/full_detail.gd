extends RefCounted
## Keeps Godot's automatic levels of detail off a mesh that hides: the bake knows only the finest, and a coarser one
## may open a gap. No property changes; only the rendering server is told.

## A level is used when its error, times the bias, is under a pixel or so. No error is this small.
const _ENDLESS_BIAS: float = 1e20

## The instance ids of meshes that have lost their levels.
static var _stripped: Dictionary[int, bool] = {}


static func has_levels(mesh: Mesh) -> bool:
	return _surfaces_of(mesh).any(func(surface: Dictionary) -> bool: return not surface.get("lods", []).is_empty())


static func hold(drawn: GeometryInstance3D, is_held: bool) -> void:
	RenderingServer.instance_geometry_set_lod_bias(drawn.get_instance(), bias_of(drawn, is_held))


static func bias_of(drawn: GeometryInstance3D, is_held: bool) -> float:
	return _ENDLESS_BIAS if is_held else drawn.lod_bias


## For a GridMap, whose instances cannot be reached. It lasts for as long as the mesh is loaded.
static func strip(mesh: Mesh) -> void:
	if _stripped.has(mesh.get_instance_id()):
		return
	_stripped[mesh.get_instance_id()] = true
	mesh.changed.connect(_forget.bind(mesh.get_instance_id()), CONNECT_ONE_SHOT)
	if not has_levels(mesh):
		return
	var surfaces: Array[Dictionary] = _surfaces_of(mesh)
	RenderingServer.mesh_clear(mesh.get_rid())
	for index: int in surfaces.size():
		var material: Material = mesh.surface_get_material(index)
		surfaces[index].erase("lods")
		surfaces[index]["material"] = material.get_rid() if material else RID()
		RenderingServer.mesh_add_surface(mesh.get_rid(), surfaces[index])


static func _forget(id: int) -> void:
	_stripped.erase(id)


static func _surfaces_of(mesh: Mesh) -> Array[Dictionary]:
	var surfaces: Array[Dictionary] = []
	for index: int in mesh.get_surface_count() if mesh is ArrayMesh else 0:
		surfaces.append(RenderingServer.mesh_get_surface(mesh.get_rid(), index))
	return surfaces
