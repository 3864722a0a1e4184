// Finds the cells that a near rectangle touches: for each of its points, the cell that an eye there would get. It clips
// the rectangle by each cell's box and carving, and hands what is left to the next cell. Passing any limit here counts
// as being in no cell, which sees everything.

import { INSIDE, OUTSIDE } from "./carvings.js";
import type { Cells } from "./cells.js";

const MOST_CORNERS = 16;
const MOST_SHARDS = 64;
const MOST_ATTEMPTS = 256;
const MOST_STEPS = 8192;
const BOX_SIDES = 6;
/**
 * Two cells round the plane between them differently, which leaves a seam in neither. It is ignored if it is within the
 * slack and under this share of the rectangle's width: a fifth of a pixel on a 4K screen.
 */
const SEAM_SHARE = 5e-5;

/** A convex part of the rectangle, on its way through one cell. */
class Shard {
  readonly corners = new Float64Array(3 * MOST_CORNERS);
  count = 0;
  attempt = 0;
  /** A side of the box; BOX_SIDES plus a node of the carving; or one of the links that end a carving. */
  step = 0;
}

const shards: Shard[] = [];
let spare: Shard | undefined;
let shardCount = 0;
/** Twice a cell's number, plus 1 if its box is grown by the slack. */
const attempts = new Int32Array(MOST_ATTEMPTS);
const found = new Int32Array(MOST_ATTEMPTS / 2);
const box = new Float64Array(6);
/** Of the whole rectangle, and of a shard. */
const widths = new Float64Array(2);
/** A plane's normal and offset, then the point that it is measured from; and the steps behind it and in front. */
const fork = new Float64Array(7);
const next = new Int32Array(2);
const heights = new Float64Array(MOST_CORNERS);

function setBoxAround({ corners, count }: Shard): void {
  for (let axis = 0; axis < 3; axis++) {
    box[axis] = box[axis + 3] = corners[axis];
    for (let at = axis + 3; at < 3 * count; at += 3) {
      box[axis] = Math.min(box[axis], corners[at]);
      box[axis + 3] = Math.max(box[axis + 3], corners[at]);
    }
  }
}

/** No less than its least width, and at most four times that. */
function setWidth(which: number, { corners, count }: Shard): void {
  let twiceArea = 0;
  let length = 0;
  for (let at = 3; at < 3 * count; at += 3) {
    let crossed = 0;
    let squared = 0;
    for (let u = 0; u < 3; u++) {
      const v = (u + 1) % 3;
      const way = corners[at + u] - corners[u];
      crossed +=
        ((corners[at - 3 + u] - corners[u]) * (corners[at + v] - corners[v]) -
          (corners[at - 3 + v] - corners[v]) * way) **
        2;
      squared += way * way;
    }
    twiceArea += Math.sqrt(crossed);
    length = Math.max(length, Math.sqrt(squared));
  }
  widths[which] = length > 0 ? twiceArea / length : 0;
}

/** Lists the attempts for a run of `found`: without the slack, then with it. */
function listAttempts(first: number, end: number): void {
  for (let i = first; i < end; i++) {
    attempts[first + i] = 2 * found[i];
    attempts[end + i] = 2 * found[i] + 1;
  }
}

function setFork(cells: Cells, { attempt, step }: Shard): void {
  const cell = attempts[attempt] >> 1;
  const { planes, links, roots } = cells.carvings.blockOf(cell);
  if (step < BOX_SIDES) {
    const inward = step < 3 ? 1 : -1;
    for (let i = 0; i < fork.length; i++) fork[i] = 0;
    fork[step % 3] = inward;
    fork[4 + (step % 3)] = cells.boxes[6 * cell + step] - inward * (attempts[attempt] & 1) * cells.slack;
    const root = roots[cell % cells.carvings.cellsInBlock];
    next[0] = OUTSIDE;
    next[1] = step + 1 < BOX_SIDES ? step + 1 : root + (root < 0 ? 0 : BOX_SIDES);
    return;
  }
  const node = step - BOX_SIDES;
  for (let i = 0; i < 4; i++) fork[i] = planes[4 * node + i];
  for (let i = 0; i < 3; i++) fork[4 + i] = (cells.boxes[6 * cell + i] + cells.boxes[6 * cell + i + 3]) / 2;
  for (let i = 0; i < 2; i++) next[i] = links[2 * node + i] + (links[2 * node + i] < 0 ? 0 : BOX_SIDES);
}

