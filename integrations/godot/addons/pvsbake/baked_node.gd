extends RefCounted
## A node of the level, the claims that its pieces hold, and how it was when they were last judged.

## It has to be judged again.
signal touched

const Beacon := preload("beacon.gd")
const Binding := preload("binding.gd")
const Claim := preload("claim.gd")
const ExportRules := preload("export_rules.gd")
const FullDetail := preload("full_detail.gd")
const Palette := preload("palette.gd")
const Piece := preload("piece.gd")
const ServerState := preload("server_state.gd")
const Survey := preload("survey.gd")

## It is in the tree until [member has_left].
var node: Node3D
## The node again, unless it is a GridMap.
var drawn: GeometryInstance3D
## The instance id of the node.
var id: int
var has_left: bool = false
## Whether every piece holds a claim, and can be seen only from the cells that list it.
var is_cullable: bool = false
var is_seen: bool = true
var was_ever_bound: bool = false
## Whether it has been bound, or has the name of something baked. If not, it is not polled.
var is_expected: bool = false
var layers: int = 1
var has_range: bool = false
var has_visibility_parent: bool = false
## Whether it stays behind when the root moves.
var is_loose: bool
## Of its surfaces in turn, mesh by mesh.
var materials: Array[Material] = []
var overlay: Material
var shadow: int
## The frame in which it was last judged for a change.
var judged_at: int = -2

var _survey: Survey
var _palette: Palette
var _beacon := Beacon.new()
## The node again, if it is of this type.
var _single: MeshInstance3D
## Its place when Godot last told the rendering server, and the physics tick in which that changed.
var _level_from_node: Transform3D
var _moved_at: int = -2
var _pieces: Array[Piece] = []
var _claims: Dictionary[Piece, Claim] = {}
## For each mesh, of its surfaces.
var _traits: Dictionary[Mesh, PackedInt32Array] = {}
var _layout: Array = []
var _is_layout_old: bool = true
## The meshes and the library whose edits it hears of, and those that have been edited.
var _sources: Array[Resource] = []
var _edited: Dictionary[int, bool] = {}
var _is_visible: bool
var _range: Vector2
var _transparency: float
var _lod_bias: float
var _instances_shown: int = -1
var _is_held: bool = false
var _changes_of_claim: int = 0
## The frame in which a MultiMesh changed. Godot culls it by its old bounds until the next.
var _unsure_at: int = -1


func _init(level_node: Node3D, survey: Survey, palette: Palette) -> void:
	node = level_node
	drawn = node as GeometryInstance3D
	_single = node as MeshInstance3D
	_survey = survey
	_palette = palette
	id = node.get_instance_id()
	_level_from_node = survey.level_from(node)
	is_loose = survey.is_loose(node)
	node.tree_exiting.connect(_on_leaving)
	node.visibility_changed.connect(_on_visibility_changed)
	# A MeshInstance3D emits this when it is given another mesh.
	node.property_list_changed.connect(touch)
	_beacon.on_move = check_place
	# A node that is not ready may be going through its children, and then takes no more.
	if node.is_node_ready():
		_add_beacon()
	else:
		_add_beacon.call_deferred()


func touch() -> void:
	touched.emit()


func check_place() -> void:
	if has_left:
		return
	var now: Transform3D = _survey.level_from(node)
	is_loose = _survey.is_loose(node)
	if now != _level_from_node:
		_level_from_node = now
		_moved_at = Engine.get_physics_frames()
		touched.emit()


## Whether physics interpolation may still be drawing it on its way to where it is.
func is_between_ticks() -> bool:
	return node.get_tree().physics_interpolation and Engine.get_physics_frames() <= _moved_at + 1


## Looks for the changes that Godot does not signal.
func poll() -> void:
	if _single == null:
		if _layout != Piece.layout_of(node) or _instances_shown != _count_shown() or materials != _all_materials():
			touched.emit()
	else:
		for surface: int in materials.size():
			if _single.get_active_material(surface) != materials[surface]:
				touched.emit()
	if drawn and (
		drawn.get_layer_mask() != layers
		or drawn.get_transparency() != _transparency
		or drawn.get_cast_shadows_setting() != shadow
		or drawn.get_material_overlay() != overlay
		or drawn.get_lod_bias() != _lod_bias
		or (
			Piece.sure_range_of(node) != _range
			if has_range
			else drawn.get_visibility_range_begin() > 0.0 or drawn.get_visibility_range_end() > 0.0
		)
	):
		touched.emit()


