import { Matrix4, type Object3D } from "three";
import { type Claim, claimsOf, match } from "../binding.js";
import type { Contents } from "../contents.js";
import { addTo } from "../lists.js";
import { isBatched, showsInstance } from "./batched.js";
import { BatchedCuller } from "./batched_culler.js";
import { batch } from "./batching.js";
import { Bound } from "./bound.js";
import { addRule, removeRule, setLastRule } from "./gate.js";
import { InstanceCuller } from "./instances.js";
import type { LoadedGltf } from "./loaded.js";
import { topOf } from "./meshes.js";
import type { Part } from "./part.js";
import { piecesOf } from "./pieces.js";
import { Substitute } from "./substitute.js";
import type { Views } from "./views.js";

/** A mesh that has been bound. */
interface Held {
  /** One, or those of its instances that have any. */
  bound: Bound[];
  instances: InstanceCuller | BatchedCuller | undefined;
  substitute: Substitute | undefined;
}

/** Which meshes stand for which baked objects. It puts them under the rules that cull them. */
export class Bindings {
  readonly byObject: (Bound | undefined)[];

  readonly #file: Contents;
  readonly #views: Views;
  readonly #batches: boolean;
  readonly #claims: Claim[];
  readonly #held = new Map<Object3D, Held>();
  /** The nodes that matched nothing. */
  readonly #unmatched = new Set<Object3D>();

  constructor(file: Contents, views: Views, batches: boolean) {
    this.#batches = batches;
    this.#file = file;
    this.#views = views;
    this.#claims = claimsOf(file);
    this.byObject = file.names.map(() => undefined);
  }

  /** The objects that no mesh fits, less those that may be anywhere and have a mesh of any shape. */
  get missing(): number[] {
    return this.#claims.flatMap(({ objects }) => (this.#isMet(this.byObject[objects[0]]) ? [] : objects));
  }

  get unbaked(): Object3D[] {
    const misfits = this.byObject.flatMap((bound) => (bound === undefined || this.#isMet(bound) ? [] : bound.owner));
    return [...new Set([...this.#unmatched, ...misfits])];
  }

  /** Binds the meshes that are not bound yet. Returns the names of those that match nothing, if they are new. */
  add(gltf: LoadedGltf): string[] {
    const { stage } = this.#views;
    const isInScene = (object: Object3D) => topOf(object) === stage.top;
    // A part that has no place in the scene yet is taken to be in the level's coordinates.
    const levelFromScene = new Matrix4();
    if (gltf.scene !== stage.root && isInScene(gltf.scene))
      levelFromScene.multiplyMatrices(stage.levelFromWorld, stage.worldOf(gltf.scene));
    else if (gltf.scene !== stage.root) levelFromScene.copy(stage.worldOf(gltf.scene));

    const pieces = piecesOf(gltf, levelFromScene, this.#held, this.#views);
    // A mesh that has left the scene, or does not fit, gives way to one that does.
    const open = this.#claims.filter(({ objects }) => {
      const bound = this.byObject[objects[0]];
      return bound === undefined || !bound.fits || !isInScene(bound.owner);
    });
    const byPart = new Map<Part, Bound[]>();
    const matched = match(open, pieces, this.#file.gap);
    for (const [piece, claim] of matched) {
      const bound = new Bound(piece, claim, this.#file, this.#views);
      const before = this.byObject[claim.objects[0]];
      const hasLeft = before !== undefined && !isInScene(before.owner);
      if (before && !bound.fits && (before.fits || !hasLeft)) {
        matched.delete(piece);
        continue;
      }
      if (hasLeft) for (const { mesh } of before.parts) this.remove(mesh);
      for (const object of claim.objects) this.byObject[object] = bound;
      for (const part of piece.parts) addTo(byPart, part, bound);
    }
    const substitutes = [...byPart].flatMap(([part, bound]) => this.#hold(part, bound) ?? []);
    if (this.#batches) batch(substitutes, this.#views);

    for (const { owner } of matched.keys()) this.#unmatched.delete(owner);
    return pieces.flatMap((piece) => {
      const { owner, name, instance, parts } = piece;
      const isSpare = instance !== null && !showsInstance(parts[0].mesh, instance);
      if (matched.has(piece) || isSpare || this.#unmatched.has(owner)) return [];
      this.#unmatched.add(owner);
      return name;
    });
  }

  /** Stops culling a mesh by its baked place. It is still watched as an occluder. */
  exempt(mesh: Object3D): void {
    const held = this.#held.get(mesh);
    if (held?.substitute) removeRule(mesh, held.substitute);
    held?.substitute?.dispose();
    if (held?.instances) held.instances.dispose();
    else if (held) removeRule(mesh, held.bound[0].rule);
  }

  /** Lets go of a mesh or a node. */
  remove(node: Object3D): void {
    this.exempt(node);
    for (const bound of this.#held.get(node)?.bound ?? []) {
      for (const object of bound.claim.objects) if (this.byObject[object] === bound) this.byObject[object] = undefined;
    }
    this.#held.delete(node);
    this.#unmatched.delete(node);
  }

  clear(): void {
    for (const node of [...this.#held.keys(), ...this.#unmatched]) this.remove(node);
  }

  #isMet(bound: Bound | undefined): boolean {
    return bound !== undefined && (bound.fits || this.#file.anywhere.includes(bound.claim.objects[0]));
  }

  #hold(part: Part, bound: Bound[]): Substitute | undefined {
    const byInstance: Bound[] = [];
    for (const each of bound) if (each.instance !== null) byInstance[each.instance] = each;
    const views = this.#views;
    if (isBatched(part.mesh)) {
      const instances = new BatchedCuller(part.mesh, byInstance, views);
      this.#held.set(part.mesh, { bound, instances, substitute: undefined });
      return undefined;
    }
    const isInstanced = byInstance.length > 0;
    const { first } = this.#file.pieces;
    const [object] = bound[0].claim.objects;
    const gains = isInstanced
      ? this.#batches && byInstance.length === bound.length
      : this.#batches || first[object + 1] > first[object] + 1;
    const substitute = gains ? new Substitute(part, isInstanced ? byInstance : bound, views) : undefined;
    const instances = isInstanced ? new InstanceCuller(part, byInstance, views, substitute) : undefined;
    if (!isInstanced) addRule(part.mesh, bound[0].rule);
    if (substitute && !isInstanced) setLastRule(part.mesh, substitute);
    // Sorting a large mesh by its pieces takes a while, which is better spent now than in a frame.
    if (substitute && bound[0].fits) bound[0].callsOf(part);
    views.usesCasts ||= gains;
    this.#held.set(part.mesh, { bound, instances, substitute });
    return substitute;
  }
}
