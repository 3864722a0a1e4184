// Chooses the meshes that are copied into pools.

import type { BufferGeometry } from "three";
import { addTo } from "../lists.js";
import { isPosed } from "./meshes.js";
import { formatOf, Pool, selectionOf } from "./pool.js";
import type { Substitute } from "./substitute.js";
import type { Views } from "./views.js";

/** A geometry that is used many times is left to instancing if its copies would have more triangles than this. */
const MOST_COPIED = 2 ** 18;

/** Gives copies to those of `substitutes` that may share a call. */
export function batch(substitutes: Substitute[], views: Views): void {
  const uses = new Map<BufferGeometry, number>();
  for (const { part, bound } of substitutes)
    uses.set(part.mesh.geometry, (uses.get(part.mesh.geometry) ?? 0) + bound.length);
  const byFormat = new Map<string, Substitute[]>();
  for (const substitute of substitutes) {
    const { mesh } = substitute.part;
    const { geometry } = mesh;
    const format = formatOf(geometry);
    if (format === undefined || isPosed(mesh) || !geometry.hasAttribute("position")) continue;
    const triangles = (geometry.index ?? geometry.getAttribute("position")).count / 3;
    if (((uses.get(geometry) ?? 1) - 1) * triangles <= MOST_COPIED) addTo(byFormat, format, substitute);
  }
  for (const alike of byFormat.values()) if (alike.length > 1) fillPool(alike, views);
}

function fillPool(substitutes: Substitute[], { stage, casts }: Views): void {
  const selections = substitutes.map(({ part, bound }) => selectionOf(part.mesh.geometry, bound[0].callsOf(part)));
  const vertices = selections.reduce((sum, each, i) => sum + each.vertices.length * substitutes[i].bound.length, 0);
  const [first] = substitutes;
  const pool = new Pool(first.part.mesh.geometry, vertices, first.bound[0].bounds, stage, casts);
  substitutes.forEach((substitute, i) => {
    const { part } = substitute;
    // three.js turns a mirrored mesh's triangles over, but not a mirrored instance's.
    const flips = part.placeOf(null).determinant() < 0;
    const calls = substitute.bound.map((bound) =>
      pool.add(part.mesh.geometry, bound.callsOf(part), selections[i], bound.homes[bound.parts.indexOf(part)], flips),
    );
    substitute.adopt(pool, calls);
  });
}
