@abstract extends RefCounted
## Culls inside one node. The node is kept from the screen but not from the shadow maps, and stand-ins draw what may be
## seen of it. Neither the node nor its resources change.

const BakedNode := preload("baked_node.gd")
const Claim := preload("claim.gd")
const StandIn := preload("stand_in.gd")

## Whether the stand-ins draw for the node.
var is_active: bool = false

var _baked: BakedNode
var _stand_ins: Array[StandIn] = []
## Whether the node was visible, and where and in which world it was, when the stand-ins were last told.
var _whereabouts: Array = []


func _init(baked: BakedNode) -> void:
	_baked = baked


## The node has been judged again.
@abstract func reread() -> void


## Draws no less than may be seen: [param pieces] of the whole file, in rising order, and [param claims] of this node.
@abstract func cull(pieces: PackedInt32Array, claims: Array) -> void


## For views that may see all of it.
@abstract func draw_all() -> void


## Call it in each frame while it is active. Returns whether it has to be culled again.
@abstract func follow() -> bool


## Leaves the node to draw itself.
@abstract func release() -> void


## Keeps the stand-ins where the node is drawn. [param is_forced] is for when they have changed.
func _place(transform: Transform3D, is_forced: bool) -> void:
	var node: Node3D = _baked.node
	var whereabouts: Array = [node.is_visible_in_tree(), transform, node.get_world_3d()]
	if whereabouts != _whereabouts:
		for stand_in: StandIn in _stand_ins:
			stand_in.place(whereabouts[2], transform)
	elif not is_forced:
		return
	_whereabouts = whereabouts
	for stand_in: StandIn in _stand_ins:
		stand_in.set_shown(whereabouts[0])


func _drop_stand_ins() -> void:
	_stand_ins = []
	_whereabouts = []