## Takes the node as it is now. Unless [param is_calm] it is changing in every frame, and new pieces are left for later.
func read(is_calm: bool) -> void:
	var layout: Array = Piece.layout_of(node)
	if node is MultiMeshInstance3D and was_ever_bound and (layout != _layout or _instances_shown != _count_shown()):
		_unsure_at = Engine.get_process_frames()
	_is_layout_old = _is_layout_old or layout != _layout or not _edited.is_empty()
	_layout = layout
	if _is_layout_old and is_calm:
		_read_pieces()
	elif _is_layout_old:
		_traits.clear()
	_leave_palette()
	materials = _all_materials()
	for mesh: Mesh in _traits:
		_traits[mesh] = Piece.traits_of(node, mesh, _palette.read.bind(touch))
	_instances_shown = _count_shown()
	_is_visible = _survey.is_shown(node)
	_range = Piece.sure_range_of(node)
	has_range = _range != Piece.ANY_DISTANCE
	has_visibility_parent = Piece.has_visibility_parent(node)
	if drawn:
		layers = drawn.layers
		shadow = drawn.cast_shadow
		overlay = drawn.material_overlay
		_transparency = drawn.transparency
		_lod_bias = drawn.lod_bias


## Sets the state of its claims.
func judge() -> void:
	var placing: Transform3D = _placing()
	var is_shown: bool = _is_visible and not Piece.only_casts_shadows(node) and not has_visibility_parent
	var hides: bool = false
	var is_unread: bool = _is_layout_old or _unsure_at == Engine.get_process_frames()
	is_cullable = not is_unread and is_whole()
	for piece: Piece in _claims:
		var claim: Claim = _claims[piece]
		if is_unread:
			claim.lose(Claim.Fault.UNREAD)
			continue
		var is_drawn: bool = is_shown and (_instances_shown < 0 or maxi(piece.instance, 0) < _instances_shown)
		claim.judge(placing * piece.own, piece.mesh.get_aabb(), _traits_of(piece), is_drawn)
		is_cullable = is_cullable and claim.is_cullable
		# A leeway also covers what levels of detail do to the surface.
		if claim.hides() and claim.leeway == 0.0:
			hides = true
			if drawn == null:
				FullDetail.strip(piece.mesh)
	_hold(hides or (is_unread and _is_held))
	if not is_seen:
		set_seen(false)


## Finds claims for the pieces that have none, or have strayed from theirs.
func seek(binding: Binding, by_id: bool) -> void:
	var placing: Transform3D = _placing()
	for piece: Piece in _pieces:
		var held: Claim = _claims.get(piece)
		if held and not held.is_open():
			continue
		var transform: Transform3D = placing * piece.own
		var proposed: Array[Claim] = (
			binding.with_id(piece.id_in(node, _survey.root))
			if by_id
			else binding.within(transform * piece.mesh.get_aabb(), node)
		)
		if held and not held.is_close:
			proposed.erase(held)
		var claim: Claim = binding.first_fit(proposed, piece.mesh, transform, _traits_of(piece))
		if claim == null or claim == held:
			continue
		if claim.holder:
			claim.holder.call(&"give_up", claim)
		_release(piece)
		claim.holder = self
		_claims[piece] = claim
		_changes_of_claim += 1
		was_ever_bound = true
		is_expected = true


## Another piece has taken [param claim].
func give_up(claim: Claim) -> void:
	_claims.erase(_claims.find_key(claim))
	touched.emit()


## Is unequal to an earlier one if something has changed that the watch or the culling goes by.
func verdict() -> Array:
	var faults: Array = _claims.values().map(func(claim: Claim) -> int: return claim.fault)
	return [_pieces.size(), is_cullable, layers, _range, shadow, overlay, materials, _changes_of_claim, faults]


func claims() -> Array[Claim]:
	var held: Array[Claim] = []
	held.assign(_claims.values())
	return held


## Whether it has pieces, and each holds a claim.
func is_whole() -> bool:
	return not _pieces.is_empty() and _claims.size() == _pieces.size()


func is_all_home() -> bool:
	return not _is_layout_old and is_whole() and _claims.values().all(func(claim: Claim) -> bool: return claim.is_home)


