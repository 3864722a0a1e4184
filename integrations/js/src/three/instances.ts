import { DynamicDrawUsage, InstancedBufferAttribute, InstancedMesh, Layers } from "three";
import type { Bound } from "./bound.js";
import { addRule, removeRule, type Rule } from "./gate.js";
import { DISPLACES } from "./materials.js";
import { STAND_IN } from "./meshes.js";
import type { Part } from "./part.js";
import type { View, Views } from "./views.js";

/** A stand-in is let go once its camera has not been drawn for this many renders. */
const MOST_IDLE = 1000;

/** Whether the instances have data of their own that a stand-in would leave in the wrong order. */
function hasOtherData(mesh: InstancedMesh): boolean {
  const attributes = Object.values(mesh.geometry.attributes);
  return Boolean(mesh.morphTexture) || attributes.some((attribute) => attribute instanceof InstancedBufferAttribute);
}

const emptyLike = ({ array, itemSize, normalized }: InstancedBufferAttribute) =>
  new InstancedBufferAttribute(array.slice(), itemSize, normalized).setUsage(DynamicDrawUsage);

/** Copies the first `count` items of `source` that `chosen` lists to the front of `target`. */
function gather(
  source: InstancedBufferAttribute,
  chosen: number[],
  count: number,
  target: InstancedBufferAttribute,
): void {
  const size = source.itemSize;
  for (let i = 0; i < count; i++) {
    for (let part = 0; part < size; part++) target.array[i * size + part] = source.array[chosen[i] * size + part];
  }
  target.needsUpdate = true;
}

/** Makes a child that can draw some of the instances of `mesh`, when `isDrawn` says so. */
function standInFor(mesh: InstancedMesh, isDrawn: (layers: Layers) => boolean): InstancedMesh {
  const standIn = new InstancedMesh(mesh.geometry, mesh.material, 0);
  standIn.name = STAND_IN;
  standIn.instanceMatrix = emptyLike(mesh.instanceMatrix);
  standIn.instanceColor = mesh.instanceColor && emptyLike(mesh.instanceColor);
  standIn.matrixAutoUpdate = false;
  standIn.raycast = () => undefined;
  standIn.onBeforeRender = (renderer, scene, camera, geometry, material, group) => {
    mesh.onBeforeRender(renderer, scene, camera, geometry, material, group);
  };
  standIn.onAfterRender = (renderer, scene, camera, geometry, material, group) => {
    mesh.onAfterRender(renderer, scene, camera, geometry, material, group);
  };
  standIn.layers.disableAll(); // So that a clone of it is never drawn.
  standIn.layers.test = (layers) => Layers.prototype.test.call(mesh.layers, layers) && isDrawn(layers);
  mesh.add(standIn);
  return standIn;
}

/** The instances that one camera draws. Each has its own, since one may be rendered inside another's frame. */
class Choice {
  readonly view: View;
  /** Whether the mesh itself is kept from the camera. */
  replacesMesh = false;

  readonly #mesh: InstancedMesh;
  readonly #part: Part;
  readonly #views: Views;
  readonly #chosen: number[] = [];
  #count = 0;
  #standIn: InstancedMesh | undefined;
  /** What it was last chosen from. */
  #render = -1;
  #answer: unknown;
  #changes = -1;
  #flaws = 0;
  #meshCount = 0;
  #colours: InstancedBufferAttribute | null = null;

  constructor(part: Part, view: View, views: Views) {
    this.#mesh = part.mesh as InstancedMesh;
    this.#part = part;
    this.view = view;
    this.#views = views;
  }

