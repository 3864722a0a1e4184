extends RefCounted
## Reads the numbers, zstd frames and frame lists of a .pvs file in turn.
## Past the end it gives zeros and empty arrays, and sets [member failed].

const Reader := preload("reader.gd")

const _ZSTD_MAGIC: int = 0xFD2FB528
## No zstd frame grows more than this, so a small file cannot ask for much memory.
const _MOST_GROWTH: int = 1 << 15
const _MOST_BYTES: int = 1 << 30

var failed: bool = false

var _bytes: PackedByteArray
var _at: int = 0


func _init(bytes: PackedByteArray) -> void:
	_bytes = bytes


func left() -> int:
	return _bytes.size() - _at


func take(count: int) -> PackedByteArray:
	return _bytes.slice(_at - count, _at) if _advance(count) else PackedByteArray()


func u8() -> int:
	return _bytes[_at - 1] if _advance(1) else 0


func u32() -> int:
	return _bytes.decode_u32(_at - 4) if _advance(4) else 0


func u64() -> int:
	return _bytes.decode_s64(_at - 8) if _advance(8) else 0


func f32() -> float:
	return _bytes.decode_float(_at - 4) if _advance(4) else 0.0


func f64() -> float:
	return _bytes.decode_double(_at - 8) if _advance(8) else 0.0


## Two corners, each of three f32 that are added to [param origin].
func box(origin: Vector3) -> AABB:
	var low := Vector3(f32(), f32(), f32())
	return AABB(origin + low, Vector3(f32(), f32(), f32()) - low)


## A length, then that many bytes of UTF-8.
func text() -> String:
	return take(u32()).get_string_from_utf8()


## The contents of the zstd frame that is all the rest.
func unpack() -> Reader:
	var frame: PackedByteArray = _bytes.slice(_at)
	var size: int = _stated_size()
	var contents := Reader.new(PackedByteArray())
	if size > 0 and size <= mini(frame.size() * _MOST_GROWTH, _MOST_BYTES):
		contents = Reader.new(frame.decompress(size, FileAccess.COMPRESSION_ZSTD))
	contents.failed = failed or contents.left() != size
	return contents


## The contents of one frame of the list of [param count] that is all the rest. This reader stays where it is.
func unpack_from_list(index: int, count: int) -> Reader:
	return Reader.new(stored_in_list(index, count)).unpack()


## The same frame as it is stored. If the list is wrong it is empty, and [member failed] is set.
func stored_in_list(index: int, count: int) -> PackedByteArray:
	var frames: int = _at + 8 * count
	if frames <= _bytes.size():
		var start: int = 0 if index == 0 else _bytes.decode_s64(_at + 8 * index - 8)
		var end: int = _bytes.decode_s64(_at + 8 * index)
		if start >= 0 and start <= end and end <= _bytes.size() - frames:
			return _bytes.slice(frames + start, frames + end)
	failed = true
	return PackedByteArray()


func _advance(count: int) -> bool:
	if count < 0 or count > left():
		failed = true
		return false
	_at += count
	return true


## From the frame's header (RFC 8878, 3.1.1.1), or -1 if it has none.
func _stated_size() -> int:
	if u32() != _ZSTD_MAGIC:
		return -1
	var flags: int = u8()
	var is_one_segment: bool = (flags & 0x20) != 0
	if not is_one_segment:
		u8()
	match flags >> 6:
		0:
			return u8() if is_one_segment else -1
		1:
			return 256 + u8() + (u8() << 8)
		2:
			return u32()
	return u64()
