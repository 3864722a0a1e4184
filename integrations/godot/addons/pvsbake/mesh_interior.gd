extends "drawn_interior.gd"
## Draws only the visible pieces of a MeshInstance3D that the baker has cut, in one call for each surface.

const Cuts := preload("cuts.gd")
const MeshCopy := preload("mesh_copy.gd")
const Piece := preload("piece.gd")
const SortedSurface := preload("sorted_surface.gd")
const Sorting := preload("sorting.gd")
const Traits := preload("traits.gd")

## What was sorted. An edit to the mesh gives the node another piece.
var _piece: Piece
var _cuts: Cuts
var _sorting: Sorting
var _has_levels: bool
## How many triangles come before each piece.
var _before := PackedInt64Array()

var _opaque: Array[SortedSurface] = []
## The order of blended triangles shows, so their surfaces are drawn whole if any piece in _clear_pieces is seen.
var _clear: MeshCopy
var _clear_surfaces := PackedInt32Array()
var _clear_pieces: Dictionary[int, bool] = {}
## The first piece of each run that is drawn, and the one after its last.
var _runs := PackedInt32Array()
var _is_ready: bool = false


func reread() -> void:
	super()
	_is_ready = false
	if not _baked.is_cullable:
		return
	var piece: Piece = _baked.layout.pieces[0]
	var claim: Claim = _baked.layout.claims[piece]
	if claim.cuts == null:
		return
	if piece != _piece or claim.cuts != _cuts:
		_sort(piece, claim)
	# A stand-in has only the finest level, which would not look the same.
	_is_ready = _sorting.matches and (_baked.is_held or not _has_levels)
	if not _is_ready:
		return
	var traits: PackedInt32Array = _baked.appearance.traits_of(piece)
	var clear: PackedInt32Array = range(traits.size()).filter(
		func(surface: int) -> bool: return traits[surface] & Traits.SEE_THROUGH
	)
	if _stand_ins.is_empty() or clear != _clear_surfaces:
		_make_stand_ins(clear)
	for copy: MeshCopy in _stand_ins:
		copy.paint(_baked.appearance.materials)


func _select(pieces: PackedInt32Array, _claims: Array) -> bool:
	if not _is_ready or _opaque.is_empty():
		return false
	var first: int = _cuts.first
	var own: PackedInt32Array = pieces.slice(pieces.bsearch(first), pieces.bsearch(first + _cuts.count))
	var runs := PackedInt32Array()
	var end: int = -1
	for piece: int in own:
		if piece > end:
			if end >= 0:
				runs.append(end - first)
			runs.append(piece - first)
		end = piece + 1
	if end >= 0:
		runs.append(end - first)
	var triangles: int = 0
	for at: int in range(0, runs.size(), 2):
		triangles += _before[runs[at + 1]] - _before[runs[at]]
	if triangles > _MOST_SHARE * _before[-1]:
		return false
	if runs != _runs:
		_runs = runs
		for surface: SortedSurface in _opaque:
			surface.draw_runs(runs)
		if _clear:
			_clear.draw_whole(Array(own).any(func(piece: int) -> bool: return piece in _clear_pieces))
	return true


func _sort(piece: Piece, claim: Claim) -> void:
	_piece = piece
	_cuts = claim.cuts
	_sorting = Sorting.new(piece.mesh, claim.home, _cuts)
	_has_levels = FullDetail.has_levels(piece.mesh)
	_before = [0]
	for triangles: int in _cuts.triangles:
		_before.append(_before[-1] + triangles)
	_drop_stand_ins()


func _drop_stand_ins() -> void:
	super()
	_opaque.clear()
	_clear = null
	_clear_pieces.clear()
	_runs.clear()


func _make_stand_ins(clear: PackedInt32Array) -> void:
	_drop_stand_ins()
	_clear_surfaces = clear
	for surface: int in _sorting.owners.size():
		var owners: PackedInt32Array = _sorting.owners[surface]
		if surface in clear:
			for piece: int in owners:
				_clear_pieces[_cuts.first + piece] = true
		else:
			_opaque.append(SortedSurface.new(_piece.mesh, surface, _sorting.indices[surface], owners, _cuts.count))
	_stand_ins.assign(_opaque)
	if clear:
		_clear = MeshCopy.new(_piece.mesh, clear)
		_stand_ins.append(_clear)
