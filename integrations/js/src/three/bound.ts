import { type Layers, Matrix4, type Object3D, type Scene, Vector3 } from "three";
import type { Claim } from "../binding.js";
import type { Contents } from "../contents.js";
import { HIDES, HIDES_FROM_BEHIND, rolesOf, SEEN_FROM_BEHIND, toleranceOf } from "../fit.js";
import { type Batched, isBatched, rangeOf, showsInstance } from "./batched.js";
import { type Call, cutCallsOf, wholeCallsOf } from "./chunks.js";
import type { Rule } from "./gate.js";
import { CLEAR, CLIPS, DISCARDS, DISPLACES, LACKS_BACK, Look, PIERCES, SHOWS_BACK } from "./materials.js";
import { materialAt, type MeshMeasure } from "./measure.js";
import type { Part } from "./part.js";
import { type MeshPiece, survey } from "./pieces.js";
import type { Fault, Stage } from "./stage.js";
import type { View, Views } from "./views.js";

/** A piece that keeps changing is measured this many times, and then not until it has rested for so many renders. */
const MOST_TRIES = 4;
const REST = 8;

const shift = new Matrix4();
const corner = new Vector3();
const moved = new Vector3();

/** Whether two matrices differ by no more than the rounding that a moved root leaves. */
function areAlike(one: Matrix4, other: Matrix4): boolean {
  for (let i = 0; i < 16; i++) if (!(Math.abs(one.elements[i] - other.elements[i]) <= 1e-11)) return false;
  return true;
}

/** A piece and the baked objects that it stands for. It knows whether it is still as they were baked. */
export class Bound {
  readonly claim: Claim;
  readonly owner: Object3D;
  readonly parts: Part[];
  readonly instance: number | null;
  /** The doors that it is part of. */
  readonly doors: readonly number[];
  /** Its part, if it is one whole mesh for one object. That is the commonest case, and the quickest to check. */
  readonly alone: Part | undefined;
  /** For each of its meshes. */
  readonly rule: Rule;
  /** Rises whenever it is measured again. */
  measures = 0;

  readonly #file: Contents;
  readonly #views: Views;
  /** The flaws with which it does not hide at all, and with which it is never culled. */
  #spoiling = 0;
  readonly #exposing: number;
  /** Whether a face that was baked with one side would show if its material had two. */
  #hasUnseenBacks = true;

  /** As of when it was last measured. The roles are those of its surfaces, or null if it did not fit. */
  #measure: MeshMeasure;
  #homes: Matrix4[];
  #roles: number[] | null = null;
  #tolerance = 0;
  #isAtRest = true;
  /** For each part, once they have been asked for. */
  #calls: Call[][] | undefined;
  #isCut = false;
  /** The indices that it draws, if it is an instance of a BatchedMesh, which may be given others at any time. */
  readonly #range: { start: number; count: number } | undefined;

  #render = -1;
  #moves = 0;
  #reshapes = 0;
  #flaws = 0;
  #mustMeasure = false;
  #lastChange = 0;
  #tries = 0;
  #placeFault: Fault | undefined;
  /** Whether it is a door's leaf that has moved, but no farther than the bake allowed for. */
  #isSwung = false;

  constructor(piece: MeshPiece, claim: Claim, file: Contents, views: Views) {
    this.claim = claim;
    this.owner = piece.owner;
    this.parts = piece.parts;
    this.instance = piece.instance;
    this.doors = file.doorsOf.get(claim.objects[0]) ?? [];
    this.#file = file;
    this.#views = views;
    const isAlone = piece.parts.length === 1 && piece.instance === null && claim.objects.length === 1;
    this.alone = isAlone ? piece.parts[0].standFor(claim.objects[0], this) : undefined;
    this.rule = this.alone ?? this;
    // A shader is trusted to keep within the distance that the bake was given.
    this.#exposing = PIERCES | (claim.leeway > 0 ? 0 : DISPLACES);
    this.#measure = piece.measure;
    this.#homes = piece.places;
    const { mesh } = piece.parts[0];
    if (isBatched(mesh)) this.#range = { ...rangeOf(mesh, piece.instance ?? 0) };
    for (const part of piece.parts) this.#reshapes += part.reshapes;
    this.#fit();
  }

  /** Whether its triangles were those of the bake when it was last measured. */
  get fits(): boolean {
    return this.#roles !== null;
  }

  /** Around all its parts, and the place of each, when it was last measured. */
  get bounds(): number[] {
    return this.#measure.bounds;
  }
  get homes(): readonly Matrix4[] {
    return this.#homes;
  }

  /** Whether the baker cut it, and its triangles match those pieces. */
  get isCut(): boolean {
    this.#divide();
    return this.#isCut;
  }

  callsOf(part: Part): Call[] {
    return this.#divide()[this.parts.indexOf(part)];
  }

