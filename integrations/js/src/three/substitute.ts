import { type BufferGeometry, type InstancedMesh, type Layers, type Material, Mesh, type Scene } from "three";
import type { Bound } from "./bound.js";
import type { Cast } from "./cast.js";
import { type Call, WHOLE } from "./chunks.js";
import { dependsOnOrder, hasHook, Look } from "./materials.js";
import { materialAt } from "./measure.js";
import { type Attribute, isInstanced, versionedOf } from "./meshes.js";
import type { Part } from "./part.js";
import type { Batch, Pool } from "./pool.js";
import type { StandIn } from "./stand_in.js";
import type { View, Views } from "./views.js";

/** A mesh's copy in a pool. */
interface Copy {
  pool: Pool;
  /** For each of the mesh's bounds: its calls, and how often it had been measured. */
  calls: Call[][];
  measures: number[];
  attributes: Partial<Record<string, Attribute>>;
  stamp: number;
  /** For each call. */
  batches: (Batch | undefined)[];
}

/** It rises when an attribute is uploaded or added. NaN if one is not among `known`. */
function stampOf({ attributes }: BufferGeometry, known: Copy["attributes"]): number {
  let stamp = 0;
  for (const name in attributes)
    stamp += attributes[name] === known[name] ? versionedOf(attributes[name]).version + 1 : NaN;
  return stamp;
}

/** Whether it does more than draw its triangles once, in a way that a stand-in would not. */
function isSpecial(mesh: Mesh): boolean {
  const { onBeforeRender, onAfterRender } = Mesh.prototype as Record<"onBeforeRender" | "onAfterRender", unknown>;
  if (mesh.onBeforeRender !== onBeforeRender || mesh.onAfterRender !== onAfterRender) return true;
  if (mesh.morphTargetInfluences || mesh.geometry.indirect || "isInstancedBufferGeometry" in mesh.geometry) return true;
  return isInstanced(mesh) ? Boolean(mesh.instanceColor ?? mesh.morphTexture) : mesh.count > 1;
}

/** One call of a mesh, drawn from the mesh's own vertices. */
class Solo {
  readonly #mesh: Mesh;
  readonly #call: Call;

  constructor(mesh: Mesh, call: Call) {
    this.#mesh = mesh;
    this.#call = call;
  }

