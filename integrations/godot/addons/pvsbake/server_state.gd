extends RefCounted
## Culls one instance. Its properties stay as they are: only the rendering server is told.


## `visible = false` would also take away the children and the shadow. A double-sided shadow has no "only" form,
## so such a mesh stays.
static func show(drawn: GeometryInstance3D, is_seen: bool) -> void:
	var shadow: int = drawn.get_cast_shadows_setting()
	var layers: int = drawn.get_layer_mask()
	if not is_seen and shadow == GeometryInstance3D.SHADOW_CASTING_SETTING_OFF:
		layers = 0
	elif not is_seen and shadow == GeometryInstance3D.SHADOW_CASTING_SETTING_ON:
		shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_SHADOWS_ONLY
	RenderingServer.instance_set_layer_mask(drawn.get_instance(), layers)
	RenderingServer.instance_geometry_set_cast_shadows_setting(
		drawn.get_instance(), shadow as RenderingServer.ShadowCastingSetting
	)
