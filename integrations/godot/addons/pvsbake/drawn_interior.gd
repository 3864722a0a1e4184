@abstract extends "interior.gd"
## The inside of a node that is one instance in the rendering server.

const FullDetail := preload("full_detail.gd")
const Lightmaps := preload("lightmaps.gd")
const Likeness := preload("likeness.gd")

## If more than this share may be seen, the node draws itself.
const _MOST_SHARE: float = 0.8

var _likeness: Likeness


func _init(baked: BakedNode, lightmaps: Lightmaps) -> void:
	super(baked)
	_likeness = Likeness.new(baked.drawn, lightmaps)


func reread() -> void:
	_likeness.note_materials(_baked.appearance.materials + ([_baked.appearance.overlay] as Array[Material]))


func cull(pieces: PackedInt32Array, claims: Array) -> void:
	if not (_baked.is_seen and _likeness.can_be_copied() and _select(pieces, claims)):
		release()
		return
	if not is_active:
		is_active = true
		_baked.set_replaced(true)
	if _likeness.check() or _whereabouts.is_empty():
		_copy_looks()
	_place(_baked.node.get_global_transform_interpolated(), true)


func draw_all() -> void:
	release()


func follow() -> bool:
	if _likeness.check():
		if not _likeness.can_be_copied():
			release()
			return false
		_copy_looks()
	_place(_baked.node.get_global_transform_interpolated(), false)
	return false


func release() -> void:
	if is_active:
		is_active = false
		_baked.set_replaced(false)
		for stand_in: StandIn in _stand_ins:
			stand_in.set_shown(false)


## Fills the stand-ins, or returns false if the node should draw itself.
@abstract func _select(pieces: PackedInt32Array, claims: Array) -> bool


func _copy_looks() -> void:
	# To set a node's layers or its shadow undoes what the server was told.
	_baked.set_replaced(true)
	for stand_in: StandIn in _stand_ins:
		_likeness.copy_to(stand_in, FullDetail.bias_of(_baked.drawn, _baked.is_held))
