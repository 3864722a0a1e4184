import type { Object3D } from "three";
import type { Cursor } from "../cursor.js";
import type { Door } from "../doors.js";
import { addTo } from "../lists.js";
import type { Bound } from "./bound.js";

/** The state that the game has given a level's doors, which all of a culler's cameras share. */
export class Doors {
  /** Rises whenever the state changes. */
  changes = 0;

  readonly #doors: readonly Door[];
  readonly #isOpen: boolean[];
  /** The doors under each name, and at or under each node. */
  readonly #byKey = new Map<Object3D | string, number[]>();
  /** Whether every leaf has a mesh, so that a node that is not known is surely no door. */
  #isComplete = false;

  constructor(doors: readonly Door[]) {
    this.#doors = doors;
    this.#isOpen = doors.map(() => true);
  }

  /** Call when meshes have been bound or let go. `bound` is by object. */
  findNodes(bound: readonly (Bound | undefined)[]): void {
    this.#byKey.clear();
    this.#isComplete = this.#doors.every(({ objects }) => objects.every((object) => bound[object]?.fits));
    this.#doors.forEach(({ name, objects }, door) => {
      addTo(this.#byKey, name, door);
      for (const object of objects) {
        for (let node = bound[object]?.owner ?? null; node !== null; node = node.parent) addTo(this.#byKey, node, door);
      }
    });
  }

  set(key: Object3D | string, isOpen: boolean): void {
    const doors = this.#byKey.get(key);
    if (doors === undefined) {
      if (typeof key !== "string" && !this.#isComplete) return; // It may be one that binding warned of.
      throw new RangeError(`the bake has no door "${typeof key === "string" ? key : key.name}"; mark it with --door`);
    }
    for (let i = 0; i < doors.length; i++) {
      if (this.#isOpen[doors[i]] === isOpen) continue;
      this.#isOpen[doors[i]] = isOpen;
      this.changes++;
    }
  }

  copyTo(cursor: Cursor): void {
    for (let door = 0; door < this.#isOpen.length; door++) cursor.setDoorOpen(door, this.#isOpen[door]);
  }
}
