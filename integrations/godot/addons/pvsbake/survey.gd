extends RefCounted
## Says which nodes under a level's root are the baker's business. Exporting and binding both ask, so they agree.

const _MARK_PREFIX: String = "pvsbake_"
const _MOVING_KINDS: PackedStringArray = [
	"RigidBody3D", "CharacterBody3D", "AnimatableBody3D", "SoftBody3D", "Skeleton3D", "PathFollow3D", "Camera3D"
]
const _MOVING_TRACKS: Array[Animation.TrackType] = [
	Animation.TYPE_POSITION_3D,
	Animation.TYPE_ROTATION_3D,
	Animation.TYPE_SCALE_3D,
	Animation.TYPE_VALUE,
	Animation.TYPE_BEZIER,
]

var root: Node3D

## The instance ids of nodes that an animation or a RemoteTransform3D moves.
var _driven: Dictionary[int, bool] = {}


## The root must be in the tree, all of which is searched for what drives its nodes.
func _init(level_root: Node3D) -> void:
	root = level_root
	for kind: String in ["AnimationMixer", "RemoteTransform3D"]:
		for driver: Node in root.get_tree().root.find_children("", kind, true, false):
			note_driver(driver)


## A quick test, which any node passes that [method takes] or [method note_driver] has a use for.
static func may_matter(node: Node) -> bool:
	return node is AnimationMixer or node is RemoteTransform3D or has_meshes(node)


static func has_meshes(node: Node) -> bool:
	return (
		node is MeshInstance3D
		or node is MultiMeshInstance3D
		or node.is_class("GridMap")
		or (node.is_class("CSGShape3D") and node.call(&"is_root_shape"))
	)


## Whether the marks of a node let it be anywhere, and not just within some metres.
static func may_be_anywhere(marks: Dictionary) -> bool:
	return marks.get("pvsbake_moving") is bool


## If [param node] moves others, they no longer count as standing still.
func note_driver(node: Node) -> void:
	if node is RemoteTransform3D:
		_note_driven(node.get_node_or_null((node as RemoteTransform3D).remote_path))
	elif node is AnimationMixer:
		var mixer := node as AnimationMixer
		var base: Node = mixer.get_node_or_null(mixer.root_node)
		for animation_name: String in mixer.get_animation_list() if base else PackedStringArray():
			var animation: Animation = mixer.get_animation(animation_name)
			for track: int in animation.get_track_count():
				if animation.track_get_type(track) in _MOVING_TRACKS:
					_note_driven(base.get_node_or_null(animation.track_get_path(track)))


## The root and all under it, depth first.
func nodes() -> Array[Node]:
	var all: Array[Node] = [root]
	all.append_array(root.find_children("", "Node3D", true, false))
	return all


## Whether [param node], which is at or under the root, has meshes that are part of the level.
func takes(node: Node) -> bool:
	return has_meshes(node) and node.get_viewport() == root.get_viewport() and not marks_of(node).has("pvsbake_ignore")


## Whether it is likely to stand still, or else says how it moves.
func is_settled(node: Node) -> bool:
	var marks: Dictionary = marks_of(node)
	if marks.has("pvsbake_door") or marks.has("pvsbake_moving"):
		return true
	while node != root:
		if _driven.has(node.get_instance_id()):
			return false
		for kind: String in _MOVING_KINDS:
			if node.is_class(kind):
				return false
		node = node.get_parent()
	return true


## From the metadata of a node and of those above it, and from the extras that a glTF gave them.
func marks_of(node: Node) -> Dictionary:
	var marks: Dictionary = {} if node == root else marks_of(node.get_parent())
	var own: Dictionary = {}
	if node.get_meta(&"extras", 0) is Dictionary:
		own.merge(node.get_meta(&"extras"))
	for key: StringName in node.get_meta_list():
		own[String(key)] = node.get_meta(key)
	for key: Variant in own:
		if str(key).begins_with(_MARK_PREFIX) and str(key) != "pvsbake_id" and own[key]:
			# What rides on a thing that may be anywhere may be anywhere too.
			if str(key) != "pvsbake_moving" or not may_be_anywhere(marks):
				marks[str(key)] = own[key]
	if marks.get("pvsbake_door", "") is not String:
		# The meshes under it are one door, which the baker knows by their sharing a name.
		marks["pvsbake_door"] = String(root.get_path_to(node))
	return marks


## Made without the root's own transform where it can be, which would only add rounding.
func level_from(node: Node3D) -> Transform3D:
	if node == root:
		return Transform3D.IDENTITY
	var parent: Node3D = node.get_parent_node_3d()
	if parent != null:
		return level_from(parent) * node.get_transform()
	return root.get_global_transform().affine_inverse() * node.get_global_transform()


## Whether the node is visible when the root is.
func is_shown(node: Node3D) -> bool:
	while node != null and node != root and node.is_visible():
		node = node.get_parent() as Node3D
	return node == null or node == root


## Whether the node stays behind when the root moves.
func is_loose(node: Node3D) -> bool:
	while node != null and node != root:
		node = node.get_parent_node_3d()
	return node == null


func _note_driven(node: Node) -> void:
	if node != null:
		_driven[node.get_instance_id()] = true
