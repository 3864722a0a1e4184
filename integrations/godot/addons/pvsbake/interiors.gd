extends RefCounted
## Culls inside the nodes of a level that have parts: cut meshes, MultiMeshes and GridMaps.

const BakedNode := preload("baked_node.gd")
const Claim := preload("claim.gd")
const GridInterior := preload("grid_interior.gd")
const Interior := preload("interior.gd")
const Lightmaps := preload("lightmaps.gd")
const MeshInterior := preload("mesh_interior.gd")
const MultiMeshInterior := preload("multimesh_interior.gd")
const Sight := preload("sight.gd")

var _interiors: Dictionary[BakedNode, Interior] = {}
var _active: Array[Interior] = []
var _lightmaps: Lightmaps
var _has_instances: bool = false
var _is_old: bool = true


func _init(tree: SceneTree) -> void:
	_lightmaps = Lightmaps.new(tree)


## Call it whenever the node has been judged.
func note(baked: BakedNode) -> void:
	if baked.has_left:
		if _interiors.has(baked):
			_interiors[baked].release()
			_active.erase(_interiors[baked])
			_interiors.erase(baked)
		return
	if not _interiors.has(baked):
		var interior: Interior = _interior_of(baked)
		if interior == null:
			return
		_interiors[baked] = interior
		_has_instances = _has_instances or interior is not MeshInterior
	_interiors[baked].reread()
	_is_old = true


## Call it in each frame, once whole nodes are culled. All may be seen on [param open_layers].
func update(sights: Array[Sight], open_layers: int, has_changed: bool) -> void:
	if _interiors.is_empty():
		return
	_lightmaps.poll()
	for interior: Interior in _active:
		_is_old = (interior.is_active and interior.follow()) or _is_old
	if not (_is_old or has_changed):
		return
	_is_old = false
	var pieces := PackedInt32Array()
	var claims: Dictionary[Claim, bool] = {}
	for sight: Sight in sights:
		pieces.append_array(sight.pieces)
		if _has_instances:
			claims.merge(sight.claims)
	pieces.sort()
	var held: Dictionary[RefCounted, Array] = {}
	for claim: Claim in claims:
		if _interiors.has(claim.holder):
			held.get_or_add(claim.holder, []).append(claim)
	_active.clear()
	for baked: BakedNode in _interiors:
		var interior: Interior = _interiors[baked]
		if baked.layers_now() & open_layers:
			interior.draw_all()
		else:
			interior.cull(pieces, held.get(baked, []))
		if interior.is_active:
			_active.append(interior)


## Leaves every node to draw itself, until the next update.
func release() -> void:
	for interior: Interior in _active:
		interior.release()
	_active.clear()
	_is_old = true


func _interior_of(baked: BakedNode) -> Interior:
	if baked.node is MultiMeshInstance3D:
		return MultiMeshInterior.new(baked, _lightmaps)
	if baked.node.is_class("GridMap"):
		return GridInterior.new(baked)
	if baked.node is MeshInstance3D and baked.claims().any(func(claim: Claim) -> bool: return claim.cuts != null):
		return MeshInterior.new(baked, _lightmaps)
	return null
