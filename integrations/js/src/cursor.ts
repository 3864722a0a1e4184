import { CellCache } from "./cell_cache.js";
import { checkNumber, type Contents } from "./contents.js";
import { countBelow, numbersBelow, union } from "./lists.js";
import { CENTRE, RADIUS, SHAPE_LENGTH } from "./occlusion.js";
import { type Box, type ClipDepth, isOutOfView, type Point } from "./shapes.js";
import { Sight } from "./sight.js";

const NONE: readonly number[] = [];
const shape = new Float64Array(SHAPE_LENGTH);
const oneCamera: ArrayLike<number>[] = [NONE];

/** What a frame draws, in rising order. Make it once, with empty lists. */
export interface DrawList {
  readonly objects: number[];
  readonly pieces: number[];
}

/** Some lines of sight, and what has been worked out for them since anything last moved. */
class Outlook extends Sight {
  seesEverything: boolean | undefined;
}

/**
 * An eye in a level. An eye in no cell, as at first, sees everything.
 *
 * A cell is decoded when first asked about. That throws PvsError only for a file whose checksum is right but whose
 * writer was wrong. The lists that it returns are shared, so do not change them.
 */
export class Cursor {
  /** @internal Called once, before the next answer. It lets a plug-in place the cursor only when it is asked. */
  beforeAnswer: (() => void) | undefined;

  readonly #file: Contents;
  readonly #cache: CellCache;
  readonly #own = new Outlook();
  #cell = -1;
  /** Of the last cull, if there was one since the eye moved. */
  readonly #camera = new Outlook();
  #hasCamera = false;
  #distrustsBake = false;

  /** A 1 for each door that the game has shut. */
  readonly #shut: Uint8Array;
  readonly #changed = new Set<number>();
  #unculled: readonly number[] | undefined = NONE;

  /** The answer of visibleObjects() for the cells of `#listedFor`. */
  #listed: readonly number[] | undefined;
  readonly #listedFor = new Sight();
  #allObjects: readonly number[] | undefined;
  #allCells: readonly number[] | undefined;
  /** The objects of `#marked`, as a 1 for each. */
  readonly #marks: Uint8Array;
  #marked = NONE;
  #kept: Uint8Array | undefined;
  #pieceMarks: Uint8Array | undefined;
  #arePiecesMarked = false;

  /** @internal */
  constructor(file: Contents, cachedCells: number) {
    this.#file = file;
    this.#cache = new CellCache(file, cachedCells);
    this.#marks = new Uint8Array(file.names.length);
    this.#shut = new Uint8Array(file.doors.length);
  }

  /** The eye's cell, if any. */
  get cell(): number | null {
    this.#settle();
    return this.#cell < 0 ? null : this.#cell;
  }

  /** Moves the eye and returns its cell. */
  moveTo(eye: Point): number | null {
    if (eye.length !== 3) throw new TypeError("an eye is an array of x, y and z");
    this.#own.startAt(eye, this.#file.cells.find(eye));
    this.#arriveIn(this.#own.cells[0]);
    return this.cell;
  }

  /** All doors start open. One that is moving counts as open. Every answer of this cursor follows them. */
  setDoorOpen(door: number, isOpen: boolean): void {
    if (this.isDoorOpen(door) === isOpen) return;
    this.#shut[door] = isOpen ? 0 : 1;
    this.#followDoor(door);
  }

