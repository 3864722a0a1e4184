import { type BufferAttribute, type BufferGeometry, type Layers, Matrix4, type Mesh, type Object3D } from "three";
import { type Batched, isBatched, rangeOf } from "./batched.js";
import { DISPLACES, flawsOf, Look, PIERCES } from "./materials.js";
import { type Attribute, isBundled, isInstanced, isPosed, versionedOf } from "./meshes.js";
import type { Stage } from "./stage.js";
import type { View, Views } from "./views.js";

const instanceMatrix = new Matrix4();

/** Decides about a mesh whenever something in it has changed. */
export interface Judge {
  mayCull(view: View): boolean;
  /** Whether its verdicts can change with nothing changed in the mesh. */
  readonly isUnsettled: boolean;
}

/**
 * One mesh of the level, which notices when it has changed. three.js tells nobody, so it is compared with before.
 * That is done for most meshes in each frame, and each object that it reads costs a cache miss. So it keeps what it
 * compares in its own fields, and repeats its judge's verdicts for as long as nothing differs.
 */
export class Part {
  readonly mesh: Mesh;
  readonly #views: Views;
  #object = 0;
  #isCullable = false;
  #world: Matrix4;
  #elements: number[];
  /** A sum of those with weights that no simple move cancels. */
  #place = NaN;
  #rootMoves = -1;
  #parent: Object3D | null = null;
  #geometry: BufferGeometry;
  #position: Attribute | undefined;
  #versioned = { version: 0 };
  #index: BufferAttribute | null = null;
  #version = -1;
  /** None for a mesh with several materials or with morph targets, whose flaws take longer to find. */
  #look: Look | undefined;
  #lookFlaws = 0;
  #ranges = 0;
  /** Whether it was found to hide as baked, for all that is in the mesh itself. */
  isHiding = false;

  /** These rise when it or an instance has moved, and when its triangles may have changed. */
  moves = 0;
  reshapes = 0;
  /** Of all its materials, and of the mesh itself. */
  flaws = 0;

  #judge: Judge | undefined;
  #render = -1;
  #ownFlaws = 0;
  readonly #isBatched: boolean;
  #instances: object | undefined;
  #instanceVersion = -1;
  readonly #levelFromMesh: Matrix4;

  constructor(mesh: Mesh, levelFromMesh: Matrix4, views: Views) {
    this.mesh = mesh;
    this.#views = views;
    this.#isBatched = isBatched(mesh);
    this.#world = mesh.matrixWorld;
    this.#elements = mesh.matrixWorld.elements;
    this.#geometry = mesh.geometry;
    this.#levelFromMesh = levelFromMesh;
    this.#followShape();
  }

