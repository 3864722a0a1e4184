extends RefCounted
## Finds cells that together hold all of some convex polygons, such as a camera's near rectangle.
##
## Each step takes the cell that holds the middle of a polygon, and cuts the polygon by that cell's box and carving.
## What is left outside becomes new polygons. A corner within the file's slack of a plane counts as on either side, so
## the seam between two cells leaves no sliver.

const Carvings := preload("carvings.gd")
const Cells := preload("cells.gd")

## After this many steps it gives up, and so everything is drawn. A wall-sized mirror takes about ten.
const _MOST_STEPS: int = 96

var _cells: Cells
## Polygons are taken from here, so that their floats are fine however far away the level is.
var _origin: Vector3
var _left: Array[PackedVector3Array]
## The two parts of the polygon that was last cut. Either may be empty.
var _behind: PackedVector3Array
var _front: PackedVector3Array


func _init(cells: Cells) -> void:
	_cells = cells


## The corners of [param polygons] are taken from [param origin]. The answer starts with [param first], unless that is
## Cells.NONE. It is empty if some part is in no cell.
func cells_of(origin: Vector3, polygons: Array[PackedVector3Array], first: int) -> PackedInt32Array:
	_origin = origin
	_left = []
	var found := PackedInt32Array()
	if first == Cells.NONE:
		_left = polygons.duplicate()
	else:
		found.append(first)
		for polygon: PackedVector3Array in polygons:
			_subtract(first, polygon)
	for step: int in _MOST_STEPS:
		if _left.is_empty():
			return found
		var polygon: PackedVector3Array = _left.pop_back()
		var cell: int = _cell_under(polygon)
		if cell == Cells.NONE:
			break
		if cell not in found:
			found.append(cell)
		_subtract(cell, polygon)
	return PackedInt32Array()


## The middle may lie exactly on a seam, where rounding leaves it in neither cell, so other points are tried too.
func _cell_under(polygon: PackedVector3Array) -> int:
	var middle := Vector3.ZERO
	for corner: Vector3 in polygon:
		middle += corner / polygon.size()
	for point: Vector3 in [middle, middle.lerp(polygon[0], 0.4), middle.lerp(polygon[1], 0.4)]:
		var cell: int = _cells.find(_origin.x + point.x, _origin.y + point.y, _origin.z + point.z)
		if cell != Cells.NONE:
			return cell
	return Cells.NONE


## Adds to the polygons that are left all of this one that is outside the cell.
func _subtract(cell: int, polygon: PackedVector3Array) -> void:
	for side: int in 6:
		var outward: float = -1.0 if side < 3 else 1.0
		var normal := Vector3.ZERO
		normal[side % 3] = outward
		_cut(polygon, normal, outward * (_cells.boxes[6 * cell + side] - _origin[side % 3]), false)
		if _front:
			_left.append(_front)
		if not _behind:
			return
		polygon = _behind
	var carvings: Carvings = _cells.carvings_of(cell)
	var nodes: Array[int] = [_cells.root_of(cell)]
	var parts: Array[PackedVector3Array] = [polygon]
	while nodes:
		var node: int = nodes.pop_back()
		polygon = parts.pop_back()
		if node == Carvings.OUTSIDE:
			_left.append(polygon)
		elif node != Carvings.INSIDE:
			var at: int = 4 * node
			var normal := Vector3(carvings.planes[at], carvings.planes[at + 1], carvings.planes[at + 2])
			var offset: float = carvings.planes[at + 3]
			for axis: int in 3:
				offset += normal[axis] * (_cells.centre(cell, axis) - _origin[axis])
			_cut(polygon, normal, offset, carvings.links[2 * node + 1] != Carvings.OUTSIDE)
			if _behind:
				nodes.append(carvings.links[2 * node])
				parts.append(_behind)
			if _front:
				nodes.append(carvings.links[2 * node + 1])
				parts.append(_front)


## A polygon that lies in the plane goes to the front if [param is_front_better].
func _cut(polygon: PackedVector3Array, normal: Vector3, offset: float, is_front_better: bool) -> void:
	var least: float = INF
	var most: float = -INF
	for corner: Vector3 in polygon:
		var past: float = normal.dot(corner) - offset
		least = minf(least, past)
		most = maxf(most, past)
	_behind = PackedVector3Array()
	_front = PackedVector3Array()
	if least >= -_cells.slack and (is_front_better or most > _cells.slack):
		_front = polygon
	elif most <= _cells.slack:
		_behind = polygon
	else:
		var from: Vector3 = polygon[-1]
		for to: Vector3 in polygon:
			var from_past: float = normal.dot(from) - offset
			var to_past: float = normal.dot(to) - offset
			if (from_past < 0.0) != (to_past < 0.0):
				var crossing: Vector3 = from.lerp(to, from_past / (from_past - to_past))
				_behind.append(crossing)
				_front.append(crossing)
			if to_past < 0.0:
				_behind.append(to)
			else:
				_front.append(to)
			from = to
