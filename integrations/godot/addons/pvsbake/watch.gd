extends RefCounted
## Keeps a level's nodes bound to its bake as they come, change and go, and their claims' states true.
##
## What Godot signals is heard from every node. The rest has to be asked for in each frame: all of it of the occluders
## in view, and of the other nodes only what may show them through a wall.

## A node's claims have changed in some way that bears on culling.
signal judged(baked: BakedNode)

const BakedLevel := preload("baked_level.gd")
const BakedNode := preload("baked_node.gd")
const Binding := preload("binding.gd")
const Claim := preload("claim.gd")
const Palette := preload("palette.gd")
const Patrol := preload("patrol.gd")
const Piece := preload("piece.gd")
const Survey := preload("survey.gd")
const View := preload("view.gd")

var binding: Binding
## By the instance id of the node.
var nodes: Dictionary[int, BakedNode] = {}

var _survey: Survey
var _palette := Palette.new()
var _patrol: Patrol
var _root_transform: Transform3D
## The instance ids of nodes that have entered the level since the last frame.
var _arrived := PackedInt64Array()
var _is_first_look: bool = true
var _touched: Dictionary[BakedNode, bool] = {}
## Those to judge again in the next frame, touched or not.
var _restless: Dictionary[BakedNode, bool] = {}
var _restless_at: int

## The claims that are followed, and what is asked on their account.
var _followed: Array[Claim] = []
var _is_list_old: bool = false
var _occluders: Dictionary[BakedNode, bool] = {}
var _covering: Dictionary[Material, bool] = {}
## The occluders and their ancestors, without and with a visibility parent.
var _orphans: Array[Node3D] = []
var _dependants: Array[Node3D] = []


## The root must be in the tree. Call [method settle] next.
func _init(level: BakedLevel, root: Node3D) -> void:
	binding = Binding.new(level)
	_patrol = Patrol.new(binding.claims.map(func(claim: Claim) -> Vector3: return claim.box.get_center()))
	_survey = Survey.new(root)
	_root_transform = root.global_transform
	for node: Node in _survey.nodes():
		_arrived.append(node.get_instance_id())
	root.get_tree().node_added.connect(_on_node_added)


## Leaves every node as it was found.
func dispose() -> void:
	for baked: BakedNode in nodes.values():
		_drop(baked)


## Names the claims whose hiding matters now.
func follow(claims: Array[Claim]) -> void:
	_followed = claims
	_is_list_old = true


## Asks for the changes that Godot does not signal. Call [method settle] before, to drop freed nodes, and after.
func poll(views: Array[View]) -> void:
	if _is_list_old:
		_list_occluders()
	# The patrol asks for the pieces of those that may have several.
	for baked: BakedNode in _occluders:
		if baked.appearance.has_changed():
			baked.touch()
	for node: Node3D in _orphans:
		if node.get_visibility_parent():
			_touch_occluders()
	for node: Node3D in _dependants:
		if not node.get_visibility_parent():
			_touch_occluders()
	_palette.poll(_covering)
	_patrol.poll(views)


## Binds what has come, and judges what has changed. The root must be in the tree.
func settle() -> void:
	if _survey.root.get_global_transform() != _root_transform:
		_root_transform = _survey.root.get_global_transform()
		# What does not follow the root gets no notice of this, though its place in the level changes.
		for baked: BakedNode in nodes.values():
			if baked.is_loose:
				baked.check_place()
	if _arrived:
		_adopt()
	var frame: int = Engine.get_process_frames()
	var resting: Dictionary[BakedNode, bool] = {}
	if _restless and frame != _restless_at:
		for baked: BakedNode in _restless:
			if not _touched.has(baked):
				resting[baked] = true
		_touched.merge(_restless)
		_restless.clear()
	while _touched:
		var batch: Array[BakedNode] = []
		batch.assign(_touched.keys())
		_touched.clear()
		_judge(batch, resting, frame)


## The nodes that are on any of [param layers] now.
func on_layers(layers: int) -> Array[BakedNode]:
	var found: Array[BakedNode] = []
	for baked: BakedNode in nodes.values():
		if baked.layers_now() & layers:
			found.append(baked)
	return found


func _on_node_added(node: Node) -> void:
	if Survey.may_matter(node) and is_instance_valid(_survey.root):
		if node == _survey.root or _survey.root.is_ancestor_of(node):
			_arrived.append(node.get_instance_id())


