extends RefCounted
## Makes stand-ins look like their node. Godot signals no change to these properties, so they are asked in each frame.

const Lightmaps := preload("lightmaps.gd")
const Piece := preload("piece.gd")
const StandIn := preload("stand_in.gd")

var _drawn: GeometryInstance3D
var _lightmaps: Lightmaps
var _properties: Array = []
var _has_shader: bool = false
var _uniforms: Dictionary[StringName, Variant] = {}


func _init(drawn: GeometryInstance3D, lightmaps: Lightmaps) -> void:
	_drawn = drawn
	_lightmaps = lightmaps


## Takes the materials that the node now has. The next [method check] is true.
func note_materials(materials: Array[Material]) -> void:
	_properties = []
	_has_shader = false
	for material: Material in materials:
		_has_shader = _has_shader or (material != null and (material is ShaderMaterial or material.next_pass != null))


## Returns whether the node has changed since the last call.
func check() -> bool:
	var properties: Array = [
		_drawn.get_layer_mask(),
		_drawn.get_cast_shadows_setting(),
		_drawn.get_transparency(),
		_drawn.get_gi_mode(),
		_drawn.get_lod_bias(),
		_drawn.get_custom_aabb(),
		_drawn.get_extra_cull_margin(),
		_drawn.is_ignoring_occlusion_culling(),
		_drawn.get_sorting_offset(),
		_drawn.is_sorting_use_aabb_center(),
		_drawn.get_visibility_range_begin(),
		_drawn.get_visibility_range_end(),
		Piece.has_visibility_parent(_drawn),
		_lightmaps.revision,
	]
	var uniforms: Dictionary[StringName, Variant] = {}
	if _has_shader:
		for uniform: Dictionary in RenderingServer.instance_geometry_get_shader_parameter_list(_drawn.get_instance()):
			uniforms[uniform["name"]] = _drawn.get_instance_shader_parameter(uniform["name"])
	if properties == _properties and uniforms == _uniforms:
		return false
	_properties = properties
	_uniforms = uniforms
	return true


## Whether the node can be kept from the screen with its shadow as it is, and is drawn at any distance.
func can_be_copied() -> bool:
	return (
		_drawn.cast_shadow <= GeometryInstance3D.SHADOW_CASTING_SETTING_ON
		and Piece.sure_range_of(_drawn) == Piece.ANY_DISTANCE
		and not Piece.has_visibility_parent(_drawn)
	)


func copy_to(stand_in: StandIn, lod_bias: float) -> void:
	var instance: RID = stand_in.instance
	var flags: Dictionary[RenderingServer.InstanceFlags, bool] = {
		RenderingServer.INSTANCE_FLAG_USE_BAKED_LIGHT: _drawn.gi_mode == GeometryInstance3D.GI_MODE_STATIC,
		RenderingServer.INSTANCE_FLAG_USE_DYNAMIC_GI: _drawn.gi_mode == GeometryInstance3D.GI_MODE_DYNAMIC,
		RenderingServer.INSTANCE_FLAG_IGNORE_OCCLUSION_CULLING: _drawn.ignore_occlusion_culling,
	}
	for flag: RenderingServer.InstanceFlags in flags:
		RenderingServer.instance_geometry_set_flag(instance, flag, flags[flag])
	var bounds: AABB = _drawn.custom_aabb if _drawn.custom_aabb != AABB() else _drawn.get_aabb()
	RenderingServer.instance_set_custom_aabb(instance, bounds)
	RenderingServer.instance_set_extra_visibility_margin(instance, _drawn.extra_cull_margin)
	RenderingServer.instance_set_layer_mask(instance, _drawn.layers)
	RenderingServer.instance_set_pivot_data(instance, _drawn.sorting_offset, _drawn.sorting_use_aabb_center)
	RenderingServer.instance_geometry_set_transparency(instance, _drawn.transparency)
	RenderingServer.instance_geometry_set_lod_bias(instance, lod_bias)
	RenderingServer.instance_geometry_set_material_override(instance, rid_of(_drawn.material_override))
	RenderingServer.instance_geometry_set_material_overlay(instance, rid_of(_drawn.material_overlay))
	for uniform: StringName in _uniforms:
		if _uniforms[uniform] != null:
			RenderingServer.instance_geometry_set_shader_parameter(instance, uniform, _uniforms[uniform])
	_lightmaps.copy(_drawn, instance)


static func rid_of(material: Material) -> RID:
	return material.get_rid() if material else RID()
