extends RefCounted
## Keeps items of a GridMap from the screen, or gives them back, with none of its properties changed.
##
## A grid's instances cannot be reached. But it makes them from its library in a deferred call, whenever a cell is set.
## So the library is changed just before that call, and changed back just after it.


## Those that can be kept from the screen with their shadows as they are.
static func can_withhold(library: MeshLibrary, item: int) -> bool:
	return library.get_item_mesh_cast_shadow(item) <= RenderingServer.SHADOW_CASTING_SETTING_ON


## A grid with lightmaps draws merged meshes instead of its items, and drops those if a cell is set.
static func is_merged(grid: Node3D) -> bool:
	return not (grid.get(&"baked_meshes") as Array).is_empty()


## From the next deferred calls on, [param items] only cast their shadows.
static func withhold(grid: Node3D, items: PackedInt32Array) -> void:
	var library: MeshLibrary = grid.get(&"mesh_library")
	var settings: Dictionary[int, Array] = {}
	for item: int in items:
		var casts: bool = library.get_item_mesh_cast_shadow(item) == RenderingServer.SHADOW_CASTING_SETTING_ON
		var mesh: Mesh = library.get_item_mesh(item) if casts else null
		settings[item] = [mesh, RenderingServer.SHADOW_CASTING_SETTING_SHADOWS_ONLY]
	_swap.call_deferred(library, settings)
	_remake(grid)
	_swap.call_deferred(library, settings)


## From the next deferred calls on, the grid draws as its library says.
static func give_back(grid: Node3D) -> void:
	# Deferred itself, so as to come after a withholding that is still to happen.
	_remake.call_deferred(grid)


## Untyped, since the grid may have been freed by now.
static func _remake(grid: Variant) -> void:
	for cell: Vector3i in grid.get_used_cells() if is_instance_valid(grid) and not is_merged(grid) else []:
		grid.set_cell_item(cell, grid.get_cell_item(cell), grid.get_cell_item_orientation(cell))


## Exchanges the mesh and the shadow setting of some items with those in [param settings], and tells nobody.
static func _swap(library: MeshLibrary, settings: Dictionary[int, Array]) -> void:
	var was_blocking: bool = library.is_blocking_signals()
	library.set_block_signals(true)
	for item: int in library.get_item_list():
		if settings.has(item):
			var other: Array = settings[item]
			settings[item] = [library.get_item_mesh(item), library.get_item_mesh_cast_shadow(item)]
			library.set_item_mesh(item, other[0])
			library.set_item_mesh_cast_shadow(item, other[1])
	library.set_block_signals(was_blocking)
