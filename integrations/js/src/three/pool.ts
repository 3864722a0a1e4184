// Copies of still meshes' vertices, in the level's coordinates. A pool is for meshes with the same attributes, whatever
// their materials, so that a mesh which is given another material just joins another batch.

import { BufferAttribute, BufferGeometry, type Material, Matrix3, Matrix4, Sphere, Vector3 } from "three";
import { addTo } from "../lists.js";
import type { Casts } from "./cast.js";
import type { Call } from "./chunks.js";
import type { Attribute } from "./meshes.js";
import type { Stage } from "./stage.js";
import type { StandIn } from "./stand_in.js";

/** A pool's origin is on a grid of this size near its meshes, so that floats keep their precision far from zero. */
const ORIGIN_STEP = 1024;

const vector = new Vector3();
const poolFromMesh = new Matrix4();
const normalMatrix = new Matrix3();

/** The same for geometries that may share a pool. None for one that cannot be copied. */
export function formatOf(geometry: BufferGeometry): string | undefined {
  const attributes = Object.entries(geometry.attributes);
  const isOdd = ([, each]: [string, Attribute]) =>
    each.itemSize > 4 || !ArrayBuffer.isView(each.array) || "meshPerAttribute" in each;
  if (attributes.some(isOdd)) return undefined;
  return attributes
    .map(([name, { itemSize }]) => `${name} ${itemSize}`)
    .sort()
    .join();
}

/** The vertices that some calls use, since primitives may share one large buffer. */
export interface Selection {
  vertices: Uint32Array;
  /** Where each of the geometry's vertices is among them, from 1. */
  numbers: Uint32Array;
}

export function selectionOf(geometry: BufferGeometry, calls: Call[]): Selection {
  const numbers = new Uint32Array(geometry.getAttribute("position").count);
  for (const { indices } of calls.flatMap(({ chunks }) => chunks)) {
    for (let i = 0; i < indices.length; i++) numbers[indices[i]] = 1;
  }
  const vertices = new Uint32Array(numbers.length);
  let count = 0;
  for (let vertex = 0; vertex < numbers.length; vertex++) {
    if (numbers[vertex] === 0) continue;
    vertices[count] = vertex;
    numbers[vertex] = ++count;
  }
  return { vertices: vertices.subarray(0, count), numbers };
}

function copyVertices(
  name: string,
  source: Attribute,
  vertices: Uint32Array,
  target: BufferAttribute,
  first: number,
): void {
  const { array, itemSize } = target;
  const kind = ["position", "normal", "tangent"].indexOf(name);
  for (let i = 0, at = first * itemSize; i < vertices.length; i++, at += itemSize) {
    const vertex = vertices[i];
    vector.set(source.getX(vertex), itemSize > 1 ? source.getY(vertex) : 0, itemSize > 2 ? source.getZ(vertex) : 0);
    if (kind === 0) vector.applyMatrix4(poolFromMesh);
    else if (kind === 1) vector.applyNormalMatrix(normalMatrix);
    else if (kind === 2) vector.transformDirection(poolFromMesh);
    array[at] = vector.x;
    if (itemSize > 1) array[at + 1] = vector.y;
    if (itemSize > 2) array[at + 2] = vector.z;
    if (itemSize > 3) array[at + 3] = source.getW(vertex);
  }
}

/** What of a pool is drawn in one call. */
export class Batch {
  readonly pool: Pool;
  readonly material: Material;
  readonly receivesShadow: boolean;
  /** How many calls and instances it stands for, and all their indices. */
  size = 0;
  length = 0;

  constructor(pool: Pool, material: Material, receivesShadow: boolean) {
    this.pool = pool;
    this.material = material;
    this.receivesShadow = receivesShadow;
  }

  dress(standIn: StandIn): void {
    const { mesh } = standIn;
    standIn.begin(this.pool.geometry, this.length);
    standIn.heir = this.pool;
    this.pool.place(mesh.matrixWorld);
    mesh.material = this.material;
    mesh.receiveShadow = this.receivesShadow;
    mesh.frustumCulled = false;
  }
}

export class Pool {
  readonly geometry = new BufferGeometry();

  readonly #stage: Stage;
  readonly #casts: Casts;
  readonly #levelFromPool = new Matrix4();
  readonly #poolFromLevel = new Matrix4();
  readonly #batches = new Map<Material, Batch[]>();
  #filled = 0;
  #users = 0;
  #drawn: BufferGeometry | undefined;

  /** It has room for so many `vertices` with the attributes of `like`, which lie about the box `near`. */
  constructor(like: BufferGeometry, vertices: number, near: number[], stage: Stage, casts: Casts) {
    for (const [name, { itemSize }] of Object.entries(like.attributes))
      this.geometry.setAttribute(name, new BufferAttribute(new Float32Array(vertices * itemSize), itemSize));
    vector.set(near[0] + near[3], near[1] + near[4], near[2] + near[5]).divideScalar(2 * ORIGIN_STEP);
    this.#levelFromPool.setPosition(vector.round().multiplyScalar(ORIGIN_STEP));
    this.#poolFromLevel.setPosition(vector.negate());
    this.geometry.boundingSphere = new Sphere();
    this.#stage = stage;
    this.#casts = casts;
  }

  /** A renderer frees vertices only with a geometry that it has drawn, so one is kept for that. */
  inherits(geometry: BufferGeometry): boolean {
    return (this.#drawn ??= geometry) === geometry;
  }

  /** Counts the meshes that have copies in it, and frees its vertices after the last. */
  countUser(change: 1 | -1): void {
    if ((this.#users += change) === 0) this.#drawn?.dispose();
  }

  place(worldFromPool: Matrix4): void {
    worldFromPool.multiplyMatrices(this.#stage.worldFromLevel, this.#levelFromPool);
  }

  /** Copies a mesh or an instance, and returns its calls with the pool's indices. `flips` turns its triangles over. */
  add(
    geometry: BufferGeometry,
    calls: Call[],
    { vertices, numbers }: Selection,
    place: Matrix4,
    flips: boolean,
  ): Call[] {
    const first = this.#filled;
    this.#filled += vertices.length;
    normalMatrix.getNormalMatrix(poolFromMesh.multiplyMatrices(this.#poolFromLevel, place));
    for (const [name, target] of Object.entries(this.geometry.attributes))
      copyVertices(name, geometry.getAttribute(name), vertices, target as BufferAttribute, first);
    return calls.map((call) => {
      const all = new Uint32Array(call.length);
      let at = 0;
      const chunks = call.chunks.map(({ indices, piece, box }) => {
        for (let i = 0; i < indices.length; i++)
          all[at++] = first + numbers[indices[flips ? i + 2 - 2 * (i % 3) : i]] - 1;
        return { indices: all.subarray(at - indices.length, at), piece, box };
      });
      return { ...call, chunks };
    });
  }

  /** Adds `size` calls, with `length` indices in all, to the batch that suits them. */
  join(material: Material, receivesShadow: boolean, size: number, length: number): Batch {
    let batch = this.#batches.get(material)?.find((each) => each.receivesShadow === receivesShadow);
    if (batch === undefined) addTo(this.#batches, material, (batch = new Batch(this, material, receivesShadow)));
    batch.size += size;
    batch.length += length;
    return batch;
  }

  leave(batch: Batch, size: number, length: number): void {
    batch.length -= length;
    if ((batch.size -= size) > 0) return;
    this.#casts.drop(batch);
    const others = this.#batches.get(batch.material)?.filter((each) => each !== batch) ?? [];
    if (others.length > 0) this.#batches.set(batch.material, others);
    else this.#batches.delete(batch.material);
  }
}