/** Sets `half` to what is behind the fork (side 0) or in front of it. */
function cut({ corners, count, attempt }: Shard, side: number, half: Shard): boolean {
  half.count = 0;
  half.attempt = attempt;
  half.step = next[side];
  for (let i = 0; i < count; i++) {
    if (half.count + 2 > MOST_CORNERS) return false;
    const after = (i + 1) % count;
    if (side === 0 ? heights[i] <= 0 : heights[i] >= 0) {
      for (let axis = 0; axis < 3; axis++) half.corners[3 * half.count + axis] = corners[3 * i + axis];
      half.count++;
    }
    if (!(heights[i] * heights[after] < 0)) continue;
    const share = heights[i] / (heights[i] - heights[after]);
    for (let axis = 0; axis < 3; axis++) {
      const from = corners[3 * i + axis];
      half.corners[3 * half.count + axis] = from + share * (corners[3 * after + axis] - from);
    }
    half.count++;
  }
  return true;
}

/** Takes the last shard down one side of the fork, or makes two of it. */
function followFork(): boolean {
  const whole = shards[shardCount - 1];
  let isBehind = false;
  let isInFront = false;
  for (let i = 0; i < whole.count; i++) {
    let height = 0;
    for (let axis = 0; axis < 3; axis++) height += fork[axis] * (whole.corners[3 * i + axis] - fork[4 + axis]);
    heights[i] = height - fork[3];
    isBehind ||= heights[i] < 0;
    isInFront ||= heights[i] > 0;
  }
  if (!isBehind || !isInFront) {
    whole.step = next[isBehind ? 0 : 1];
    return true;
  }
  if (shardCount === MOST_SHARDS) return false;
  const behind = (shards[shardCount - 1] = spare ?? new Shard());
  spare = whole;
  return cut(whole, 0, behind) && cut(whole, 1, (shards[shardCount++] ??= new Shard()));
}

/** Gives `into` each cell that the four corners' `rectangle` touches. False if some of it is in none, or is refused. */
export function cover(cells: Cells, rectangle: Float64Array, into: { addCell(cell: number): boolean }): boolean {
  const whole = (shards[0] ??= new Shard());
  whole.corners.set(rectangle);
  whole.count = 4;
  whole.attempt = whole.step = 0;
  setBoxAround(whole);
  setWidth(0, whole);

  // In the order of Cells.find: the fine cells, then the air cells.
  const fineCount = cells.touching(box, false, found, 0);
  const count = cells.touching(box, true, found, fineCount);
  if (count >= found.length) return false;
  listAttempts(0, fineCount);
  listAttempts(fineCount, count);

  shardCount = 1;
  for (let steps = 0; shardCount > 0; steps++) {
    const shard = shards[shardCount - 1];
    if (steps === MOST_STEPS || shard.attempt === 2 * count) return false;
    const attempt = attempts[shard.attempt];
    if (shard.step === INSIDE) {
      if (!into.addCell(attempt >> 1)) return false;
      shardCount--;
    } else if (shard.step === OUTSIDE) {
      shard.attempt++;
      shard.step = 0;
      if (shard.attempt !== 2 * fineCount && shard.attempt !== 2 * count) continue;
      setWidth(1, shard);
      if (widths[1] < Math.min(cells.slack, SEAM_SHARE * widths[0])) shardCount--;
    } else {
      if (shard.step === 0) setBoxAround(shard);
      if (shard.step === 0 && !cells.touches(cells.boxes, attempt >> 1, box, attempt % 2 === 1)) {
        shard.step = OUTSIDE;
        continue;
      }
      setFork(cells, shard);
      if (!followFork()) return false;
    }
  }
  return true;
}