  dress(standIn: StandIn): void {
    const from = this.#mesh;
    const { mesh } = standIn;
    standIn.begin(from.geometry, this.#call.length);
    mesh.matrixWorld.copy(from.matrixWorld);
    mesh.material = materialAt(from, this.#call.material) ?? [];
    mesh.userData = from.userData;
    mesh.receiveShadow = from.receiveShadow;
    mesh.frustumCulled = from.frustumCulled;
    mesh.renderOrder = from.renderOrder;
  }
}

/**
 * Hands a mesh's visible triangles to stand-ins, which draw them in its place: to a batch's, or else to its own. The
 * mesh is untouched, and serves shadows, rays and other cameras. Whenever anything is in doubt, it is drawn itself.
 */
export class Substitute {
  readonly part: Part;
  /** The mesh's, or those of its instances in turn. */
  readonly bound: readonly Bound[];

  readonly #views: Views;
  readonly #solos = new Map<Call, Solo>();
  #calls: Call[] | undefined;
  #copy: Copy | undefined;
  /** The instances that may be seen, and what they were last chosen from. */
  readonly #chosen = [0];
  #count = 1;
  #answer: unknown;
  #changes = -1;
  #flaws = 0;
  #meshCount = 0;

  constructor(part: Part, bound: readonly Bound[], views: Views) {
    this.part = part;
    this.bound = bound;
    this.#views = views;
  }

  /** Gives it its copy in `pool`, with calls for each of its bounds. */
  adopt(pool: Pool, calls: Call[][]): void {
    const { geometry } = this.part.mesh;
    const attributes = { ...geometry.attributes };
    const measures = this.bound.map((bound) => bound.measures);
    const copy = { pool, calls, measures, attributes, stamp: stampOf(geometry, attributes), batches: [] };
    this.#copy = copy;
    pool.countUser(1);
    for (let call = 0; call < calls[0].length; call++) this.#rejoin(copy, call);
  }

  /** As a rule that is asked last. True if stand-ins have taken over all that may be seen of the mesh. */
  culls(layers: Layers): boolean {
    const cast = this.#views.casts.taking(layers);
    const { mesh } = this.part;
    if (cast === undefined || !cast.view.drawsLayers(mesh.layers.mask)) return false;
    if (isSpecial(mesh) || !cast.isPlain(mesh.parent)) return false;
    return isInstanced(mesh) ? this.#offerInstances(mesh, cast) : this.#offerMesh(mesh, cast);
  }

  dispose(): void {
    this.#setCalls(undefined);
    this.#dropCopy();
  }

  #offerMesh(mesh: Mesh, cast: Cast): boolean {
    const bound = this.bound[0];
    if (!bound.isStill()) return false;
    if (this.#copy?.measures[0] !== bound.measures) this.#dropCopy();
    const copy = this.#freshCopy();
    if (copy === undefined && !bound.isCut) return false;
    const calls = bound.callsOf(this.part);
    this.#setCalls(calls);
    let gains = bound.isCut;
    for (let i = 0; i < calls.length; i++) {
      const material = materialAt(mesh, calls[i].material);
      if (copy && this.#batchOf(copy, i)) gains = true;
      else if (material && !this.#suitsSolo(material, calls[i])) return false;
    }
    if (!gains) return false;

    const { view } = cast;
    const marks = view.culls && !bound.showsUnseenBacks() ? view.pieceMarks : undefined;
    for (let i = 0; i < calls.length; i++) {
      const batch = copy && this.#batchOf(copy, i);
      if (batch) this.#give(copy.calls[0][i], cast.standInFor(batch), view, marks);
      else this.#give(calls[i], cast.standInFor(this.#soloOf(calls[i])), view, marks);
    }
    return true;
  }

  #offerInstances(mesh: InstancedMesh, cast: Cast): boolean {
    const { view } = cast;
    this.part.check(this.#views.stage);
    const copy = this.#freshCopy();
    if (copy === undefined || !this.#choose(mesh, copy, view)) return false;
    for (let i = 0; i < copy.calls[0].length; i++) if (!this.#batchOf(copy, i)) return false;
    for (let i = 0; i < copy.calls[0].length && this.#count > 0; i++) {
      const standIn = cast.standInFor(copy.batches[i] as Batch);
      for (let at = 0; at < this.#count; at++) this.#give(copy.calls[this.#chosen[at]][i], standIn, view, undefined);
    }
    return true;
  }

  /** Lists the instances that may be seen. False if one of them is not as it was copied. */
  #choose(mesh: InstancedMesh, copy: Copy, view: View): boolean {
    const { moves, reshapes, flaws } = this.part;
    const answer = view.culls ? view.answer : null;
    const isSame = moves + reshapes === this.#changes && flaws === this.#flaws && mesh.count === this.#meshCount;
    if (isSame && answer === this.#answer) return true;
    this.#answer = undefined;
    this.#count = 0;
    if (mesh.count > this.bound.length) return false;
    let isSettled = true;
    for (let instance = 0; instance < mesh.count; instance++) {
      const bound = this.bound[instance];
      const isCulled = view.culls && bound.mayCull(view);
      if (!isCulled && !(bound.isStill() && bound.measures === copy.measures[instance])) return false;
      if (!isCulled) this.#chosen[this.#count++] = instance;
      isSettled &&= !bound.isUnsettled;
    }
    if (isSettled) this.#answer = answer;
    this.#changes = moves + reshapes;
    this.#flaws = flaws;
    this.#meshCount = mesh.count;
    return true;
  }

  /** `marks` are by piece. With none, only the frustum culls. */
  #give({ chunks }: Call, standIn: StandIn, view: View, marks: Uint8Array | undefined): void {
    const { frustumCulled } = this.part.mesh;
    for (let i = 0; i < chunks.length; i++) {
      const { piece, box, indices } = chunks[i];
      if (marks !== undefined && piece !== WHOLE && marks[piece] === 0) continue;
      if (!frustumCulled || view.frames(box)) standIn.add(indices);
    }
  }

  #suitsSolo(material: Material, call: Call): boolean {
    const shown = this.#override ?? material;
    return !hasHook(shown) && !("wireframe" in shown && shown.wireframe) && !(call.isSorted && dependsOnOrder(shown));
  }

  get #override(): Material | undefined {
    return (this.#views.stage.top as Partial<Scene>).overrideMaterial ?? undefined;
  }

  /** The batch that may draw a call now, if it has company there. */
  #batchOf(copy: Copy, call: number): Batch | undefined {
    const batch = this.#rejoin(copy, call);
    if (batch === undefined || batch.size < 2 || this.part.mesh.renderOrder !== 0) return undefined;
    const { render } = this.#views.stage;
    const override = this.#override;
    return Look.of(batch.material).batchesIn(render) && (!override || Look.of(override).batchesIn(render))
      ? batch
      : undefined;
  }

  /** Moves a call to the batch of the material that it has now. */
  #rejoin({ pool, calls, batches }: Copy, call: number): Batch | undefined {
    const { mesh } = this.part;
    const { material: slot, length } = calls[0][call];
    const material = materialAt(mesh, slot);
    const batch = batches[call];
    if (batch?.material === material && batch?.receivesShadow === mesh.receiveShadow) return batch;
    if (batch) pool.leave(batch, calls.length, calls.length * length);
    return (batches[call] = material && pool.join(material, mesh.receiveShadow, calls.length, calls.length * length));
  }

  /** A mesh whose vertices have changed is not still, and leaves its batch for good. */
  #freshCopy(): Copy | undefined {
    const copy = this.#copy;
    if (copy && stampOf(this.part.mesh.geometry, copy.attributes) !== copy.stamp) this.#dropCopy();
    return this.#copy;
  }

  #dropCopy(): void {
    if (this.#copy === undefined) return;
    const { pool, calls, batches } = this.#copy;
    batches.forEach((batch, call) => {
      if (batch) pool.leave(batch, calls.length, calls.length * calls[0][call].length);
    });
    pool.countUser(-1);
    this.#copy = undefined;
  }

  #soloOf(call: Call): Solo {
    let solo = this.#solos.get(call);
    if (solo === undefined) this.#solos.set(call, (solo = new Solo(this.part.mesh, call)));
    return solo;
  }

  /** Frees the stand-ins of the calls that it had before. */
  #setCalls(calls: Call[] | undefined): void {
    if (calls === this.#calls) return;
    for (const solo of this.#solos.values()) this.#views.casts.drop(solo);
    this.#solos.clear();
    this.#calls = calls;
  }
}
