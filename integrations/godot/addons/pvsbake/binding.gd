extends RefCounted
## Matches pieces of the scene to baked objects, at any time. An id or a place proposes a match, and the geometry must
## agree.

const BakedLevel := preload("baked_level.gd")
const Claim := preload("claim.gd")
const Measure := preload("measure.gd")
const Surface := preload("surface.gd")

## Few things line up across this direction.
const _ACROSS := Vector3(0.42, 0.24, 0.3346)

var claims: Array[Claim] = []
## For each baked object, or null if it is never culled and hides nothing.
var claim_of: Array[Claim] = []

var _gap: float
var _culls_backs: bool
var _names: Dictionary[String, bool] = {}
var _free_names: Dictionary[String, bool] = {}
var _by_id: Dictionary[String, Claim] = {}
## The claims in the order of their anchors along _ACROSS; those anchors; and how far along each is.
var _in_line: Array[Claim] = []
var _anchors := PackedVector3Array()
var _along := PackedFloat64Array()
var _surfaces: Dictionary[Mesh, Array] = {}


func _init(level: BakedLevel) -> void:
	_gap = level.gap
	_culls_backs = level.culls_backs
	claim_of.resize(level.objects.size())
	var by_source: Dictionary[String, Claim] = {}
	for number: int in level.objects.size():
		var object: BakedLevel.BakedObject = level.objects[number]
		if object.moves or object.measure.triangles == 0:
			_free_names[_node_name_of(object.name)] = true
			continue
		var claim: Claim = by_source.get(object.source)
		if claim == null:
			claim = _add_claim(object)
			if object.source:
				by_source[object.source] = claim
		claim.cuts = object.cuts if claim.objects.is_empty() else null
		claim.objects.append(number)
		claim.measure.add(object.measure)
		claim.box = claim.box.merge(object.box)
		claim.leeway = minf(claim.leeway, object.leeway)
		claim_of[number] = claim
	var places: Array[Array] = []
	for index: int in claims.size():
		places.append([claims[index].anchor().dot(_ACROSS), index])
	places.sort()
	for place: Array in places:
		_along.append(place[0])
		_in_line.append(claims[place[1]])
		_anchors.append(claims[place[1]].anchor())


## Whether some claim has that name.
func has_name(node_name: String) -> bool:
	return _names.has(node_name)


## Whether the bake has an object of that name that needs no claim.
func is_name_free(node_name: String) -> bool:
	return _free_names.has(node_name)


## Whether a piece within [param bounds] could fit any open claim.
func has_open_within(bounds: AABB) -> bool:
	return _anchored_in(bounds).any(func(claim: Claim) -> bool: return claim.is_open())


## The open claim with this id, or none.
func with_id(id: String) -> Array[Claim]:
	var found: Array[Claim] = []
	if _by_id.has(id) and _by_id[id].is_open():
		found.append(_by_id[id])
	return found


## The open claims that a piece within [param bounds] may fit. This is for a node that was renamed, or a bake from
## another exporter: the geometry decides, and a name only breaks a tie.
func within(bounds: AABB, node: Node) -> Array[Claim]:
	var found: Array[Claim] = []
	for claim: Claim in _anchored_in(bounds):
		var is_named: bool = _node_name_of(claim.name) == node.name
		if not claim.is_open():
			if is_named:
				claim.understudy = node.get_instance_id()
		# Turned, a mesh's own box is larger than its bounds, but not this much.
		elif claim.box.grow(2.0 * claim.box.size.length() + _gap).encloses(bounds):
			found.insert(0 if is_named else found.size(), claim)
	return found


## The first of [param proposed] that a mesh fits, placed by [param transform] and with those traits; or null.
func first_fit(proposed: Array[Claim], mesh: Mesh, transform: Transform3D, traits: PackedInt32Array) -> Claim:
	var parts: Array[Measure] = []
	if not proposed.is_empty():
		parts = _measures_of(mesh, transform)
	for claim: Claim in proposed if parts else []:
		if claim.fit(transform, parts, traits):
			return claim
		# One that may move need not be where it was exported. If it has only slid, that place can be worked out.
		if claim.leeway > 0.0:
			var bounds: AABB = parts[0].bounds
			for part: Measure in parts:
				bounds = bounds.merge(part.bounds)
			var home: Transform3D = transform.translated(claim.measure.bounds.get_center() - bounds.get_center())
			if claim.fit(home, _measures_of(mesh, home), traits):
				return claim
	return null


## Drops the triangles that were read for matching.
func forget_meshes() -> void:
	_surfaces.clear()


## The baker numbers a name that repeats, and Godot replaces some characters.
static func _node_name_of(object_name: String) -> String:
	return object_name.get_slice("~", 0).validate_node_name()


func _anchored_in(bounds: AABB) -> Array[Claim]:
	var sized := Measure.new()
	sized.bounds = bounds
	var box: AABB = bounds.grow(2.0 * sized.tolerance(_gap))
	var found: Array[Claim] = []
	for at: int in range(_along.bsearch(box.position.dot(_ACROSS)), _along.bsearch(box.end.dot(_ACROSS), false)):
		if box.has_point(_anchors[at]):
			found.append(_in_line[at])
	return found


func _add_claim(object: BakedLevel.BakedObject) -> Claim:
	var claim := Claim.new(_gap, not object.source.is_empty(), _culls_backs)
	claim.name = object.name
	claim.box = object.box
	claim.leeway = object.leeway
	claim.door = object.door
	claim.model = object.model
	claims.append(claim)
	_names[_node_name_of(object.name)] = true
	if object.id:
		_by_id[object.id] = claim
	return claim


func _measures_of(mesh: Mesh, transform: Transform3D) -> Array[Measure]:
	var parts: Array[Measure] = []
	for surface: Surface in Surface.all_of(mesh, _surfaces):
		parts.append(surface.measure(transform))
	return parts
