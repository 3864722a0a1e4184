/** x, y, z in the scene's own coordinates. */
export type Point = ArrayLike<number>;
/** x0, y0, z0, x1, y1, z1: the lower corner, then the upper. */
export type Box = ArrayLike<number>;
/** Where depth starts in clip space: at -w as in WebGL, or at 0 as in WebGPU. A matrix does not show which. */
export type ClipDepth = "fromMinusOne" | "fromZero";

/** @internal Whether the box at `boxes[at]` is wholly beyond a plane of the view. False for what is no number. */
export function isOutOfView(
  boxes: Float64Array,
  at: number,
  clipFromWorld: ArrayLike<number>,
  depth?: ClipDepth,
): boolean {
  // -w <= z <= w holds all that 0 <= z <= w does, so it is safe for every convention of depth.
  for (let plane = 0; plane < 6; plane++) {
    const sign = plane % 2 === 0 ? 1 : -1;
    const row = plane >> 1;
    const ofW = plane === 4 && depth === "fromZero" ? 0 : 1;
    let most = 0;
    for (let axis = 0; axis < 3; axis++) {
      const slope = ofW * clipFromWorld[4 * axis + 3] + sign * clipFromWorld[4 * axis + row];
      most += slope * boxes[at + axis + (slope > 0 ? 3 : 0)];
    }
    if (most + (ofW * clipFromWorld[15] + sign * clipFromWorld[12 + row]) < 0) return true;
  }
  return false;
}

/** Whether some slice through `inner`, square to `axis`, covers `outer`. */
function coversAlong(axis: number, eye: Point, inner: Box, outer: Box): boolean {
  const sign = inner[axis] > eye[axis] ? 1 : -1;
  const near = axis + (sign > 0 ? 0 : 3);
  const far = axis + (sign > 0 ? 3 : 0);
  const nearest = sign * (outer[near] - eye[axis]);
  const farthest = sign * (outer[far] - eye[axis]);
  let first = sign * (inner[near] - eye[axis]);
  let last = sign * (inner[far] - eye[axis]);
  if (first <= 0 || nearest <= first) return false;
  for (let edge = 0; edge < 6; edge++) {
    if (edge % 3 === axis) continue;
    const outward = edge < 3 ? -1 : 1;
    const reach = outward * (outer[edge] - eye[edge % 3]);
    const limit = outward * (inner[edge] - eye[edge % 3]);
    const slope = reach / (reach > 0 ? nearest : farthest);
    if (slope > 0) last = Math.min(last, limit / slope);
    else if (slope < 0) first = Math.max(first, limit / slope);
    else if (limit < 0) return false;
  }
  return first <= last && first < nearest;
}

function isFiniteFrom(eye: Point, box: Box): boolean {
  for (let axis = 0; axis < 3; axis++) {
    const size = box[axis + 3] - eye[axis] - (box[axis] - eye[axis]);
    if (!(size >= 0 && size < Infinity)) return false;
  }
  return true;
}

/**
 * Whether an opaque object that fills the box `inner` hides all of the box `outer` from `eye`, by the rectangle test
 * of TAD's "Min Max Occlusion Volumes". It needs no bake, so moving objects can hide each other. False if in doubt.
 */
export function hides(eye: Point, inner: Box, outer: Box): boolean {
  if (!isFiniteFrom(eye, inner) || !isFiniteFrom(eye, outer)) return false;
  return coversAlong(0, eye, inner, outer) || coversAlong(1, eye, inner, outer) || coversAlong(2, eye, inner, outer);
}
