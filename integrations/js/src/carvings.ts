import { type ByteReader, check, PvsError } from "./bytes.js";
import { FrameList } from "./container.js";
import type { Point } from "./shapes.js";

export const OUTSIDE = -1;
export const INSIDE = -2;
const ANY_PLANE = 3;
const LEAST_NODE_BYTES = 13;
const CELLS_IN_BLOCK = 32;

/** The trees of a run of cells. */
class Block {
  /** For each cell, its first node, or a link that ends the walk. */
  readonly roots: Int32Array;
  /** Four numbers and two links for each node. */
  readonly planes: Float32Array;
  readonly links: Int32Array;

  /** With no `reader`, nothing is left of any cell. */
  constructor(count: number, reader?: ByteReader) {
    const mostNodes = Math.ceil((reader?.left ?? 0) / LEAST_NODE_BYTES) + 1;
    this.roots = new Int32Array(count).fill(OUTSIDE);
    this.planes = new Float32Array(4 * mostNodes);
    this.links = new Int32Array(2 * mostNodes);
    for (let cell = 0, first = 0; reader && cell < count; cell++) {
      const nodes = reader.u32();
      this.roots[cell] = nodes === 0 ? INSIDE : first;
      for (let node = 0; node < nodes; node++) this.#readNode(reader, first, node, nodes);
      first += nodes;
    }
  }

  #readNode(reader: ByteReader, first: number, node: number, nodes: number): void {
    const at = first + node;
    const kind = reader.u8();
    check(kind <= ANY_PLANE, "a cell has an unknown plane");
    for (let axis = 0; axis < 3; axis++) {
      this.planes[4 * at + axis] = kind === ANY_PLANE ? reader.f32() : Number(kind === axis);
    }
    this.planes[4 * at + 3] = reader.f32();
    for (let side = 0; side < 2; side++) {
      const link = reader.u32() | 0;
      const isEnd = link === INSIDE || link === OUTSIDE;
      check(isEnd || (link > node && link < nodes), "a cell's tree is wrong");
      this.links[2 * at + side] = isEnd ? link : first + link;
    }
  }
}

/** The trees that carve cells out of their boxes. From format 2 on, a block is decoded when it is first needed. */
export class Carvings {
  readonly cellsInBlock: number;
  readonly #count: number;
  readonly #blocks: (Block | undefined)[];
  readonly #frames: FrameList | undefined;

  /** `reader` is at what follows the boxes. */
  constructor(reader: ByteReader, format: number, count: number) {
    this.#count = count;
    this.cellsInBlock = format === 1 ? count : CELLS_IN_BLOCK;
    if (format === 1) {
      this.#blocks = [new Block(count, reader)];
    } else {
      this.#blocks = Array.from({ length: Math.ceil(count / CELLS_IN_BLOCK) });
      this.#frames = new FrameList(reader, this.#blocks.length, "CELL");
    }
  }

  blockOf(cell: number): Block {
    const number = Math.floor(cell / this.cellsInBlock);
    return (this.#blocks[number] ??= this.#decode(number));
  }

  /** Whether `eye` is in what is left of the cell's box. `boxes` are those of all cells. */
  keeps(cell: number, boxes: Float64Array, eye: Point): boolean {
    const { roots, planes, links } = this.blockOf(cell);
    const x = eye[0] - (boxes[6 * cell] + boxes[6 * cell + 3]) / 2;
    const y = eye[1] - (boxes[6 * cell + 1] + boxes[6 * cell + 4]) / 2;
    const z = eye[2] - (boxes[6 * cell + 2] + boxes[6 * cell + 5]) / 2;
    let node = roots[cell % this.cellsInBlock];
    while (node >= 0) {
      const at = 4 * node;
      const isInFront = planes[at] * x + planes[at + 1] * y + planes[at + 2] * z >= planes[at + 3];
      node = links[2 * node + (isInFront ? 1 : 0)];
    }
    return node === INSIDE;
  }

  /** An eye in a cell of a damaged block sees everything. */
  #decode(number: number): Block {
    const count = Math.min(CELLS_IN_BLOCK, this.#count - number * CELLS_IN_BLOCK);
    try {
      return new Block(count, this.#frames?.unpack(number));
    } catch (error) {
      if (!(error instanceof PvsError)) throw error;
      return new Block(count);
    }
  }
}
