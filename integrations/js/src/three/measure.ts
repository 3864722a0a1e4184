// Measures meshes as the baker does.

import { Box3, DoubleSide, type InstancedMesh, type Material, Matrix4, type Mesh, Quaternion, Vector3 } from "three";
import type { Measure, Surface } from "../fit.js";
import { isBatched, rangeOf } from "./batched.js";
import { isSeeThrough } from "./materials.js";
import { isInstanced } from "./meshes.js";

export interface MeshSurface extends Surface {
  /** Among the meshes that were measured, and among that one's materials. */
  mesh: number;
  material: number;
}

export interface MeshMeasure extends Measure {
  surfaces: MeshSurface[];
}

const box = new Box3();
const corners = [new Vector3(), new Vector3(), new Vector3()];
const sum = new Vector3();
const instanceMatrix = new Matrix4();
const turn = new Quaternion();

export function materialAt({ material }: Mesh, index: number): Material | undefined {
  return Array.isArray(material) ? material.at(index) : material;
}

/** The indices that each of a mesh's draw calls takes, and which of its materials it has. */
export function rangesOf(
  mesh: Mesh,
  instance: number | null = null,
): { start: number; length: number; material: number }[] {
  const { geometry, material } = mesh;
  if (!geometry.hasAttribute("position")) return [];
  const { index } = geometry;
  const drawRange = isBatched(mesh) ? rangeOf(mesh, instance ?? 0) : geometry.drawRange;
  const { count } = index ?? geometry.getAttribute("position");
  const groups = Array.isArray(material) ? geometry.groups : [{ start: 0, count, materialIndex: 0 }];
  return groups.map((group) => {
    const start = Math.max(group.start, drawRange.start);
    const end = Math.min(count, drawRange.start + drawRange.count, group.start + group.count);
    return { start, length: 3 * Math.max(Math.floor((end - start) / 3), 0), material: group.materialIndex ?? 0 };
  });
}

/** Adds the triangles of `mesh` to `box` and `measure`. */
function addMesh(
  measure: MeshMeasure,
  number: number,
  mesh: Mesh,
  instance: number | null,
  levelFromMesh: Matrix4,
): void {
  const { index } = mesh.geometry;
  if (!mesh.geometry.hasAttribute("position")) return;
  const position = mesh.geometry.getAttribute("position");
  const { count } = index ?? position;
  const [a, b, c] = corners;
  const before = measure.triangles;
  const surfaces: (MeshSurface | undefined)[] = [];
  for (const { start, length, material: slot } of rangesOf(mesh, instance)) {
    const material = materialAt(mesh, slot);
    const surface = (surfaces[slot] ??= {
      mesh: number,
      material: slot,
      area: 0,
      moment: [0, 0, 0],
      isSeeThrough: material === undefined || isSeeThrough(material),
      isTwoSided: material?.side === DoubleSide,
    });
    for (let at = start; at < start + length; at += 3) {
      for (let i = 0; i < 3; i++) {
        corners[i].fromBufferAttribute(position, index === null ? at + i : index.getX(at + i));
        box.expandByPoint(corners[i].applyMatrix4(levelFromMesh));
      }
      sum.addVectors(a, b).add(c);
      const area = b.sub(a).cross(c.sub(a)).length() / 2;
      measure.triangles++;
      surface.area += area;
      for (let axis = 0; axis < 3; axis++) surface.moment[axis] += (sum.getComponent(axis) * area) / 3;
    }
  }
  for (const surface of surfaces) if (surface) measure.surfaces.push(surface);
  measure.isWhole &&= isBatched(mesh) || 3 * (measure.triangles - before + 1) > count;
}

/**
 * An instance's rotation may have 16 bits a part. The baker brings it back to unit length and three.js does not, so a
 * vertex may be off by this share of the way that the rotation takes it.
 */
const ROTATION_ROUNDING = 6.2e-5;

/** `box` bounds the instance, which `place` has put in the level. */
function roundingOf(mesh: InstancedMesh, instance: number, place: Matrix4): number {
  const [origin, scale] = corners;
  mesh.getMatrixAt(instance, instanceMatrix);
  instanceMatrix.decompose(origin, turn, scale);
  origin.setFromMatrixPosition(place);
  const lever = box.getCenter(sum).distanceTo(origin) + box.getSize(sum).length() / 2;
  return ROTATION_ROUNDING * 2 * Math.hypot(turn.x, turn.y, turn.z) * lever || 0;
}

/** `places` take each mesh, or that instance of it, to the level's coordinates. */
export function measureOf(meshes: Mesh[], instance: number | null, places: Matrix4[]): MeshMeasure {
  const measure: MeshMeasure = { bounds: [], triangles: 0, isWhole: true, rounding: 0, surfaces: [] };
  box.makeEmpty();
  meshes.forEach((mesh, i) => {
    addMesh(measure, i, mesh, instance, places[i]);
  });
  measure.bounds = [...box.min.toArray(), ...box.max.toArray()];
  if (instance !== null && isInstanced(meshes[0])) measure.rounding = roundingOf(meshes[0], instance, places[0]);
  return measure;
}
