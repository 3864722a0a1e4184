import type { Object3D } from "three";

/** What GLTFLoader gives. */
export interface LoadedGltf {
  scene: Object3D;
  parser?: {
    associations: { get(object: Object3D): { nodes?: number; meshes?: number; primitives?: number } | undefined };
    json?: unknown;
  };
}

/** How the scene and the bake fit together. */
export interface Binding {
  /** Something that the bake counts on to hide is gone or has changed, so the cells that saw it draw everything. */
  readonly isStale: boolean;
  /** The numbers of the baked objects that nothing in the scene matches. */
  readonly missing: readonly number[];
  /** What is in the scene and matches no baked object. It is always drawn, unless you track it. */
  readonly unbaked: readonly Object3D[];
}
