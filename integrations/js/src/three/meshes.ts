import type { BufferAttribute, InstancedMesh, InterleavedBufferAttribute, Mesh, Object3D, Plane } from "three";

export type Attribute = BufferAttribute | InterleavedBufferAttribute;
/** With what WebGPURenderer's groups add. */
export type AnyGroup = Object3D & { clippingPlanes?: Plane[]; enabled?: boolean; isBundleGroup?: boolean };

/** The name of the meshes that a culler adds to the scene. */
export const STAND_IN = "pvsbake stand-in";

export const isMesh = (object: Object3D): object is Mesh => (object as Partial<Mesh>).isMesh === true;
export const isInstanced = (object: Object3D): object is InstancedMesh =>
  (object as Partial<InstancedMesh>).isInstancedMesh === true;

/** Whether its vertices go elsewhere than its matrices say. */
export const isPosed = (mesh: Mesh): boolean => "isSkinnedMesh" in mesh || "isBatchedMesh" in mesh;

/** A bundle keeps the list of meshes that it was recorded with, whatever is seen later. */
export const isBundled = (node: AnyGroup | null): boolean =>
  node !== null && (node.isBundleGroup === true || isBundled(node.parent));

/** What counts the uploads of an attribute. */
export const versionedOf = (attribute: Attribute): { version: number } =>
  "data" in attribute ? attribute.data : attribute;

/** The scene that holds `object`, or else the highest thing that does. */
export function topOf(object: Object3D): Object3D {
  while (object.parent !== null) object = object.parent;
  return object;
}
