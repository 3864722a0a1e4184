extends "drawn_interior.gd"
## Draws only the visible instances of a MultiMeshInstance3D, in the same calls.

const Batch := preload("batch.gd")
const Piece := preload("piece.gd")
const Traits := preload("traits.gd")

## The instances that can be culled, by their claims; and those that are always drawn.
var _instance_of: Dictionary[Claim, int] = {}
var _always := PackedInt32Array()
## The layout's count of edits when the stand-in was made.
var _edits: int = -1


func reread() -> void:
	super()
	_instance_of.clear()
	_always.clear()
	# Instances that are left out give the rest other numbers.
	if _baked.layout.is_old or _baked.appearance.all_traits & Traits.NUMBERED:
		return
	var shown: int = _baked.appearance.instances_shown
	for index: int in _baked.layout.pieces.size() if shown < 0 else mini(shown, _baked.layout.pieces.size()):
		var claim: Claim = _baked.layout.claims.get(_baked.layout.pieces[index])
		if claim and claim.is_cullable:
			_instance_of[claim] = index
		else:
			_always.append(index)


func follow() -> bool:
	return super() or _edits != _baked.layout.edits


func _select(_pieces: PackedInt32Array, claims: Array) -> bool:
	if _instance_of.is_empty() or _baked.layout.is_old:
		return false
	var instances: PackedInt32Array = _always.duplicate()
	for claim: Claim in claims:
		if _instance_of.has(claim):
			instances.append(_instance_of[claim])
	if instances.size() > _MOST_SHARE * (_instance_of.size() + _always.size()):
		return false
	if _edits != _baked.layout.edits:
		_edits = _baked.layout.edits
		var multimesh: MultiMesh = (_baked.node as MultiMeshInstance3D).multimesh
		_drop_stand_ins()
		_stand_ins.append(Batch.new(multimesh, multimesh.buffer, _baked.drawn.get_aabb()))
	instances.sort()
	(_stand_ins[0] as Batch).draw(instances)
	return true
