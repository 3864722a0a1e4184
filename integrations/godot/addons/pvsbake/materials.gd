extends RefCounted
## What a material does to sight now, as bits of Traits. The watch asks in every frame, so nothing here is kept.

const Shaders := preload("shaders.gd")
const Traits := preload("traits.gd")


static func traits_of(material: Material) -> int:
	return cover_of(material) | reach_of(material)


## The bits of Traits.COVER.
static func cover_of(material: Material) -> int:
	if material == null:
		return 0
	var standard := material as BaseMaterial3D
	if standard == null:
		return Shaders.traits_of(material as ShaderMaterial) & Traits.COVER
	var reach: int = _reach_of_pass(standard)
	var cull_mode: BaseMaterial3D.CullMode = standard.get_cull_mode()
	var cover: int = Traits.TWO_SIDED if cull_mode == BaseMaterial3D.CULL_DISABLED else 0
	if reach & Traits.SPILLS:
		cover |= Traits.WARPED
	if (
		reach & Traits.ANYWHERE
		or cull_mode == BaseMaterial3D.CULL_FRONT
		or standard.get_blend_mode() != BaseMaterial3D.BLEND_MODE_MIX
		or standard.get_depth_draw_mode() == BaseMaterial3D.DEPTH_DRAW_DISABLED
		or standard.get_flag(BaseMaterial3D.FLAG_USE_SHADOW_TO_OPACITY)
		or (_may_be_clear(standard) and not standard.get_meta(Traits.VOUCHER, false))
	):
		cover |= Traits.SEE_THROUGH
	return cover


## The bits of Traits.REACH, over all its passes.
static func reach_of(material: Material) -> int:
	var reach: int = 0
	while material != null:
		var standard := material as BaseMaterial3D
		reach |= _reach_of_pass(standard) if standard else Shaders.traits_of(material as ShaderMaterial)
		material = material.get_next_pass()
	return reach & Traits.REACH


static func _may_be_clear(material: BaseMaterial3D) -> bool:
	return (
		material.get_transparency() != BaseMaterial3D.TRANSPARENCY_DISABLED
		or material.get_distance_fade() != BaseMaterial3D.DISTANCE_FADE_DISABLED
		or material.is_proximity_fade_enabled()
		or material.get_feature(BaseMaterial3D.FEATURE_REFRACTION)
		or material.get_stencil_mode() == BaseMaterial3D.STENCIL_MODE_CUSTOM
	)


static func _reach_of_pass(material: BaseMaterial3D) -> int:
	var reach: int = 0 if material.get_cull_mode() == BaseMaterial3D.CULL_BACK else Traits.BACKS
	if material.is_grow_enabled() or material.get_billboard_mode() != BaseMaterial3D.BILLBOARD_DISABLED:
		reach |= Traits.SPILLS
	if (
		material.get_flag(BaseMaterial3D.FLAG_DISABLE_DEPTH_TEST)
		or material.get_depth_test() != BaseMaterial3D.DEPTH_TEST_DEFAULT
		or material.get_flag(BaseMaterial3D.FLAG_FIXED_SIZE)
		or material.get_flag(BaseMaterial3D.FLAG_USE_POINT_SIZE)
		or material.get_flag(BaseMaterial3D.FLAG_USE_Z_CLIP_SCALE)
		or material.get_flag(BaseMaterial3D.FLAG_USE_FOV_OVERRIDE)
	):
		reach |= Traits.ANYWHERE
	return reach
