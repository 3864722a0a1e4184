extends RefCounted
## An opened .pvs file, as docs/format.md describes it. Use it only if [member error] is empty.

const Cells := preload("cells.gd")
const Checksum := preload("checksum.gd")
const Cuts := preload("cuts.gd")
const MapCoding := preload("map_coding.gd")
const Measure := preload("measure.gd")
const Reader := preload("reader.gd")

## A face of an occlusion map is at most 2 to this power wide.
const MOST_LEVEL: int = 8

const _MAGIC: String = "895056530d0a1a0a"
const _FORMAT: int = 3
const _MOST_PIECES: int = 1 << 26
const _ROWS_IN_BLOCK: int = 32
const _MAPS_KEPT: int = 16
const _BACKS_CULLED: int = 1
const _APPROXIMATE_OR_AGGRESSIVE: int = 2 | 4

## Why the file cannot be used.
var error: String = ""

var is_conservative: bool
## Whether a PVS leaves out what its cell sees only from behind, though that hides things.
var culls_backs: bool
## Cracks narrower than this may have been taken as closed.
var gap: float
var objects: Array[BakedObject] = []
var doors: Array[Door] = []
var models: Array[Model] = []
var cells: Cells
## Of each step of an occlusion map. Empty if there are no maps.
var depths := PackedFloat32Array()

var _format: int
## The object of each piece. Before format 3 each object is one piece.
var _owners := PackedInt32Array()
## Of any face of a map.
var _most_level: int = MOST_LEVEL
## The latest to be begun, oldest first.
var _maps: Dictionary[int, CodedMap] = {}
var _sections: Dictionary[String, Reader] = {}
## The last block of the PVS that was decoded: the columns that any row has, and the runs of bits over them.
var _block: int = -1
var _used := PackedInt32Array()
var _runs := PackedByteArray()


func _init(file: PackedByteArray) -> void:
	error = _check_container(file)
	if error.is_empty():
		_read_section_table(file)
	if error.is_empty():
		_read_sections()


## The objects of some pieces. Both are in rising order.
func objects_of(pieces: PackedInt32Array) -> PackedInt32Array:
	if _owners.size() == objects.size():
		return pieces
	var found := PackedInt32Array()
	var last: int = -1
	for piece: int in pieces:
		if _owners[piece] != last:
			last = _owners[piece]
			found.append(last)
	return found


## The pieces that may be seen from [param cell] with all doors open, in rising order.
## This and the next two set [member error] if the file is wrong.
func visible_pieces(cell: int) -> PackedInt32Array:
	if cell >> 5 != _block:
		_load_block(cell >> 5)
	var members := PackedInt32Array()
	var run: int = ((cell % _ROWS_IN_BLOCK) >> 3) * _used.size()
	var bit: int = 1 << (cell % 8)
	for i: int in _used.size():
		if _runs[run + i] & bit:
			members.append(_used[i])
	return members


## The faces of a cell's occlusion map. None if there are no maps, or this one is wrong.
func map_of(cell: int) -> Array[Face]:
	if depths.is_empty():
		return []
	var faces: Array[Face] = []
	var is_right: bool
	if _format == 1:
		var reader: Reader = _sections["GOM "].unpack_from_list(cell, cells.count)
		faces = _read_faces(reader)
		is_right = not reader.failed
	else:
		while prepare_map(cell):
			pass
		faces = _maps[cell].faces.duplicate()
		is_right = not (_maps[cell].coding.failed or _sections["GOM "].failed)
	if not _check(is_right, "an occlusion map is wrong"):
		faces.clear()
	return faces


## Decodes one more face of a cell's map, since all six at once would hold up a frame. False if none was left.
func prepare_map(cell: int) -> bool:
	if _format == 1 or depths.is_empty():
		return false
	if not _maps.has(cell):
		if _maps.size() == _MAPS_KEPT:
			_maps.erase(_maps.keys()[0])
		_maps[cell] = CodedMap.new()
		_maps[cell].coding = MapCoding.new(_sections["GOM "].stored_in_list(cell, cells.count))
	var map: CodedMap = _maps[cell]
	if map.faces.size() == 6:
		return false
	var face := Face.new()
	face.level = map.coding.level(_most_level)
	face.steps = map.coding.steps()
	map.faces.append(face)
	return true


## How a cell that sees [param members] pieces depends on the doors. None if it does not, or if they are wrong.
func layers_of(cell: int, members: int) -> Array[Layer]:
	var layers: Array[Layer] = []
	if doors.is_empty():
		return layers
	var reader: Reader = _sections["DPVS"].unpack_from_list(cell, cells.count)
	for index: int in reader.u8():
		var layer := Layer.new()
		layers.append(layer)
		layer.door = reader.u32()
		layer.leads_to = reader.u64()
		layer.members = reader.take((members + 7) >> 3)
		if not depths.is_empty():
			layer.faces = _read_faces(reader)
		reader.failed = reader.failed or layer.door >= doors.size() or index >= 64
	if not _check(not reader.failed, "DPVS is wrong"):
		layers.clear()
	return layers


