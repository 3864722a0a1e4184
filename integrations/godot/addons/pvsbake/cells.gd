extends RefCounted
## The view cells of a bake, and the search among them. Points are doubles, which a Vector3 is not.

const Carvings := preload("carvings.gd")
const Reader := preload("reader.gd")

const NONE: int = -1

const _CELLS_IN_BLOCK: int = 32
## Each box of the search tree bounds this many of the layer below.
const _FAN: int = 8

var count: int
## Cells from this one on are coarse air cells, which overlap the others.
var fine_count: int
## An eye this near a cell counts as in it.
var slack: float
## Six numbers for each cell.
var boxes: PackedFloat64Array

## Of the fine cells, then of the air cells.
var _trees: Array[BoxTree] = []
## Of each block of cells. From format 2 on they are decoded from the frames when they are first needed.
var _carvings: Array[Carvings] = []
var _cells_in_block: int = _CELLS_IN_BLOCK
var _frames: Reader


## If it is wrong, [param section] is left failed.
func _init(section: Reader, format: int, cells: int, fine_cells: int, file_slack: float) -> void:
	count = cells
	fine_count = fine_cells
	slack = file_slack
	var table: Reader = Reader.new(section.take(section.left() if format == 1 else section.u64())).unpack()
	boxes = table.take(48 * count).to_float64_array()
	if format == 1:
		_cells_in_block = count
		_carvings.append(Carvings.new(table, count))
	elif not table.failed:
		_carvings.resize((count + _CELLS_IN_BLOCK - 1) >> 5)
		_frames = section
	section.failed = section.failed or table.failed
	_trees = [_tree_over(0, fine_cells), _tree_over(fine_cells, count)]


## The cell that holds the eye, or NONE.
func find(x: float, y: float, z: float) -> int:
	for attempt: int in 4:
		var tree: BoxTree = _trees[attempt >> 1]
		var cell: int = _find_under(tree, tree.layers.size() - 1, 0, x, y, z, slack * (attempt % 2))
		if cell != NONE:
			return cell
	return NONE


func centre(cell: int, axis: int) -> float:
	return (boxes[6 * cell + axis] + boxes[6 * cell + axis + 3]) / 2.0


## The radius of a ball round [param point] that is all in the cell. It is negative if the point is not.
func clearance(cell: int, point: Vector3) -> float:
	var least: float = _carved_clearance(cell, point.x, point.y, point.z)
	for axis: int in 3:
		least = minf(least, minf(point[axis] - boxes[6 * cell + axis], boxes[6 * cell + axis + 3] - point[axis]))
	return least


## Those of the cell and its neighbours in number.
func carvings_of(cell: int) -> Carvings:
	var block: int = 0 if _frames == null else cell >> 5
	if _carvings[block] == null:
		var table: Reader = _frames.unpack_from_list(block, _carvings.size())
		_carvings[block] = Carvings.new(table, mini(_cells_in_block, count - block * _cells_in_block))
	return _carvings[block]


## Where the cell's tree starts in its carvings.
func root_of(cell: int) -> int:
	return carvings_of(cell).root_of(cell % _cells_in_block)


func _tree_over(first_cell: int, end_cell: int) -> BoxTree:
	var tree := BoxTree.new()
	tree.first_cell = first_cell
	tree.layers.append(boxes.slice(6 * first_cell, 6 * end_cell))
	tree.layers.append(_layer_over(tree.layers[0], slack))
	while tree.layers[-1].size() > 6:
		tree.layers.append(_layer_over(tree.layers[-1], 0.0))
	return tree


static func _layer_over(below: PackedFloat64Array, margin: float) -> PackedFloat64Array:
	var layer := PackedFloat64Array()
	for first: int in range(0, below.size(), 6 * _FAN):
		for side: int in 6:
			var outward: float = -1.0 if side < 3 else 1.0
			var most: float = -INF
			for at: int in range(first + side, mini(first + 6 * _FAN, below.size()), 6):
				most = maxf(most, outward * below[at])
			layer.append(outward * (most + margin))
	return layer


func _find_under(tree: BoxTree, depth: int, first: int, x: float, y: float, z: float, margin: float) -> int:
	var layer: PackedFloat64Array = tree.layers[depth]
	var reach: float = margin if depth == 0 else 0.0
	for box: int in range(first, first + _FAN):
		var at: int = 6 * box
		if at >= layer.size():
			break
		if not (
			(layer[at] - reach <= x and x <= layer[at + 3] + reach)
			and (layer[at + 2] - reach <= z and z <= layer[at + 5] + reach)
			and (layer[at + 1] - reach <= y and y <= layer[at + 4] + reach)
		):
			continue
		var cell: int = tree.first_cell + box
		if depth > 0:
			cell = _find_under(tree, depth - 1, box * _FAN, x, y, z, margin)
			if cell != NONE:
				return cell
		elif not _carved_clearance(cell, x, y, z) < 0.0:
			return cell
	return NONE


func _carved_clearance(cell: int, x: float, y: float, z: float) -> float:
	return carvings_of(cell).clearance(root_of(cell), x - centre(cell, 0), y - centre(cell, 1), z - centre(cell, 2))


## A run of cells: their boxes, then ever fewer over them. Neighbours in number are near in space, so nothing is sorted.
class BoxTree:
	var first_cell: int
	var layers: Array[PackedFloat64Array] = []
