extends RefCounted
## An instance in the rendering server that draws a part of a node in its place. It casts no shadow, since the node goes
## on casting all of its own. It is drawn for as long as it is referred to.

var instance: RID = RenderingServer.instance_create()
var is_empty: bool = true


## [param bounds] are those of the whole, so that it gets the same lights, levels of detail and place in the order.
func _init(base: RID, bounds: AABB) -> void:
	RenderingServer.instance_set_base(instance, base)
	RenderingServer.instance_set_custom_aabb(instance, bounds)
	RenderingServer.instance_geometry_set_cast_shadows_setting(instance, RenderingServer.SHADOW_CASTING_SETTING_OFF)
	RenderingServer.instance_set_visible(instance, false)


func _notification(what: int) -> void:
	if what == NOTIFICATION_PREDELETE:
		RenderingServer.free_rid(instance)


func set_shown(is_shown: bool) -> void:
	RenderingServer.instance_set_visible(instance, is_shown and not is_empty)


func place(world: World3D, transform: Transform3D) -> void:
	RenderingServer.instance_set_scenario(instance, world.scenario)
	RenderingServer.instance_set_transform(instance, transform)
