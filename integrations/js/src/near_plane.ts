// Where a camera's lines of sight start. Numbers pass between functions in typed arrays, which makes no garbage.

import type { ClipDepth } from "./shapes.js";

/** Sides that are closer to parallel than this are those of an orthographic view. */
const LEAST_SPREAD = 1e-5;
/** As a share of the coordinates. */
const ROUNDING = 1e-12;

/** Four sides in turn, with unit normals, then the plane that cuts across them. Each is inside where it is positive. */
const planes = new Float64Array(20);
const CUT = 4;
/** A point where three planes meet, then the determinant of their normals. */
const meeting = new Float64Array(4);
const box = new Float64Array(6);

/** Sets a plane to `ofW` times the matrix's last row plus `ofRow` times another. */
function setPlane(plane: number, matrix: ArrayLike<number>, ofW: number, row: number, ofRow: number): void {
  const at = 4 * plane;
  for (let i = 0; i < 4; i++) planes[at + i] = ofW * matrix[4 * i + 3] + ofRow * matrix[4 * i + row];
  const length = Math.sqrt(planes[at] ** 2 + planes[at + 1] ** 2 + planes[at + 2] ** 2) || 1;
  for (let i = 0; i < 4; i++) planes[at + i] /= length;
}

function meet(first: number, second: number, third: number): void {
  const a = 4 * first;
  const b = 4 * second;
  const c = 4 * third;
  meeting[3] = 0;
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    const bc = planes[b + u] * planes[c + v] - planes[b + v] * planes[c + u];
    const ca = planes[c + u] * planes[a + v] - planes[c + v] * planes[a + u];
    const ab = planes[a + u] * planes[b + v] - planes[a + v] * planes[b + u];
    meeting[axis] = -(planes[a + 3] * bc + planes[b + 3] * ca + planes[c + 3] * ab);
    meeting[3] += planes[a + axis] * bc;
  }
  for (let axis = 0; axis < 3; axis++) meeting[axis] /= meeting[3];
}

function isInside(plane: number, point: Float64Array): boolean {
  const at = 4 * plane;
  const height = planes[at] * point[0] + planes[at + 1] * point[1] + planes[at + 2] * point[2] + planes[at + 3];
  return height > 0 && height < Infinity;
}

/** The start of one camera's lines of sight, which all point away from its tip. */
export class SightStart {
  readonly tip = new Float64Array(3);
  /** Each is four corners in turn. There are two where a matrix does not say which range its depth has. */
  readonly rectangles = [new Float64Array(12), new Float64Array(12)];
  count = 0;

  /** False for a view that is no pyramid, or whose near plane is so slanted that its rectangle has no end. */
  find(clipFromWorld: ArrayLike<number>, depth: ClipDepth | undefined, eye: Float64Array | undefined): boolean {
    this.count = 0;
    this.tip.fill(NaN);
    for (let side = 0; side < 4; side++) setPlane(side, clipFromWorld, 1, side % 2, side < 2 ? 1 : -1);
    meet(0, 2, 1);
    if (!(Math.abs(meeting[3]) > LEAST_SPREAD)) return false;
    let squared = 0;
    let apart = 0;
    for (let axis = 0; axis < 3; axis++) {
      this.tip[axis] = meeting[axis];
      squared += meeting[axis] ** 2;
      apart += (meeting[axis] - (eye === undefined ? Infinity : eye[axis])) ** 2;
    }
    // If the tip is the eye but for rounding, take that. It is exact, which matters on the side of a cell.
    if (eye && Math.sqrt(apart) <= (ROUNDING * (1 + Math.sqrt(squared))) / Math.abs(meeting[3])) this.tip.set(eye);

    // The near plane is the one that cuts the tip off. With reversed depth that is z = w.
    setPlane(CUT, clipFromWorld, 1, 2, -1);
    if (!isInside(CUT, this.tip)) return this.#addRectangle();
    setPlane(CUT, clipFromWorld, 1, 2, 1);
    if (depth !== "fromZero" && !this.#addRectangle()) return false;
    setPlane(CUT, clipFromWorld, 0, 2, 1);
    return depth === "fromMinusOne" || this.#addRectangle();
  }

  /** Around the tip and the rectangles. Valid until the next call. */
  bounds(): Float64Array {
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = box[axis + 3] = this.tip[axis];
      for (let corner = 0; corner < 4 * this.count; corner++) {
        const along = this.rectangles[corner >> 2][3 * (corner & 3) + axis];
        box[axis] = Math.min(box[axis], along);
        box[axis + 3] = Math.max(box[axis + 3], along);
      }
    }
    return box;
  }

  #addRectangle(): boolean {
    const corners = this.rectangles[this.count++];
    for (let side = 0; side < 4; side++) {
      meet(side, (side + 1) % 4, CUT);
      if (!isInside((side + 2) % 4, meeting) || !isInside((side + 3) % 4, meeting)) return false;
      for (let axis = 0; axis < 3; axis++) corners[3 * side + axis] = meeting[axis];
    }
    return true;
  }
}
