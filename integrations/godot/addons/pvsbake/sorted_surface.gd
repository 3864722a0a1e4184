extends "mesh_copy.gd"
## A stand-in for one surface, which draws any of its pieces in one call.
##
## Godot draws all of an index buffer, and its way to rewrite one fails in WebGL. So the surface is made anew, vertices
## and all, when it lacks a piece that is wanted or has far too many.

## It is kept while it has up to this many times the triangles that are wanted.
const _MOST_EXCESS: float = 1.3

var _data: Dictionary
## The bytes of one index.
var _width: int
## The indices in the order of their pieces, and the byte at which each piece starts.
var _sorted: PackedByteArray
var _starts := PackedInt32Array()
## The bytes of those that it has now: where each run starts and ends, and how many they are.
var _spans := PackedInt32Array()
var _size: int = 0


## [param owners] has the piece of each triangle of [param indices], out of [param count].
func _init(mesh: Mesh, surface: int, indices: PackedInt32Array, owners: PackedInt32Array, count: int) -> void:
	super(mesh, [surface])
	_data = _data_of(surface)
	_data["format"] |= Mesh.ARRAY_FORMAT_INDEX
	_width = 2 if _data["vertex_count"] <= 1 << 16 else 4
	_starts.resize(count + 1)
	for piece: int in owners:
		_starts[piece + 1] += 3 * _width
	for piece: int in count:
		_starts[piece + 1] += _starts[piece]
	_sorted.resize(_starts[count])
	var ends: PackedInt32Array = _starts.duplicate()
	var corner: int = 0
	for piece: int in owners:
		var at: int = ends[piece]
		ends[piece] = at + 3 * _width
		if _width == 2:
			_sorted.encode_u32(at, indices[corner] | indices[corner + 1] << 16)
			_sorted.encode_u16(at + 4, indices[corner + 2])
		else:
			_sorted.encode_u64(at, indices[corner] | indices[corner + 1] << 32)
			_sorted.encode_u32(at + 8, indices[corner + 2])
		corner += 3


## [param runs] has the first piece of each run, and the one after its last.
func draw_runs(runs: PackedInt32Array) -> void:
	var spans := PackedInt32Array()
	var size: int = 0
	var has_all: bool = true
	for at: int in range(0, runs.size(), 2):
		var start: int = _starts[runs[at]]
		var end: int = _starts[runs[at + 1]]
		if start == end:
			continue
		size += end - start
		if has_all:
			var next: int = _spans.bsearch(start, false)
			has_all = next % 2 == 1 and end <= _spans[next]
		if spans and spans[-1] == start:
			spans[-1] = end
		else:
			spans.append(start)
			spans.append(end)
	is_empty = size == 0
	if is_empty or (has_all and _size <= _MOST_EXCESS * size):
		return
	_spans = spans
	_size = size
	var bytes := PackedByteArray()
	for at: int in range(0, spans.size(), 2):
		bytes.append_array(_sorted.slice(spans[at], spans[at + 1]))
	@warning_ignore("integer_division")
	_fill([_data.merged({"index_data": bytes, "index_count": size / _width}, true)])
