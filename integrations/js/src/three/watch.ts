// Every line of sight from a cell ends on something in its PVS. So the cell's answer holds as long as the occluders in
// that PVS hide as they were baked, whatever has happened elsewhere. Only those are checked in each render.

import type { Plane } from "three";
import type { Contents } from "../contents.js";
import { numbersBelow } from "../lists.js";
import type { Model } from "../motion.js";
import type { Bound } from "./bound.js";
import type { Doors } from "./doors.js";
import { CLEAR, DISCARDS, DISPLACES } from "./materials.js";
import type { Part } from "./part.js";
import type { Fault, Stage } from "./stage.js";
import type { View } from "./views.js";
import type { Warnings } from "./warnings.js";

/** What an object may hide as. */
const ALONE = 1;
const IN_MODEL = 2;
const IN_DOOR = 3;

export class Watch {
  readonly #file: Contents;
  readonly #bound: readonly (Bound | undefined)[];
  readonly #doors: Doors;
  readonly #warnings: Warnings;
  readonly #kinds: Uint8Array;
  /** Those of `#bound` that stand alone, with no step between. */
  #parts: (Part | undefined)[] = [];
  /** What to check in place of the PVS, where that leaves out the backs that lines end on. */
  readonly #all: readonly number[] | undefined;

  /** `bound` is by object, and may change later. */
  constructor(file: Contents, bound: readonly (Bound | undefined)[], doors: Doors, warnings: Warnings) {
    this.#file = file;
    this.#bound = bound;
    this.#doors = doors;
    this.#warnings = warnings;
    this.#kinds = file.isOccluder.map((isOccluder, object) => {
      if (file.doorsOf.has(object)) return file.surfaces?.[6 * object + 1] === 0 ? 0 : IN_DOOR;
      return isOccluder === 0 || file.triangles[object] === 0 ? 0 : file.modelOf.has(object) ? IN_MODEL : ALONE;
    });
    this.#all = file.cullsBackfaces ? numbersBelow(file.names.length) : undefined;
  }

  /** Call when meshes have been bound or let go. Returns whether any occluder does not hide, and `warns` of each. */
  review(warns: boolean): boolean {
    this.#parts = this.#bound.map((bound) => bound?.alone);
    let isStale = false;
    this.#kinds.forEach((kind, object) => {
      const fault = kind === ALONE || kind === IN_MODEL ? this.#faultOf(object, undefined) : undefined;
      if (fault === undefined) return;
      isStale = true;
      if (warns) this.#note(object, fault);
    });
    this.#warnings.flush();
    return isStale;
  }

  /** Sets the doors of the view's cursor, and returns whether its answers then hold. `planes` are the renderer's. */
  holdsFor(view: View, stage: Stage, planes: readonly Plane[] | undefined): boolean {
    const clipping = planes?.length ? planes : undefined;
    this.#shutMendedDoors(view, clipping);
    // A level that is switched off, or a pass that draws everything in some other way, is no fault of any one mesh.
    if (!stage.showsRoot() || (stage.overrideFlaws & (CLEAR | DISCARDS | DISPLACES)) !== 0) return false;

    const { cursor } = view;
    let holds = true;
    let objects: readonly number[];
    do {
      if (cursor.seesEverything) return false;
      objects = cursor.visibleObjects();
      const watched = this.#all ?? objects;
      for (let i = 0; i < watched.length; i++) {
        const object = watched[i];
        const kind = this.#kinds[object];
        if (kind === ALONE && !clipping && this.#parts[object]?.stillHides(view, stage)) continue;
        if (kind === IN_DOOR) this.#openIfBroken(object, view, clipping);
        if (kind !== ALONE && kind !== IN_MODEL) continue;
        if (!holds && this.#warnings.isKnown(object)) continue;
        const fault = this.#faultOf(object, view);
        if ((fault === undefined && !(clipping && this.#isCut(object, clipping))) || !cursor.restsOn(object)) continue;
        holds = false;
        if (fault !== undefined) this.#note(object, fault);
      }
      // A door that had to be opened shows more occluders.
    } while (holds && cursor.visibleObjects() !== objects);
    this.#warnings.flush();
    return holds;
  }

  #note(object: number, fault: Fault): void {
    if (!this.#warnings.isKnown(object)) this.#warnings.note(this.#bound[object]?.claim.objects ?? [object], fault);
  }

  #faultOf(object: number, view: View | undefined): Fault | undefined {
    return this.#kinds[object] === IN_MODEL ? this.#faultOfModel(object, view) : this.#ownFaultOf(object, view);
  }

  #ownFaultOf(object: number, view: View | undefined): Fault | undefined {
    const bound = this.#bound[object];
    return bound === undefined ? "absent" : bound.faultIn(view);
  }

  /** A model hides as long as all of any one of its levels does. */
  #faultOfModel(object: number, view: View | undefined): Fault | undefined {
    const model: Model = this.#file.modelOf.get(object) ?? [];
    let worst: Fault | undefined;
    for (let level = 0; level < model.length; level++) {
      let fault: Fault | undefined;
      for (let i = 0; i < model[level].length; i++) fault ??= this.#ownFaultOf(model[level][i], view);
      if (fault === undefined) return undefined;
      if (worst === undefined || worst === "hidden" || worst === "absent") worst = fault;
    }
    return worst;
  }

  #isCut(object: number, planes: readonly Plane[]): boolean {
    return this.#bound[object]?.isCutBy(planes) ?? false;
  }

  #leafHides(object: number, view: View, clipping: readonly Plane[] | undefined): boolean {
    if (this.#kinds[object] !== IN_DOOR) return true;
    return this.#ownFaultOf(object, view) === undefined && !(clipping && this.#isCut(object, clipping));
  }

  /** A shut door whose leaf does not hide costs no more than an open one. */
  #openIfBroken(object: number, view: View, clipping: readonly Plane[] | undefined): void {
    const doors = this.#file.doorsOf.get(object);
    for (let i = 0; doors !== undefined && i < doors.length; i++) {
      if (view.cursor.isDoorOpen(doors[i]) || this.#leafHides(object, view, clipping)) continue;
      view.cursor.setDoorOpen(doors[i], true);
      view.brokenDoors.push(doors[i]);
    }
  }

  #shutMendedDoors(view: View, clipping: readonly Plane[] | undefined): void {
    const { brokenDoors, cursor } = view;
    if (view.doorChanges !== this.#doors.changes) {
      view.doorChanges = this.#doors.changes;
      this.#doors.copyTo(cursor);
      brokenDoors.length = 0;
    }
    for (let i = brokenDoors.length - 1; i >= 0; i--) {
      const leaves = this.#file.doors[brokenDoors[i]].objects;
      let hides = true;
      for (let leaf = 0; leaf < leaves.length; leaf++) hides &&= this.#leafHides(leaves[leaf], view, clipping);
      if (hides) cursor.setDoorOpen(brokenDoors.splice(i, 1)[0], false);
    }
  }
}
