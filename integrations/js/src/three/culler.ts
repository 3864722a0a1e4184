import type { Box3, Camera, Object3D } from "three";
import { PvsError } from "../bytes.js";
import type { Cursor } from "../cursor.js";
import type { BakedLevel } from "../level.js";
import { Bindings } from "./bindings.js";
import { Doors } from "./doors.js";
import { addRule, removeRule } from "./gate.js";
import type { Binding, LoadedGltf } from "./loaded.js";
import { STAND_IN, topOf } from "./meshes.js";
import { isDrawn, Mover } from "./movers.js";
import { type Renderer, watchRenderer } from "./renderer.js";
import { Stage } from "./stage.js";
import { type View, Views } from "./views.js";
import { Warnings } from "./warnings.js";
import { Watch } from "./watch.js";

export interface CullerOptions {
  /** Gets each warning, in place of console.warn. */
  warn?: (message: string) => void;
  /** Draws the still meshes that share a material in one call. It keeps a copy of their vertices. */
  batch?: boolean;
}

const gltfOf = (scene: LoadedGltf | Object3D): LoadedGltf => ("isObject3D" in scene ? { scene } : scene);

/**
 * Keeps from each camera the parts of a level that it cannot see. They keep their shadows and their children. The game
 * may change the level in any way: a camera that may see an occluder which no longer hides as baked draws everything.
 */
export class Culler {
  readonly #level: BakedLevel;
  readonly #renderer: Renderer;
  readonly #stage: Stage;
  readonly #views: Views;
  readonly #bindings: Bindings;
  readonly #doors: Doors;
  readonly #warnings: Warnings;
  readonly #watch: Watch;
  readonly #tracked = new Map<Object3D, Mover>();
  #binding: Binding = { isStale: false, missing: [], unbaked: [] };
  /** The top of the scene, while it is under the rule that tells when a render begins. */
  #hooked: Object3D | undefined;
  #isUsable = true;

  /**
   * Binds `scene` to the bake made from it. It is a loaded glTF, or any object whose own coordinates are the bake's.
   * That root may be moved, turned and scaled at any time.
   */
  constructor(level: BakedLevel, scene: LoadedGltf | Object3D, renderer: Renderer, options: CullerOptions = {}) {
    if ((renderer as Partial<Renderer> | undefined)?.shadowMap === undefined) {
      throw new TypeError("a Culler takes the baked level, the loaded glTF and the renderer");
    }
    const file = level.contents;
    this.#level = level;
    this.#renderer = renderer;
    this.#stage = new Stage(gltfOf(scene).scene);
    this.#views = new Views(this.#stage, renderer, this.#refresh.bind(this));
    this.#bindings = new Bindings(file, this.#views, options.batch ?? false);
    this.#doors = new Doors(file.doors);
    this.#warnings = new Warnings(file.names, options.warn ?? console.warn);
    this.#watch = new Watch(file, this.#bindings.byObject, this.#doors, this.#warnings);

    this.bind(scene);
    const harmless = this.#binding.missing.filter((object) => file.isOccluder[object] === 0);
    const names = harmless.map((object) => file.names[object]);
    this.#warnings.say("gone, moved or changed since the bake, and taken to hide nothing", names);
    if (!level.isConservative)
      this.#warnings.say("the bake's method samples, so it may hide something that can be seen");
  }

  /** As of the last bind or unbind. */
  get binding(): Binding {
    return this.#binding;
  }

  /** False draws everything. */
  get enabled(): boolean {
    return this.#views.isOn;
  }
  set enabled(isOn: boolean) {
    this.#views.isOn = isOn;
  }

