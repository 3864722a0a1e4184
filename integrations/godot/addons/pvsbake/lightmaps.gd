extends RefCounted
## Which part of which lightmap each node has. A node does not know; each LightmapGI lists its own by their paths.

## Counts the changes.
var revision: int = 0

## By instance id, the LightmapGI nodes in the tree and the data that each had.
var _sources: Dictionary[int, LightmapGIData] = {}
## By a node's instance id: the lightmap's instance, the rectangle and the slice.
var _uses: Dictionary[int, Array] = {}
var _is_old: bool = false


func _init(tree: SceneTree) -> void:
	tree.root.find_children("", "LightmapGI", true, false).map(_on_node_added)
	tree.node_added.connect(_on_node_added)


## Call it in each frame in which [member revision] is read.
func poll() -> void:
	for id: int in _sources.keys():
		var source := instance_from_id(id) as LightmapGI
		if source == null or not source.is_inside_tree():
			_sources.erase(id)
			_is_old = true
		elif source.light_data != _sources[id]:
			_sources[id] = source.light_data
			_is_old = true
	if _is_old:
		_list()


## Gives [param instance] the lightmap of [param node], or none.
func copy(node: Node, instance: RID) -> void:
	var use: Array = _uses.get(node.get_instance_id(), [RID(), Rect2(), 0])
	RenderingServer.instance_geometry_set_lightmap(instance, use[0], use[1], use[2])


func _on_node_added(node: Node) -> void:
	if node is LightmapGI:
		_sources[node.get_instance_id()] = null
		_is_old = true


func _list() -> void:
	_is_old = false
	revision += 1
	# A node that has been renamed since keeps the lightmap that it was given.
	var kept: Dictionary[RID, bool] = {}
	var uses: Dictionary[int, Array] = {}
	for id: int in _sources:
		var source := instance_from_id(id) as LightmapGI
		# For each user: its path, rectangle and slice, and which of its instances it is.
		var users: Array = _sources[id].get(&"user_data") if _sources[id] else []
		for at: int in range(0, users.size(), 4):
			var user: Node = source.get_node_or_null(users[at])
			kept[source.get_instance()] = true
			if user != null:
				uses[user.get_instance_id()] = [source.get_instance(), users[at + 1], users[at + 2]]
	for id: int in _uses:
		if kept.has(_uses[id][0]) and not uses.has(id):
			uses[id] = _uses[id]
	_uses = uses
