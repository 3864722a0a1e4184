// Decodes the occlusion maps of format 2. docs/format.md describes the coding, and names the chances as they are here.

import { check } from "./bytes.js";

/** 2^level by 2^level steps, row by row. */
export interface Face {
  level: number;
  steps: Uint8Array;
}

// Where each group of chances starts. A number has 16.
const REPEATS = 0;
const SAME = 4;
const CARRIES_ON = 16;
const SKIPS = 28;
const STAYS_AFTER_SKIP = 32;
const GROWS = 33;
const RISES = 42;
const ENDS_WITH_OVER = 45;
const ENDS_PAST_OVER = 47;
const LEVELS = 48;
const OVERSHOOTS = 64;
const LENGTHS = 80;
const MOVES = 96;
const STEPS = 128;
const EVEN = 160;

const signOf = (number: number) => (number === 0 ? 0 : number > 0 ? 1 : 2);

interface Run {
  end: number;
  step: number;
  /** How far its end is from that of the run that it carries on. */
  move: number;
  kind: number;
}

class MapReader {
  readonly #bytes: Uint8Array;
  readonly #ones = new Uint16Array(EVEN + 1).fill(2048);
  readonly #weights = new Uint8Array(EVEN + 1).fill(2);
  #next = 0;
  #range = 1;
  #code = 0;
  #width = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  face(mostLevel: number): Face {
    const level = this.#number(LEVELS);
    check(level <= mostLevel, "an occlusion map is too large");
    const width = (this.#width = 1 << level);
    const steps = new Uint8Array(width * width);
    let above: Run[] = [{ end: width, step: 0, move: 0, kind: 0 }];
    for (let first = 0, lastRepeats = 0; first < steps.length; first += width) {
      const repeats = first > 0 && this.#bit(REPEATS + lastRepeats);
      lastRepeats = (2 * lastRepeats + Number(repeats)) % 4;
      if (repeats) steps.copyWithin(first, first - width, first);
      else above = this.#row(above, steps, first);
    }
    return { level, steps };
  }

  #row(above: Run[], steps: Uint8Array, first: number): Run[] {
    const runs: Run[] = [];
    for (let last = { end: 0, step: -1, move: 0, kind: 0 }, over = 0; last.end < this.#width;) {
      while (above[over].end <= last.end) over++;
      const run = this.#run(last, above, over);
      check(run.end > last.end && run.end <= this.#width && run.step >> 8 === 0, "an occlusion map is wrong");
      steps.fill(run.step, first + last.end, first + run.end);
      runs.push((last = run));
    }
    return runs;
  }

  #run(last: Run, above: Run[], over: number): Run {
    const at = over + Number(above[over].step === last.step && above[over].end < this.#width);
    const like = above[at];
    const context = 3 * last.kind + (like.end === this.#width ? 2 : Number(like.move !== 0));
    if (like.step !== last.step) {
      if (this.#bit(SAME + context)) return { end: like.end, step: like.step, move: 0, kind: 1 };
      if (this.#bit(CARRIES_ON + context)) return this.#moved(last, like, false);
    }
    if (like.end < this.#width && above[at + 1].step !== last.step && this.#bit(SKIPS + last.kind)) {
      return this.#moved(last, above[at + 1], this.#bit(STAYS_AFTER_SKIP));
    }
    return this.#newRun(last, above[over], last.end > 0 ? signOf(like.step - last.step) : 0);
  }

  #moved(last: Run, like: Run, stays: boolean): Run {
    const grows = !stays && like.end < this.#width && this.#bit(GROWS + 3 * signOf(like.move) + signOf(last.move));
    const move = stays ? 0 : (grows ? 1 : -1) * (1 + this.#number(MOVES + 16 * Number(Math.abs(like.move) > 1)));
    return { end: like.end + move, step: like.step, move, kind: 2 };
  }

  #newRun(last: Run, over: Run, trend: number): Run {
    const change = (this.#bit(RISES + trend) ? 1 : -1) * (1 + this.#number(STEPS + 16 * Number(last.end > 0)));
    let end = over.end;
    if (!this.#bit(ENDS_WITH_OVER + Number(end === this.#width))) {
      const isPast = end < this.#width && this.#bit(ENDS_PAST_OVER);
      end = 1 + (isPast ? end + this.#number(OVERSHOOTS) : last.end + this.#number(LENGTHS));
    }
    return { end, step: (last.end > 0 ? last : over).step + change, move: 0, kind: 3 };
  }

  #number(chances: number): number {
    let digits = 0;
    while (digits < 8 && this.#bit(chances + digits)) digits++;
    let value = 1;
    for (let digit = 0; digit < digits; digit++) {
      value = 2 * value + Number(this.#bit(digit === 0 ? chances + 7 + digits : EVEN));
    }
    return value - 1;
  }

  #bit(chance: number): boolean {
    for (; this.#range < 1 << 22; this.#range <<= 8, this.#next++) {
      this.#code = (this.#code << 8) | (this.#next < this.#bytes.length ? this.#bytes[this.#next] : 0);
    }
    const ones = this.#ones[chance];
    const weight = this.#weights[chance];
    const part = (this.#range >> 12) * ones;
    const bit = this.#code < part;
    this.#code -= bit ? 0 : part;
    this.#range = bit ? part : this.#range - part;
    if (chance !== EVEN) {
      this.#ones[chance] = ones + Math.trunc((bit ? 4096 - ones : -ones) / weight);
      this.#weights[chance] = Math.min(weight + 1, 32);
    }
    return bit;
  }
}

export function decodeFaces(coded: Uint8Array, mostLevel: number): Face[] {
  const reader = new MapReader(coded);
  return Array.from({ length: 6 }, () => reader.face(mostLevel));
}
