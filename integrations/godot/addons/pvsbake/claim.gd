extends RefCounted
## The baked objects that one piece of the scene must answer for (several, where the baker cut a large node up), and
## how well it does so now.

const Cuts := preload("cuts.gd")
const Measure := preload("measure.gd")
const Traits := preload("traits.gd")

## Why it is not drawn as it was baked. UNREAD is while its node changes too often to be measured.
enum Fault { NONE, UNREAD, ABSENT, MOVED, HIDDEN, CLEAR }

## Every choice among this many surfaces is tried, to find those that hide.
const _MOST_SURFACES_TRIED: int = 8

var objects := PackedInt32Array()
var name: String
## With its bounds as exported.
var measure := Measure.new()
## Wherever the bake lets it be.
var box: AABB
## How far any point of it may move.
var leeway: float = 0.0
## The door and the model that it is part of, or -1.
var door: int = -1
var model: int = -1
## How its object was cut. Null if it was not, or if there are several.
var cuts: Cuts

var fault: Fault = Fault.ABSENT
## The BakedNode that answers for it, or null.
var holder: RefCounted
## The instance id of another node that may fit it, to be asked when the holder goes.
var understudy: int = 0
## Where its piece fitted.
var home: Transform3D
## Whether its piece is where it was baked.
var is_home: bool = false
## Whether its piece can be seen only from cells that list it.
var is_cullable: bool = false
## Whether it has stayed within the bake's gap, so that its piece is worth measuring again.
var is_close: bool = false

var _gap: float
## The area of each surface of the piece on whose hiding the bake counts.
var _hiding: Dictionary[int, float] = {}
## Whether the bake took a face to be unseen from behind, unless it hid from there.
var _knows_sides: bool
## The traits with which it may be seen from cells that do not list it.
var _unbounded: int


func _init(gap: float, knows_sides: bool, culls_backs: bool) -> void:
	_gap = gap
	_knows_sides = knows_sides
	_unbounded = Traits.SPILLS | Traits.ANYWHERE | (Traits.BACKS if culls_backs else 0)


## True, too, if the file does not say.
func hides() -> bool:
	return measure.opaque_area != 0.0


## A point within the bounds of any piece that fits.
func anchor() -> Vector3:
	return measure.centroid if measure.opaque_area > 0.0 else measure.bounds.get_center()


## Whether another piece may take it. A door's is held while it swings.
func is_open() -> bool:
	return holder == null or (not is_home and door < 0)


## If a piece that is placed by [param transform] has the baked shape, remembers that place and returns true.
## [param parts] and [param traits] are of its surfaces. It may be more opaque than the bake has it, or less.
func fit(transform: Transform3D, parts: Array[Measure], traits: PackedInt32Array) -> bool:
	var reach: float = measure.tolerance(_gap)
	var spare: float = measure.spare_area(_gap)
	var all: Array = range(parts.size())
	var whole: Measure = _sum(parts, all)
	if not measure.bounds.grow(reach).encloses(whole.bounds):
		return false
	var opaque: Array = all.filter(func(surface: int) -> bool: return not traits[surface] & Traits.SEE_THROUGH)
	var is_misplaced: bool = false
	for choice: Array in _choices(opaque, all) if measure.opaque_area > spare else []:
		var chosen: Measure = _sum(parts, choice)
		if absf(chosen.area - measure.opaque_area) <= spare:
			# The baked bounds may be larger, and hold a door's swing or coarser levels of detail.
			if AABB(measure.centroid, Vector3.ZERO).grow(reach).has_point(chosen.centroid):
				return _settle(transform, parts, choice)
			is_misplaced = true
	if is_misplaced or absf(whole.area - measure.area) > spare or whole.triangles != measure.triangles:
		return false
	if not whole.bounds.grow(reach).encloses(measure.bounds):
		return false
	# What hides is not whole surfaces, or is not known. So all that may hold it must stay opaque.
	var is_enough: bool = not opaque.is_empty() and _sum(parts, opaque).area >= measure.opaque_area - spare
	return _settle(transform, parts, (opaque if is_enough else all) if hides() else [])


## Sets its state from its piece: where that is now, its mesh's own bounds, and the traits of its surfaces.
func judge(transform: Transform3D, bounds: AABB, traits: PackedInt32Array, is_shown: bool) -> void:
	var drift: float = 0.0
	# An affine map moves no point of a box farther than it moves some corner.
	for corner: int in 0 if transform == home else 8:
		var point: Vector3 = bounds.get_endpoint(corner)
		drift = maxf(drift, (transform * point).distance_to(home * point)) if transform.is_finite() else INF
	is_home = drift <= leeway + measure.tolerance(0.0)
	is_close = drift <= measure.tolerance(_gap)

	var all_traits: int = 0
	for bits: int in traits:
		all_traits |= bits
	var hiding_traits: int = 0
	var two_sided: float = 0.0
	var unseen_behind: float = 0.0
	for surface: int in _hiding:
		hiding_traits |= traits[surface]
		two_sided += _hiding[surface] if traits[surface] & Traits.TWO_SIDED else 0.0
		unseen_behind += 0.0 if traits[surface] & Traits.BACKS else _hiding[surface]
	# A shader is trusted to keep within the leeway.
	var trusted: int = Traits.WARPED | Traits.SPILLS if leeway > 0.0 else 0
	var spare: float = measure.spare_area(_gap)
	is_cullable = (
		(is_home or (door >= 0 and box.encloses(transform * bounds)))
		and not all_traits & ~trusted & _unbounded
		and not (_knows_sides and unseen_behind < measure.opaque_area - measure.two_sided_area - spare)
	)
	if not is_home:
		fault = Fault.MOVED
	elif not is_shown:
		fault = Fault.HIDDEN
	elif hiding_traits & ~trusted & (Traits.SEE_THROUGH | Traits.WARPED) or two_sided < measure.two_sided_area - spare:
		fault = Fault.CLEAR
	else:
		fault = Fault.NONE


## For a piece that has gone, or whose place is not known.
func lose(cause: Fault) -> void:
	fault = cause
	is_home = false
	is_close = false
	is_cullable = false


static func _sum(parts: Array[Measure], surfaces: Array) -> Measure:
	var sum := Measure.new()
	for surface: int in surfaces:
		sum.add(parts[surface])
	return sum


## The sets of surfaces that the bake may have taken to hide, likeliest first.
static func _choices(opaque: Array, all: Array) -> Array[Array]:
	var choices: Array[Array] = [opaque, all]
	for bits: int in range(1, (1 << all.size()) - 1) if all.size() <= _MOST_SURFACES_TRIED else []:
		choices.append(all.filter(func(surface: int) -> bool: return bits & (1 << surface)))
	return choices


func _settle(transform: Transform3D, parts: Array[Measure], hiding: Array) -> bool:
	home = transform
	is_home = true
	_hiding.clear()
	for surface: int in hiding:
		_hiding[surface] = parts[surface].area
	return true
