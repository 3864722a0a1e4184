import { type Camera, type LOD, Matrix4, type Object3D, type Plane, Quaternion, type Scene, Vector3 } from "three";
import { Look } from "./materials.js";
import { type AnyGroup, topOf } from "./meshes.js";
import { drawing } from "./renderer.js";

/** Why an occluder may not hide as it was baked. */
export type Fault = "absent" | "hidden" | "layer" | "moved" | "shape" | "clear" | "shader" | "clipped";

const foreseen = new Matrix4();
const parts = [new Vector3(), new Quaternion(), new Vector3()] as const;
let renders = 0;

/** Sets `foreseen` to the world matrix that the next render will give `object`, and returns whether it updates that. */
function foresee(object: Object3D): boolean {
  const isParentUpdated = object.parent !== null && foresee(object.parent);
  if (object.matrixAutoUpdate) object.updateMatrix();
  const isUpdated = isParentUpdated || object.matrixWorldNeedsUpdate;
  if (!isUpdated || !object.matrixWorldAutoUpdate) foreseen.copy(object.matrixWorld);
  else if (object.parent === null) foreseen.copy(object.matrix);
  else foreseen.multiply(object.matrix);
  return isUpdated;
}

/** The state of the scene around a level, as of the latest render. */
export class Stage {
  readonly root: Object3D;
  top: Object3D;
  /** Rises with every render, by any camera. */
  render = 0;
  readonly worldFromLevel = new Matrix4();
  readonly levelFromWorld = new Matrix4();
  /** Rises whenever the root has moved. */
  rootMoves = 0;
  /** Those of the scene's overrideMaterial, which stands in for every other. */
  overrideFlaws = 0;
  /** Whether the renderer has yet to update the world matrices. */
  isEarly = false;

  #camera: Camera | undefined;
  /** The last node that was found to be shown with no clipping. Siblings tend to be asked about in turn. */
  #shown: Object3D | undefined;

  constructor(root: Object3D) {
    this.root = this.top = root;
  }

  begin(camera: Camera | undefined, isEarly: boolean): void {
    this.render = ++renders;
    this.top = topOf(this.root);
    this.#camera = camera;
    this.isEarly = isEarly;
    this.#shown = undefined;
    const override = (this.top as Partial<Scene>).overrideMaterial;
    this.overrideFlaws = override ? Look.of(override).flawsIn(this.render) : 0;
    const world = this.worldOf(this.root);
    if (world.equals(this.worldFromLevel)) return;
    this.levelFromWorld.copy(this.worldFromLevel.copy(world)).invert();
    this.rootMoves++;
  }

  /** Valid until the next call. It leaves `matrixWorld` alone, since the game may have posed that. */
  worldOf(object: Object3D): Matrix4 {
    if (!this.isEarly) return object.matrixWorld;
    foresee(object);
    return foreseen;
  }

  /** Likewise, a camera's inverse, from which three.js leaves its scale out. */
  viewOf(camera: Camera): Matrix4 {
    if (!this.isEarly && drawing.camera !== undefined) return camera.matrixWorldInverse;
    foresee(camera);
    foreseen.decompose(parts[0], parts[1], parts[2]);
    return foreseen.compose(parts[0], parts[1], parts[2].setScalar(1)).invert();
  }

  /** Whether any of a box in the level's coordinates is on the side of a plane in the world's that is cut away. */
  cuts(planes: readonly Plane[] | null | undefined, box: number[]): boolean {
    const m = this.worldFromLevel.elements;
    for (let i = 0; planes && i < planes.length; i++) {
      const { normal, constant } = planes[i];
      let least = constant + normal.x * m[12] + normal.y * m[13] + normal.z * m[14];
      for (let axis = 0; axis < 3; axis++) {
        const slope = normal.x * m[4 * axis] + normal.y * m[4 * axis + 1] + normal.z * m[4 * axis + 2];
        least += slope * box[slope > 0 ? axis : axis + 3];
      }
      if (!(least >= 0)) return true;
    }
    return false;
  }

  /** Whether the level as a whole is switched on, and outside any bundle. */
  showsRoot(): boolean {
    for (let node: AnyGroup | null = this.root; node !== null; node = node.parent) {
      if (!node.visible || node.isBundleGroup) return false;
    }
    return true;
  }

  /** True only if it and all above it are shown, and clip nothing. */
  isShown(node: Object3D | null): boolean {
    return node === this.#shown;
  }

  /** Whether the nodes above `object` let all of it be drawn. `box` bounds it. */
  faultAbove(object: Object3D, box: number[]): Fault | undefined {
    const parent: AnyGroup | null = object.parent;
    // With no camera, the scene is being bound, and a part may not have been added to it yet.
    if (parent === null) return object === this.top || this.#camera === undefined ? undefined : "absent";
    if (parent === this.#shown || (this.#camera === undefined && parent === this.root)) return undefined;
    const fault = this.faultAbove(parent, box);
    if (fault !== undefined || !parent.visible) return fault ?? "hidden";
    // The renderer will choose the level of detail only when it gets there.
    const lod = parent as Partial<LOD>;
    if (lod.isLOD && lod.autoUpdate && this.#camera && (parent.layers.mask & this.#camera.layers.mask) !== 0)
      lod.update?.(this.#camera);
    if (parent.enabled && parent.clippingPlanes) return this.cuts(parent.clippingPlanes, box) ? "clipped" : undefined;
    if (parent.parent === null || parent.parent === this.#shown) this.#shown = parent;
    return undefined;
  }
}
