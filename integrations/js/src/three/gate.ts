// How an object is culled. `visible = false` would also take away its children and its shadow, and for every camera.
// three.js asks `object.layers.test(camera.layers)` about each object alone, and the argument says who is asking. So a
// gate stands in for the object's layers, and raycasters and other cameras get the usual answer.

import { Layers, type Object3D } from "three";

export interface Rule {
  /** Whether to keep the object from the camera that owns `layers`. */
  culls(layers: Layers): boolean;
}

class Gate extends Layers {
  /** The first rule is kept apart, since it is nearly always the only one and each reference costs a cache miss. */
  first: Rule;
  others: Rule[] | undefined;
  /** Asked only about an object that would be drawn. */
  last: Rule | undefined;

  constructor(mask: number, rule: Rule) {
    super();
    this.mask = mask;
    this.first = rule;
  }

  override test(layers: Layers): boolean {
    let isCulled = this.first.culls(layers);
    for (let i = 0; this.others !== undefined && i < this.others.length; i++) {
      if (this.others[i].culls(layers)) isCulled = true;
    }
    return !isCulled && (this.mask & layers.mask) !== 0 && this.last?.culls(layers) !== true;
  }
}

export function addRule(object: Object3D, rule: Rule): void {
  if (object.layers instanceof Gate) (object.layers.others ??= []).push(rule);
  else object.layers = new Gate(object.layers.mask, rule);
}

/** Of an object that is under some rule already. */
export function setLastRule(object: Object3D, rule: Rule): void {
  if (object.layers instanceof Gate) object.layers.last = rule;
}

export function removeRule(object: Object3D, rule: Rule): void {
  const gate = object.layers;
  if (!(gate instanceof Gate)) return;
  if (gate.last === rule) gate.last = undefined;
  const others = [gate.first, ...(gate.others ?? [])].filter((each) => each !== rule);
  const first = others.shift();
  if (first === undefined) object.layers = Object.assign(new Layers(), { mask: gate.mask });
  else Object.assign(gate, { first, others });
}
