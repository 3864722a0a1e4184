import { ByteReader, check } from "./bytes.js";
import { Carvings } from "./carvings.js";
import { unpack } from "./container.js";
import type { Point } from "./shapes.js";

/** Each box of the search tree bounds this many of the layer below. */
const FAN = 8;

/** Throws unless the six numbers at `boxes[at]` are a box. */
export function checkBox(boxes: ArrayLike<number>, at: number): void {
  for (let low = at; low < at + 3; low++) {
    check(boxes[low] <= boxes[low + 3] && boxes[low] > -1e30 && boxes[low + 3] < 1e30, "a box is wrong");
  }
}

/** The bounds of each run of FAN boxes, grown by `slack`. */
function layerOver(boxes: Float64Array, slack: number): Float64Array {
  const layer = new Float64Array(6 * Math.ceil(boxes.length / 6 / FAN));
  for (let box = 0; box < boxes.length / 6; box++) {
    const at = 6 * Math.floor(box / FAN);
    const isFirst = box % FAN === 0;
    for (let axis = 0; axis < 3; axis++) {
      layer[at + axis] = Math.min(isFirst ? Infinity : layer[at + axis], boxes[6 * box + axis] - slack);
      layer[at + axis + 3] = Math.max(isFirst ? -Infinity : layer[at + axis + 3], boxes[6 * box + axis + 3] + slack);
    }
  }
  return layer;
}

/**
 * A run of cells: their boxes, then ever fewer over them. Neighbours in number are near in space, so nothing is sorted.
 */
interface Tree {
  firstCell: number;
  layers: Float64Array[];
}

function treeOver(boxes: Float64Array, firstCell: number, endCell: number, slack: number): Tree {
  const own = boxes.subarray(6 * firstCell, 6 * endCell);
  const layers = [own, layerOver(own, slack)];
  for (let top = layers[1]; top.length > 6;) layers.push((top = layerOver(top, 0)));
  return { firstCell, layers };
}

/** The view cells, and the search among them. */
export class Cells {
  readonly count: number;
  /** These come first. The rest are air cells. */
  readonly fineCount: number;
  readonly boxes: Float64Array;
  readonly slack: number;
  readonly carvings: Carvings;
  /** Of the fine cells, then of the air cells. */
  readonly #trees: Tree[];

  constructor(section: Uint8Array, format: number, count: number, fineCount: number, slack: number) {
    const rest = new ByteReader(section, "CELL");
    const reader = unpack(rest.take(format === 1 ? rest.left : rest.u64()), "CELL");
    reader.expect(48 * count);
    this.count = count;
    this.fineCount = fineCount;
    this.slack = slack;
    const boxes = (this.boxes = new Float64Array(6 * count));
    for (let i = 0; i < boxes.length; i++) boxes[i] = reader.f64();
    for (let cell = 0; cell < count; cell++) checkBox(boxes, 6 * cell);

    this.carvings = new Carvings(format === 1 ? reader : rest, format, count);
    this.#trees = [treeOver(boxes, 0, fineCount, slack), treeOver(boxes, fineCount, count, slack)];
  }

  /** The cell that holds `eye`, or -1. */
  find(eye: Point): number {
    let cell = -1;
    for (let attempt = 0; attempt < 4 && cell < 0; attempt++) {
      const tree = this.#trees[attempt >> 1];
      cell = this.#findUnder(tree, tree.layers.length - 1, 0, eye, attempt % 2 === 1);
    }
    return cell;
  }

  /** The cells whose boxes are within `radius` of `eye`, nearest first. */
  near(eye: Point, radius: number): number[] {
    const found: { cell: number; squared: number }[] = [];
    const visit = (tree: Tree, depth: number, first: number) => {
      const boxes = tree.layers[depth];
      for (let box = first; box < Math.min(first + FAN, boxes.length / 6); box++) {
        let squared = 0;
        for (let axis = 0; axis < 3; axis++) {
          const apart = Math.max(boxes[6 * box + axis] - eye[axis], eye[axis] - boxes[6 * box + axis + 3], 0);
          squared += apart * apart;
        }
        if (!(squared <= radius * radius)) continue;
        if (depth === 0) found.push({ cell: tree.firstCell + box, squared });
        else visit(tree, depth - 1, box * FAN);
      }
    };
    if (radius >= 0) for (const tree of this.#trees) visit(tree, tree.layers.length - 1, 0);
    return found.sort((a, b) => a.squared - b.squared || a.cell - b.cell).map(({ cell }) => cell);
  }

  /**
   * Lists the air cells, or the fine ones, that `box` touches with their slack. They go in `found` after its first
   * `count`, in rising order, as far as there is room. Returns the new count.
   */
  touching(box: Float64Array, areAir: boolean, found: Int32Array, count: number): number {
    const tree = this.#trees[areAir ? 1 : 0];
    return this.#listUnder(tree, tree.layers.length - 1, 0, box, found, count);
  }

  /** Whether one of `boxes`, with or without the slack, touches `box`. */
  touches(boxes: Float64Array, index: number, box: Float64Array, withSlack: boolean): boolean {
    const slack = withSlack ? this.slack : 0;
    for (let axis = 0, at = 6 * index; axis < 3; axis++, at++) {
      if (!(boxes[at] - slack <= box[axis + 3] && box[axis] <= boxes[at + 3] + slack)) return false;
    }
    return true;
  }

  #listUnder(tree: Tree, depth: number, first: number, box: Float64Array, found: Int32Array, count: number): number {
    const boxes = tree.layers[depth];
    for (let i = first; i < first + FAN && 6 * i < boxes.length && count < found.length; i++) {
      if (!this.touches(boxes, i, box, depth === 0)) continue;
      if (depth === 0) found[count++] = tree.firstCell + i;
      else count = this.#listUnder(tree, depth - 1, i * FAN, box, found, count);
    }
    return count;
  }

  #findUnder(tree: Tree, depth: number, first: number, eye: Point, withSlack: boolean): number {
    const boxes = tree.layers[depth];
    const slack = withSlack && depth === 0 ? this.slack : 0;
    const x = eye[0];
    const y = eye[1];
    const z = eye[2];
    for (let box = first, at = 6 * first; box < first + FAN && at < boxes.length; box++, at += 6) {
      if (!(boxes[at] - slack <= x && x <= boxes[at + 3] + slack)) continue;
      if (!(boxes[at + 2] - slack <= z && z <= boxes[at + 5] + slack)) continue;
      if (!(boxes[at + 1] - slack <= y && y <= boxes[at + 4] + slack)) continue;
      const cell =
        depth > 0
          ? this.#findUnder(tree, depth - 1, box * FAN, eye, withSlack)
          : this.#carve(tree.firstCell + box, eye);
      if (cell >= 0) return cell;
    }
    return -1;
  }

  /** `cell` if its carving keeps `eye`, or else -1. */
  #carve(cell: number, eye: Point): number {
    return this.carvings.keeps(cell, this.boxes, eye) ? cell : -1;
  }
}