  /**
   * Binds the meshes in a part of the level that has loaded since. The part may be anywhere in the same scene, or be
   * added to it later. Its meshes take over from any of the same objects that have left the scene.
   */
  bind(part: LoadedGltf | Object3D): void {
    this.#stage.begin(undefined, true);
    const unbaked = this.#bindings.add(gltfOf(part));
    for (const object of this.#tracked.keys()) this.#bindings.exempt(object);
    this.#takeStock(true);
    this.#warnings.say("not in the bake, and so always drawn", unbaked);
  }

  /** Lets go of the meshes in a part that is unloaded for good, so that their memory can be freed. */
  unbind(part: LoadedGltf | Object3D): void {
    this.#stage.begin(undefined, true);
    const nodes: Object3D[] = [];
    gltfOf(part).scene.traverse((node) => nodes.push(node));
    for (const node of nodes) this.#bindings.remove(node);
    this.#takeStock(false);
  }

  /**
   * Call for each camera to be culled, every frame, before it renders. Any other camera draws everything, as does an
   * orthographic one. In a WebXR session it stands for both eyes. Returns the camera's cursor, which is in the level's
   * coordinates and answers for the camera's near rectangle.
   */
  update(camera: Camera): Cursor {
    watchRenderer(this.#renderer);
    this.#hook(this.#isUsable ? topOf(this.#stage.root) : undefined);
    const view = this.#views.renew(camera, this.#level);
    const { xr } = this.#renderer;
    return (xr?.enabled && xr.isPresenting ? this.#views.renew(xr.getCamera(), this.#level) : view).cursor;
  }

  /**
   * Says whether a door is open. All start open, and one that is not in its shut place counts as open. `door` is a
   * door's mesh or a node above it, or its name in the bake. Throws RangeError if there is no such door.
   */
  setDoorOpen(door: Object3D | string, isOpen: boolean): void {
    this.#doors.set(door, isOpen);
  }

  /**
   * Culls something that moves by where it is in each frame: every mesh, point light and spot light now in `object`.
   * `bounds`, in the object's own coordinates, must hold all its meshes in every pose. Without it each mesh's own
   * bounds are used, and a mesh that is skinned or has a shader in doubt is always drawn.
   */
  track(object: Object3D, bounds?: Box3): void {
    this.untrack(object);
    const parts: Object3D[] = [];
    object.traverse((part) => isDrawn(part) && part.name !== STAND_IN && parts.push(part));
    for (const part of parts) {
      const mover = new Mover(part, object, bounds, this.#views);
      this.#bindings.exempt(part);
      this.#tracked.set(part, mover);
      addRule(part, mover);
    }
  }

  /** Lets go of a tracked object, which is then always drawn. */
  untrack(object: Object3D): void {
    object.traverse((part) => {
      const mover = this.#tracked.get(part);
      if (mover) removeRule(part, mover);
      this.#tracked.delete(part);
    });
  }

  /** Leaves the scene as it was before. */
  dispose(): void {
    this.#isUsable = false;
    this.#hook(undefined);
    this.#bindings.clear();
    this.#views.casts.dispose();
    for (const [part, mover] of this.#tracked) removeRule(part, mover);
    this.#tracked.clear();
  }

  #takeStock(warns: boolean): void {
    const { byObject, missing, unbaked } = this.#bindings;
    this.#doors.findNodes(byObject);
    this.#binding = { isStale: this.#watch.review(warns), missing, unbaked };
  }

  #hook(top: Object3D | undefined): void {
    if (top === this.#hooked) return;
    if (this.#hooked) removeRule(this.#hooked, this.#views);
    if (top) addRule((this.#stage.top = top), this.#views);
    this.#hooked = top;
  }

  #refresh(view: View, isEarly: boolean): void {
    const stage = this.#stage;
    const { cursor } = view;
    stage.begin(view.camera, isEarly);
    view.render = stage.render;
    view.culls = false;
    try {
      view.aim(stage);
      view.culls = this.#isUsable && this.#watch.holdsFor(view, stage, this.#renderer.clippingPlanes);
    } catch (error) {
      // This runs inside the renderer, which an exception would leave in the middle of a frame.
      if (!(error instanceof PvsError)) throw error;
      if (this.#isUsable) this.#warnings.say(`nothing is culled, since ${error.message}`);
      this.#isUsable = false;
    }
    if (view.culls) {
      view.answer = cursor.visibleObjects();
      view.marks = cursor.marks();
      if (this.#level.pieceCount > this.#level.objectCount) view.pieceMarks = cursor.pieceMarks();
    } else {
      cursor.distrustBake();
    }
  }
}
