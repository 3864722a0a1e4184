import { type ByteReader, check } from "./bytes.js";
import type { FrameList } from "./container.js";
import type { Face } from "./map_coding.js";
import { readFaces } from "./occlusion.js";

const MOST_DOORS = 65536;
const MOST_LAYERS = 64;

export interface Door {
  name: string;
  objects: readonly number[];
}

export function readDoors(reader: ByteReader, objects: number): Door[] {
  const count = reader.u32();
  check(count <= MOST_DOORS, "it has too many doors");
  return Array.from({ length: count }, () => {
    const name = reader.text(reader.u32());
    const length = reader.u32();
    reader.expect(4 * length);
    const own = Array.from({ length }, () => reader.u32());
    check(
      own.every((object) => object < objects),
      "a door names an object that does not exist",
    );
    return { name, objects: own };
  });
}

/** What a cell sees with its doors shut, or beyond one of them. */
export interface Layer {
  door: number;
  /** A bit for each layer whose door is seen in this one. */
  leadsTo: Uint8Array;
  /** A bit for each column of the cell's row. */
  members: Uint8Array;
  faces: Face[];
}

/** The sections DPVS and DC2C. */
export class LayerTable {
  readonly #frames: FrameList;
  readonly #doors: number;
  readonly #hasMaps: boolean;

  constructor(frames: FrameList, doors: number, hasMaps: boolean) {
    this.#frames = frames;
    this.#doors = doors;
    this.#hasMaps = hasMaps;
  }

  /** Of a cell whose row has so many `columns`. */
  layersOf(cell: number, columns: number): Layer[] {
    const reader = this.#frames.unpack(cell);
    const length = reader.u8();
    check(length <= MOST_LAYERS, "a cell has too many layers");
    return Array.from({ length }, () => {
      const door = reader.u32();
      check(door < this.#doors, "a layer names a door that does not exist");
      const leadsTo = reader.take(MOST_LAYERS / 8);
      const members = reader.take(Math.ceil(columns / 8));
      return { door, leadsTo, members, faces: this.#hasMaps ? readFaces(reader) : [] };
    });
  }
}

const hasBit = (bits: Uint8Array, index: number) => (bits[index >> 3] & (1 << (index & 7))) !== 0;

/** One cell's row of a visibility table, as the doors leave it. */
export class DooredRow {
  /** The columns that the row has now. */
  members: readonly number[];
  /** The layers that count now. None if no shut door matters to this cell. */
  active: Layer[] = [];
  /** The columns with all doors open. */
  readonly row: readonly number[];

  readonly #cell: number;
  readonly #table: LayerTable | undefined;
  #layers: Layer[] | undefined;
  #version = 0;

  constructor(row: readonly number[], cell: number, table: LayerTable | undefined) {
    this.members = this.row = row;
    this.#cell = cell;
    this.#table = table;
  }

  /** `shut` has a 1 for each door that is, and `version` rises from 0 whenever that changes. */
  follow(shut: Uint8Array, version: number): this {
    if (version !== this.#version) this.#flood(shut);
    this.#version = version;
    return this;
  }

  #flood(shut: Uint8Array): void {
    const layers = shut.includes(1) ? (this.#layers ??= this.#table?.layersOf(this.#cell, this.row.length) ?? []) : [];
    const active = layers.slice(0, 1);
    for (const from of active) {
      layers.forEach((layer, index) => {
        if (hasBit(from.leadsTo, index) && shut[layer.door] === 0 && !active.includes(layer)) active.push(layer);
      });
    }
    if (active.length === this.active.length && active.every((layer, i) => layer === this.active[i])) return;
    const seen = new Uint8Array(Math.ceil(this.row.length / 8));
    for (const { members } of active) for (let at = 0; at < seen.length; at++) seen[at] |= members[at];
    this.members = active.length === 0 ? this.row : this.row.filter((_, index) => hasBit(seen, index));
    this.active = active;
  }
}
