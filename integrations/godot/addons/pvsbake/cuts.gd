extends RefCounted
## How the baker cut one object into pieces: its entry in the section PIEC. Points are taken from the file's origin.

const Reader := preload("reader.gd")

const _CUT_BYTES: int = 20
const _PIECE_BYTES: int = 40

## The number of its first piece in the file, and how many it has.
var first: int
var count: int
var origin: Vector3
## For each cut, in preorder: its plane, and how many pieces lie behind it.
var normals := PackedVector3Array()
var offsets := PackedFloat32Array()
var behind := PackedInt32Array()
## For each piece: its triangles, and the mean of their corners.
var triangles := PackedInt64Array()
var means := PackedVector3Array()


## Reads what follows the count, and fails [param reader] if it is wrong.
func _init(reader: Reader, first_piece: int, pieces: int, file_origin: Vector3) -> void:
	first = first_piece
	count = pieces
	origin = file_origin
	if _CUT_BYTES * (count - 1) + _PIECE_BYTES * count > reader.left():
		reader.failed = true
		return
	# The sizes of the subtrees that are yet to be read, the next one last.
	var sizes: Array[int] = [count]
	while sizes and not reader.failed:
		var size: int = sizes.pop_back()
		if size > 1:
			normals.append(Vector3(reader.f32(), reader.f32(), reader.f32()))
			offsets.append(reader.f32())
			behind.append(reader.u32())
			sizes.append_array([size - behind[-1], behind[-1]])
			if behind[-1] <= 0 or behind[-1] >= size or not (normals[-1].is_finite() and is_finite(offsets[-1])):
				reader.failed = true
	for piece: int in count:
		triangles.append(reader.u32())
		reader.take(24)  # Its box.
		means.append(Vector3(reader.f32(), reader.f32(), reader.f32()))


## Which of the object's pieces each triangle lies in, counted from 0.
func pieces_of(points: PackedVector3Array, indices: PackedInt32Array) -> PackedInt32Array:
	var found := PackedInt32Array()
	for corner: int in range(0, indices.size() - 2, 3):
		var a: Vector3 = points[indices[corner]]
		var b: Vector3 = points[indices[corner + 1]]
		var c: Vector3 = points[indices[corner + 2]]
		var at: int = 0
		var piece: int = 0
		var left: int = count
		while left > 1:
			var normal: Vector3 = normals[at]
			var offset: float = offsets[at]
			var past_a: float = normal.dot(a) - offset
			var past_b: float = normal.dot(b) - offset
			var past_c: float = normal.dot(c) - offset
			# Most triangles lie on one side.
			if past_a * past_b <= 0.0 or past_a * past_c <= 0.0:
				past_a = minf(past_a, minf(past_b, past_c)) + maxf(past_a, maxf(past_b, past_c))
			if past_a >= 0.0:
				var skipped: int = behind[at]
				at += skipped
				piece += skipped
				left -= skipped
			else:
				left = behind[at]
				at += 1
		found.append(piece)
	return found
