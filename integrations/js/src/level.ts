import { PvsError } from "./bytes.js";
import { readContainer } from "./container.js";
import { checkNumber, Contents, type ObjectNode } from "./contents.js";
import { Cursor } from "./cursor.js";
import type { Point } from "./shapes.js";

/**
 * An opened .pvs file. Objects, cells and doors are numbered from 0, and any other number throws RangeError.
 * Coordinates are the baked scene's own.
 */
export class BakedLevel {
  /** @internal */
  readonly contents: Contents;

  private constructor(contents: Contents) {
    this.contents = contents;
  }

  /**
   * Rejects with PvsError if the bytes are damaged or of a newer format. They are not copied, so leave them as they
   * are.
   */
  static async fromBytes(bytes: ArrayBufferLike | ArrayBufferView): Promise<BakedLevel> {
    if (typeof (bytes as ArrayBuffer | undefined)?.byteLength !== "number") {
      throw new TypeError("fromBytes takes an ArrayBuffer or a Uint8Array; for a URL, use BakedLevel.load");
    }
    const file = ArrayBuffer.isView(bytes)
      ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
      : new Uint8Array(bytes);
    return Promise.resolve(new BakedLevel(new Contents(readContainer(file))));
  }

  /** Fetches a file. Rejects with PvsError, naming the URL. */
  static async load(url: string | URL, request?: RequestInit): Promise<BakedLevel> {
    try {
      const response = await fetch(url, request);
      if (!response.ok) throw new Error(`the server answered ${response.status}`);
      return await BakedLevel.fromBytes(await response.arrayBuffer());
    } catch (cause) {
      throw new PvsError(`${String(url)}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
    }
  }

  /**
   * A new eye in this level, for one camera. It keeps the `cachedCells` cells that it used last decoded, and at least
   * eight.
   */
  cursor(cachedCells = 8): Cursor {
    return new Cursor(this.contents, cachedCells);
  }

  get objectCount(): number {
    return this.contents.names.length;
  }
  objectName(object: number): string {
    return this.contents.names[this.#object(object)];
  }
  objectBounds(object: number): number[] {
    return Array.from(this.contents.boxes.subarray(6 * this.#object(object), 6 * object + 6));
  }
  objectTriangles(object: number): number {
    return this.contents.triangles[this.#object(object)];
  }
  /** Null for an object that does not come from glTF. */
  objectNode(object: number): ObjectNode | null {
    return this.contents.nodes[this.#object(object)] ?? null;
  }

  /** Large objects are cut into pieces, which are culled one by one. Any other object is one piece. */
  get pieceCount(): number {
    return this.contents.pieces.count;
  }

  get cellCount(): number {
    return this.contents.cells.count;
  }
  /** A cell is this box less what is walled off from it, so the boxes of two cells may overlap. */
  cellBounds(cell: number): number[] {
    checkNumber(cell, this.cellCount, "cell");
    return Array.from(this.contents.cells.boxes.subarray(6 * cell, 6 * cell + 6));
  }
  /** The cell that holds `eye`, if any. */
  findCell(eye: Point): number | null {
    const cell = this.contents.cells.find(eye);
    return cell < 0 ? null : cell;
  }
  /** The cells whose boxes are within `radius` of `eye`, nearest first. */
  cellsNear(eye: Point, radius: number): number[] {
    return this.contents.cells.near(eye, radius);
  }

  get doorCount(): number {
    return this.contents.doors.length;
  }
  doorName(door: number): string {
    checkNumber(door, this.doorCount, "door");
    return this.contents.doors[door].name;
  }
  findDoor(name: string): number | null {
    const door = this.contents.doors.findIndex((each) => each.name === name);
    return door < 0 ? null : door;
  }
  /** The objects that make up a door, in rising order. */
  doorObjects(door: number): readonly number[] {
    checkNumber(door, this.doorCount, "door");
    return this.contents.doors[door].objects;
  }

  /** False if the file was baked by a method that samples. Its answers may hide something that can be seen. */
  get isConservative(): boolean {
    return this.contents.isConservative;
  }
  get hasOcclusionMaps(): boolean {
    return this.contents.maps !== undefined;
  }
  get hasCellToCell(): boolean {
    return this.contents.visibleCells !== undefined;
  }

  #object(object: number): number {
    checkNumber(object, this.objectCount, "object");
    return object;
  }
}
