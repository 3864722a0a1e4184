import { BufferAttribute, BufferGeometry, Mesh } from "three";
import { STAND_IN } from "./meshes.js";

/** A mesh that draws some triangles of other meshes for one camera, in one call. It owns only its indices. */
export class StandIn {
  readonly mesh = new Mesh();
  /** The render that it was last begun for. */
  render = -1;
  /** Is offered each geometry that it has drawn and is done with, and returns whether it will dispose of that. */
  heir: { inherits(geometry: BufferGeometry): boolean } | undefined;

  #index = new BufferAttribute(new Uint32Array(), 1);
  readonly #upload = { start: 0, count: 0 };
  /** What its indices were last made of, and where each of those starts. */
  readonly #sources: Uint32Array[] = [];
  readonly #starts: number[] = [];
  #held = 0;
  #added = 0;
  #length = 0;
  #hasChanged = false;

  constructor() {
    const { mesh } = this;
    mesh.name = STAND_IN;
    mesh.matrixAutoUpdate = mesh.matrixWorldAutoUpdate = false;
    mesh.raycast = () => undefined;
    mesh.layers.enableAll();
  }

  /** Empties it, to draw from the vertices of `geometry`. It expects to be given up to `room` indices. */
  begin(geometry: BufferGeometry, room: number): void {
    this.#added = this.#length = 0;
    if (geometry.attributes !== this.mesh.geometry.attributes || room > this.#index.count) this.#renew(geometry, room);
    if (geometry.boundingSphere === null) geometry.computeBoundingSphere();
    this.mesh.geometry.boundingSphere = geometry.boundingSphere;
  }

  add(indices: Uint32Array): void {
    const at = this.#length;
    const slot = this.#added++;
    this.#length += indices.length;
    if (slot < this.#held && this.#sources[slot] === indices && this.#starts[slot] === at) return;
    if (this.#length > this.#index.count) this.#renew(this.mesh.geometry, 2 * this.#length);
    this.#index.array.set(indices, at);
    this.#sources[slot] = indices;
    this.#starts[slot] = at;
    this.#hasChanged = true;
  }

  /** Returns whether it has anything to draw. The indices are uploaded only if they have changed. */
  finish(): boolean {
    if (this.#length === 0) return false;
    this.#held = this.#added;
    this.mesh.geometry.drawRange.count = this.#length;
    if (this.#hasChanged) {
      this.#upload.count = this.#length;
      this.#index.updateRanges[0] = this.#upload;
      this.#index.needsUpdate = true;
      this.#hasChanged = false;
    }
    return true;
  }

  dispose(): void {
    const { geometry } = this.mesh;
    if (geometry.drawRange.count < Infinity && this.heir?.inherits(geometry)) return;
    geometry.attributes = {}; // Or the renderer would free the vertices too.
    geometry.dispose();
  }

  #renew({ attributes, boundingSphere }: BufferGeometry, room: number): void {
    const indices = new Uint32Array(Math.max(room, this.#index.count));
    indices.set(this.#index.array);
    this.dispose();
    this.#index = new BufferAttribute(indices, 1);
    this.mesh.geometry = Object.assign(new BufferGeometry().setIndex(this.#index), { attributes, boundingSphere });
  }
}
