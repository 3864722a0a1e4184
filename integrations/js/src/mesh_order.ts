import { checkNumber } from "./contents.js";
import type { DrawList } from "./cursor.js";
import type { BakedLevel } from "./level.js";
import { countBelow } from "./lists.js";
import { orderBy } from "./pieces.js";

interface Sorted {
  order: Uint32Array;
  starts: Uint32Array;
  ranges: Uint32Array;
  /** The fronts of `ranges`, by length. They are kept, so that a frame makes no garbage. */
  fronts: (Uint32Array | undefined)[];
}

/** Lets any renderer draw only the visible pieces of one object. */
export class MeshOrder {
  /** False if the triangles are not those that were cut. They then keep their order, and are drawn whole. */
  readonly fits: boolean;

  readonly #first: number;
  readonly #end: number;
  readonly #meshes: Sorted[];

  /**
   * `meshes` has a list for each of the object's draw calls, with nine numbers for each triangle: its corners in the
   * scene's coordinates. The triangles may be in any order.
   */
  constructor(level: BakedLevel, object: number, meshes: readonly ArrayLike<number>[]) {
    checkNumber(object, level.objectCount, "object");
    if (meshes.some(({ length }) => length % 9 !== 0)) throw new TypeError("a triangle is nine numbers");
    const { pieces } = level.contents;
    this.#first = pieces.first[object];
    this.#end = pieces.first[object + 1];
    const sorter = pieces.sorterFor(object);
    const found = meshes.map((mesh) => new Uint32Array(mesh.length / 9).map((_, i) => sorter?.add(mesh, 9 * i) ?? 0));
    this.fits = sorter?.matches ?? true;
    const count = this.fits ? this.#end - this.#first : 1;
    this.#meshes = found.map((own) => ({
      ...orderBy(this.fits ? own : own.fill(0), count),
      ranges: new Uint32Array(count + 1),
      fronts: [],
    }));
  }

  /** The numbers of a mesh's triangles, in the order in which to put them in its index buffer. */
  order(mesh: number): Uint32Array {
    return this.#sorted(mesh).order;
  }

  /**
   * What to draw of a mesh that is in that order: the first triangle and the count of each range in turn, with
   * neighbours joined. It holds until the next call for that mesh.
   */
  ranges({ pieces }: DrawList, mesh: number): Uint32Array {
    const { starts, ranges, fronts } = this.#sorted(mesh);
    let length = 0;
    for (let i = countBelow(pieces, this.#first), end = -1; i < pieces.length && pieces[i] < this.#end; i++) {
      const piece = this.fits ? pieces[i] - this.#first : 0;
      if (starts[piece] === starts[piece + 1] || starts[piece] < end) continue;
      if (starts[piece] > end) ranges[(length += 2) - 2] = starts[piece];
      end = starts[piece + 1];
      ranges[length - 1] = end - ranges[length - 2];
    }
    return (fronts[length] ??= ranges.subarray(0, length));
  }

  #sorted(mesh: number): Sorted {
    if (!(mesh in this.#meshes)) throw new RangeError(`there is no mesh ${mesh}; ${this.#meshes.length} were given`);
    return this.#meshes[mesh];
  }
}
