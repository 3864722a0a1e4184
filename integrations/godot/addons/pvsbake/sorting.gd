extends RefCounted
## Finds the baked piece of each triangle of a mesh. That goes by place, since Godot's importer reorders triangles.

const Cuts := preload("cuts.gd")

## Whether every piece has the triangles that it was baked with. If not, the rest means nothing.
var matches: bool = false
## For each surface: its indices, and the piece of each of its triangles.
var indices: Array[PackedInt32Array] = []
var owners: Array[PackedInt32Array] = []


## [param home] places the mesh in the level. A piece's middle may be [param tolerance] from where it was baked.
func _init(mesh: Mesh, home: Transform3D, cuts: Cuts, tolerance: float) -> void:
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
		var points: PackedVector3Array = home.translated(-cuts.origin) * (arrays[Mesh.ARRAY_VERTEX] as PackedVector3Array)
		var order: PackedInt32Array = arrays[Mesh.ARRAY_INDEX] if arrays[Mesh.ARRAY_INDEX] else range(points.size())
		indices.append(order)
		owners.append(cuts.pieces_of(points, order))
		var corner: int = 0
		for piece: int in owners[-1]:
			counts[piece] += 1
			strays[piece] += points[order[corner]] + points[order[corner + 1]] + points[order[corner + 2]] - 3.0 * means[piece]
			corner += 3
	matches = counts == cuts.triangles
	for piece: int in cuts.count:
		matches = matches and strays[piece].length() <= 3.0 * counts[piece] * tolerance
