extends RefCounted
## What one view may see, with the doors and the occluders as they are now.
##
## Every line from a cell ends on something in its PVS. So the cell's answer holds while the occluders among those
## stand, whatever has happened elsewhere. If one does not, the view is *unbounded*: it may see all on its layers.

const BakedLevel := preload("baked_level.gd")
const BakedNode := preload("baked_node.gd")
const Claim := preload("claim.gd")
const Cursor := preload("cursor.gd")
const View := preload("view.gd")

var view: View
## The claims in the PVS of any of the view's cells.
var claims: Dictionary[Claim, bool] = {}
## The pieces of the file in each of those, one cell after another.
var pieces := PackedInt32Array()
## The occluders among the claims that are as baked, but on no layer that the view draws.
var off_layer: Array[Claim] = []
## As of the last [method update].
var is_unbounded: bool

var _level: BakedLevel
var _claim_of: Array[Claim]
var _shut: PackedByteArray
var _is_broken: bool
## What stands or not by the eye's distance: the levels of a model, and occluders with a visibility range.
var _switched: Array[Claim] = []
## How far the eye has gone, and for each of those how far it may go before that is asked again.
var _travel: float = 0.0
var _due := PackedFloat64Array()
var _eye: Vector3
var _level_from_world: Transform3D
## Occluders that may not stand, and whose backs the view may meet though no PVS says so.
var _suspects: Array[Claim] = []


## [param backs] are the occluders that a PVS may leave out. The arguments must not change while this is in use.
func _init(seer: View, level: BakedLevel, claim_of: Array[Claim], shut: PackedByteArray, backs: Array[Claim]) -> void:
	view = seer
	_level = level
	_claim_of = claim_of
	_shut = shut
	_is_broken = view.cursors.is_empty()
	for cursor: Cursor in view.cursors:
		cursor.set_doors(shut)
		var seen: PackedInt32Array = cursor.visible_pieces()
		pieces.append_array(seen)
		for object: int in level.objects_of(seen):
			if claim_of[object] != null:
				claims[claim_of[object]] = true
	var models: Dictionary[int, bool] = {}
	for claim: Claim in claims:
		if not _is_counted_on(claim) or models.has(claim.model):
			continue
		if claim.model >= 0:
			models[claim.model] = true
		if _is_switched(claim):
			_switched.append(claim)
			_due.append(0.0)
		elif _own_margin(claim) < 0.0:
			_is_broken = true
			if claim.fault == Claim.Fault.NONE:
				off_layer.append(claim)
	for claim: Claim in backs:
		if _is_counted_on(claim) and (_is_switched(claim) or _own_margin(claim) < 0.0):
			_suspects.append(claim)


## Call it in each frame, once the view has moved.
func update(level_from_world: Transform3D) -> void:
	is_unbounded = _is_broken
	if _switched:
		_update_switched(level_from_world)
	# No line ends on what the occlusion map hides.
	for claim: Claim in _suspects:
		is_unbounded = is_unbounded or (_margin(claim) < 0.0 and view.may_see(claim.box))


## False only if the level hides all of a box, in the level's coordinates, that is drawn on [param layers].
func may_see(box: AABB, layers: int) -> bool:
	return (view.mask & layers) != 0 and (is_unbounded or view.may_see(box))


func _is_counted_on(claim: Claim) -> bool:
	return claim.hides() and (claim.door < 0 or _shut[claim.door] == 1)


func _is_switched(claim: Claim) -> bool:
	return claim.model >= 0 or (claim.holder != null and (claim.holder as BakedNode).appearance.has_range)


func _update_switched(level_from_world: Transform3D) -> void:
	_travel += view.world_eye.distance_to(_eye)
	_eye = view.world_eye
	if level_from_world != _level_from_world or not is_finite(_travel):
		_level_from_world = level_from_world
		_travel = 0.0
		_due.fill(0.0)
	for index: int in _due.size():
		if _travel >= _due[index]:
			var margin: float = _margin(_switched[index])
			is_unbounded = is_unbounded or not margin >= 0.0
			_due[index] = _travel + margin if margin > 0.0 else 0.0


## How far the eye may move with the claim still drawn as baked; negative if it is not.
func _own_margin(claim: Claim) -> float:
	var baked: BakedNode = claim.holder if claim != null and claim.fault == Claim.Fault.NONE else null
	if baked == null or (baked.appearance.layers & view.mask) == 0:
		return -1.0
	if not baked.appearance.has_range:
		return INF
	var margin: float = baked.appearance.range_margin(view.world_eye) - view.world_spread
	# With a leeway, the node may move too.
	return margin if claim.leeway == 0.0 else minf(margin, 0.0)


## The same for its model, which hides as long as all the objects of one level are drawn.
func _margin(claim: Claim) -> float:
	if claim.model < 0:
		return _own_margin(claim)
	var most: float = -1.0
	for objects: Array in _level.models[claim.model].levels.values():
		var least: float = INF
		for object: int in objects:
			least = minf(least, _own_margin(_claim_of[object]))
		most = maxf(most, least)
	return most
