extends RefCounted
## What one cell of a baked level sees, with the doors in some state. Points are in the level's own coordinates.

const BakedLevel := preload("baked_level.gd")

var cell: int
## The objects of the cell's PVS with all doors open.
var row: PackedInt32Array

var _level: BakedLevel
var _pieces: PackedInt32Array
var _shut := PackedByteArray()
## The cell's layers, and those that count with the doors as they are.
var _layers: Array[BakedLevel.Layer]
var _active: Array[BakedLevel.Layer] = []
var _map: Array[BakedLevel.Face] = []
var _has_map: bool = false


## All doors start open.
func _init(level: BakedLevel, number: int) -> void:
	_level = level
	cell = number
	_pieces = level.visible_pieces(cell)
	row = level.objects_of(_pieces)
	_layers = level.layers_of(cell, _pieces.size())


## [param shut] has a 1 for each door that is.
func set_doors(shut: PackedByteArray) -> void:
	if shut != _shut:
		_shut = shut.duplicate()
		_flood()


## The pieces that may be seen from the cell, in rising order.
func visible_pieces() -> PackedInt32Array:
	if _active.is_empty():
		return _pieces
	var seen: PackedByteArray = _active[0].members.duplicate()
	for layer: BakedLevel.Layer in _active.slice(1):
		for at: int in seen.size():
			seen[at] |= layer.members[at]
	var pieces := PackedInt32Array()
	for i: int in _pieces.size():
		if seen[i >> 3] & (1 << (i & 7)):
			pieces.append(_pieces[i])
	return pieces


## Tests a box against the cell's occlusion map. False only if the baked scene hides all of it along every line from
## [param eye] that has passed through the cell. The map holds for all eyes in the cell, and gives its depths from the
## cell's centre, so only directions are taken from the eye, which may be anywhere.
func may_see(eye: Vector3, low: Vector3, high: Vector3) -> bool:
	if not (low.is_finite() and high.is_finite()):
		return true
	if not _has_map:
		_map = _level.map_of(cell)
		_has_map = true
	# How far the box goes from the eye towards each face; and its least distance, by the greatest coordinate.
	var extent := PackedFloat64Array()
	var nearest: float = 0.0
	for axis: int in 3:
		if low[axis] > high[axis]:
			return true
		extent.append(eye[axis] - low[axis])
		extent.append(high[axis] - eye[axis])
		nearest = maxf(nearest, -minf(extent[-2], extent[-1]))
	if nearest == 0.0 or _map.is_empty():
		return true
	for face: int in 6:
		if extent[face] >= nearest and _may_see_on(face, eye, extent, nearest):
			return true
	return false


func _flood() -> void:
	_active = _layers.slice(0, 1 if _shut.has(1) else 0)
	var reached: int = 1
	var next: int = 0
	while next < _active.size():
		for index: int in _layers.size():
			if _active[next].leads_to & ~reached & (1 << index) and _shut[_layers[index].door] == 0:
				reached |= 1 << index
				_active.append(_layers[index])
		next += 1


func _may_see_on(face: int, eye: Vector3, extent: PackedFloat64Array, nearest: float) -> bool:
	var axis: int = face >> 1
	var columns: Vector2i = _texels((axis + 1) % 3, extent, nearest, extent[face])
	var rows: Vector2i = _texels((axis + 2) % 3, extent, nearest, extent[face])
	var past: float = eye[axis] - _level.cells.centre(cell, axis)
	var depth: float = nearest + (past if face % 2 == 1 else -past)
	for layer: BakedLevel.Layer in _active:
		if _is_reached(_map[face], layer.faces[face], columns, rows, depth):
			return true
	return _active.is_empty() and _is_reached(_map[face], _map[face], columns, rows, depth)


## Whether both faces are as deep as [param depth] somewhere among those texels.
func _is_reached(one: BakedLevel.Face, other: BakedLevel.Face, columns: Vector2i, rows: Vector2i, depth: float) -> bool:
	var fine: BakedLevel.Face = one if one.level >= other.level else other
	var coarse: BakedLevel.Face = other if one.level >= other.level else one
	var shift: int = BakedLevel.MOST_LEVEL - fine.level
	var apart: int = fine.level - coarse.level
	var least_step: int = _level.depths.bsearch(depth)
	# That search rounds the depth to a float.
	while _level.depths[least_step] < depth:
		least_step += 1
	var steps: PackedByteArray = fine.steps
	for line: int in range(rows.x >> shift, (rows.y >> shift) + 1):
		var start: int = line << fine.level
		for column: int in range(columns.x >> shift, (columns.y >> shift) + 1):
			if steps[start + column] >= least_step:
				if coarse.steps[((line >> apart) << coarse.level) + (column >> apart)] >= least_step:
					return true
	return false


## The first and last texel of the box's outline along [param side], on a face of the finest level that there can be.
static func _texels(side: int, extent: PackedFloat64Array, near: float, far: float) -> Vector2i:
	var low: float = -extent[2 * side]
	var high: float = extent[2 * side + 1]
	return Vector2i(_texel(minf(low / near, low / far)), _texel(maxf(high / near, high / far)))


static func _texel(slope: float) -> int:
	const WIDTH: int = 1 << BakedLevel.MOST_LEVEL
	return mini(int((clampf(slope, -1.0, 1.0) + 1.0) * 0.5 * WIDTH), WIDTH - 1)