  isDoorOpen(door: number): boolean {
    checkNumber(door, this.#shut.length, "door");
    return this.#shut[door] === 0;
  }

  /**
   * Says that an object is gone, or has moved, changed shape or turned clear; or with false, that it is back as it was
   * baked. It is then in every list, and so are its other levels of detail. Cells that saw it see everything, unless it
   * hid nothing, and all others cull as before. If it is part of a door, that door just counts as open.
   */
  setObjectChanged(object: number, isChanged: boolean): void {
    if (this.isObjectChanged(object) === isChanged) return;
    if (isChanged) this.#changed.add(object);
    else this.#changed.delete(object);
    this.#unculled = undefined;
    for (const door of this.#file.doorsOf.get(object) ?? NONE) this.#followDoor(door);
    this.#forget();
  }

  isObjectChanged(object: number): boolean {
    checkNumber(object, this.#marks.length, "object");
    return this.#changed.has(object);
  }

  /**
   * The objects that may be seen from the eye's cell, in rising order. It is the same array until the answer may
   * differ.
   */
  visibleObjects(): readonly number[] {
    const own = this.#own;
    if (this.#seesEverything(own)) return this.#everything();
    if (this.#listed !== undefined && own.hasCellsOf(this.#listedFor)) return this.#listed;
    let listed = this.#unculledObjects();
    for (let i = 0; i < own.cellCount; i++) listed = union(this.#cache.objectsOf(own.cells[i]), listed);
    this.#arePiecesMarked = false;
    this.#listedFor.cells.set(own.cells);
    this.#listedFor.cellCount = own.cellCount;
    return (this.#listed = listed);
  }

  /** The triangles in visibleObjects(). */
  visibleTriangles(): number {
    const objects = this.visibleObjects();
    let triangles = 0;
    for (let i = 0; i < objects.length; i++) triangles += this.#file.triangles[objects[i]];
    return triangles;
  }

  /** Whether visibleObjects() holds `object`. */
  maySeeObject(object: number): boolean {
    checkNumber(object, this.#marks.length, "object");
    return this.marks()[object] !== 0;
  }

  /**
   * Tests any box, such as a moving object's, against the cell's occlusion map. False only if the baked scene hides
   * all of it from the eye, and from the camera of the last cull since it moved. Always true in a file with no maps.
   */
  maySeeBox(box: Box): boolean {
    if (this.#showsAnyShape()) return true;
    for (let i = 0; i < 6; i++) shape[i] = box[i];
    shape[RADIUS] = NaN;
    return this.#maySeeShape();
  }

  /** Likewise for a sphere. It passes only where the box around it would. */
  maySeeSphere(centre: Point, radius: number): boolean {
    if (!(radius >= 0) || this.#showsAnyShape()) return true;
    for (let axis = 0; axis < 3; axis++) {
      shape[axis] = centre[axis] - radius;
      shape[axis + 3] = centre[axis] + radius;
      shape[CENTRE + axis] = centre[axis];
    }
    shape[RADIUS] = radius;
    return this.#maySeeShape();
  }

  /**
   * A whole frame's culling: the objects with a piece that is in view, is in a cell's PVS and passes its occlusion map,
   * in rising order. `clipFromWorld` is a projection times the view, with the translation in elements 12 to 14. Pass
   * the last frame's list as `drawn` to have it filled again.
   *
   * Sight starts on the near plane. So the cells are those that the near rectangle touches, wherever the eye is. If
   * some of it is in no cell and may be past a wall, or the view is orthographic, only the frustum culls. Without
   * `depth` the answer holds for the near planes of both conventions, and the farther is twice as far as the nearer.
   */
  cull(clipFromWorld: ArrayLike<number>, drawn?: number[], depth?: ClipDepth): number[];
  /** Likewise, and it also lists the pieces that are left, for `MeshOrder.ranges`. */
  cull(clipFromWorld: ArrayLike<number>, drawn: DrawList, depth?: ClipDepth): DrawList;
  cull(clipFromWorld: ArrayLike<number>, drawn: number[] | DrawList = [], depth?: ClipDepth): number[] | DrawList {
    const { pieces, kept: alwaysVisible, anywhere } = this.#file;
    const { boxes, objectOf } = pieces;
    const camera = this.#camera;
    const kept = (this.#kept ??= new Uint8Array(pieces.count)).fill(0);
    this.#settle();
    oneCamera[0] = clipFromWorld;
    camera.startOn(this.#file.cells, this.#cache, oneCamera, depth, this.#own.eyes[0]);
    camera.seesEverything = undefined;
    this.#hasCamera = true;

    const seesEverything = this.#seesEverything(camera);
    for (let i = 0; i < (seesEverything ? 1 : camera.cellCount); i++) {
      const listed = seesEverything ? undefined : this.#cache.piecesOf(camera.cells[i]).members;
      for (let at = 0; at < (listed?.length ?? pieces.count); at++) {
        const piece = listed?.[at] ?? at;
        if (kept[piece] !== 0 || isOutOfView(boxes, 6 * piece, clipFromWorld, depth)) continue;
        if (
          seesEverything ||
          alwaysVisible[objectOf[piece]] !== 0 ||
          this.#mapShows(boxes, piece, camera.cells[i], camera)
        )
          kept[piece] = 1;
      }
    }
    this.#markPiecesOf(this.#unculledObjects(), kept);
    this.#markPiecesOf(anywhere, kept);

    const objects = Array.isArray(drawn) ? drawn : drawn.objects;
    const left = Array.isArray(drawn) ? undefined : drawn.pieces;
    let objectCount = 0;
    let pieceCount = 0;
    for (let piece = kept.indexOf(1), last = -1; piece >= 0; piece = kept.indexOf(1, piece + 1)) {
      if (objectOf[piece] !== last) objects[objectCount++] = last = objectOf[piece];
      if (left) left[pieceCount++] = piece;
    }
    objects.length = objectCount;
    if (left) left.length = pieceCount;
    return drawn;
  }

  /** The cells that may be seen from the eye's cell, in rising order. All cells in a file with no such table. */
  visibleCells(): readonly number[] {
    const own = this.#own;
    if (this.#file.visibleCells === undefined || this.#seesEverything(own))
      return (this.#allCells ??= numbersBelow(this.#file.cells.count));
    let cells = NONE;
    for (let i = 0; i < own.cellCount; i++) cells = union(this.#cache.cellsOf(own.cells[i]) ?? NONE, cells);
    return cells;
  }

  /**
   * Decodes `cell`, so that entering it costs little, and returns the objects that may be seen from it. The eye stays.
   */
  prefetch(cell: number): readonly number[] {
    checkNumber(cell, this.#file.cells.count, "cell");
    this.#cache.mapOf(cell);
    if (this.#isStale(cell)) return this.#everything();
    return union(this.#cache.objectsOf(cell), this.#unculledObjects());
  }

  /** @internal In place of moveTo: every answer is then for the near rectangles of these cameras. */
  moveToCameras(clipsFromWorld: readonly ArrayLike<number>[], depth: ClipDepth): void {
    this.#own.startOn(this.#file.cells, this.#cache, clipsFromWorld, depth);
    this.#arriveIn(this.#own.eyeCount > 0 ? this.#file.cells.find(this.#own.eyes[0]) : -1);
  }

  /** @internal Whether the answers are those of an eye in no cell. */
  get seesEverything(): boolean {
    return this.#seesEverything(this.#own);
  }

  /** @internal Until the eye moves, it sees everything. */
  distrustBake(): void {
    this.#distrustsBake = true;
    this.beforeAnswer = undefined;
    this.#own.seesEverything = this.#camera.seesEverything = true;
  }

  /** @internal Whether the eye's answers may rest on `object`, because one of its lines of sight may end there. */
  restsOn(object: number): boolean {
    const own = this.#own;
    for (let i = 0; i < own.cellCount; i++) if (this.#mayEndOn(object, own.cells[i], own)) return true;
    return false;
  }

  /** @internal A 1 for each of visibleObjects(), and a 0 for the rest. */
  marks(): Uint8Array {
    const objects = this.visibleObjects();
    if (objects !== this.#marked) {
      this.#marks.fill(0);
      for (let i = 0; i < objects.length; i++) this.#marks[objects[i]] = 1;
      this.#marked = objects;
    }
    return this.#marks;
  }

  /** @internal Likewise for pieces. None if it sees everything. */
  pieceMarks(): Uint8Array | undefined {
    const own = this.#own;
    if (this.visibleObjects() === this.#allObjects) return undefined;
    const marks = (this.#pieceMarks ??= new Uint8Array(this.#file.pieces.count));
    if (this.#arePiecesMarked) return marks;
    this.#markPiecesOf(this.#unculledObjects(), marks.fill(0));
    for (let i = 0; i < own.cellCount; i++) {
      const { members } = this.#cache.piecesOf(own.cells[i]);
      for (let at = 0; at < members.length; at++) marks[members[at]] = 1;
    }
    this.#arePiecesMarked = true;
    return marks;
  }

  #markPiecesOf(objects: readonly number[], marks: Uint8Array): void {
    const { first } = this.#file.pieces;
    for (let i = 0; i < objects.length; i++) marks.fill(1, first[objects[i]], first[objects[i] + 1]);
  }

  #settle(): void {
    const place = this.beforeAnswer;
    this.beforeAnswer = undefined;
    place?.();
  }

  #arriveIn(cell: number): void {
    this.#cell = cell;
    this.#hasCamera = this.#distrustsBake = false;
    this.beforeAnswer = this.#own.seesEverything = undefined;
  }

  #forget(): void {
    this.#listed = this.#own.seesEverything = this.#camera.seesEverything = undefined;
  }

  /** A door with a leaf that has changed may no longer fill its doorway. */
  #followDoor(door: number): void {
    const leaves = this.#file.doors[door].objects;
    let hides = this.#shut[door] !== 0;
    for (let i = 0; i < leaves.length; i++) hides &&= !this.#changed.has(leaves[i]);
    this.#cache.setShut(door, hides);
    this.#forget();
  }

  #everything(): readonly number[] {
    return (this.#allObjects ??= numbersBelow(this.#marks.length));
  }

  /** The changed objects. Which level of detail the game draws is not known, so one stands for its whole model. */
  #unculledObjects(): readonly number[] {
    return this.#unculled ?? this.#listUnculled();
  }

  #listUnculled(): readonly number[] {
    const objects = [...this.#changed].flatMap((object) => this.#file.modelOf.get(object)?.flat() ?? object);
    return (this.#unculled = [...new Set(objects)].sort((a, b) => a - b));
  }

  #seesEverything(outlook: Outlook): boolean {
    this.#settle();
    if (outlook.seesEverything !== undefined) return outlook.seesEverything;
    let isStale = this.#distrustsBake || outlook.cellCount === 0;
    for (let i = 0; i < outlook.cellCount; i++) isStale ||= this.#isStale(outlook.cells[i], outlook);
    return (outlook.seesEverything = isStale);
  }

  /** Every line of sight from a cell ends on something in its PVS. So its answers hold until one of those changes. */
  #isStale(cell: number, sight?: Sight): boolean {
    const changed = this.#unculledObjects();
    for (let i = 0; i < changed.length; i++) {
      if (this.#file.isOccluder[changed[i]] !== 0 && this.#mayEndOn(changed[i], cell, sight)) return true;
    }
    return false;
  }

  /** A PVS does not tell for backs that were culled or for what is always visible, so there the map decides. */
  #mayEndOn(object: number, cell: number, sight: Sight | undefined): boolean {
    if (!this.#file.cullsBackfaces) {
      const members = this.#cache.objectsOf(cell);
      const at = countBelow(members, object);
      if (at === members.length || members[at] !== object) return false;
      if (this.#file.kept[object] === 0) return true;
    }
    return sight === undefined || this.#mapShows(this.#file.boxes, object, cell, sight);
  }

  #mapShows(boxes: Float64Array, index: number, cell: number, sight: Sight): boolean {
    for (let side = 0; side < 6; side++) shape[side] = boxes[6 * index + side];
    shape[RADIUS] = NaN;
    return this.#cache.maySee(shape, cell, sight);
  }

  /** Ask before filling `shape`, which this may use. */
  #showsAnyShape(): boolean {
    return this.#seesEverything(this.#own) || (this.#hasCamera && this.#seesEverything(this.#camera));
  }

  #maySeeShape(): boolean {
    return this.#showsShape(this.#own) || (this.#hasCamera && this.#showsShape(this.#camera));
  }

  #showsShape(sight: Sight): boolean {
    for (let i = 0; i < sight.cellCount; i++) if (this.#cache.maySee(shape, sight.cells[i], sight)) return true;
    return false;
  }
}
