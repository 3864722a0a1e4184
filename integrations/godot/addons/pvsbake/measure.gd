extends RefCounted
## Some triangles, as the sections OBJS and SURF describe them.

const Measure := preload("measure.gd")

var bounds: AABB
var triangles: int = 0
var area: float = 0.0
## The area that hides, its centroid, and the part of it that hides from behind too.
var opaque_area: float = 0.0
var centroid := Vector3.ZERO
var two_sided_area: float = 0.0


func add(other: Measure) -> void:
	bounds = bounds.merge(other.bounds) if triangles > 0 else other.bounds
	triangles += other.triangles
	area += other.area
	opaque_area += other.opaque_area
	two_sided_area += other.two_sided_area
	if other.opaque_area > 0.0:
		centroid = centroid.lerp(other.centroid, other.opaque_area / opaque_area)


## How far a vertex may be from where it was baked: the bake's gap, or the rounding of compressed meshes and floats.
func tolerance(gap: float) -> float:
	var farthest: float = maxf(bounds.position.length(), bounds.end.length())
	return maxf(gap, maxf(2e-5 * bounds.size.length(), 1e-6 * farthest))


## How much an area may differ from the baked one.
func spare_area(gap: float) -> float:
	return (0.0 if is_nan(area) else 1e-4 * area) + 2.0 * tolerance(gap) * bounds.size.length()
