extends RefCounted
## Finds the baked piece of each triangle of a mesh. That goes by place, since Godot's importer reorders triangles.

const Cuts := preload("cuts.gd")

## Whether every piece has the triangles that it was baked with. If not, the rest means nothing.
var matches: bool = false
## For each surface: its indices, and the piece of each of its triangles.
var indices: Array[PackedInt32Array] = []
var owners: Array[PackedInt32Array] = []


## [param home] places the mesh in the level.
func _init(mesh: Mesh, home: Transform3D, cuts: Cuts) -> void:
	var counts := PackedInt64Array()
	counts.resize(cuts.count)
	# Of the corners less the baked mean, which keeps the sums small enough for floats.
	var strays := PackedVector3Array()
	strays.resize(cuts.count)
	var means: PackedVector3Array = cuts.means
	for surface: int in mesh.get_surface_count():
		if mesh is ArrayMesh and (mesh as ArrayMesh).surface_get_primitive_type(surface) != Mesh.PRIMITIVE_TRIANGLES:
			return
		var arrays: Array = mesh.surface_get_arrays(surface)
		var points: PackedVector3Array = arrays[Mesh.ARRAY_VERTEX]
		points = home.translated(-cuts.origin) * points
		var order: PackedInt32Array = arrays[Mesh.ARRAY_INDEX] if arrays[Mesh.ARRAY_INDEX] else range(points.size())
		indices.append(order)
		owners.append(cuts.pieces_of(points, order))
		var corner: int = 0
		for piece: int in owners[-1]:
			counts[piece] += 1
			var sum: Vector3 = points[order[corner]] + points[order[corner + 1]] + points[order[corner + 2]]
			strays[piece] += sum - 3.0 * means[piece]
			corner += 3
	var tolerance: float = _tolerance_of(mesh, home * mesh.get_aabb(), cuts.origin)
	matches = counts == cuts.triangles
	for piece: int in cuts.count:
		matches = matches and strays[piece].length() <= 3.0 * counts[piece] * tolerance


## How far the middle of a piece may be from where it was baked: the rounding of floats, or of a compressed mesh.
static func _tolerance_of(mesh: Mesh, bounds: AABB, origin: Vector3) -> float:
	var diagonal: float = bounds.size.length()
	var tolerance: float = 1e-6 * diagonal
	for corner: Vector3 in [bounds.position, bounds.end, bounds.position - origin, bounds.end - origin]:
		tolerance = maxf(tolerance, 1e-6 * corner.length())
	for surface: int in mesh.get_surface_count() if mesh is ArrayMesh else 0:
		if (mesh as ArrayMesh).surface_get_format(surface) & Mesh.ARRAY_FLAG_COMPRESS_ATTRIBUTES:
			return tolerance + 2e-5 * diagonal
	return tolerance