  /** `bound` is by instance. One with none is always drawn. */
  follow(bound: readonly (Bound | undefined)[]): void {
    const { view } = this;
    if (this.#render === view.render) return;
    this.#render = view.render;
    const mesh = this.#mesh;
    const part = this.#part;
    part.check(this.#views.stage);
    const changes = part.moves + part.reshapes + (mesh.instanceColor?.version ?? 0);
    const isSame = changes === this.#changes && mesh.instanceColor === this.#colours && part.flaws === this.#flaws;
    if (!isSame || view.answer !== this.#answer || mesh.count !== this.#meshCount) {
      this.#answer = view.answer;
      this.#changes = changes;
      this.#flaws = part.flaws;
      this.#meshCount = mesh.count;
      this.#colours = mesh.instanceColor;
      if (this.#choose(bound) || !isSame) this.#fill();
      this.replacesMesh = this.#count === 0 || (this.#count < mesh.count && this.#standIn !== undefined);
    }
    if (this.#standIn !== undefined) this.#dress(this.#standIn);
  }

  /** Draws nothing until it next follows the mesh. */
  rest(): void {
    this.replacesMesh = false;
    this.#answer = undefined;
  }

  dispose(): void {
    this.#standIn?.removeFromParent().dispose();
    this.#standIn = undefined;
  }

  /** Returns whether the list has changed. */
  #choose(bound: readonly (Bound | undefined)[]): boolean {
    let count = 0;
    let hasChanged = false;
    for (let instance = 0; instance < this.#mesh.count; instance++) {
      const isCulled = bound[instance]?.mayCull(this.view);
      if (bound[instance]?.isUnsettled) this.#answer = undefined;
      if (isCulled) continue;
      hasChanged ||= this.#chosen[count] !== instance;
      this.#chosen[count++] = instance;
    }
    hasChanged ||= count !== this.#count;
    this.#count = count;
    return hasChanged;
  }

  #fill(): void {
    const mesh = this.#mesh;
    const held = this.#standIn;
    // A shader that moves vertices may go by the number of the instance.
    const isWhole = hasOtherData(mesh) || (this.#part.flaws & DISPLACES) !== 0;
    const suits =
      held?.instanceMatrix.count === mesh.instanceMatrix.count &&
      held.instanceColor?.count === mesh.instanceColor?.count;
    if (isWhole || !suits) this.dispose();
    if (isWhole || this.#count === 0) return;
    const standIn = (this.#standIn ??= standInFor(mesh, (layers) => this.#drawsStandIn(layers)));
    standIn.count = this.#count;
    gather(mesh.instanceMatrix, this.#chosen, this.#count, standIn.instanceMatrix);
    if (mesh.instanceColor && standIn.instanceColor)
      gather(mesh.instanceColor, this.#chosen, this.#count, standIn.instanceColor);
  }

  #drawsStandIn(layers: Layers): boolean {
    const { view } = this;
    if (!this.replacesMesh || this.#count === 0) return false;
    return this.#views.of(layers) === view || view.isAskingForEye(layers);
  }

  /** Makes the stand-in look as the mesh does now. */
  #dress(standIn: InstancedMesh): void {
    const mesh = this.#mesh;
    if (mesh.boundingSphere === null) mesh.computeBoundingSphere();
    standIn.matrixWorld.copy(mesh.matrixWorld);
    standIn.boundingSphere = mesh.boundingSphere;
    standIn.geometry = mesh.geometry;
    standIn.material = mesh.material;
    standIn.userData = mesh.userData;
    standIn.receiveShadow = mesh.receiveShadow;
    standIn.frustumCulled = mesh.frustumCulled;
    standIn.renderOrder = mesh.renderOrder;
  }
}

/**
 * Culls the instances of a mesh one by one. A culling camera draws a child of the mesh in its place, which has only the
 * instances that it may see. The mesh itself is untouched, and still serves shadows, raycasts and other cameras.
 */
export class InstanceCuller {
  readonly #part: Part;
  readonly #bound: readonly (Bound | undefined)[];
  readonly #views: Views;
  readonly #batched: Rule | undefined;
  readonly #choices: Choice[] = [];

  /** `bound` is by instance. `batched` is asked first, and may have a batch draw the instances. */
  constructor(part: Part, bound: readonly (Bound | undefined)[], views: Views, batched: Rule | undefined) {
    this.#batched = batched;
    this.#part = part;
    this.#bound = bound;
    this.#views = views;
    addRule(part.mesh, this);
  }

  /** As the mesh's rule. */
  culls(layers: Layers): boolean {
    const view = this.#views.of(layers);
    const isBatched = this.#batched?.culls(layers) === true;
    if (view === undefined) return isBatched;
    let choice: Choice | undefined;
    for (let i = this.#choices.length - 1; i >= 0; i--) {
      const held = this.#choices[i];
      if (held.view === view) choice = held;
      else if (view.render - held.view.render > MOST_IDLE) this.#choices.splice(i, 1)[0].dispose();
    }
    if (isBatched) {
      choice?.rest();
      return true;
    }
    if (choice === undefined) this.#choices.push((choice = new Choice(this.#part, view, this.#views)));
    choice.follow(this.#bound);
    return choice.replacesMesh;
  }

  dispose(): void {
    removeRule(this.#part.mesh, this);
    for (const choice of this.#choices.splice(0)) choice.dispose();
  }
}
