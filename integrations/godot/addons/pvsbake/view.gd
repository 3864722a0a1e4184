extends RefCounted
## Somewhere that the level is drawn from, and the cells that answer for it.
##
## Sight starts on the near plane and not at the eye, so these are all the cells that the near rectangle touches.

const BakedLevel := preload("baked_level.gd")
const Cells := preload("cells.gd")
const Cover := preload("cover.gd")
const Cursor := preload("cursor.gd")

## How many moves ahead the eye is expected to be when a map is decoded for it.
const _MOVES_AHEAD: float = 14.0
const _CURSORS_KEPT: int = 8

## The render layers that it draws.
var mask: int = -1
## One for each cell. With none, it may see everything.
var cursors: Array[Cursor] = []
## In global coordinates: its eye, and how far from that the true one may be. The latter is endless if the distances of
## visibility ranges are not measured from it.
var world_eye: Vector3
var world_spread: float = 0.0
## The sides of its frustum in the level, facing out. With none it faces every way.
var frustum: Array[Plane] = []

var _level: BakedLevel
var _cover: Cover
var _cells := PackedInt32Array()
## The latest to be made, oldest first. A camera that turns on a seam comes back to the same cells.
var _kept: Dictionary[int, Cursor] = {}
var _eye := Vector3.INF
## How far from _eye the true one may be, along each of the level's axes.
var _spread := Vector3.ZERO
var _polygons: Array[PackedVector3Array] = []
## A ball that is all in one fine cell.
var _ball_cell: int = Cells.NONE
var _ball_centre: Vector3
var _ball_radius: float = -1.0
var _was_map_asked: bool = false
var _next_corner: int = 0
var _has_changed: bool = true


func _init(level: BakedLevel) -> void:
	_level = level
	_cover = Cover.new(level.cells)


## Whether its cells or its layers have changed since the last call.
func take_change() -> bool:
	var had_changed: bool = _has_changed
	_has_changed = false
	return had_changed


func set_mask(layers: int) -> void:
	_has_changed = _has_changed or layers != mask
	mask = layers


## For an eye at the origin of [param level_from_eye] that looks down -z, through [param window] at the distance
## [param near]. A mirror's eye stands in some other room, so its own cell counts only if [param is_eye_real].
func look_through(level_from_eye: Transform3D, window: Rect2, near: float, is_eye_real: bool) -> void:
	var axes: Basis = level_from_eye.basis
	var corner: Vector3 = axes * Vector3(window.position.x, window.position.y, -near)
	var across: Vector3 = axes.x * window.size.x
	var up: Vector3 = axes.y * window.size.y
	var corners := PackedVector3Array([corner, corner + across, corner + across + up, corner + up])
	_spread = Vector3.ZERO
	if not _move_to(level_from_eye.origin, [corners], is_eye_real):
		return
	frustum.clear()
	var winding: float = signf(axes.determinant())
	for side: int in 4:
		frustum.append(Plane(winding * corners[side - 1].cross(corners[side]), _eye))


## For eyes within [param spread] of that origin, whose sight may start anywhere in [param box] and go any way.
func look_from(level_from_eye: Transform3D, box: AABB, spread: float) -> void:
	var polygons: Array[PackedVector3Array] = []
	for corners: Array in [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]]:
		polygons.append(corners.map(func(index: int) -> Vector3: return level_from_eye.basis * box.get_endpoint(index)))
	var axes: Basis = level_from_eye.basis.transposed()
	_spread = spread * Vector3(axes.x.length(), axes.y.length(), axes.z.length())
	frustum.clear()
	_move_to(level_from_eye.origin, polygons, true)


## For sight that was not baked.
func see_all() -> void:
	_eye = Vector3.INF
	frustum.clear()
	_set_cells(PackedInt32Array())


## False only if all of a box in the level is outside the frustum.
func faces(box: AABB) -> bool:
	for side: Plane in frustum:
		if side.is_point_over(box.get_support(-side.normal)):
			return false
	return true


## False only if the baked scene hides all of a box in the level.
func may_see(box: AABB) -> bool:
	_was_map_asked = true
	for cursor: Cursor in cursors:
		if cursor.may_see(_eye, box.position - _spread, box.end + _spread):
			return true
	return cursors.is_empty()


## Returns whether anything has moved.
func _move_to(eye: Vector3, polygons: Array[PackedVector3Array], is_eye_real: bool) -> bool:
	if eye == _eye and polygons == _polygons:
		return false
	if _was_map_asked and eye != _eye:
		# Opposite corners take turns, since an eye may walk along a seam.
		_next_corner = 2 - _next_corner
		_prepare_map_at(eye + _MOVES_AHEAD * (eye - _eye) + polygons[0][_next_corner])
	_was_map_asked = false
	_eye = eye
	_polygons = polygons
	var radius: float = 0.0
	for polygon: PackedVector3Array in polygons:
		for corner: Vector3 in polygon:
			radius = maxf(radius, corner.length()) if corner.is_finite() and radius < INF else INF
	if radius == INF or not eye.is_finite():
		_set_cells(PackedInt32Array())
		return true
	var own: int = _cell_of(eye, radius) if is_eye_real else Cells.NONE
	if own != Cells.NONE and own == _ball_cell and eye.distance_to(_ball_centre) + radius <= _ball_radius:
		_set_cells([own])
	else:
		_set_cells(_cover.cells_of(eye, polygons, own))
	return true


## Most frames find the eye, and all within [param radius] of it, still in the ball.
func _cell_of(eye: Vector3, radius: float) -> int:
	if eye.distance_to(_ball_centre) + radius <= _ball_radius:
		return _ball_cell
	var cells: Cells = _level.cells
	_ball_centre = eye
	_ball_radius = -1.0 if _ball_cell == Cells.NONE else cells.clearance(_ball_cell, eye)
	if _ball_radius > 0.0:
		return _ball_cell
	var cell: int = cells.find(eye.x, eye.y, eye.z)
	# An air cell overlaps finer ones, which a later eye should find.
	_ball_cell = cell if cell < cells.fine_count else Cells.NONE
	_ball_radius = -1.0 if _ball_cell == Cells.NONE else cells.clearance(cell, eye)
	return cell


func _set_cells(cells: PackedInt32Array) -> void:
	cells.sort()
	if cells == _cells:
		return
	_cells = cells
	_has_changed = true
	cursors.clear()
	for cell: int in cells:
		if not _kept.has(cell):
			_kept[cell] = Cursor.new(_level, cell)
		cursors.append(_kept[cell])
	while _kept.size() > _CURSORS_KEPT:
		_kept.erase(_kept.keys()[0])


func _prepare_map_at(point: Vector3) -> void:
	var ahead: int = _level.cells.find(point.x, point.y, point.z)
	if ahead != Cells.NONE:
		_level.prepare_map(ahead)
