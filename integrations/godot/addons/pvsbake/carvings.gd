extends RefCounted
## The trees that carve a run of cells out of their boxes.

const Reader := preload("reader.gd")

const OUTSIDE: int = -1
const INSIDE: int = -2

const _ANY_PLANE: int = 3

## For each node its normal and offset; and its links, behind and in front.
var planes := PackedFloat32Array()
var links := PackedInt32Array()

## For each cell its first node, or INSIDE.
var _roots := PackedInt32Array()


## If one is wrong, [param reader] is left failed and nothing is left of any cell, so an eye there sees everything.
func _init(reader: Reader, count: int) -> void:
	while _roots.size() < count and not reader.failed:
		_read_tree(reader)
	if reader.failed:
		_roots.clear()


## A node, INSIDE or OUTSIDE. [param cell] is counted from the first of the run.
func root_of(cell: int) -> int:
	return _roots[cell] if _roots else OUTSIDE


## The radius of a ball round a point that the tree under [param node] keeps whole; -INF if it does not keep the
## point. The point is taken from the centre of the cell's box.
func clearance(node: int, x: float, y: float, z: float) -> float:
	var least: float = INF
	while node >= 0:
		var at: int = 4 * node
		var past: float = planes[at] * x + planes[at + 1] * y + planes[at + 2] * z - planes[at + 3]
		least = minf(least, absf(past) / Vector3(planes[at], planes[at + 1], planes[at + 2]).length())
		node = links[2 * node + int(past >= 0.0)]
	return least if node == INSIDE else -INF


func _read_tree(reader: Reader) -> void:
	var nodes: int = reader.u32()
	var first: int = links.size() >> 1
	_roots.append(first if nodes > 0 else INSIDE)
	for node: int in nodes:
		var kind: int = reader.u8()
		for axis: int in 3:
			planes.append(reader.f32() if kind == _ANY_PLANE else float(kind == axis))
		planes.append(reader.f32())
		for side: int in 2:
			var link: int = reader.u32()
			var is_end: bool = link >= (1 << 32) + INSIDE
			links.append(link - (1 << 32) if is_end else first + link)
			if kind > _ANY_PLANE or not (is_end or (link > node and link < nodes)):
				reader.failed = true
		if reader.failed:
			return