  /** Takes the mesh, or one instance of it, to the level's coordinates. Valid until the next call. */
  placeOf(instance: number | null): Matrix4 {
    const { mesh } = this;
    if (instance === null || !(isInstanced(mesh) || isBatched(mesh))) return this.#levelFromMesh;
    // A deleted instance has no matrix, and no triangles to place.
    if (isInstanced(mesh) || rangeOf(mesh, instance).count > 0) mesh.getMatrixAt(instance, instanceMatrix);
    else instanceMatrix.identity();
    return instanceMatrix.premultiply(this.#levelFromMesh);
  }

  /** Makes it fit to be the mesh's rule. */
  standFor(object: number, judge: Judge): this {
    this.#object = object;
    this.#judge = judge;
    return this;
  }

  culls(layers: Layers): boolean {
    const view = this.#views.of(layers);
    if (view === undefined || view.marks[this.#object] !== 0) return false;
    if (this.#isCullable && this.#isAsChecked(this.#views.stage)) return true;
    const isCulled = this.#judge?.mayCull(view) === true;
    // A draw range that takes triangles away shows nothing new, but one that is lifted does.
    this.#isCullable = isCulled && this.#ranges === 0 && this.#judge?.isUnsettled === false;
    return isCulled;
  }

  /** True only if it hides from `view` as it did when last judged. */
  stillHides(view: View, stage: Stage): boolean {
    const { mesh } = this;
    const isShown = mesh.visible && stage.isShown(mesh.parent) && view.drawsLayers(mesh.layers.mask);
    return this.isHiding && isShown && this.#isAsChecked(stage) && this.#hasRanges(false);
  }

  check(stage: Stage): void {
    if (this.#render === stage.render) return;
    this.#render = stage.render;
    const { mesh, flaws } = this;
    const changes = this.moves + this.reshapes;
    this.#world = mesh.matrixWorld;
    this.#elements = mesh.matrixWorld.elements;
    const world = stage.worldOf(mesh);
    if (!this.#isAt(world.elements, stage, true)) this.#followMove(stage, world);
    if (!this.#hasShape() || !this.#hasRanges(false)) this.#followShape();
    if (isInstanced(mesh)) this.#followInstances(mesh.instanceMatrix);
    else if (this.#isBatched) this.#followInstances((mesh as Batched)._matricesTexture);
    this.checkLook(stage);
    if (changes !== this.moves + this.reshapes || flaws !== this.flaws) this.#isCullable = this.isHiding = false;
  }

  checkLook(stage: Stage): void {
    const { material, morphTargetInfluences } = this.mesh;
    this.#look = Array.isArray(material) || morphTargetInfluences ? undefined : Look.of(material);
    this.#lookFlaws = flawsOf(material, stage.render) | stage.overrideFlaws;
    this.flaws = this.#ownFlaws | this.#lookFlaws;
    for (let i = 0; morphTargetInfluences && i < morphTargetInfluences.length; i++) {
      if (morphTargetInfluences[i] !== 0) this.flaws |= DISPLACES;
    }
  }

  #isAsChecked(stage: Stage): boolean {
    const { mesh } = this;
    const look = this.#look;
    if (stage.isEarly || mesh.matrixWorld !== this.#world || mesh.material !== look?.material) return false;
    const isAlike = (look.flawsIn(stage.render) | stage.overrideFlaws) === this.#lookFlaws;
    return isAlike && this.#isAt(this.#elements, stage, false) && this.#hasShape();
  }

  /** Whether the world matrix `m` leaves it where it was. It `keeps` the new place, or not. */
  #isAt(m: number[], stage: Stage, keeps: boolean): boolean {
    const place =
      1.0318721 * m[0] +
      1.1743907 * m[1] +
      1.2591183 * m[2] +
      1.3876529 * m[4] +
      1.4129367 * m[5] +
      1.5963041 * m[6] +
      1.6235779 * m[8] +
      1.7508413 * m[9] +
      1.8370951 * m[10] +
      0.7318643 * m[12] +
      0.8857219 * m[13] +
      0.9442597 * m[14];
    const isSame = place === this.#place;
    if (keeps) this.#place = place;
    return isSame && stage.rootMoves === this.#rootMoves && this.mesh.parent === this.#parent;
  }

  #hasShape(): boolean {
    const { geometry } = this.mesh;
    const index = this.#index;
    if (geometry !== this.#geometry || geometry.index !== index || geometry.attributes.position !== this.#position)
      return false;
    return this.#versioned.version + (index === null ? 0 : index.version) === this.#version;
  }

  /** Likewise for its draw range and groups, whose sum is 0 where one material draws every triangle. */
  #hasRanges(keeps: boolean): boolean {
    const { drawRange, groups } = this.mesh.geometry;
    let sum = 0.7318643 * drawRange.start + (drawRange.count === Infinity ? 0 : 0.8857219 * (drawRange.count + 1));
    if (Array.isArray(this.mesh.material)) {
      sum += 0.5;
      for (let i = 0; i < groups.length; i++) {
        const { start, count, materialIndex = 0 } = groups[i];
        sum += (i + 1.1743907) * (1.2591183 * start + 1.3876529 * Math.min(count, 2 ** 30) + materialIndex);
      }
    }
    if (keeps) this.#ranges = sum;
    return sum === this.#ranges;
  }

  #followMove(stage: Stage, world: Matrix4): void {
    this.#levelFromMesh.multiplyMatrices(stage.levelFromWorld, world);
    this.#rootMoves = stage.rootMoves;
    this.#parent = this.mesh.parent;
    this.#ownFlaws = (isPosed(this.mesh) && !this.#isBatched ? DISPLACES : 0) | (isBundled(this.#parent) ? PIERCES : 0);
    this.moves++;
  }

  #followShape(): void {
    const geometry = (this.#geometry = this.mesh.geometry);
    const position = (this.#position = geometry.attributes.position as Attribute | undefined);
    if (position) this.#versioned = versionedOf(position);
    this.#index = geometry.index;
    this.#version = this.#versioned.version + (geometry.index?.version ?? 0);
    this.#hasRanges(true);
    this.reshapes++;
  }

  #followInstances(instances: { version: number }): void {
    if (instances === this.#instances && instances.version === this.#instanceVersion) return;
    this.#instances = instances;
    this.#instanceVersion = instances.version;
    this.moves++;
  }
}