## Whether it has a piece with no claim that the export would not leave out.
func has_unbaked_pieces() -> bool:
	if _claims.size() == _pieces.size() or not _survey.is_settled(node):
		return false
	var marks: Dictionary = _survey.marks_of(node)
	var surfaces: Dictionary[Mesh, Array] = {}
	for piece: Piece in _pieces:
		if not _claims.has(piece) and ExportRules.takes(node, piece.mesh, marks, surfaces):
			return true
	return false


## How far a global [param eye] may move with the node still surely drawn by its visibility range; negative if it is not.
func range_margin(eye: Vector3) -> float:
	var bounds: AABB = drawn.custom_aabb if drawn.custom_aabb != AABB() else drawn.get_aabb()
	var distance: float = eye.distance_to(drawn.get_global_transform_interpolated() * bounds.get_center())
	return minf(distance - _range.x, _range.y - distance)


func set_seen(seen: bool) -> void:
	is_seen = seen
	if drawn and not has_left:
		ServerState.show(drawn, seen)


## Leaves the node as it was found, and its claims open.
func dispose() -> void:
	_let_go_of_node()
	_leave_palette()
	_hear([])
	for piece: Piece in _pieces:
		_release(piece)
	is_cullable = false


## Where the node is drawn in the level.
func _placing() -> Transform3D:
	if not is_between_ticks():
		return _level_from_node
	return _survey.root.get_global_transform_interpolated().affine_inverse() * node.get_global_transform_interpolated()


func _add_beacon() -> void:
	if not has_left:
		node.add_child(_beacon, false, Node.INTERNAL_MODE_BACK)


func _on_visibility_changed() -> void:
	if _survey.is_shown(node) != _is_visible:
		touched.emit()


func _on_leaving() -> void:
	_let_go_of_node()
	touched.emit()


func _let_go_of_node() -> void:
	if has_left:
		return
	if not is_seen:
		set_seen(true)
	_hold(false)
	has_left = true
	node.tree_exiting.disconnect(_on_leaving)
	node.visibility_changed.disconnect(_on_visibility_changed)
	node.property_list_changed.disconnect(touch)
	if is_instance_valid(_beacon):
		_beacon.queue_free()


func _hold(is_held: bool) -> void:
	if drawn and (is_held or _is_held):
		FullDetail.hold(drawn, is_held)
	_is_held = is_held


func _leave_palette() -> void:
	for material: Material in materials + [overlay]:
		_palette.leave(material, touch)


func _count_shown() -> int:
	var multimesh: MultiMesh = (node as MultiMeshInstance3D).multimesh if node is MultiMeshInstance3D else null
	return multimesh.visible_instance_count if multimesh else -1


func _all_materials() -> Array[Material]:
	var all: Array[Material] = []
	for mesh: Mesh in _traits:
		all.append_array(Piece.materials_of(node, mesh))
	return all


func _traits_of(piece: Piece) -> PackedInt32Array:
	var traits: PackedInt32Array = _traits[piece.mesh].duplicate()
	for surface: int in traits.size():
		traits[surface] |= piece.own_traits()
	return traits


func _release(piece: Piece) -> void:
	if _claims.has(piece):
		_claims[piece].holder = null
		_claims[piece].lose(Claim.Fault.ABSENT)
		_claims.erase(piece)
		_changes_of_claim += 1


## A piece with the same mesh in the same place keeps its claim, so that one edit to a grid measures one cell.
func _read_pieces() -> void:
	var before: Dictionary[Transform3D, Piece] = {}
	for piece: Piece in _pieces:
		if before.has(piece.own) or _edited.has(piece.mesh.get_instance_id()):
			_release(piece)
		else:
			before[piece.own] = piece
	_pieces = Piece.all_of(node)
	_traits.clear()
	for piece: Piece in _pieces:
		var old: Piece = before.get(piece.own)
		if old and old.mesh == piece.mesh and _claims.has(old):
			_claims[piece] = _claims[old]
			_claims.erase(old)
		_traits[piece.mesh] = PackedInt32Array()
	for piece: Piece in before.values():
		_release(piece)
	_hear(_traits.keys() + ([node.get(&"mesh_library")] if drawn == null else []))
	_edited.clear()
	_is_layout_old = false


func _hear(sources: Array) -> void:
	for source: Resource in _sources:
		source.changed.disconnect(_on_edit)
	_sources.assign(sources.filter(is_instance_valid))
	for source: Resource in _sources:
		source.changed.connect(_on_edit.bind(source.get_instance_id()))


func _on_edit(source_id: int) -> void:
	_edited[source_id] = true
	touched.emit()
