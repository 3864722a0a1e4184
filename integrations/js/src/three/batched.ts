// A game's own BatchedMesh. three.js has no public way to list its instances or to learn that one has moved.

import type { BatchedMesh, Camera, Mesh, Object3D } from "three";

interface Insides {
  _instanceInfo: ({ active: boolean; visible: boolean; geometryIndex: number } | undefined)[];
  _geometryInfo: { start: number; count: number }[];
  _matricesTexture: { version: number };
  _visibilityChanged: boolean;
  _updateDrawParameters?: (camera: Camera, geometry: unknown, material: unknown, format: unknown) => void;
}

export type Batched = BatchedMesh & Insides;

const NO_RANGE = { start: 0, count: 0 };

/** False for one from a version of three.js that keeps its instances in another way. That one is never culled. */
export const isBatched = (object: Object3D): object is Batched =>
  "_instanceInfo" in object && "_geometryInfo" in object && "_matricesTexture" in object;

/** The indices that an instance draws. None if it has been deleted. */
export function rangeOf(mesh: Batched, instance: number): { start: number; count: number } {
  const info = mesh._instanceInfo[instance];
  return info?.active ? mesh._geometryInfo[info.geometryIndex] : NO_RANGE;
}

/** Whether an instance of an InstancedMesh or a BatchedMesh is switched on. */
export function showsInstance(mesh: Mesh, instance: number): boolean {
  if (!isBatched(mesh)) return instance < mesh.count;
  const info = mesh._instanceInfo[instance];
  return info !== undefined && info.active && info.visible;
}
