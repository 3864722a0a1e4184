// A cell's Global Occlusion Map: Hua, Bao, Peng and Forrest, "The Global Occlusion Map", section 5. We build no pyramid
// over the faces. It would give the same answers, and takes longer to build than a frame's few tests take without it.

import { ByteReader, check } from "./bytes.js";
import { FrameList } from "./container.js";
import { decodeFaces, type Face } from "./map_coding.js";
import type { Point } from "./shapes.js";

const FACES = 6;
const MOST_LEVEL = 8;
const ENDLESS = 255;
/** Endless boxes are cut to a size at which no slope is infinity over infinity. */
const FAR = 1e150;

/** The GOM section. */
export class OcclusionMaps {
  readonly #depths = new Float32Array(ENDLESS + 1).fill(Infinity);
  readonly #frames: FrameList;
  /** Of any face. Format 1 has none, and packs its maps with zstd. */
  readonly #mostLevel: number | undefined;

  constructor(bytes: Uint8Array, format: number, cells: number) {
    const reader = new ByteReader(bytes, "GOM");
    for (let step = 0; step < ENDLESS; step++) {
      this.#depths[step] = reader.f32();
      check(step === 0 || this.#depths[step - 1] <= this.#depths[step], "depth steps are out of order");
    }
    if (format > 1) this.#mostLevel = reader.u8();
    check((this.#mostLevel ?? 0) <= MOST_LEVEL, "an occlusion map is too large");
    this.#frames = new FrameList(reader, cells, "GOM");
  }

  /** `boxes` are those of all cells. */
  decode(cell: number, boxes: Float64Array): OcclusionMap {
    const faces =
      this.#mostLevel === undefined
        ? readFaces(this.#frames.unpack(cell, FACES * (1 + 4 ** MOST_LEVEL)))
        : decodeFaces(this.#frames.at(cell), this.#mostLevel);
    const centre = Float64Array.from([0, 1, 2], (axis) => (boxes[6 * cell + axis] + boxes[6 * cell + axis + 3]) / 2);
    return new OcclusionMap(faces, centre, this.#depths);
  }
}

export function readFaces(reader: ByteReader): Face[] {
  return Array.from({ length: FACES }, () => {
    const level = reader.u8();
    check(level <= MOST_LEVEL, "an occlusion map is too large");
    return { level, steps: reader.take(4 ** level) };
  });
}

/** What to test: a box, then the centre and radius of a sphere in it, or a radius of NaN. */
export type Shape = Float64Array;
export const SHAPE_LENGTH = 10;
export const CENTRE = 6;
export const RADIUS = 9;

// Numbers pass between functions in these, since an argument that is no small integer may be allocated.
/** How far the box goes from the eye towards each face. */
const extent = new Float64Array(FACES);
/** The least and greatest slope of the shape along one side of a face. */
const slopes = new Float64Array(2);
/** The first and last column, then row, on a face of MOST_LEVEL. */
const texels = new Int32Array(4);
/** The least depth of the shape on that face. */
const depth = new Float64Array(1);

/** Tightens `slopes` to the sphere's tangents. Where those are ill-conditioned it keeps the box's, which are wider. */
function narrowToSphere(shape: Shape, eye: Point, face: number, side: number): void {
  const clear = 1.01;
  const vast = 1e100;
  const rounding = 1e-9;
  const radius = shape[RADIUS];
  const along = (shape[CENTRE + (face >> 1)] - eye[face >> 1]) * (face % 2 === 1 ? 1 : -1);
  const across = shape[CENTRE + side] - eye[side];
  const scale = along * along - radius * radius;
  if (!(along > clear * radius && along + Math.abs(across) < vast && scale > 1 / vast)) return;
  const middle = (across * along) / scale;
  const spread = (radius * Math.sqrt(across * across + scale)) / scale;
  slopes[0] = Math.max(slopes[0], Math.min(middle - spread - rounding, slopes[1]));
  slopes[1] = Math.min(slopes[1], Math.max(middle + spread + rounding, slopes[0]));
}

export class OcclusionMap {
  readonly #faces: Face[];
  readonly #centre: Float64Array;
  readonly #depths: Float32Array;

  constructor(faces: Face[], centre: Float64Array, depths: Float32Array) {
    this.#faces = faces;
    this.#centre = centre;
    this.#depths = depths;
  }

  /** False only if all of `shape` lies behind the map's barriers, or if there are `layers`, behind those of all. */
  maySee(shape: Shape, eye: Point, layers: readonly { faces: Face[] }[]): boolean {
    let nearest = 0; // No point of the box is nearer, by its greatest coordinate.
    for (let axis = 0; axis < 3; axis++) {
      if (!(shape[axis] <= shape[axis + 3])) return true; // No box at all: the safe answer.
      extent[2 * axis] = Math.min(Math.max(eye[axis] - shape[axis], -FAR), FAR);
      extent[2 * axis + 1] = Math.min(Math.max(shape[axis + 3] - eye[axis], -FAR), FAR);
      nearest = Math.max(nearest, -Math.min(extent[2 * axis], extent[2 * axis + 1]));
    }
    if (nearest === 0) return true;

    for (let face = 0; face < FACES; face++) {
      if (extent[face] < nearest) continue;
      const width = 1 << MOST_LEVEL;
      const axis = face >> 1;
      for (let i = 0; i < 2; i++) {
        const side = (axis + 1 + i) % 3;
        const low = -extent[2 * side];
        const high = extent[2 * side + 1];
        slopes[0] = Math.min(low / nearest, low / extent[face]);
        slopes[1] = Math.max(high / nearest, high / extent[face]);
        narrowToSphere(shape, eye, face, side);
        for (let end = 0; end < 2; end++) {
          texels[2 * i + end] = Math.min((Math.min(Math.max(slopes[end], -1), 1) + 1) * 0.5 * width, width - 1);
        }
      }
      depth[0] = nearest + (eye[axis] - this.#centre[axis]) * (face % 2 === 1 ? 1 : -1);
      const own = this.#faces[face];
      if (!this.#isReached(own, own)) continue;
      if (layers.length === 0) return true;
      for (let i = 0; i < layers.length; i++) if (this.#isReached(own, layers[i].faces[face])) return true;
    }
    return false;
  }

  /** Whether both faces are as deep as `depth` somewhere among `texels`. */
  #isReached(one: Face, other: Face): boolean {
    const fine = one.level >= other.level ? one : other;
    const coarse = fine === one ? other : one;
    const shift = MOST_LEVEL - fine.level;
    const apart = fine.level - coarse.level;
    const depths = this.#depths;
    const least = depth[0];
    for (let row = texels[2] >> shift; row <= texels[3] >> shift; row++) {
      for (let column = texels[0] >> shift, last = texels[1] >> shift; column <= last; column++) {
        if (depths[fine.steps[(row << fine.level) + column]] < least) continue;
        if (depths[coarse.steps[((row >> apart) << coarse.level) + (column >> apart)]] >= least) return true;
      }
    }
    return false;
  }
}
