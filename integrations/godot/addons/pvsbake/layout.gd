extends RefCounted
## The pieces of a node as they were when it was last read, and the claims that they hold.

const Claim := preload("claim.gd")
const Piece := preload("piece.gd")

var pieces: Array[Piece] = []
var meshes: Array[Mesh] = []
var claims: Dictionary[Piece, Claim] = {}
## Whether the node may have other pieces by now.
var is_old: bool = true
## Counts the claims that were taken and let go.
var revision: int = 0
## Counts the changes to the node's meshes and instances, colours included.
var edits: int = 0

var _node: Node3D
var _on_edit: Callable
var _signature: Array = []
## The meshes and the library whose edits it hears of, and the instance ids of those that have been edited.
var _sources: Array[Resource] = []
var _edited: Dictionary[int, bool] = {}


## [param on_edit] is called when one of its meshes is edited.
func _init(node: Node3D, on_edit: Callable) -> void:
	_node = node
	_on_edit = on_edit


## Returns whether the node's pieces may have changed since the last call.
func check() -> bool:
	var signature: Array = Piece.signature_of(_node)
	if signature == _signature:
		return false
	_signature = signature
	edits += 1
	is_old = is_old or not _has_same_instances()
	return is_old


## A piece with the same mesh in the same place keeps its claim, so that one edit to a grid measures one cell.
func read() -> void:
	var before: Dictionary[Transform3D, Piece] = {}
	for piece: Piece in pieces:
		if before.has(piece.own) or _edited.has(piece.mesh.get_instance_id()):
			release(piece)
		else:
			before[piece.own] = piece
	pieces = Piece.all_of(_node)
	var used: Dictionary[Mesh, bool] = {}
	for piece: Piece in pieces:
		var old: Piece = before.get(piece.own)
		if old and old.mesh == piece.mesh and claims.has(old):
			claims[piece] = claims[old]
			claims.erase(old)
		used[piece.mesh] = true
	for piece: Piece in before.values():
		release(piece)
	meshes.assign(used.keys())
	_hear(used.keys() + [_node.get(&"mesh_library")])
	_edited.clear()
	is_old = false


## Whether it has pieces, and each holds a claim.
func is_whole() -> bool:
	return not pieces.is_empty() and claims.size() == pieces.size()


func is_all_home() -> bool:
	return not is_old and is_whole() and claims.values().all(func(claim: Claim) -> bool: return claim.is_home)


func take(piece: Piece, claim: Claim) -> void:
	release(piece)
	claims[piece] = claim
	revision += 1


func release(piece: Piece) -> void:
	if claims.has(piece):
		claims[piece].holder = null
		claims[piece].lose(Claim.Fault.ABSENT)
		claims.erase(piece)
		revision += 1


func dispose() -> void:
	_hear([])
	pieces.map(release)


## A MultiMesh's buffer also changes with its colours and custom data.
func _has_same_instances() -> bool:
	var multimesh: MultiMesh = (_node as MultiMeshInstance3D).multimesh if _node is MultiMeshInstance3D else null
	if multimesh == null or multimesh.instance_count != pieces.size() or [multimesh.mesh] != meshes:
		return false
	for index: int in pieces.size():
		if multimesh.get_instance_transform(index) != pieces[index].own:
			return false
	return true


func _hear(sources: Array) -> void:
	for source: Resource in _sources:
		source.changed.disconnect(_on_source_changed)
	_sources.assign(sources.filter(is_instance_valid))
	for source: Resource in _sources:
		source.changed.connect(_on_source_changed.bind(source.get_instance_id()))


func _on_source_changed(source_id: int) -> void:
	_edited[source_id] = true
	edits += 1
	is_old = true
	_on_edit.call()
