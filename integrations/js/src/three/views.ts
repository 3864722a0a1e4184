import { type ArrayCamera, type Camera, type Layers, Matrix4, WebGLCoordinateSystem } from "three";
import type { Cursor } from "../cursor.js";
import { Casts } from "./cast.js";
import { drawing, type Renderer } from "./renderer.js";
import type { Stage } from "./stage.js";

const SIDES = 4;
const clipFromLevel = new Matrix4();

/** What one camera may see. */
export class View {
  readonly camera: Camera;
  readonly cursor: Cursor;
  /** Whether its answer is from before the last update. */
  isDue = true;
  /** False if it must draw everything. */
  culls = false;
  /** The render that its answer is for. */
  render = 0;
  /** Its visible objects, as the cursor's list and as a 1 for each. */
  answer: readonly number[] = [];
  marks: Uint8Array = new Uint8Array();
  /** A 1 for each piece that it may see, in a level that has any cut. */
  pieceMarks: Uint8Array | undefined;
  /** How many changes to the doors its cursor has been told of. */
  doorChanges = 0;
  /** The doors that the game has shut, and that its cursor has open because they do not hide as baked. */
  readonly brokenDoors: number[] = [];
  /** For Cursor.beforeAnswer. */
  readonly refreshEarly: () => void;

  readonly #alone: readonly Camera[];
  /** Those of an array camera, or else the camera itself. */
  #eyes: readonly Camera[];
  readonly #clips: Float64Array[] = [];
  /** The planes at the sides of each eye's view, in the level's coordinates. */
  #sides = new Float64Array();

  constructor(camera: Camera, cursor: Cursor, refresh: Refresh) {
    this.camera = camera;
    this.cursor = cursor;
    this.#eyes = this.#alone = [camera];
    this.refreshEarly = () => {
      refresh(this, true);
    };
  }

  /** Moves the cursor to the near rectangles of its eyes. */
  aim(stage: Stage): void {
    const eyes = (this.#eyes = (this.camera as Partial<ArrayCamera>).cameras ?? this.#alone);
    const clips = this.#clips;
    if (this.#sides.length !== 4 * SIDES * eyes.length) this.#sides = new Float64Array(4 * SIDES * eyes.length);
    for (let i = 0; i < eyes.length; i++) {
      clipFromLevel.multiplyMatrices(eyes[i].projectionMatrix, stage.viewOf(eyes[i])).multiply(stage.worldFromLevel);
      (clips[i] ??= new Float64Array(16)).set(clipFromLevel.elements);
      for (let side = 0, at = 4 * SIDES * i; side < SIDES; side++) {
        for (let column = 0; column < 16; column += 4)
          this.#sides[at++] = clips[i][column + 3] + (side % 2 === 0 ? 1 : -1) * clips[i][column + (side >> 1)];
      }
    }
    if (clips.length > eyes.length) clips.length = eyes.length;
    this.cursor.moveToCameras(
      clips,
      this.camera.coordinateSystem === WebGLCoordinateSystem ? "fromMinusOne" : "fromZero",
    );
  }

  /** False only if a box in the level's coordinates is off the screen of every eye. */
  frames(box: Float64Array): boolean {
    const sides = this.#sides;
    for (let eye = 0; eye < sides.length; eye += 4 * SIDES) {
      let isOff = false;
      for (let at = eye; at < eye + 4 * SIDES && !isOff; at += 4) {
        const x = sides[at];
        const y = sides[at + 1];
        const z = sides[at + 2];
        isOff = x * box[x > 0 ? 3 : 0] + y * box[y > 0 ? 4 : 1] + z * box[z > 0 ? 5 : 2] + sides[at + 3] < 0;
      }
      if (!isOff) return true;
    }
    return sides.length === 0;
  }

  /** Whether every eye draws what is on these layers. */
  drawsLayers(mask: number): boolean {
    const eyes = this.#eyes;
    for (let i = 0; i < eyes.length; i++) if ((eyes[i].layers.mask & mask) === 0) return false;
    return (this.camera.layers.mask & mask) !== 0;
  }

  /** WebGLRenderer lists what an array camera draws by that camera's layers, and then asks again with each eye's. */
  isAskingForEye(layers: Layers): boolean {
    if (drawing.isShadows || drawing.camera?.layers === layers) return false;
    const eyes = this.#eyes;
    for (let i = 0; i < eyes.length; i++) if (eyes[i].layers === layers && eyes[i] !== this.camera) return true;
    return false;
  }
}

/** Works out a view's answer. `isEarly` says that the renderer has not begun. */
export type Refresh = (view: View, isEarly: boolean) => void;

/** The views of a culler's cameras, found by the cameras' layers. */
export class Views {
  isOn = true;
  readonly stage: Stage;
  readonly casts = new Casts();
  /** Whether any mesh may hand its triangles to a cast. */
  usesCasts = false;

  readonly #renderer: Renderer;
  readonly #refresh: Refresh;
  readonly #byLayers = new WeakMap<Layers, View>();
  #lastLayers: Layers | undefined;
  #last: View | undefined;

  constructor(stage: Stage, renderer: Renderer, refresh: Refresh) {
    this.#renderer = renderer;
    this.stage = stage;
    this.#refresh = refresh;
  }

  /** The camera's view, whose answer is worked out again when it is next needed. */
  renew(camera: Camera, level: { cursor(): Cursor }): View {
    let view = this.#byLayers.get(camera.layers);
    if (view?.camera !== camera) {
      this.#byLayers.set(camera.layers, (view = new View(camera, level.cursor(), this.#refresh)));
      this.#lastLayers = undefined;
    }
    view.isDue = true;
    view.cursor.beforeAnswer = view.refreshEarly;
    return view;
  }

  /** As the rule of the top of the scene, which a renderer asks first, and only once it has updated every matrix. */
  culls(layers: Layers): boolean {
    const view = this.#asking(layers);
    if (view === undefined) return false;
    this.#begin(view, false);
    // With no sorting, meshes are drawn in the scene's order, which stand-ins would not keep.
    if (this.usesCasts && drawing.call > 0 && this.#renderer.sortObjects !== false)
      this.casts.open(view, this.stage.top);
    return false;
  }

  /** The view to cull by, if any. */
  of(layers: Layers): View | undefined {
    const view = this.#asking(layers);
    // Something other than a render may ask first, such as the renderer's compile.
    if (view?.isDue) this.#begin(view, drawing.camera === undefined);
    return view?.culls ? view : undefined;
  }

  #begin(view: View, isEarly: boolean): void {
    view.isDue = false;
    this.#refresh(view, isEarly);
  }

  #asking(layers: Layers): View | undefined {
    if (!this.isOn || drawing.isShadows) return undefined;
    if (layers !== this.#lastLayers) this.#last = this.#byLayers.get(layers);
    this.#lastLayers = layers;
    const view = this.#last;
    const { scene, camera } = drawing;
    if (view === undefined || camera === undefined) return view;
    // Another scene lacks the level's walls. And a mirror's camera may share the layers of the one that it reflects.
    const isHeadset = camera.layers !== layers && "cameras" in view.camera;
    return scene === this.stage.top && (camera === view.camera || isHeadset) ? view : undefined;
  }
}
