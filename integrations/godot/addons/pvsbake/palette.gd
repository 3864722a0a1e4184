extends RefCounted
## The materials of the bound nodes. Godot does not signal most changes to a material, so each is asked again.

const Materials := preload("materials.gd")
const Traits := preload("traits.gd")

var _swatches: Dictionary[Material, Swatch] = {}


## Its traits now. [param tell] is called if they change, until it is given to [method leave].
func read(material: Material, tell: Callable) -> int:
	if material == null:
		return 0
	var traits: int = Materials.traits_of(material)
	if not _swatches.has(material):
		_swatches[material] = Swatch.new()
	var swatch: Swatch = _swatches[material]
	swatch.change_to(traits)
	swatch.users[tell] = true
	return traits


func leave(material: Material, tell: Callable) -> void:
	var swatch: Swatch = _swatches.get(material)
	if swatch and swatch.users.erase(tell) and swatch.users.is_empty():
		_swatches.erase(material)


## Asks every material where it may be seen, and those in [param covering] how they hide.
func poll(covering: Dictionary[Material, bool]) -> void:
	for material: Material in _swatches:
		var swatch: Swatch = _swatches[material]
		var cover: int = Materials.cover_of(material) if covering.has(material) else swatch.traits & Traits.COVER
		swatch.change_to(cover | Materials.reach_of(material))


class Swatch:
	var traits: int
	var users: Dictionary[Callable, bool] = {}

	func change_to(now: int) -> void:
		if now != traits:
			traits = now
			for tell: Callable in users:
				tell.call()
