// Measures meshes as the baker does.

import { Box3, DoubleSide, type InstancedMesh, type Material, Matrix4, type Mesh, Quaternion, Vector3 } from "three";
import type { Measure, Surface } from "../fit.js";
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

/** Adds the triangles of `mesh` to `box` and `measure`. */
function addMesh(measure: MeshMeasure, number: number, mesh: Mesh, levelFromMesh: Matrix4): void {
  const { index, drawRange } = mesh.geometry;
  if (!mesh.geometry.hasAttribute("position")) return;
  const position = mesh.geometry.getAttribute("position");
  const { count } = index ?? position;
  const end = Math.min(count, drawRange.start + drawRange.count);
  const groups = Array.isArray(mesh.material) ? mesh.geometry.groups : [{ start: 0, count, materialIndex: 0 }];
  const [a, b, c] = corners;
  const before = measure.triangles;
  const surfaces: (MeshSurface | undefined)[] = [];
  for (const group of groups) {
    const slot = group.materialIndex ?? 0;
    const material = materialAt(mesh, slot);
    const surface = (surfaces[slot] ??= {
      mesh: number,
      material: slot,
      area: 0,
      moment: [0, 0, 0],
      isSeeThrough: material === undefined || isSeeThrough(material),
      isTwoSided: material?.side === DoubleSide,
    });
    for (let at = Math.max(group.start, drawRange.start); at + 3 <= Math.min(end, group.start + group.count); at += 3) {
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
  measure.isWhole &&= 3 * (measure.triangles - before + 1) > count;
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
    addMesh(measure, i, mesh, places[i]);
  });
  measure.bounds = [...box.min.toArray(), ...box.max.toArray()];
  if (instance !== null && isInstanced(meshes[0])) measure.rounding = roundingOf(meshes[0], instance, places[0]);
  return measure;
}
