extends RefCounted
## Words the warnings on how a scene differs from its bake. Each baked object is named once.

const Claim := preload("claim.gd")

const _COST: String = ", so cells that see it draw everything. "
const _FAULTS: Dictionary[Claim.Fault, String] = {
	Claim.Fault.ABSENT:
	(
		"gone, changed or not loaded yet" + _COST
		+ "Bake again, with the metadata pvsbake_moving if it moves, or pvsbake_see_through if it comes and goes"
	),
	Claim.Fault.MOVED: "moved" + _COST + "Give it the metadata pvsbake_moving or pvsbake_door, and bake again",
	Claim.Fault.HIDDEN: "hidden" + _COST + "Give it the metadata pvsbake_see_through or pvsbake_door, and bake again",
	Claim.Fault.CLEAR:
	(
		"has a material that may let sight through" + _COST
		+ "Give it the metadata pvsbake_see_through and bake again, or vouch for the material with pvsbake_opaque"
	),
}
const _OFF_LAYER: String = (
	"on no layer that the camera draws" + _COST + "Give it the metadata pvsbake_see_through, and bake again"
)

var _named: Dictionary[Claim, bool] = {}
## The names that wait to be given, by what is said of them.
var _waiting: Dictionary[String, Array] = {}


## A door that is not as baked is just open, and a model may hide by another of its levels.
func note_fault(claim: Claim) -> void:
	if _FAULTS.has(claim.fault) and claim.hides() and claim.door < 0 and claim.model < 0:
		_note(claim, _FAULTS[claim.fault])


func note_off_layer(claim: Claim) -> void:
	_note(claim, _OFF_LAYER)


## For the scene as it is first bound. [param unbaked] has the names of nodes with a piece that matches nothing.
func note_binding(claims: Array[Claim], unbaked: PackedStringArray) -> void:
	for claim: Claim in claims:
		note_fault(claim)
		if claim.holder == null:
			_note(claim, "gone, moved or changed since the bake, and taken to hide nothing")
	var baked_names: Dictionary[String, bool] = {}
	for claim: Claim in _named:
		baked_names[claim.name] = true
	for name: String in unbaked:
		if name not in baked_names:
			_waiting.get_or_add("not in the bake, and so always drawn", []).append(name)


## The warnings since the last call.
func take() -> PackedStringArray:
	const MOST: int = 5
	var warnings := PackedStringArray()
	for cause: String in _waiting:
		var names: Array = _waiting[cause]
		var rest: String = " and %d more" % (names.size() - MOST) if names.size() > MOST else ""
		warnings.append('"%s"%s: %s' % ['", "'.join(PackedStringArray(names.slice(0, MOST))), rest, cause])
	_waiting.clear()
	return warnings


func _note(claim: Claim, cause: String) -> void:
	if not _named.has(claim):
		_named[claim] = true
		_waiting.get_or_add(cause, []).append(claim.name)
