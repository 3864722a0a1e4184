// The section PIEC. The baker cuts large objects into pieces, and the visibility tables have a column for each.

import { type ByteReader, check } from "./bytes.js";
import { checkBox } from "./cells.js";

const MOST_PIECES = 2 ** 26;
const CUT_BYTES = 20;
const PIECE_BYTES = 40;
/** Of a piece's mean, as a share of its object's size or coordinates. It allows for the rounding of floats alone. */
const MEAN_TOLERANCE = 1e-6;

/** How one object is cut. */
interface Tree {
  /** In preorder: a normal and an offset for each cut, and the count of pieces behind it. */
  planes: Float64Array;
  behind: Uint32Array;
  /** For each piece. The means are from the origin. */
  triangles: Uint32Array;
  means: Float64Array;
  boxes: Float64Array;
}

function readTree(reader: ByteReader, count: number, origin: readonly number[]): Tree {
  reader.expect(CUT_BYTES * (count - 1) + PIECE_BYTES * count);
  const planes = new Float64Array(4 * (count - 1));
  const behind = new Uint32Array(count - 1);
  for (let cut = 0, sizes = [count]; cut < count - 1; cut++) {
    for (let i = 0; i < 4; i++) planes[4 * cut + i] = reader.f32();
    const size = sizes.pop() ?? 0;
    behind[cut] = reader.u32();
    check(behind[cut] > 0 && behind[cut] < size, "an object's cuts are wrong");
    for (const side of [size - behind[cut], behind[cut]]) if (side > 1) sizes.push(side);
  }
  const triangles = new Uint32Array(count);
  const means = new Float64Array(3 * count);
  const boxes = new Float64Array(6 * count);
  for (let piece = 0; piece < count; piece++) {
    triangles[piece] = reader.u32();
    for (let i = 0; i < 6; i++) boxes[6 * piece + i] = origin[i % 3] + reader.f32();
    checkBox(boxes, 6 * piece);
    for (let axis = 0; axis < 3; axis++) means[3 * piece + axis] = reader.f32();
  }
  return { planes, behind, triangles, means, boxes };
}

/** Every object's pieces, which are numbered in the order of the objects. */
export class Pieces {
  readonly count: number;
  /** The first piece of each object, and then the count. */
  readonly first: Uint32Array;
  readonly objectOf: Uint32Array;
  readonly boxes: Float64Array;

  readonly #trees = new Map<number, Tree>();
  readonly #origin: readonly number[];
  readonly #objectBoxes: Float64Array;

  /** With no `reader`, as in formats 1 and 2, each object is one piece. */
  constructor(reader: ByteReader | undefined, objectBoxes: Float64Array, origin: readonly number[]) {
    const objects = objectBoxes.length / 6;
    const first = (this.first = new Uint32Array(objects + 1));
    for (let object = 0; object < objects; object++) {
      reader?.u32(); // Its draw calls.
      const count = reader?.u32() ?? 1;
      check(count > 0 && first[object] + count <= MOST_PIECES, "an object's count of pieces is wrong");
      if (reader && count > 1) this.#trees.set(object, readTree(reader, count, origin));
      first[object + 1] = first[object] + count;
    }
    this.count = first[objects];
    this.#origin = origin;
    this.#objectBoxes = objectBoxes;
    this.objectOf = new Uint32Array(this.count);
    for (let object = 0; object < objects; object++) this.objectOf.fill(object, first[object], first[object + 1]);
    this.boxes = this.#trees.size === 0 ? objectBoxes : new Float64Array(6 * this.count);
    for (let object = 0; object < objects && this.#trees.size > 0; object++) {
      this.boxes.set(
        this.#trees.get(object)?.boxes ?? objectBoxes.subarray(6 * object, 6 * object + 6),
        6 * first[object],
      );
    }
  }

  /** The objects of some rising pieces. It is the same list if nothing is cut. */
  objectsOf(pieces: readonly number[]): readonly number[] {
    if (this.#trees.size === 0) return pieces;
    const objects: number[] = [];
    for (let i = 0, last = -1; i < pieces.length; i++) {
      if (this.objectOf[pieces[i]] !== last) objects.push((last = this.objectOf[pieces[i]]));
    }
    return objects;
  }

  /** None for an object that is one piece. */
  sorterFor(object: number): Sorter | undefined {
    const tree = this.#trees.get(object);
    return tree && new Sorter(tree, this.#origin, this.#objectBoxes.subarray(6 * object, 6 * object + 6));
  }
}

/** Finds the pieces of an object's triangles by their places, and then tells whether they were the baked ones. */
export class Sorter {
  readonly #tree: Tree;
  readonly #origin: Float64Array;
  readonly #tolerance: number;
  readonly #counts: Uint32Array;
  readonly #sums: Float64Array;
  readonly #corners = new Float64Array(9);

  constructor(tree: Tree, origin: readonly number[], box: Float64Array) {
    this.#tree = tree;
    this.#origin = Float64Array.from(origin);
    const reaches = box.map((side, i) => Math.max(Math.abs(side), Math.abs(side - origin[i % 3])));
    const diagonal = Math.hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
    this.#tolerance = MEAN_TOLERANCE * Math.max(diagonal, ...reaches);
    this.#counts = new Uint32Array(tree.triangles.length);
    this.#sums = new Float64Array(tree.means.length);
  }

  /** Whether every piece has been given the triangles that it was baked with. */
  get matches(): boolean {
    const { triangles, means } = this.#tree;
    return this.#sums.every((sum, i) => {
      const piece = Math.floor(i / 3);
      const count = this.#counts[piece];
      return count === triangles[piece] && (count === 0 || Math.abs(sum / (3 * count) - means[i]) <= this.#tolerance);
    });
  }

  /** Takes the triangle whose nine coordinates start at `from`, and returns its piece, from the object's first. */
  add(coordinates: ArrayLike<number>, from: number): number {
    const { planes, behind } = this.#tree;
    const p = this.#corners;
    for (let i = 0; i < 9; i++) p[i] = coordinates[from + i] - this.#origin[i % 3];
    let piece = 0;
    for (let cut = 0, count = this.#counts.length; count > 1;) {
      const x = planes[4 * cut];
      const y = planes[4 * cut + 1];
      const z = planes[4 * cut + 2];
      const a = x * p[0] + y * p[1] + z * p[2];
      const b = x * p[3] + y * p[4] + z * p[5];
      const c = x * p[6] + y * p[7] + z * p[8];
      const skipped = behind[cut];
      const isInFront = (Math.min(a, b, c) + Math.max(a, b, c)) / 2 >= planes[4 * cut + 3];
      cut += isInFront ? skipped : 1;
      piece += isInFront ? skipped : 0;
      count = isInFront ? count - skipped : skipped;
    }
    this.#counts[piece]++;
    for (let axis = 0; axis < 3; axis++) this.#sums[3 * piece + axis] += p[axis] + p[axis + 3] + p[axis + 6];
    return piece;
  }
}

/** Sorts triangles by their pieces, of which there are `count`. `starts` has where each piece begins, and the end. */
export function orderBy(pieces: Uint32Array, count: number): { order: Uint32Array; starts: Uint32Array } {
  const starts = new Uint32Array(count + 1);
  for (let i = 0; i < pieces.length; i++) starts[pieces[i] + 1]++;
  for (let piece = 0; piece < count; piece++) starts[piece + 1] += starts[piece];
  const next = starts.slice();
  const order = new Uint32Array(pieces.length);
  for (let i = 0; i < pieces.length; i++) order[next[pieces[i]]++] = i;
  return { order, starts };
}
