extends RefCounted
## A node of the level: hears of its changes, finds claims for its pieces, and judges them.

## It has to be judged again.
signal touched

const Appearance := preload("appearance.gd")
const Beacon := preload("beacon.gd")
const Binding := preload("binding.gd")
const Claim := preload("claim.gd")
const ExportRules := preload("export_rules.gd")
const FullDetail := preload("full_detail.gd")
const Layout := preload("layout.gd")
const Palette := preload("palette.gd")
const Piece := preload("piece.gd")
const ServerState := preload("server_state.gd")
const Survey := preload("survey.gd")

## It is in the tree until [member has_left].
var node: Node3D
## The node again, unless it is a GridMap; and its instance id.
var drawn: GeometryInstance3D
var id: int
var appearance: Appearance
var layout: Layout

var has_left: bool = false
## Whether every piece holds a claim, and can be seen only from the cells that list it.
var is_cullable: bool = false
var is_seen: bool = true
## Whether it is kept at full detail.
var is_held: bool = false
var was_ever_bound: bool = false
## Whether it has been bound, or has the name of something baked. If not, it is not polled.
var is_expected: bool = false
## Whether it stays behind when the root moves.
var is_loose: bool
## The frame in which it was last judged for a change.
var judged_at: int = -2

var _survey: Survey
var _beacon := Beacon.new()
## Its place when Godot last told the rendering server, and the physics tick in which that changed.
var _level_from_node: Transform3D
var _moved_at: int = -2
var _is_visible: bool
## Whether stand-ins draw for it.
var _is_replaced: bool = false
## The frame in which a MultiMesh changed. Godot culls it by its old bounds until the next.
var _unsure_at: int = -1


func _init(level_node: Node3D, survey: Survey, palette: Palette) -> void:
	node = level_node
	drawn = node as GeometryInstance3D
	id = node.get_instance_id()
	appearance = Appearance.new(node, palette, touch)
	layout = Layout.new(node, touch)
	is_loose = survey.is_loose(node)
	_survey = survey
	_level_from_node = survey.level_from(node)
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
	if (node is not MeshInstance3D and layout.check()) or appearance.has_changed():
		touched.emit()


## Takes the node as it is now. Unless [param is_calm] it changes in every frame, and new pieces are left for later.
func read(is_calm: bool) -> void:
	layout.check()
	var was_old: bool = layout.is_old
	var shown: int = appearance.instances_shown
	if layout.is_old and is_calm:
		layout.read()
	appearance.read(layout.meshes.slice(0, 0) if layout.is_old else layout.meshes)
	_is_visible = _survey.is_shown(node)
	if node is MultiMeshInstance3D and was_ever_bound and (was_old or shown != appearance.instances_shown):
		_unsure_at = Engine.get_process_frames()


## Sets the state of its claims.
func judge() -> void:
	var placing: Transform3D = _placing()
	var is_unread: bool = layout.is_old or _unsure_at == Engine.get_process_frames()
	var hides: bool = is_unread and is_held
	is_cullable = not is_unread and layout.is_whole()
	for piece: Piece in layout.claims:
		var claim: Claim = layout.claims[piece]
		if is_unread:
			claim.lose(Claim.Fault.UNREAD)
			continue
		var is_drawn: bool = _is_visible and appearance.draws(piece)
		claim.judge(placing * piece.own, piece.mesh.get_aabb(), appearance.traits_of(piece), is_drawn)
		is_cullable = is_cullable and claim.is_cullable
		# A leeway also covers what levels of detail do to the surface.
		if claim.hides() and claim.leeway == 0.0:
			hides = true
			if drawn == null:
				FullDetail.strip(piece.mesh)
	_hold(hides)
	if _is_replaced or not is_seen:
		set_seen(is_seen)


## Finds claims for the pieces that have none, or have strayed from theirs.
func seek(binding: Binding, by_id: bool) -> void:
	var placing: Transform3D = _placing()
	for piece: Piece in layout.pieces:
		var held: Claim = layout.claims.get(piece)
		if layout.is_old or (held and not held.is_open()):
			continue
		var transform: Transform3D = placing * piece.own
		var proposed: Array[Claim] = (
			binding.with_id(piece.id_in(node, _survey.root))
			if by_id
			else binding.within(transform * piece.mesh.get_aabb(), node)
		)
		if held and not held.is_close:
			proposed.erase(held)
		var claim: Claim = binding.first_fit(proposed, piece.mesh, transform, appearance.traits_of(piece))
		if claim == null or claim == held:
			continue
		if claim.holder:
			claim.holder.call(&"give_up", claim)
		layout.take(piece, claim)
		claim.holder = self
		was_ever_bound = true
		is_expected = true


## Another piece has taken [param claim].
func give_up(claim: Claim) -> void:
	layout.claims.erase(layout.claims.find_key(claim))
	touched.emit()


## Is unequal to an earlier one if something has changed that the watch or the culling goes by.
func verdict() -> Array:
	return [
		[is_cullable, layout.pieces.size(), layout.revision],
		[is_held, appearance.all_traits, appearance.instances_shown],
		[appearance.layers, appearance.sure_range, appearance.shadow, appearance.overlay, appearance.materials],
		layout.claims.values().map(func(claim: Claim) -> int: return 2 * claim.fault + int(claim.is_cullable)),
	]


func claims() -> Array[Claim]:
	var held: Array[Claim] = []
	held.assign(layout.claims.values())
	return held


## Whether it has a piece with no claim that the export would not leave out.
func has_unbaked_pieces() -> bool:
	if layout.is_whole() or not _survey.is_settled(node):
		return false
	var marks: Dictionary = _survey.marks_of(node)
	var surfaces: Dictionary[Mesh, Array] = {}
	for piece: Piece in layout.pieces:
		if not layout.claims.has(piece) and ExportRules.takes(node, piece.mesh, marks, surfaces):
			return true
	return false


func set_seen(seen: bool) -> void:
	is_seen = seen
	if drawn and not has_left:
		ServerState.show(drawn, seen and not _is_replaced)


## While it is replaced it is kept from the screen, as if it were not seen.
func set_replaced(is_replaced: bool) -> void:
	_is_replaced = is_replaced
	set_seen(is_seen)


func layers_now() -> int:
	return drawn.get_layer_mask() if drawn else appearance.layers


## Leaves the node as it was found, and its claims open.
func dispose() -> void:
	_let_go_of_node()
	appearance.forget_materials()
	layout.dispose()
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
	if _is_replaced or not is_seen:
		_is_replaced = false
		set_seen(true)
	_hold(false)
	has_left = true
	node.tree_exiting.disconnect(_on_leaving)
	node.visibility_changed.disconnect(_on_visibility_changed)
	node.property_list_changed.disconnect(touch)
	if is_instance_valid(_beacon):
		_beacon.queue_free()


func _hold(holds: bool) -> void:
	if drawn and (holds or is_held):
		FullDetail.hold(drawn, holds)
	is_held = holds
