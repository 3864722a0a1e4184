extends RefCounted
## The trees that carve a run of cells out of their boxes.

const Reader := preload("reader.gd")

const _INSIDE: int = -2
const _ANY_PLANE: int = 3

## For each cell its first node, or _INSIDE; and for each node four numbers and two links.
var _roots := PackedInt32Array()
var _planes := PackedFloat32Array()
var _links := PackedInt32Array()


## If one is wrong, [param reader] is left failed and nothing is left of any cell, so an eye there sees everything.
func _init(reader: Reader, count: int) -> void:
	while _roots.size() < count and not reader.failed:
		_read_tree(reader)
	if reader.failed:
		_roots.clear()


## The point is taken from the centre of the cell's box.
func keeps(cell: int, x: float, y: float, z: float) -> bool:
	if _roots.is_empty():
		return false
	var node: int = _roots[cell]
	while node >= 0:
		var at: int = 4 * node
		var along: float = _planes[at] * x + _planes[at + 1] * y + _planes[at + 2] * z
		node = _links[2 * node + int(along >= _planes[at + 3])]
	return node == _INSIDE


func _read_tree(reader: Reader) -> void:
	var nodes: int = reader.u32()
	var first: int = _links.size() >> 1
	_roots.append(first if nodes > 0 else _INSIDE)
	for node: int in nodes:
		var kind: int = reader.u8()
		for axis: int in 3:
			_planes.append(reader.f32() if kind == _ANY_PLANE else float(kind == axis))
		_planes.append(reader.f32())
		for side: int in 2:
			var link: int = reader.u32()
			var is_end: bool = link >= (1 << 32) + _INSIDE
			_links.append(link - (1 << 32) if is_end else first + link)
			if kind > _ANY_PLANE or not (is_end or (link > node and link < nodes)):
				reader.failed = true
		if reader.failed:
			return
