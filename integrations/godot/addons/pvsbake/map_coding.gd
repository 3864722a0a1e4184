extends RefCounted
## Decodes one occlusion map of format 2. docs/format.md describes the coding, and names the chances as they are here.

## What the run before was.
enum Kind { FIRST, SAME, MOVED, NEW }

# Where each group of chances starts. A number has 16.
const _REPEATS: int = 0
const _SAME: int = 4
const _CARRIES_ON: int = 16
const _SKIPS: int = 28
const _STAYS_AFTER_SKIP: int = 32
const _GROWS: int = 33
const _RISES: int = 42
const _ENDS_WITH_OVER: int = 45
const _ENDS_PAST_OVER: int = 47
const _LEVELS: int = 48
const _OVERSHOOTS: int = 64
const _LENGTHS: int = 80
const _MOVES: int = 96
const _STEPS: int = 128
const _EVEN: int = 160

var failed: bool = false

var _bytes: PackedByteArray
var _next: int = 0
var _range: int = 1
var _code: int = 0
var _ones := PackedInt32Array()
var _weights := PackedInt32Array()
var _width: int
## A run is its end, its step, and how far that end has moved.
var _above: Array[Vector3i] = []
var _kind: Kind


func _init(coded: PackedByteArray) -> void:
	_bytes = coded
	_ones.resize(_EVEN + 1)
	_ones.fill(2048)
	_weights.resize(_EVEN + 1)
	_weights.fill(2)


## The next face's level. Its steps come next.
func level(most: int) -> int:
	var read: int = _number(_LEVELS)
	failed = failed or read > most
	_width = 1 if failed else 1 << read
	return read


func steps() -> PackedByteArray:
	var face := PackedByteArray()
	var line := PackedByteArray()
	line.resize(_width)
	_above = [Vector3i(_width, 0, 0)]
	var last_repeats: int = 0
	for row: int in _width:
		var repeats: bool = row > 0 and _bit(_REPEATS + last_repeats)
		last_repeats = (2 * last_repeats + int(repeats)) % 4
		if not (repeats or failed):
			_read_row(line)
		face.append_array(line)
	return face


## [param line] is the row above, and becomes this one.
func _read_row(line: PackedByteArray) -> void:
	var runs: Array[Vector3i] = []
	var last := Vector3i(0, -1, 0)
	var over: int = 0
	_kind = Kind.FIRST
	while last.x < _width:
		while _above[over].x <= last.x:
			over += 1
		var run: Vector3i = _read_run(last, over)
		if run.x <= last.x or run.x > _width or run.y < 0 or run.y > 255:
			failed = true
			return
		for column: int in range(_above[over].x if _above[over].y == run.y else last.x, run.x):
			line[column] = run.y
		runs.append(run)
		last = run
	_above = runs


func _read_run(last: Vector3i, over: int) -> Vector3i:
	var at: int = over + int(_above[over].y == last.y and _above[over].x < _width)
	var like: Vector3i = _above[at]
	var before: Kind = _kind
	var context: int = 3 * before + (2 if like.x == _width else int(like.z != 0))
	if like.y != last.y and _bit(_SAME + context):
		_kind = Kind.SAME
		return Vector3i(like.x, like.y, 0)
	_kind = Kind.MOVED
	if like.y != last.y and _bit(_CARRIES_ON + context):
		return _moved(last, like)
	if like.x < _width and _above[at + 1].y != last.y and _bit(_SKIPS + before):
		like = _above[at + 1]
		return Vector3i(like.x, like.y, 0) if _bit(_STAYS_AFTER_SKIP) else _moved(last, like)
	_kind = Kind.NEW
	return _new_run(last, _above[over], 0 if before == Kind.FIRST else posmod(signi(like.y - last.y), 3))


func _moved(last: Vector3i, like: Vector3i) -> Vector3i:
	var grows: bool = like.x < _width and _bit(_GROWS + 3 * posmod(signi(like.z), 3) + posmod(signi(last.z), 3))
	var move: int = (1 + _number(_MOVES + 16 * int(absi(like.z) > 1))) * (1 if grows else -1)
	return Vector3i(like.x + move, like.y, move)


func _new_run(last: Vector3i, over: Vector3i, trend: int) -> Vector3i:
	var way: int = 1 if _bit(_RISES + trend) else -1
	var step: int = (over.y if last.x == 0 else last.y) + way * (1 + _number(_STEPS + 16 * int(last.x > 0)))
	if _bit(_ENDS_WITH_OVER + int(over.x == _width)):
		return Vector3i(over.x, step, 0)
	if over.x < _width and _bit(_ENDS_PAST_OVER):
		return Vector3i(over.x + 1 + _number(_OVERSHOOTS), step, 0)
	return Vector3i(last.x + 1 + _number(_LENGTHS), step, 0)


func _number(chances: int) -> int:
	var digits: int = 0
	while digits < 8 and _bit(chances + digits):
		digits += 1
	var value: int = 1
	for digit: int in digits:
		value = 2 * value + int(_bit(chances + 7 + digits if digit == 0 else _EVEN))
	return value - 1


func _bit(chance: int) -> bool:
	while _range < 1 << 22:
		_code = (_code << 8) | (_bytes[_next] if _next < _bytes.size() else 0)
		_range <<= 8
		_next += 1
	var ones: int = _ones[chance]
	var part: int = (_range >> 12) * ones
	var bit: bool = _code < part
	if bit:
		_range = part
	else:
		_code -= part
		_range -= part
	if chance != _EVEN:
		var weight: int = _weights[chance]
		@warning_ignore("integer_division")
		_ones[chance] = ones + (4096 - ones if bit else -ones) / weight
		if weight < 32:
			_weights[chance] = weight + 1
	return bit
