extends RefCounted
## The state of a level's doors, and the nodes that stand for them.

const BakedLevel := preload("baked_level.gd")
const Claim := preload("claim.gd")

## A 1 for each door that the game has shut, and that is drawn as it was baked.
var shut := PackedByteArray()

## The claims of each door.
var _parts: Array[Array] = []
var _told_shut := PackedByteArray()
## The doors at or under each node, by its instance id.
var _under: Dictionary[int, Dictionary] = {}
var _found: Dictionary[int, bool] = {}
## What the game last said of each node, oldest first, so that it lasts through binding.
var _wanted: Dictionary[int, bool] = {}
## The nodes that have not yet been looked up among the doors.
var _unchecked := PackedInt64Array()
## Whether a door has gained a node, or may have changed, since the last update.
var _is_old: bool = false
var _is_doubted: bool = false


func bind(level: BakedLevel, claim_of: Array[Claim]) -> void:
	for door: BakedLevel.Door in level.doors:
		_parts.append(Array(door.objects).map(func(object: int) -> Claim: return claim_of[object]))
	shut.resize(_parts.size())
	shut.fill(0)
	_told_shut = shut.duplicate()
	_unchecked = PackedInt64Array(_wanted.keys())


func unbind() -> void:
	_parts.clear()
	_under.clear()
	_found.clear()


func set_open(node: Node, is_open: bool) -> void:
	var id: int = node.get_instance_id()
	if not _wanted.erase(id):
		_unchecked.append(id)
	_wanted[id] = is_open
	_apply(id)


## [param node] answers for a part of [param door]. It may have done so before.
func attach(door: int, node: Node) -> void:
	if _under.get(node.get_instance_id(), {}).has(door):
		return
	_found[door] = true
	while node != null:
		_under.get_or_add(node.get_instance_id(), {})[door] = true
		node = node.get_parent()
	_is_old = true


## Call it when a part of any door may have changed.
func doubt() -> void:
	_is_doubted = true


## Brings [member shut] up to date, and returns whether it has changed.
func update() -> bool:
	if _is_old:
		_is_old = false
		for id: int in _wanted:
			_apply(id)
	if not _is_doubted:
		return false
	_is_doubted = false
	var before: PackedByteArray = shut.duplicate()
	for door: int in _parts.size():
		shut[door] = int(_told_shut[door] == 1 and _parts[door].all(_is_as_baked))
	return shut != before


## The names of nodes that were set, and are no doors. Each is given once, and not while a door has yet to be found.
func take_unknown() -> PackedStringArray:
	var names := PackedStringArray()
	if _unchecked and _found.size() == _parts.size():
		for id: int in _unchecked:
			if not _under.has(id) and is_instance_id_valid(id):
				names.append((instance_from_id(id) as Node).name)
		_unchecked.clear()
	return names


static func _is_as_baked(part: Claim) -> bool:
	return part != null and part.fault == Claim.Fault.NONE


func _apply(id: int) -> void:
	for door: int in _under.get(id, {}):
		if _told_shut[door] == int(_wanted[id]):
			_told_shut[door] = int(not _wanted[id])
			_is_doubted = true
