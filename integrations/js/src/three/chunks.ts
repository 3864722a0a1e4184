// Divides meshes into the runs of triangles that are drawn or left out together.

import { type Matrix4, type Mesh, Vector3 } from "three";
import { orderBy, type Pieces, type Sorter } from "../pieces.js";
import type { Bound } from "./bound.js";
import { dependsOnOrder } from "./materials.js";
import { materialAt, rangesOf } from "./measure.js";

/** In place of a piece: it may be seen whenever its mesh may. */
export const WHOLE = -1;

export interface Chunk {
  indices: Uint32Array;
  piece: number;
  /** In the level's coordinates. */
  box: Float64Array;
}

/** The chunks of one of a mesh's draw calls. */
export interface Call {
  /** Among the mesh's materials. */
  material: number;
  /** Of all its indices. */
  length: number;
  chunks: Chunk[];
  /** Whether its triangles have left the mesh's order. */
  isSorted: boolean;
}

const corner = new Vector3();
const corners = new Float64Array(9);

/** Each call of `mesh`, as one chunk. */
export function wholeCallsOf(mesh: Mesh, bounds: number[]): Call[] {
  const { index } = mesh.geometry;
  return rangesOf(mesh).map(({ start, length, material }) => {
    const indices = new Uint32Array(length);
    for (let i = 0; i < length; i++) indices[i] = index === null ? start + i : index.getX(start + i);
    return { material, length, chunks: [{ indices, piece: WHOLE, box: Float64Array.from(bounds) }], isSorted: false };
  });
}

/** The piece of each triangle, and the bounds of the triangles of each of the `count` pieces. */
function locate(mesh: Mesh, place: Matrix4, indices: Uint32Array, count: number, sorter: Sorter) {
  const position = mesh.geometry.getAttribute("position");
  const found = new Uint32Array(indices.length / 3);
  const boxes = new Float64Array(6 * count).map((_, i) => (i % 6 < 3 ? Infinity : -Infinity));
  for (let triangle = 0; triangle < found.length; triangle++) {
    for (let i = 0; i < 3; i++) {
      corner.fromBufferAttribute(position, indices[3 * triangle + i]).applyMatrix4(place);
      corners[3 * i] = corner.x;
      corners[3 * i + 1] = corner.y;
      corners[3 * i + 2] = corner.z;
    }
    const at = 6 * (found[triangle] = sorter.add(corners, 0));
    for (let axis = 0; axis < 3; axis++) {
      boxes[at + axis] = Math.min(boxes[at + axis], corners[axis], corners[axis + 3], corners[axis + 6]);
      boxes[at + axis + 3] = Math.max(boxes[at + axis + 3], corners[axis], corners[axis + 3], corners[axis + 6]);
    }
  }
  return { found, boxes };
}

/** The calls of each part of `bound`, in pieces. None if it was not cut, or if its triangles do not match. */
export function cutCallsOf(bound: Bound, pieces: Pieces): Call[][] | undefined {
  const { objects } = bound.claim;
  const sorter = objects.length === 1 && bound.instance === null ? pieces.sorterFor(objects[0]) : undefined;
  if (sorter === undefined) return undefined;
  const first = pieces.first[objects[0]];
  const count = pieces.first[objects[0] + 1] - first;
  const calls = bound.parts.map(({ mesh }, part) =>
    wholeCallsOf(mesh, bound.bounds).map((call): Call => {
      const given = call.chunks[0].indices;
      const { found, boxes } = locate(mesh, bound.homes[part], given, count, sorter);
      const material = materialAt(mesh, call.material);
      const isSorted = material === undefined || !dependsOnOrder(material);
      const order = isSorted ? orderBy(found, count).order : found.map((_, i) => i);
      const indices = new Uint32Array(given.length);
      const chunks: Chunk[] = [];
      for (let at = 0, start = 0; at < order.length; at++) {
        for (let i = 0; i < 3; i++) indices[3 * at + i] = given[3 * order[at] + i];
        const piece = found[order[at]];
        if (at + 1 < order.length && found[order[at + 1]] === piece) continue;
        const box = boxes.subarray(6 * piece, 6 * piece + 6);
        chunks.push({ indices: indices.subarray(start, (start = 3 * at + 3)), piece: first + piece, box });
      }
      return { ...call, chunks, isSorted };
    }),
  );
  return sorter.matches ? calls : undefined;
}
