extends RefCounted
## What one view may see, with the doors and the occluders as they are now.
##
## Every line from a cell ends on something in its PVS. So the cell's answer holds while the occluders among those
## stand, whatever has happened elsewhere. If one does not, the view is *unbounded*: it may see all that is on its layers.

const BakedLevel := preload("baked_level.gd")
const BakedNode := preload("baked_node.gd")
const Claim := preload("claim.gd")
const Cursor := preload("cursor.gd")
const View := preload("view.gd")

var view: View
## The claims in the PVS of any of the view's cells.
var claims: Dictionary[Claim, bool] = {}
## The occluders among them that are as baked, but on no layer that the view draws.
var off_layer: Array[Claim] = []
## As of the last [method update].
var is_unbounded: bool

var _level: BakedLevel
var _claim_of: Array[Claim]
var _shut: PackedByteArray
var _is_broken: bool
## What stands or not by the eye's distance: the levels of a model, and occluders with a visibility range.
var _switched: Array[Claim] = []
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
		for object: int in cursor.visible_objects():
			if claim_of[object] != null:
				claims[claim_of[object]] = true
	for claim: Claim in claims:
		if not _is_counted_on(claim):
			continue
		if _is_switched(claim):
			_switched.append(claim)
		elif not _is_drawn(claim):
			_is_broken = true
			if claim.fault == Claim.Fault.NONE:
				off_layer.append(claim)
	for claim: Claim in backs:
		if _is_counted_on(claim) and (_is_switched(claim) or not _is_drawn(claim)):
			_suspects.append(claim)


## Call it in each frame, once the view has moved.
func update() -> void:
	is_unbounded = _is_broken
	for claim: Claim in _switched:
		is_unbounded = is_unbounded or not _stands(claim)
	# No line ends on what the occlusion map hides.
	for claim: Claim in _suspects:
		is_unbounded = is_unbounded or (not _stands(claim) and view.may_see(claim.box))


## False only if the level hides all of a box, in the level's coordinates, that is drawn on [param layers].
func may_see(box: AABB, layers: int) -> bool:
	return (view.mask & layers) != 0 and (is_unbounded or view.may_see(box))


func _is_counted_on(claim: Claim) -> bool:
	return claim.hides() and (claim.door < 0 or _shut[claim.door] == 1)


func _is_switched(claim: Claim) -> bool:
	return claim.model >= 0 or (claim.holder != null and (claim.holder as BakedNode).has_range)


func _is_drawn(claim: Claim) -> bool:
	if claim == null or claim.fault != Claim.Fault.NONE:
		return false
	var baked := claim.holder as BakedNode
	return (
		(baked.layers & view.mask) != 0 and (not baked.has_range or baked.is_in_range(view.world_eye, view.world_spread))
	)


## A model hides as long as all the objects of one of its levels are drawn.
func _stands(claim: Claim) -> bool:
	if claim.model < 0:
		return _is_drawn(claim)
	for objects: Array in _level.models[claim.model].levels.values():
		if objects.all(func(object: int) -> bool: return _is_drawn(_claim_of[object])):
			return true
	return false
