extends RefCounted
## Reads a shader's code for what it may do to sight. In doubt it hides less, and may be seen from more places.

const Traits := preload("traits.gd")

const _PLACE: String = r"\b(VERTEX|MODELVIEW_MATRIX|PROJECTION_MATRIX)\b"
const _MOVES: int = Traits.WARPED | Traits.SPILLS
const _UNSTOPPED: int = Traits.SEE_THROUGH | Traits.ANYWHERE
## What the code says outright.
const _STATED: Dictionary[String, int] = {
	r"\bcull_disabled\b": Traits.TWO_SIDED | Traits.BACKS,
	r"\bcull_front\b": Traits.SEE_THROUGH | Traits.BACKS,
	r"\bINSTANCE_ID\b": Traits.NUMBERED,
	r"\bdepth_test_(disabled|inverted)\b": _UNSTOPPED,
	r"\b(wireframe|depth_draw_never|shadow_to_opacity|blend_(add|sub|mul|premul_alpha))\b": Traits.SEE_THROUGH,
}
## What it may or may not do, and so what a user can vouch for.
const _DOUBTED: Dictionary[String, int] = {
	r"\b(ALPHA\w*|discard|hint_(screen|depth)_texture|stencil_mode)\b": Traits.SEE_THROUGH,
	r"\b(POSITION|skip_vertex_transform)\b": _MOVES,
	_PLACE + r"(\s*(\.\s*\w+|\[[^;]*?\]|\)))*\s*([-+*/]?=[^=]|\+\+|--)": _MOVES,
	r"(\+\+|--)[\s(]*" + _PLACE: _MOVES,
	r"#\s*define\b.*" + _PLACE: _MOVES,
	r"\b(DEPTH|POINT_SIZE|Z_CLIP_SCALE)\b": _UNSTOPPED,
	r"#\s*include\b|##": _MOVES | _UNSTOPPED,
}
## The names of functions and macros that may change an argument.
const _WRITERS: String = r"(\w+)\s*\([^(){};]*\b(?:in)?out\b|#\s*define\s+(\w+)"
## And continued lines; but not the two slashes in a quoted path.
const _COMMENTS: String = r'(?s)"[^"\n]*"(*SKIP)(*FAIL)|\\\r?\n|//[^\n]*|/\*.*?\*/'
const _MOST_INCLUDES: int = 64

static var _patterns: Dictionary[String, RegEx] = {}
## By a shader's instance id: its stated traits, and its doubted ones.
static var _known: Dictionary[int, Vector2i] = {}


static func traits_of(material: ShaderMaterial) -> int:
	var shader: Shader = material.get_shader() if material else null
	if shader == null:
		return Traits.SEE_THROUGH
	var id: int = shader.get_instance_id()
	if not _known.has(id):
		var code: String = _whole_code(shader)
		_known[id] = Vector2i(_found(_STATED, code), _found(_DOUBTED, code) | _moves_by_argument(code))
		shader.changed.connect(_forget.bind(id), CONNECT_ONE_SHOT)
	var known: Vector2i = _known[id]
	if known.y != 0 and (material.get_meta(Traits.VOUCHER, false) or shader.get_meta(Traits.VOUCHER, false)):
		return known.x
	return known.x | known.y


static func _forget(id: int) -> void:
	_known.erase(id)


static func _pattern(source: String) -> RegEx:
	if not _patterns.has(source):
		_patterns[source] = RegEx.create_from_string(source)
	return _patterns[source]


## With its includes, and without comments. An include that cannot be read stays, and puts all in doubt.
static func _whole_code(shader: Shader) -> String:
	var whole: String = ""
	var files: Array[Resource] = [shader]
	var next: int = 0
	while next < files.size():
		var file: Resource = files[next]
		var code: String = _pattern(_COMMENTS).sub(file.get(&"code"), " ", true)
		for line: RegExMatch in _pattern(r'#\s*include\s*"([^"]+)"').search_all(code):
			var path: String = line.get_string(1)
			if path.is_relative_path():
				path = file.resource_path.get_base_dir().path_join(path).simplify_path()
			var included: Resource = load(path) if ResourceLoader.exists(path) else null
			if included is ShaderInclude and files.size() < _MOST_INCLUDES:
				code = code.replace(line.get_string(), "")
				if included not in files:
					files.append(included)
		whole += code + "\n"
		next += 1
	return whole


static func _found(rules: Dictionary[String, int], code: String) -> int:
	var traits: int = 0
	for source: String in rules:
		if _pattern(source).search(code):
			traits |= rules[source]
	# The preprocessor may leave that render mode out.
	if traits & Traits.TWO_SIDED and _pattern(r"(?s)#\s*if.*\bcull_disabled\b").search(code):
		traits &= ~Traits.TWO_SIDED
	return traits


static func _moves_by_argument(code: String) -> int:
	var writers := PackedStringArray(["modf", "frexp"])
	for found: RegExMatch in _pattern(_WRITERS).search_all(code):
		writers.append(found.get_string(1) + found.get_string(2))
	var calls := RegEx.create_from_string(r"\b(%s)\s*\([^;{]*%s" % ["|".join(writers), _PLACE])
	return _MOVES if calls.search(code) else 0
