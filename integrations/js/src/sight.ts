import type { Cells } from "./cells.js";
import { cover } from "./cover.js";
import { SightStart } from "./near_plane.js";
import type { ClipDepth, Point } from "./shapes.js";

const MOST_CELLS = 32;
/** A cursor's cache has room for the maps of this many cells. Sight that starts in more is culled without maps. */
export const MOST_MAPS = 6;

const start = new SightStart();

interface Space {
  /** True only if no line from the cell ends in `box`. */
  isClear(cell: number, box: Float64Array): boolean;
}

/** Lines of sight, by the cells in which they start and the eyes from which they point away. */
export class Sight {
  readonly cells = new Int32Array(MOST_CELLS);
  /** 0 if some start in no cell. Then they may see anything. */
  cellCount = 0;
  readonly eyes: Float64Array[] = [];
  eyeCount = 0;

  /** `cell` is the eye's, or -1. */
  startAt(eye: Point, cell: number): void {
    this.eyeCount = 0;
    this.#addEye(eye);
    this.cells[0] = cell;
    this.cellCount = cell < 0 ? 0 : 1;
  }

  /** On the near rectangles of these cameras, each of which is a projection times a view. */
  startOn(
    cells: Cells,
    space: Space,
    cameras: readonly ArrayLike<number>[],
    depth: ClipDepth | undefined,
    eye?: Float64Array,
  ): void {
    this.eyeCount = this.cellCount = 0;
    let isCovered = true;
    for (let camera = 0; camera < cameras.length && isCovered; camera++) {
      isCovered = start.find(cameras[camera], depth, eye);
      this.#addEye(start.tip);
      isCovered &&= this.#addStart(cells, space);
    }
    if (!isCovered) this.cellCount = 0;
  }

  /** False if there is no room for it. */
  addCell(cell: number): boolean {
    for (let i = 0; i < this.cellCount; i++) if (this.cells[i] === cell) return true;
    if (this.cellCount === MOST_CELLS) return false;
    this.cells[this.cellCount++] = cell;
    return true;
  }

  hasCellsOf(other: Sight): boolean {
    for (let i = 0; i < this.cellCount; i++) if (this.cells[i] !== other.cells[i]) return false;
    return this.cellCount === other.cellCount;
  }

  #addStart(cells: Cells, space: Space): boolean {
    const first = this.cellCount;
    let isCovered = true;
    for (let i = 0; i < start.count && isCovered; i++) isCovered = cover(cells, start.rectangles[i], this);
    let isFine = isCovered;
    for (let i = first; i < this.cellCount; i++) isFine &&= this.cells[i] < cells.fineCount;
    if (isFine) return true;
    // The rectangle reaches past the baked eye heights, say. With nothing between it and the eye, they see the same.
    const cell = cells.find(start.tip);
    if (cell < 0 || !space.isClear(cell, start.bounds())) return isCovered;
    this.cellCount = first;
    return this.addCell(cell);
  }

  #addEye(eye: Point): void {
    const own = (this.eyes[this.eyeCount++] ??= new Float64Array(3));
    for (let axis = 0; axis < 3; axis++) own[axis] = eye[axis];
  }
}
