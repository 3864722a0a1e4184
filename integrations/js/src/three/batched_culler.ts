import type { Camera } from "three";
import { type Batched, showsInstance } from "./batched.js";
import type { Bound } from "./bound.js";
import type { Views } from "./views.js";

/**
 * Culls the instances of a game's BatchedMesh. That lists what to draw for each camera, and the hidden ones are
 * switched off for that call alone. Versions of three.js that list in another way are not culled.
 */
export class BatchedCuller {
  readonly #mesh: Batched;
  readonly #hook: Batched["_updateDrawParameters"];
  #bound: readonly (Bound | undefined)[];

  /** `bound` is by instance. One with none is always drawn. */
  constructor(mesh: Batched, bound: readonly (Bound | undefined)[], views: Views) {
    this.#mesh = mesh;
    this.#bound = bound;
    const list = mesh._updateDrawParameters?.bind(mesh);
    if (list === undefined) return;
    const culled: number[] = [];
    mesh._updateDrawParameters = this.#hook = (camera: Camera, geometry, material, format) => {
      const view = this.#bound.length > 0 ? views.of(camera.layers) : undefined;
      let count = 0;
      for (let instance = 0; view?.camera === camera && instance < this.#bound.length; instance++) {
        if (showsInstance(mesh, instance) && this.#bound[instance]?.mayCull(view)) culled[count++] = instance;
      }
      for (let i = 0; i < count; i++) mesh.setVisibleAt(culled[i], false);
      try {
        list(camera, geometry, material, format);
      } finally {
        for (let i = 0; i < count; i++) mesh.setVisibleAt(culled[i], true);
        // WebGPURenderer asks this before the next listing, to learn whether it must upload the list.
        mesh._visibilityChanged = true;
      }
    };
  }

  dispose(): void {
    this.#bound = [];
    if (this.#mesh._updateDrawParameters === this.#hook) delete this.#mesh._updateDrawParameters;
  }
}
