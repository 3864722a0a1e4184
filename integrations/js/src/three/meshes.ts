import type { InstancedMesh, Mesh, Object3D } from "three";

/** The name of the meshes that a culler adds to the scene. */
export const STAND_IN = "pvsbake stand-in";

export const isMesh = (object: Object3D): object is Mesh => (object as Partial<Mesh>).isMesh === true;
export const isInstanced = (object: Object3D): object is InstancedMesh =>
  (object as Partial<InstancedMesh>).isInstancedMesh === true;

/** The scene that holds `object`, or else the highest thing that does. */
export function topOf(object: Object3D): Object3D {
  while (object.parent !== null) object = object.parent;
  return object;
}