  /** Whether it fits, and draws its triangles just where they were measured, and not through walls. */
  isStill(): boolean {
    this.#check(this.#views.stage);
    return this.#isAtRest && this.fits && !this.#mustMeasure && (this.#flaws & (PIERCES | DISPLACES)) === 0;
  }

  /** Whether `mayCull` can change with nothing changed in its meshes. */
  get isUnsettled(): boolean {
    return this.#mustMeasure || this.#isSwung || this.showsUnseenBacks();
  }

  culls(layers: Layers): boolean {
    const view = this.#views.of(layers);
    return view !== undefined && this.mayCull(view);
  }

  mayCull(view: View): boolean {
    const { objects } = this.claim;
    for (let i = 0; i < objects.length; i++) if (view.marks[objects[i]] !== 0) return false;
    this.#check(this.#views.stage);
    if ((this.#flaws & this.#exposing) !== 0) return false;
    if (this.#placeFault !== undefined) {
      if (!this.#isSwung) return false;
      for (let i = 0; i < this.doors.length; i++) if (!view.cursor.isDoorOpen(this.doors[i])) return false;
    }
    if (!this.showsUnseenBacks()) return true;
    // A PVS leaves out faces that were baked as invisible from this side, but a map does not.
    return !view.cursor.maySeeBox(this.claim.reach);
  }

  /** Why it does not hide from `view` all that it hid in the bake. With no view, it is judged as it was just bound. */
  faultIn(view: View | undefined): Fault | undefined {
    const { stage } = this.#views;
    if (view !== undefined) this.#check(stage);
    else for (const part of this.parts) part.checkLook(stage);
    if (this.#placeFault !== undefined) return this.#placeFault;
    const { reach } = this.claim;
    for (let i = 0; i < this.parts.length; i++) {
      const { mesh, flaws } = this.parts[i];
      // The nodes above come first, since one of them may switch the mesh on or off.
      let fault = stage.faultAbove(mesh, reach);
      if (!mesh.visible || (this.instance !== null && !showsInstance(mesh, this.instance))) fault ??= "hidden";
      if (view !== undefined && !view.drawsLayers(mesh.layers.mask)) fault ??= "layer";
      if (fault === undefined && (flaws & this.#spoiling) === 0) continue;
      fault = this.#faultOfSurfaces(i, fault, stage);
      if (fault !== undefined) return fault;
    }
    if (this.alone && view) this.alone.isHiding = (this.#flaws & this.#spoiling) === 0;
    return undefined;
  }

  /** Only the surfaces that the bake counted on matter. `ofMesh` is a fault that all of the part's have. */
  #faultOfSurfaces(index: number, ofMesh: Fault | undefined, stage: Stage): Fault | undefined {
    const { surfaces } = this.#measure;
    const part = this.parts[index];
    for (let i = 0; i < surfaces.length; i++) {
      const role = this.#roles?.[i] ?? HIDES;
      if (surfaces[i].mesh !== index || (role & HIDES) === 0) continue;
      const material = materialAt(part.mesh, surfaces[i].material);
      if (ofMesh !== undefined || !material) return ofMesh ?? "clear";
      const flaws = Look.of(material).flawsIn(stage.render) | stage.overrideFlaws;
      if ((flaws & ((role & HIDES_FROM_BEHIND) === 0 ? CLEAR : CLEAR | LACKS_BACK)) !== 0) return "clear";
      if (((flaws & DISCARDS) | (part.flaws & this.#exposing & DISPLACES)) !== 0) return "shader";
      if ((flaws & CLIPS) === 0) continue;
      const override = (stage.top as Partial<Scene>).overrideMaterial;
      if (this.isCutBy(material.clippingPlanes) || this.isCutBy(override?.clippingPlanes)) return "clipped";
    }
    return undefined;
  }

  isCutBy(planes: Parameters<Stage["cuts"]>[0]): boolean {
    return this.#views.stage.cuts(planes, this.claim.reach);
  }

  /** Whether a face that the bake took to be invisible from behind now shows there. */
  showsUnseenBacks(): boolean {
    if (!this.#hasUnseenBacks || (this.#flaws & SHOWS_BACK) === 0) return false;
    const { surfaces } = this.#measure;
    const { stage } = this.#views;
    for (let i = 0; i < surfaces.length; i++) {
      const material = materialAt(this.parts[surfaces[i].mesh].mesh, surfaces[i].material);
      const flaws = (material ? Look.of(material).flawsIn(stage.render) : 0) | stage.overrideFlaws;
      if ((flaws & SHOWS_BACK) !== 0 && ((this.#roles?.[i] ?? 0) & SEEN_FROM_BEHIND) === 0) return true;
    }
    return false;
  }

  #divide(): Call[][] {
    if (this.#calls !== undefined) return this.#calls;
    const cut = cutCallsOf(this, this.#file.pieces);
    this.#isCut = cut !== undefined;
    return (this.#calls = cut ?? this.parts.map(({ mesh }) => wholeCallsOf(mesh, this.bounds)));
  }

  #check(stage: Stage): void {
    if (this.#render === stage.render) return;
    this.#render = stage.render;
    let moves = 0;
    let reshapes = 0;
    let flaws = 0;
    for (let i = 0; i < this.parts.length; i++) {
      const part = this.parts[i];
      part.check(stage);
      moves += part.moves;
      reshapes += part.reshapes;
      flaws |= part.flaws;
    }
    this.#flaws = flaws;
    if (this.#range) this.#followRange(this.#range);
    if (moves !== this.#moves || reshapes !== this.#reshapes || this.#mustMeasure) this.#follow(moves, reshapes);
  }

  #followRange(known: { start: number; count: number }): void {
    const range = rangeOf(this.parts[0].mesh as Batched, this.instance ?? 0);
    if (range.start === known.start && range.count === known.count) return;
    known.start = range.start;
    known.count = range.count;
    this.#reshapes = -1;
  }

  #follow(moves: number, reshapes: number): void {
    if (this.#render - this.#lastChange > REST) this.#tries = 0;
    // What did not fit may fit in its new place.
    const hasChanged = reshapes !== this.#reshapes || (!this.fits && moves !== this.#moves && !this.#isAtHome());
    if (hasChanged) this.#lastChange = this.#render;
    this.#mustMeasure ||= hasChanged;
    this.#moves = moves;
    this.#reshapes = reshapes;
    this.#isSwung = false;
    if (this.#mustMeasure && this.#tries < MOST_TRIES) {
      this.#tries++;
      this.#measureAgain();
    } else if (this.#mustMeasure) {
      this.#placeFault = "shape";
    } else if (this.fits) {
      this.#placeFault = undefined;
      this.#isAtRest = this.#isAtHome();
      if (!this.#isAtRest) this.#judgeMove();
    }
  }

  #measureAgain(): void {
    const { measure, places } = survey(this.parts, this.instance);
    const before = this.#measure.surfaces;
    // The materials that it first had say best which surfaces the baker let hide.
    if (before.length === measure.surfaces.length) {
      measure.surfaces.forEach((surface, i) => {
        surface.isSeeThrough = before[i].isSeeThrough;
        surface.isTwoSided = before[i].isTwoSided;
      });
    }
    this.#measure = measure;
    this.#homes = places;
    this.#isAtRest = true;
    this.#calls = undefined;
    this.measures++;
    this.#mustMeasure = false;
    this.#fit();
  }

  #fit(): void {
    const { claim } = this;
    const { triangles, bounds } = this.#measure;
    this.#tolerance = toleranceOf(claim.bounds, this.#file.gap);
    const roles = (this.#roles = rolesOf(this.#measure, claim, this.#file.gap));
    const isElsewhere =
      triangles === claim.triangles && bounds.some((side, i) => Math.abs(side - claim.bounds[i]) > this.#tolerance);
    this.#placeFault = roles !== null ? undefined : isElsewhere ? "moved" : "shape";
    this.#hasUnseenBacks = roles?.some((role) => (role & SEEN_FROM_BEHIND) === 0) ?? true;
    const needsBacks = roles?.some((role) => (role & HIDES_FROM_BEHIND) !== 0);
    this.#spoiling = CLEAR | DISCARDS | DISPLACES | CLIPS | (needsBacks ? LACKS_BACK : 0);
  }

  #isAtHome(): boolean {
    for (let i = 0; i < this.parts.length; i++) {
      if (!areAlike(this.parts[i].placeOf(this.instance), this.#homes[i])) return false;
    }
    return true;
  }

  /** No point has moved farther than a corner of the bounds has. */
  #judgeMove(): void {
    const { bounds } = this.#measure;
    const { leeway, reach } = this.claim;
    let isWithinReach = true;
    for (let i = 0; i < this.parts.length; i++) {
      shift.copy(this.#homes[i]).invert().premultiply(this.parts[i].placeOf(this.instance));
      // A flat mesh can be turned inside out where it stands.
      if (!(shift.determinant() > 0)) this.#placeFault = "moved";
      for (let at = 0; at < 8; at++) {
        corner.set(bounds[at & 1 ? 3 : 0], bounds[at & 2 ? 4 : 1], bounds[at & 4 ? 5 : 2]);
        const distance = moved.copy(corner).applyMatrix4(shift).distanceTo(corner);
        if (!(distance <= Math.max(leeway, this.#tolerance))) this.#placeFault = "moved";
        for (let axis = 0; axis < 3; axis++) {
          const along = moved.getComponent(axis);
          isWithinReach &&= along >= reach[axis] - this.#tolerance && along <= reach[axis + 3] + this.#tolerance;
        }
      }
    }
    this.#isSwung = this.#placeFault !== undefined && this.doors.length > 0 && isWithinReach;
  }
}
