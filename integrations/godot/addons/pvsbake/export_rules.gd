extends RefCounted
## Chooses what the baker is given of a level, and what of that may hide. The watch makes any choice safe; these rules
## keep the bake from counting on what is likely to change, or is costly to keep as it is.

const FullDetail := preload("full_detail.gd")
const Materials := preload("materials.gd")
const Piece := preload("piece.gd")
const Surface := preload("surface.gd")
const Survey := preload("survey.gd")
const Traits := preload("traits.gd")

enum Kind { TWO_SIDED, ONE_SIDED, SEE_THROUGH }

## A mesh that hides is drawn without its automatic levels of detail. A prop keeps them instead, and hides nothing, if
## it is shorter than this many metres and has more triangles than this on each square metre. A bevelled block has 20.
const _PROP_LENGTH: float = 2.0
const _PROP_DENSITY: float = 100.0

var shapes: Array[Shape] = []

var _survey: Survey
var _surfaces: Dictionary[Mesh, Array] = {}
var _has_levels: Dictionary[Mesh, bool] = {}
var _level_name := RegEx.create_from_string(r"(?i)^(.*)_LOD\d+$")


## Every mesh under [param root] that stands still or says how it moves. The root must be in the tree.
func _init(root: Node3D) -> void:
	_survey = Survey.new(root)
	for node: Node in _survey.nodes():
		if _survey.takes(node) and _survey.is_settled(node):
			_add(node as Node3D)


## Whether a mesh of a node with those marks can be culled by its triangles. [param surfaces] keeps these.
static func takes(node: Node3D, mesh: Mesh, marks: Dictionary, surfaces: Dictionary[Mesh, Array]) -> bool:
	var unbounded: int = Traits.ANYWHERE | (0 if marks.has("pvsbake_moving") else Traits.SPILLS)
	for traits: int in Piece.traits_of(node, mesh, Materials.traits_of):
		if traits & unbounded:
			return false
	return not Piece.only_casts_shadows(node) and not Surface.all_of(mesh, surfaces).is_empty()


func _add(node: Node3D) -> void:
	var marks: Dictionary = _survey.marks_of(node)
	var may_hide: bool = not marks.has("pvsbake_see_through") and _is_always_drawn(node)
	for piece: Piece in Piece.all_of(node):
		if not takes(node, piece.mesh, marks, _surfaces):
			continue
		var shape := Shape.new()
		shape.name = node.name
		shape.extras = marks.merged({"pvsbake_id": piece.id_in(node, _survey.root)})
		shape.transform = _survey.level_from(node) * piece.own
		shape.surfaces = Surface.all_of(piece.mesh, _surfaces)
		var hides: bool = may_hide and (marks.has("pvsbake_door") or not _is_detailed_prop(piece.mesh, shape))
		for bits: int in Piece.traits_of(node, piece.mesh, Materials.traits_of):
			shape.kinds.append(_kind_of(bits | piece.own_traits()) if hides else Kind.SEE_THROUGH)
		shapes.append(shape)


static func _kind_of(traits: int) -> Kind:
	if traits & Traits.SEE_THROUGH:
		return Kind.SEE_THROUGH
	if traits & Traits.TWO_SIDED:
		return Kind.TWO_SIDED
	# glTF cannot say that a face is drawn from both sides and hides from one.
	return Kind.SEE_THROUGH if traits & Traits.BACKS else Kind.ONE_SIDED


func _is_always_drawn(node: Node3D) -> bool:
	if not _survey.is_shown(node):
		return false
	if node is MultiMeshInstance3D and (node as MultiMeshInstance3D).multimesh != null:
		if (node as MultiMeshInstance3D).multimesh.visible_instance_count >= 0:
			return false
	if node is VisualInstance3D and (node as VisualInstance3D).layers == 0:
		return false
	if Piece.has_visibility_parent(node):
		return false
	return Piece.sure_range_of(node) == Piece.ANY_DISTANCE or _is_level_of_whole_model(node)


## Whether the node is named X_LODn, and the visibility ranges of X's levels beside it leave no distance out.
func _is_level_of_whole_model(node: Node3D) -> bool:
	var named: RegExMatch = _level_name.search(node.name)
	if named == null:
		return false
	var ranges: Array[Vector2] = []
	for sibling: Node in node.get_parent().get_children():
		var other: RegExMatch = _level_name.search(sibling.name)
		var level := sibling as GeometryInstance3D
		if level and other and other.get_string(1) == named.get_string(1):
			var end: float = level.visibility_range_end
			ranges.append(Vector2(level.visibility_range_begin, end if end > 0.0 else INF))
	ranges.sort()
	var covered: float = 0.0
	for distances: Vector2 in ranges:
		if distances.x <= covered:
			covered = maxf(covered, distances.y)
	return covered == INF


func _is_detailed_prop(mesh: Mesh, shape: Shape) -> bool:
	if (shape.transform * mesh.get_aabb()).get_longest_axis_size() >= _PROP_LENGTH:
		return false
	if not _has_levels.has(mesh):
		_has_levels[mesh] = FullDetail.has_levels(mesh)
	var surplus: float = 0.0
	for surface: Surface in shape.surfaces if _has_levels[mesh] else []:
		var measure: Surface.Measure = surface.measure(shape.transform)
		surplus += measure.triangles - _PROP_DENSITY * measure.area
	return surplus > 0.0


## One node of the GLB, in the root's own coordinates.
class Shape:
	var name: String
	var extras: Dictionary
	var transform: Transform3D
	var surfaces: Array[Surface]
	var kinds: Array[Kind] = []
