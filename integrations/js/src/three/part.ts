import { type BufferAttribute, type BufferGeometry, type InterleavedBufferAttribute, Matrix4, type Mesh, type Object3D, type SkinnedMesh } from "three";
import { DISPLACES, flawsOf, Look, PIERCES } from "./materials.js";
import { isInstanced } from "./meshes.js";
import type { AnyGroup, Stage } from "./stage.js";

type Attribute = BufferAttribute | InterleavedBufferAttribute;

const instanceMatrix = new Matrix4();

/** What counts the uploads of an attribute. */
export const versionedOf = (attribute: Attribute): { version: number } => ("data" in attribute ? attribute.data : attribute);

/** A bundle keeps the list of meshes that it was recorded with, whatever is seen later. */
export const isBundled = (node: AnyGroup | null): boolean =>
  node !== null && (node.isBundleGroup === true || isBundled(node.parent));

/**
 * One mesh of the level, which notices when it has changed. three.js tells nobody, so this compares it with what it was.
 * That is done for most meshes in each frame, so it reads little and keeps what it needs in its own fields.
 */
export class Part {
  readonly mesh: Mesh;
  /** These rise when it or an instance has moved, and when its triangles may have changed. */
  moves = 0;
  reshapes = 0;
  /** Of all its materials, and of the mesh itself. */
  flaws = 0;

  #render = -1;
  /** A sum of its world matrix with weights that no simple move cancels. */
  #place = NaN;
  #rootMoves = -1;
  #parent: Object3D | null = null;
  #ownFlaws = 0;
  #look: Look | undefined;

  #geometry: BufferGeometry | undefined;
  #position: Attribute | undefined;
  #index: Attribute | null = null;
  #versioned = { version: 0 };
  #shape = NaN;
  #instances: BufferAttribute | undefined;
  #instanceVersion = -1;
  readonly #isInstanced: boolean;
  readonly #levelFromMesh: Matrix4;

  constructor(mesh: Mesh, levelFromMesh: Matrix4) {
    this.mesh = mesh;
    this.#levelFromMesh = levelFromMesh;
    this.#isInstanced = isInstanced(mesh);
    this.#checkShape();
  }

  /** Takes the mesh, or one instance of it, to the level's coordinates. Valid until the next call. */
  placeOf(instance: number | null): Matrix4 {
    if (instance === null || !isInstanced(this.mesh)) return this.#levelFromMesh;
    this.mesh.getMatrixAt(instance, instanceMatrix);
    return instanceMatrix.premultiply(this.#levelFromMesh);
  }

  check(stage: Stage): void {
    if (this.#render === stage.render) return;
    this.#render = stage.render;
    const mesh = this.mesh;
    const world = stage.worldOf(mesh);
    const m = world.elements;
    const place =
      1.0318721 * m[0] + 1.1743907 * m[1] + 1.2591183 * m[2] + 1.3876529 * m[4] + 1.4129367 * m[5] + 1.5963041 * m[6] +
      1.6235779 * m[8] + 1.7508413 * m[9] + 1.8370951 * m[10] + 0.7318643 * m[12] + 0.8857219 * m[13] + 0.9442597 * m[14];
    if (place !== this.#place || stage.rootMoves !== this.#rootMoves || mesh.parent !== this.#parent) {
      this.#place = place;
      this.#follow(stage, world);
    }
    this.#checkShape();
    if (this.#isInstanced) this.#checkInstances();
    this.checkLook(stage);
  }

  checkLook(stage: Stage): void {
    const { material, morphTargetInfluences } = this.mesh;
    let flaws = this.#ownFlaws | stage.overrideFlaws;
    if (material !== this.#look?.material) this.#look = Array.isArray(material) ? undefined : Look.of(material);
    flaws |= this.#look === undefined ? flawsOf(material, stage.render) : this.#look.flawsIn(stage.render);
    for (let i = 0; morphTargetInfluences && i < morphTargetInfluences.length; i++) {
      if (morphTargetInfluences[i] !== 0) flaws |= DISPLACES;
    }
    this.flaws = flaws;
  }

  #follow(stage: Stage, world: Matrix4): void {
    this.#levelFromMesh.multiplyMatrices(stage.levelFromWorld, world);
    this.#rootMoves = stage.rootMoves;
    this.#parent = this.mesh.parent;
    const isPosed = (this.mesh as Partial<SkinnedMesh>).isSkinnedMesh === true || "isBatchedMesh" in this.mesh;
    this.#ownFlaws = (isPosed ? DISPLACES : 0) | (isBundled(this.#parent) ? PIERCES : 0);
    this.moves++;
  }

  #checkShape(): void {
    const geometry = this.mesh.geometry;
    const { index, drawRange } = geometry;
    const position = geometry.attributes.position as Attribute | undefined;
    if (geometry !== this.#geometry || position !== this.#position || index !== this.#index) {
      this.#geometry = geometry;
      this.#position = position;
      this.#index = index;
      if (position) this.#versioned = versionedOf(position);
      this.#shape = NaN;
    }
    let shape = this.#versioned.version + (index === null ? 0 : index.version);
    shape += 0.7318643 * drawRange.start + (drawRange.count === Infinity ? 0 : 0.8857219 * (drawRange.count + 1));
    if (Array.isArray(this.mesh.material)) {
      shape += 0.5;
      for (let i = 0; i < geometry.groups.length; i++) {
        const { start, count, materialIndex = 0 } = geometry.groups[i];
        shape += (i + 1.1743907) * (1.2591183 * start + 1.3876529 * Math.min(count, 2 ** 30) + materialIndex);
      }
    }
    if (shape === this.#shape) return;
    this.#shape = shape;
    this.reshapes++;
  }

  #checkInstances(): void {
    if (!isInstanced(this.mesh)) return;
    const instances = this.mesh.instanceMatrix;
    if (instances === this.#instances && instances.version === this.#instanceVersion) return;
    this.#instances = instances;
    this.#instanceVersion = instances.version;
    this.moves++;
  }
}
