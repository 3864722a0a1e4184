// The sections MOVE and LODS, which say how objects may differ from the way that they were exported.

import { type ByteReader, check } from "./bytes.js";
import { checkBox } from "./cells.js";
import { addTo } from "./lists.js";

export const ANYWHERE = -1;

export interface Motion {
  /** How far any point of the object may move, or ANYWHERE. */
  distance: number;
  /** As it was exported. */
  bounds: number[];
}

/** The objects of each of its levels of detail. */
export type Model = readonly (readonly number[])[];

export function readMotions(reader: ByteReader, origin: number[], objects: number): Map<number, Motion> {
  const motions = new Map<number, Motion>();
  for (let least = 0; reader.left > 0;) {
    const object = reader.u32();
    const distance = reader.f32();
    check(
      object >= least && object < objects && (distance >= 0 || distance === ANYWHERE),
      "its list of moving objects is wrong",
    );
    least = object + 1;
    const bounds = [...origin, ...origin].map((start) => start + reader.f32());
    checkBox(bounds, 0);
    motions.set(object, { distance, bounds });
  }
  return motions;
}

/** The model of each object that has one. */
export function readModels(reader: ByteReader, objects: number): Map<number, Model> {
  const models = new Map<number, Model>();
  while (reader.left > 0) {
    const model: number[][] = [];
    const levels = new Map<number, number[]>();
    for (let left = reader.u32(); left > 0; left--) {
      const object = reader.u32();
      check(object < objects && !models.has(object), "its levels of detail are wrong");
      models.set(object, model);
      addTo(levels, reader.u32(), object);
    }
    check(levels.size > 0, "its levels of detail are wrong");
    for (const level of levels.values()) model.push(level);
  }
  return models;
}
