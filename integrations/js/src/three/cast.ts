// Stand-ins are in the scene only while it is being rendered, after all else. The renderer's own walk through the scene
// asks each mesh's gate first, so what is hidden, removed or switched off by a LOD never offers its triangles.

import { type Layers, Object3D } from "three";
import { type AnyGroup, STAND_IN } from "./meshes.js";
import { afterRender, drawing } from "./renderer.js";
import { StandIn } from "./stand_in.js";
import type { View } from "./views.js";

/** A camera's stand-ins are let go once it has not been drawn for this many renders. */
const MOST_IDLE = 1000;

/** The stand-ins of one camera. Each has its own, since one may be rendered inside another's frame. */
export class Cast {
  readonly view: View;
  /** The call of the renderer that it is taking triangles for, or -1. */
  call = -1;

  readonly #holder = new Object3D();
  /** The scene that it is in. */
  #top: Object3D | undefined;
  readonly #standIns = new Map<object, StandIn>();
  readonly #used: StandIn[] = [];
  #usedCount = 0;
  #renders = 0;
  #plainNode: Object3D | null = null;

  constructor(view: View) {
    this.view = view;
    const holder = this.#holder;
    holder.name = STAND_IN;
    holder.visible = false;
    holder.updateMatrixWorld = () => undefined;
    holder.layers.test = () => {
      if (this.call === drawing.call) this.#close();
      return false;
    };
  }

  /** Does nothing in a render from inside the same camera's, whose stand-ins are yet to be drawn. */
  open(top: Object3D): void {
    if (this.#top !== undefined) return;
    (this.#top = top).children.push(this.#holder);
    this.#holder.visible = true;
    this.call = drawing.call;
    this.#usedCount = 0;
    this.#renders++;
    this.#plainNode = null;
    afterRender(this.#leave);
  }

  /** Whether the nodes from `node` up leave what is under them as it would be drawn at the top of the scene. */
  isPlain(node: AnyGroup | null): boolean {
    for (let above = node; above !== null && above !== this.#plainNode; above = above.parent) {
      if (above.isBundleGroup || (above.enabled && above.clippingPlanes)) return false;
      if (above.renderOrder !== 0 && "isGroup" in above) return false;
    }
    this.#plainNode = node;
    return true;
  }

  /** The stand-in of `source`, which is told to `dress` it when it is first asked for in a render. */
  standInFor(source: { dress(standIn: StandIn): void }): StandIn {
    let standIn = this.#standIns.get(source);
    if (standIn === undefined) this.#standIns.set(source, (standIn = new StandIn()));
    if (standIn.render !== this.#renders) {
      standIn.render = this.#renders;
      source.dress((this.#used[this.#usedCount++] = standIn));
    }
    return standIn;
  }

  drop(source: object): void {
    this.#standIns.get(source)?.dispose();
    this.#standIns.delete(source);
  }

  dispose(): void {
    for (const source of this.#standIns.keys()) this.drop(source);
  }

  /** The renderer goes on to the holder's children. No later walk does, be it for shadows or for another camera. */
  #close(): void {
    const { children } = this.#holder;
    let count = 0;
    for (let i = 0; i < this.#usedCount; i++) if (this.#used[i].finish()) children[count++] = this.#used[i].mesh;
    if (count < children.length) children.length = count;
    this.#holder.visible = false;
    this.call = -1;
  }

  readonly #leave = () => {
    const children = this.#top?.children ?? [];
    const at = children.lastIndexOf(this.#holder);
    if (at >= 0) children.copyWithin(at, at + 1).pop();
    this.#top = undefined;
    this.call = -1;
  };
}

/** The casts of a culler's cameras. */
export class Casts {
  readonly #all: Cast[] = [];
  #latest: Cast | undefined;

  /** Call as the renderer starts its walk from `top`. */
  open(view: View, top: Object3D): void {
    let cast: Cast | undefined;
    for (let i = this.#all.length - 1; i >= 0; i--) {
      const held = this.#all[i];
      if (held.view === view) cast = held;
      else if (view.render - held.view.render > MOST_IDLE) this.#all.splice(i, 1)[0].dispose();
    }
    if (cast === undefined) this.#all.push((cast = new Cast(view)));
    (this.#latest = cast).open(top);
  }

  /** The cast that takes triangles, if it is the renderer's walk that asks with `layers`. */
  taking(layers: Layers): Cast | undefined {
    const cast = this.#latest;
    return cast?.call === drawing.call && cast.view.camera.layers === layers ? cast : undefined;
  }

  /** Frees the stand-ins of `source`. */
  drop(source: object): void {
    for (const cast of this.#all) cast.drop(source);
  }

  dispose(): void {
    for (const cast of this.#all.splice(0)) cast.dispose();
    this.#latest = undefined;
  }
}
