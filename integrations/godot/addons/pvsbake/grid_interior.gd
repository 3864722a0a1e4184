extends "interior.gd"
## Draws only the visible cells of a GridMap. As the grid does, it takes a call for each item in each octant.
##
## The grid gives up and takes back its drawing only in deferred calls, which come after this frame is drawn. It then
## makes its collision shapes again too, so the stand-ins stay, whatever may be seen, until it is edited or let go.

const Batch := preload("batch.gd")
const MergedCells := preload("merged_cells.gd")
const Octants := preload("octants.gd")
const Piece := preload("piece.gd")
const Traits := preload("traits.gd")

## After an edit it draws itself for this many frames, in case more follow.
const _CALM_FRAMES: int = 30

## The items that the stand-ins draw, and the layout's count of edits when they were made.
var _items := PackedInt32Array()
var _edits: int
## For each piece of those items: its stand-in, and its number in that.
var _slots: Dictionary[Piece, Vector2i] = {}
var _slot_of: Dictionary[Claim, Vector2i] = {}
## For each stand-in, the instances that cannot be culled, and all of them.
var _always: Array[PackedInt32Array] = []
var _all: Array[PackedInt32Array] = []
## Whether the grid has stopped drawing those items, and the frame before which it is not asked to.
var _is_withheld: bool = false
var _calm_at: int = 0
var _is_waiting: bool = false
## Culls in place of the stand-ins, if the grid has merged its cells.
var _merged: MergedCells


func reread() -> void:
	_forget_merged()
	if _stand_ins and (_is_edited() or _items != _items_to_take()):
		_give_back()
	_list_claims()


func cull(_pieces: PackedInt32Array, claims: Array) -> void:
	if _stand_ins.is_empty() and Octants.is_merged(_baked.node) and not _baked.layout.is_old:
		if _merged == null or _is_edited():
			_edits = _baked.layout.edits
			_merged = MergedCells.new(_baked.node, _baked.layout)
		_merged.cull(claims)
		is_active = true
		return
	if _stand_ins.is_empty() and not _take(claims):
		return
	var shown: Array[PackedInt32Array] = []
	for always: PackedInt32Array in _always:
		shown.append(always.duplicate())
	for claim: Claim in claims:
		if _slot_of.has(claim):
			shown[_slot_of[claim].x].append(_slot_of[claim].y)
	for instances: PackedInt32Array in shown:
		instances.sort()
	_draw(shown)


func draw_all() -> void:
	if _merged:
		_merged.draw_all()
	_draw(_all)


func follow() -> bool:
	if _is_waiting:
		_is_waiting = Engine.get_process_frames() < _calm_at
		return not _is_waiting
	if _stand_ins.is_empty():
		return _merged != null and _is_edited()
	if _is_edited():
		_give_back()
	elif _is_withheld:
		_place(_baked.node.get_global_transform(), false)
	return false


func release() -> void:
	_forget_merged()
	if _stand_ins:
		_give_back()
	_calm_at = 0
	_is_waiting = false
	is_active = false


func _forget_merged() -> void:
	if _merged:
		_merged.draw_all()
		_merged = null


func _is_edited() -> bool:
	return _edits != _baked.layout.edits


## An item that is blended is left to the grid, since it would show if both drew it for a frame.
func _items_to_take() -> PackedInt32Array:
	var items := PackedInt32Array()
	var library: MeshLibrary = _baked.node.get(&"mesh_library")
	if _baked.layout.is_old or library == null or Octants.is_merged(_baked.node):
		return items
	for item: int in library.get_item_list():
		var mesh: Mesh = library.get_item_mesh(item)
		if mesh in _baked.layout.meshes and Octants.can_withhold(library, item):
			if not _baked.appearance.traits_of_mesh(mesh) & (Traits.SEE_THROUGH | Traits.NUMBERED):
				items.append(item)
	return items


## Returns whether it has asked the grid to give up its drawing.
func _take(claims: Array) -> bool:
	_forget_merged()
	_is_waiting = Engine.get_process_frames() < _calm_at
	is_active = _is_waiting
	if _is_waiting or claims.size() == _baked.layout.claims.size():
		return false
	_items = _items_to_take()
	_edits = _baked.layout.edits
	if _items:
		_make_stand_ins(_baked.layout.pieces)
	if _stand_ins.is_empty():
		return false
	_list_claims()
	is_active = true
	Octants.withhold(_baked.node, _items)
	_on_withheld.call_deferred()
	_baked.node.tree_exiting.connect(_on_leaving)
	return true


func _on_withheld() -> void:
	if _stand_ins:
		_is_withheld = true
		_place(_baked.node.get_global_transform(), true)


func _on_leaving() -> void:
	_baked.node.tree_exiting.disconnect(_on_leaving)
	Octants.give_back(_baked.node)
	_drop_stand_ins()
	_is_withheld = false
	is_active = false


## Until the grid draws again, stand-ins draw all the cells that it has now.
func _give_back() -> void:
	if Octants.is_merged(_baked.node):
		_drop_stand_ins()
	elif _is_withheld:
		_baked.layout.check()
		if _is_edited():
			_make_stand_ins(Piece.all_of(_baked.node))
		_draw(_all)
	var leftovers: Array[StandIn] = _stand_ins
	_on_leaving()
	_keep.call_deferred(leftovers)
	_calm_at = Engine.get_process_frames() + _CALM_FRAMES
	_is_waiting = true
	is_active = true


## A deferred call holds on to its arguments.
static func _keep(_leftovers: Array[StandIn]) -> void:
	pass


func _drop_stand_ins() -> void:
	super()
	_slots.clear()
	_all = []


func _make_stand_ins(pieces: Array[Piece]) -> void:
	_drop_stand_ins()
	var grid: Node3D = _baked.node
	var octant_size: float = grid.get(&"cell_octant_size")
	var groups: Dictionary[Vector4i, Array] = {}
	for piece: Piece in pieces:
		var item: int = grid.call(&"get_cell_item", piece.cell)
		if item in _items:
			var octant := Vector3i((Vector3(piece.cell) / octant_size).floor())
			groups.get_or_add(Vector4i(octant.x, octant.y, octant.z, item), []).append(piece)
	for group: Array in groups.values():
		var layout := MultiMesh.new()
		layout.mesh = group[0].mesh
		var bounds: AABB = group[0].own * layout.mesh.get_aabb()
		var buffer := PackedFloat32Array()
		for index: int in group.size():
			var own: Transform3D = group[index].own
			_slots[group[index]] = Vector2i(_stand_ins.size(), index)
			bounds = bounds.merge(own * layout.mesh.get_aabb())
			for row: int in 3:
				buffer.append_array([own.basis.x[row], own.basis.y[row], own.basis.z[row], own.origin[row]])
		_stand_ins.append(Batch.new(layout, buffer, bounds))
		_all.append(PackedInt32Array(range(group.size())))


func _list_claims() -> void:
	_slot_of.clear()
	_always.clear()
	_always.resize(_stand_ins.size())
	for piece: Piece in _slots:
		var claim: Claim = _baked.layout.claims.get(piece)
		if claim and claim.is_cullable:
			_slot_of[claim] = _slots[piece]
		else:
			_always[_slots[piece].x].append(_slots[piece].y)


func _draw(shown: Array[PackedInt32Array]) -> void:
	for index: int in _stand_ins.size():
		(_stand_ins[index] as Batch).draw(shown[index])
	if _is_withheld:
		_place(_baked.node.get_global_transform(), true)
