import { Box3, type Layers, Matrix4, type Mesh, type Object3D, type PointLight } from "three";
import { DISPLACES, flawsOf, PIERCES } from "./materials.js";
import { isBundled, isInstanced, isMesh, isPosed, versionedOf } from "./meshes.js";
import type { Stage } from "./stage.js";
import type { Views } from "./views.js";

const box = new Box3();
const sides = new Float64Array(6);
const levelFromObject = new Matrix4();

/** A point light or a spot light, which lights nothing beyond its distance. */
const isLamp = (object: Object3D): object is PointLight => "isPointLight" in object || "isSpotLight" in object;

/** Whether `object` itself is drawn or lights something. */
export const isDrawn = (object: Object3D): boolean => isLamp(object) || "material" in object;

/** Sets `sides` around all that `lamp` lights, or returns false if there is no end to that. */
function placeLamp(lamp: PointLight, levelFromWorld: Matrix4): boolean {
  const at = levelFromObject.multiplyMatrices(levelFromWorld, lamp.matrixWorld).elements;
  const m = levelFromWorld.elements; // A light's distance is in the world's units, whatever its scale.
  for (let axis = 0; axis < 3; axis++) {
    const reach = lamp.distance * Math.sqrt(m[axis] ** 2 + m[axis + 4] ** 2 + m[axis + 8] ** 2);
    sides[axis] = at[12 + axis] - reach;
    sides[axis + 3] = at[12 + axis] + reach;
  }
  return lamp.distance > 0;
}

/** The rule of a mesh or a lamp that is culled by where it is now. */
export class Mover {
  readonly #object: Object3D;
  readonly #owner: Object3D;
  readonly #bounds: Box3 | undefined;
  readonly #views: Views;
  /** Of its vertices and instances when its bounds were last worked out. three.js would leave those as they were. */
  #versions = 0;

  /** If `bounds` is given it stands for a mesh's own, and is in the coordinates of `owner`. */
  constructor(object: Object3D, owner: Object3D, bounds: Box3 | undefined, views: Views) {
    this.#object = object;
    this.#owner = owner;
    this.#bounds = bounds;
    this.#views = views;
  }

  culls(layers: Layers): boolean {
    const view = this.#views.of(layers);
    return view !== undefined && this.#place(this.#views.stage) && !view.cursor.maySeeBox(sides);
  }

  /** Sets `sides` to a box in the level's coordinates, or returns false if the object may show without it. */
  #place(stage: Stage): boolean {
    const object = this.#object;
    if (isLamp(object)) return placeLamp(object, stage.levelFromWorld);
    const flaws = flawsOf((object as Mesh).material, stage.render) | stage.overrideFlaws;
    if ((flaws & (this.#bounds ? PIERCES : PIERCES | DISPLACES)) !== 0 || isBundled(object)) return false;
    const local = this.#bounds ?? (isMesh(object) ? this.#ownBox(object) : null);
    if (local === null) return false;
    levelFromObject.multiplyMatrices(stage.levelFromWorld, (this.#bounds ? this.#owner : object).matrixWorld);
    box.copy(local).applyMatrix4(levelFromObject);
    box.min.toArray(sides);
    box.max.toArray(sides, 3);
    return true;
  }

  /** Around all that `mesh` draws, in its own coordinates. None where three.js's own bounds cannot be trusted. */
  #ownBox(mesh: Mesh): Box3 | null {
    const { geometry } = mesh;
    if (!mesh.frustumCulled || isPosed(mesh) || !geometry.hasAttribute("position")) return null;
    const versions =
      versionedOf(geometry.attributes.position).version +
      (isInstanced(mesh) ? mesh.instanceMatrix.version + mesh.count / 2 ** 20 : 0);
    const hasChanged = versions !== this.#versions;
    this.#versions = versions;
    if (hasChanged || geometry.boundingBox === null) geometry.computeBoundingBox();
    if (!isInstanced(mesh)) return geometry.boundingBox;
    if (hasChanged || mesh.boundingBox === null) mesh.computeBoundingBox();
    return mesh.boundingBox;
  }
}
