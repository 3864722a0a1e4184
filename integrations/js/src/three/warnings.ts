import { addTo } from "../lists.js";
import type { Fault } from "./stage.js";

const DOOR = "If it comes and goes, mark it pvsbake_door and bake again";
const SEE_THROUGH = "If that is meant, mark it pvsbake_see_through and bake again";

/** What is wrong with an occluder, and what would suit it. */
const ADVICE: Record<Fault, [string, string]> = {
  absent: ["is gone or not loaded", `If it loads later, give it to culler.bind. ${DOOR}`],
  hidden: ["is hidden", DOOR],
  layer: ["is on a layer that the camera lacks", SEE_THROUGH],
  moved: ["has moved", "If it moves in the game, mark it pvsbake_moving and bake again"],
  shape: ["has changed shape", "If it does so in the game, mark it pvsbake_moving and bake again"],
  clear: ["has a material that lets sight through", SEE_THROUGH],
  shader: [
    "has a shader that may move or discard some of it",
    "If it does neither, set material.userData.pvsbake_opaque = true. Or mark it pvsbake_see_through or pvsbake_moving",
  ],
  clipped: ["is cut by a clipping plane", SEE_THROUGH],
};

function listed(names: string[]): string {
  const most = 5;
  const shown = names.slice(0, most).map((name) => JSON.stringify(name));
  return shown.join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/** Warns of each object once, and of those that are found together in one message. */
export class Warnings {
  readonly #warn: (message: string) => void;
  readonly #names: readonly string[];
  readonly #isKnown: Uint8Array;
  readonly #found = new Map<Fault, string[]>();

  constructor(names: readonly string[], warn: (message: string) => void) {
    this.#names = names;
    this.#isKnown = new Uint8Array(names.length);
    this.#warn = warn;
  }

  say(message: string, names?: string[]): void {
    if (names?.length !== 0) this.#warn(`pvsbake: ${message}${names ? `: ${listed([...new Set(names)])}` : ""}`);
  }

  isKnown(object: number): boolean {
    return this.#isKnown[object] !== 0;
  }

  /** `objects` are those of one node, which the first is named for. */
  note(objects: readonly number[], fault: Fault): void {
    if (this.isKnown(objects[0])) return;
    for (const object of objects) this.#isKnown[object] = 1;
    addTo(this.#found, fault, this.#names[objects[0]]);
  }

  flush(): void {
    if (this.#found.size === 0) return;
    const found = [...this.#found];
    this.#found.clear();
    for (const [fault, names] of found) {
      const [what, advice] = ADVICE[fault];
      this.say(`the bake is stale, and nothing is culled, in view of an occluder that ${what}. ${advice}`, names);
    }
  }
}