func _on_touched(id: int) -> void:
	_touched[nodes[id]] = true


func _adopt() -> void:
	var present: Array[Node] = []
	for id: int in _arrived:
		var node := instance_from_id(id) as Node
		if node and (node == _survey.root or _survey.root.is_ancestor_of(node)):
			_survey.note_driver(node)
			present.append(node)
	_arrived.clear()
	for node: Node in present:
		var id: int = node.get_instance_id()
		if nodes.has(id) and nodes[id].has_left:
			_drop(nodes[id])
		var is_expected: bool = binding.has_name(node.name)
		if not nodes.has(id) and _is_worth_watching(node, is_expected):
			nodes[id] = BakedNode.new(node as Node3D, _survey, _palette)
			nodes[id].is_expected = is_expected
			nodes[id].touched.connect(_on_touched.bind(id))
			_on_touched(id)
	_is_first_look = false


## A node that the bake names is, even if the export would now leave it out. What a game spawns mostly is not.
func _is_worth_watching(node: Node, is_expected: bool) -> bool:
	if not Survey.has_meshes(node):
		return false
	var drawn := node as VisualInstance3D
	if drawn and not (is_expected or _is_first_look):
		if not binding.has_open_within(_survey.level_from(drawn) * drawn.get_aabb()):
			return false
	if not _survey.takes(node) or Survey.may_be_anywhere(_survey.marks_of(node)):
		return false
	return is_expected or _survey.is_settled(node)


func _drop(baked: BakedNode) -> void:
	for claim: Claim in baked.claims():
		if nodes.has(claim.understudy):
			_on_touched(claim.understudy)
	baked.dispose()
	baked.touched.disconnect(_on_touched)
	nodes.erase(baked.id)
	_touched.erase(baked)
	_restless.erase(baked)
	_patrol.forget(baked)
	if baked.was_ever_bound:
		_is_list_old = true
		judged.emit(baked)


## Measuring triangles is slow, so a node that keeps changing looks for claims only as it starts and when it stops.
func _judge(batch: Array[BakedNode], resting: Dictionary[BakedNode, bool], frame: int) -> void:
	var before: Dictionary[BakedNode, Array] = {}
	var seekers: Array[BakedNode] = []
	for baked: BakedNode in batch:
		if baked.has_left:
			_drop(baked)
			continue
		var is_calm: bool = resting.has(baked) or (baked.judged_at < frame - 1 and not _restless.has(baked))
		if is_calm or baked.is_expected:
			before[baked] = baked.verdict()
			baked.read(is_calm)
			baked.judge()
		if is_calm and not baked.layout.is_all_home():
			seekers.append(baked)
		if not resting.has(baked):
			baked.judged_at = frame
		if baked.is_between_ticks() or not (resting.has(baked) or baked.layout.is_all_home()):
			_restless[baked] = true
			_restless_at = frame
	for by_id: bool in [true, false]:
		for baked: BakedNode in seekers:
			baked.seek(binding, by_id)
	binding.forget_meshes()
	for baked: BakedNode in seekers:
		baked.judge()
	for baked: BakedNode in before:
		if baked.verdict() != before[baked]:
			_patrol.note(baked)
			if baked.was_ever_bound:
				_is_list_old = true
				judged.emit(baked)


func _list_occluders() -> void:
	_is_list_old = false
	_occluders.clear()
	_covering.clear()
	var lineages: Dictionary[Node3D, bool] = {}
	for claim: Claim in _followed:
		var baked := claim.holder as BakedNode
		if baked == null or _occluders.has(baked):
			continue
		_occluders[baked] = true
		for material: Material in baked.appearance.materials:
			_covering[material] = true
		var node: Node3D = baked.node
		while node != null and not lineages.has(node):
			lineages[node] = true
			node = node.get_parent() as Node3D
	_orphans.clear()
	_dependants.clear()
	for node: Node3D in lineages:
		(_dependants if node.get_visibility_parent() else _orphans).append(node)
	# That may have changed while an occluder was not followed.
	for baked: BakedNode in _occluders:
		var is_dependant: bool = not _dependants.is_empty() and Piece.has_visibility_parent(baked.node)
		if is_dependant != baked.appearance.has_visibility_parent:
			baked.touch()


func _touch_occluders() -> void:
	_is_list_old = true
	for baked: BakedNode in _occluders:
		baked.touch()