static func _read_faces(reader: Reader) -> Array[Face]:
	var faces: Array[Face] = []
	for index: int in 6:
		var face := Face.new()
		face.level = reader.u8()
		face.steps = reader.take(1 << (2 * face.level) if face.level <= MOST_LEVEL else -1)
		faces.append(face)
	return faces


static func _damaged(cause: String) -> String:
	return "the file is damaged: %s; bake or copy it again" % cause


static func _check_container(file: PackedByteArray) -> String:
	if file.slice(0, 8).hex_encode() != _MAGIC:
		if file.slice(0, 23) == "version https://git-lfs".to_ascii_buffer():
			return "this is a Git LFS pointer, not a .pvs file; run `git lfs pull`"
		return "this is not a .pvs file, or its start is damaged; make one with `pvsbake bake`"
	var body: int = file.size() - 8
	if body >= 24 and file.decode_u32(8) > _FORMAT:
		return "the file has format %d, newer than this add-on reads; upgrade it" % file.decode_u32(8)
	if body < Checksum.LEAST_BYTES or file.decode_s64(16) > file.size():
		return _damaged("it is cut short")
	if Checksum.of(file, body) != file.decode_s64(body):
		return _damaged("its checksum is wrong")
	return ""


func _check(holds: bool, cause: String) -> bool:
	if not holds and error.is_empty():
		error = _damaged(cause)
	return holds


func _read_section_table(file: PackedByteArray) -> void:
	var header := Reader.new(file)
	header.take(24)
	_format = file.decode_u32(8)
	for section: int in file.decode_u32(12):
		var tag: String = header.take(4).get_string_from_ascii()
		var start: int = header.u64()
		var size: int = header.u64()
		var is_within: bool = start >= 0 and size >= 0 and size <= file.size() - 8 - start
		if not _check(is_within and not header.failed, "a section lies outside it"):
			return
		_sections[tag] = Reader.new(file.slice(start, start + size))
	for tag: String in ["META", "NAME", "OBJS", "CELL", "PVS "]:
		_check(_sections.has(tag), "the section %s is missing" % tag)


func _read_sections() -> void:
	var meta: Reader = _sections["META"]
	var object_count: int = meta.u32()
	var cell_count: int = meta.u32()
	var flags: int = meta.u32()
	is_conservative = (flags & _APPROXIMATE_OR_AGGRESSIVE) == 0
	culls_backs = (flags & _BACKS_CULLED) != 0
	meta.u64()  # The scene's hash.
	var origin := Vector3(meta.f64(), meta.f64(), meta.f64())
	gap = meta.f64()
	var slack: float = meta.f64()
	if not _check(not meta.failed, "META ends early"):
		return

	_read_objects(object_count, origin)
	if _format < 3:
		_owners = PackedInt32Array(range(objects.size()))
	elif _check(_sections.has("PIEC"), "the section PIEC is missing"):
		_read_pieces(_sections["PIEC"].unpack(), origin)
	if _sections.has("MOVE"):
		_read_moves(_sections["MOVE"].unpack(), origin)
	if _sections.has("LODS"):
		_read_models(_sections["LODS"].unpack())
	var fine_cells: int = _sections["FLOR"].u32() if _sections.has("FLOR") else cell_count
	cells = Cells.new(_sections["CELL"], _format, cell_count, fine_cells, slack)
	_check(not _sections["CELL"].failed, "CELL is wrong")
	if _sections.has("GOM "):
		depths = _sections["GOM "].take(4 * 255).to_float32_array()
		depths.append(INF)
		if _format > 1:
			_most_level = mini(_sections["GOM "].u8(), MOST_LEVEL)
		_check(not _sections["GOM "].failed, "GOM ends early")
	if _sections.has("DOOR") and _check(_sections.has("DPVS"), "the section DPVS is missing"):
		_read_doors(_sections["DOOR"].unpack())


func _read_pieces(reader: Reader, origin: Vector3) -> void:
	for number: int in objects.size():
		reader.u32()  # Its materials.
		var count: int = reader.u32()
		reader.failed = reader.failed or count == 0 or _owners.size() + count > _MOST_PIECES
		if count > 1 and not reader.failed:
			objects[number].cuts = Cuts.new(reader, _owners.size(), count, origin)
		if reader.failed:
			break
		for piece: int in count:
			_owners.append(number)
	_check(not reader.failed and reader.left() == 0, "PIEC is wrong")


func _read_doors(reader: Reader) -> void:
	var count: int = reader.u32()
	while doors.size() < count and not reader.failed:
		var door := Door.new()
		door.name = reader.text()
		door.objects = reader.take(4 * reader.u32()).to_int32_array()
		for object: int in door.objects:
			if _check(object >= 0 and object < objects.size(), "a door names an object that does not exist"):
				objects[object].door = doors.size()
		doors.append(door)
	_check(not reader.failed, "DOOR is wrong")


