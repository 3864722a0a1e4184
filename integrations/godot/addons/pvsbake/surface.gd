extends RefCounted
## The triangles of one surface of a mesh, in the mesh's coordinates and with Godot's clockwise fronts.

const Measure := preload("measure.gd")
const Piece := preload("piece.gd")
const Surface := preload("surface.gd")

## Only those that a triangle uses.
var vertices := PackedVector3Array()
var indices := PackedInt32Array()

var _own: Measure


func _init(mesh: Mesh, surface: int) -> void:
	var kind: Mesh.PrimitiveType = Mesh.PRIMITIVE_TRIANGLES
	if mesh is ArrayMesh:
		kind = (mesh as ArrayMesh).surface_get_primitive_type(surface)
	var arrays: Array = mesh.surface_get_arrays(surface)
	if mesh is PointMesh or arrays.is_empty() or arrays[Mesh.ARRAY_VERTEX] is not PackedVector3Array:
		return
	var all: PackedVector3Array = arrays[Mesh.ARRAY_VERTEX]
	var order: PackedInt32Array = arrays[Mesh.ARRAY_INDEX] if arrays[Mesh.ARRAY_INDEX] else range(all.size())
	if kind == Mesh.PRIMITIVE_TRIANGLE_STRIP:
		order = _triangles_of_strip(order)
	elif kind != Mesh.PRIMITIVE_TRIANGLES:
		return

	var places := PackedInt32Array()
	places.resize(all.size())
	places.fill(-1)
	for index: int in order.slice(0, order.size() - order.size() % 3):
		if places[index] < 0:
			places[index] = vertices.size()
			vertices.append(all[index])
		indices.append(places[index])
	if not indices.is_empty():
		_own = _measure_of(vertices)


## Each surface of [param mesh], or none if it is anything but triangles of one shape. [param known] keeps them.
static func all_of(mesh: Mesh, known: Dictionary[Mesh, Array]) -> Array[Surface]:
	if not known.has(mesh):
		var surfaces: Array[Surface] = []
		for index: int in mesh.get_surface_count() if Piece.is_rigid(mesh) else 0:
			surfaces.append(Surface.new(mesh, index))
		if surfaces.any(func(surface: Surface) -> bool: return surface.indices.is_empty()):
			surfaces.clear()
		known[mesh] = surfaces
	return known[mesh]


func bounds() -> AABB:
	return _own.bounds


## A point among its triangles.
func middle() -> Vector3:
	return _own.centroid if _own.area > 0.0 else vertices[0]


## Once placed by [param transform], taking all of it to be opaque.
func measure(transform: Transform3D) -> Measure:
	if not transform.basis.is_conformal():
		return _measure_of(transform * vertices)
	# Levels place a few meshes many times, and mostly in ways that need no second look at the triangles.
	var placed := Measure.new()
	var scale: float = transform.basis.x.length()
	placed.triangles = _own.triangles
	placed.area = _own.area * scale * scale
	placed.opaque_area = placed.area
	placed.centroid = transform * _own.centroid
	var spread: Vector3 = transform.basis.x.abs() + transform.basis.y.abs() + transform.basis.z.abs()
	var is_square: bool = spread.x + spread.y + spread.z < 3.000003 * scale
	placed.bounds = transform * _own.bounds if is_square else _bounds_of(transform * vertices)
	return placed


static func _triangles_of_strip(strip: PackedInt32Array) -> PackedInt32Array:
	var order := PackedInt32Array()
	for i: int in strip.size() - 2:
		order.append_array([strip[i + i % 2], strip[i + 1 - i % 2], strip[i + 2]])
	return order


static func _bounds_of(points: PackedVector3Array) -> AABB:
	var low: Vector3 = points[0]
	var high: Vector3 = low
	for point: Vector3 in points:
		low = low.min(point)
		high = high.max(point)
	return AABB(low, high - low)


func _measure_of(points: PackedVector3Array) -> Measure:
	var whole := Measure.new()
	whole.bounds = _bounds_of(points)
	# The sums are kept in doubles, which a Vector3 is not.
	var area: float = 0.0
	var x: float = 0.0
	var y: float = 0.0
	var z: float = 0.0
	for at: int in range(0, indices.size(), 3):
		var a: Vector3 = points[indices[at]]
		var b: Vector3 = points[indices[at + 1]]
		var c: Vector3 = points[indices[at + 2]]
		var own: float = (b - a).cross(c - a).length() / 2.0
		var sum: Vector3 = a + b + c
		area += own
		x += own * sum.x
		y += own * sum.y
		z += own * sum.z
	@warning_ignore("integer_division")
	whole.triangles = indices.size() / 3
	whole.area = area
	whole.opaque_area = area
	if area > 0.0:
		whole.centroid = Vector3(x / area, y / area, z / area) / 3.0
	return whole