func _read_moves(reader: Reader, origin: Vector3) -> void:
	var last: int = -1
	while reader.left() > 0 and not reader.failed:
		var number: int = reader.u32()
		var distance: float = reader.f32()
		var bounds: AABB = reader.box(origin)
		var is_distance: bool = distance == -1.0 or (distance >= 0.0 and distance < INF)
		var is_box: bool = bounds.is_finite() and bounds.size == bounds.size.abs()
		if number <= last or number >= objects.size() or not (is_distance and is_box):
			reader.failed = true
			break
		objects[number].moves = objects[number].moves or distance < 0.0
		objects[number].leeway = maxf(distance, 0.0)
		objects[number].measure.bounds = bounds
		last = number
	_check(not reader.failed, "MOVE is wrong")


func _read_models(reader: Reader) -> void:
	while reader.left() > 0 and not reader.failed:
		var model := Model.new()
		var count: int = reader.u32()
		reader.failed = reader.failed or count == 0 or 8 * count > reader.left()
		for member: int in 0 if reader.failed else count:
			var number: int = reader.u32()
			if number >= objects.size() or objects[number].model >= 0:
				reader.failed = true
				break
			objects[number].model = models.size()
			model.levels.get_or_add(reader.u32(), []).append(number)
		models.append(model)
	_check(not reader.failed, "LODS is wrong")


func _read_objects(count: int, origin: Vector3) -> void:
	var tables: Dictionary[String, Reader] = {}
	for tag: String in ["OBJS", "NAME", "NODE", "SURF"]:
		if _sections.has(tag):
			tables[tag] = _sections[tag].unpack()
	var table: Reader = tables["OBJS"]
	while objects.size() < count and not table.failed:
		var object := BakedObject.new()
		objects.append(object)
		object.name = tables["NAME"].text()
		object.read_box(table, origin)
		if tables.has("NODE"):
			object.read_node(tables["NODE"])
		if tables.has("SURF"):
			object.read_surface(tables["SURF"])
	for tag: String in tables:
		_check(not tables[tag].failed, "%s is wrong" % tag)


func _load_block(block: int) -> void:
	var blocks: int = (cells.count + _ROWS_IN_BLOCK - 1) >> 5
	var reader: Reader = _sections["PVS "].unpack_from_list(block, blocks)
	var bitmap: PackedByteArray = reader.take((_owners.size() + 7) >> 3)
	_block = block
	_used.clear()
	for at: int in bitmap.size():
		var bits: int = bitmap[at]
		var column: int = 8 * at
		while bits != 0:
			if bits & 1:
				_used.append(column)
			bits >>= 1
			column += 1
	_runs = reader.take(4 * _used.size())
	var is_within: bool = _used.is_empty() or _used[-1] < _owners.size()
	if not _check(is_within and not reader.failed, "a visibility block is wrong"):
		_used.clear()


class Face:
	var level: int
	var steps: PackedByteArray


## A map of format 2, as far as it is decoded.
class CodedMap:
	var coding: MapCoding
	var faces: Array[Face] = []


class Door:
	var name: String
	var objects: PackedInt32Array


## Objects that are one thing at several levels of detail.
class Model:
	## The objects of each level.
	var levels: Dictionary[int, Array] = {}


## What a cell sees with its doors shut, or beyond one of them.
class Layer:
	var door: int
	## A bit for each layer whose door is seen in this one.
	var leads_to: int
	## A bit for each piece of the cell's PVS.
	var members: PackedByteArray
	var faces: Array[Face] = []


class BakedObject:
	var name: String
	## With its own bounds as exported, if the file has them.
	var measure := Measure.new()
	## Wherever it may be.
	var box: AABB
	## The file, node and instance that it comes from in glTF; empty if it does not.
	var source: String = ""
	var id: String = ""
	## Then it is in every PVS and hides nothing.
	var moves: bool = false
	## How far any point of it may move, if it is culled.
	var leeway: float = 0.0
	## The door and the model that it is part of, or -1.
	var door: int = -1
	var model: int = -1
	## Null if it is one piece.
	var cuts: Cuts

	func read_box(reader: Reader, origin: Vector3) -> void:
		box = reader.box(origin)
		measure.bounds = box
		measure.triangles = reader.u32()
		# A file with no SURF says nothing of areas, and every comparison with NAN is false.
		measure.area = NAN
		measure.opaque_area = NAN
		measure.two_sided_area = NAN

	func read_node(reader: Reader) -> void:
		var flags: int = reader.u8()
		if flags & 1:
			moves = (flags & 2) != 0
			source = reader.take(12).hex_encode()
			id = reader.text()

	func read_surface(reader: Reader) -> void:
		measure.area = reader.f32()
		measure.opaque_area = reader.f32()
		measure.two_sided_area = reader.f32()
		measure.centroid = Vector3(reader.f32(), reader.f32(), reader.f32())
