// What a material does that the bake did not count on. Whatever is in doubt is taken to do the worst.

import {
  BackSide,
  DoubleSide,
  EqualDepth,
  LessDepth,
  LessEqualDepth,
  Material,
  NoBlending,
  NormalBlending,
  ObjectSpaceNormalMap,
} from "three";

/** It may let sight through. */
export const CLEAR = 1;
/** It has code that may discard fragments. */
export const DISCARDS = 2;
/** It may move vertices. */
export const DISPLACES = 4;
/** It may show, or change the picture, from behind a wall. */
export const PIERCES = 8;
export const SHOWS_BACK = 16;
export const LACKS_BACK = 32;
/** It has clipping planes, which may or may not cut a given mesh. */
export const CLIPS = 64;

/** A decal's polygon offset is within these, and moves it by less than a wall's thickness. */
const MOST_OFFSET_FACTOR = 8;
const MOST_OFFSET_UNITS = 64;

type VertexNode = "position" | "vertex" | "geometry" | "depth";
type FragmentNode = "color" | "fragment" | "output" | "opacity" | "mask" | "alphaTest" | "backdrop" | "transmission";

/** The fields that only some materials have. Those named for nodes are WebGPURenderer's. */
type AnyMaterial = Material & {
  transmission?: number;
  wireframe?: boolean;
  normalMapType?: number;
  isShaderMaterial?: boolean;
  isNodeMaterial?: boolean;
} & Partial<Record<"displacementMap" | `${VertexNode | FragmentNode}Node`, unknown>>;

/** In the ways that a glTF or MTL file can say so, which the baker knows. */
export function isSeeThrough(material: AnyMaterial): boolean {
  return material.transparent || material.alphaTest > 0 || material.alphaHash || (material.transmission ?? 0) > 0;
}

function nodeFlawsOf(material: AnyMaterial): number {
  // Any node that gives a colour may also discard.
  let flaws = 0;
  if (material.positionNode || material.vertexNode || material.geometryNode || material.depthNode) flaws |= DISPLACES;
  if (material.colorNode || material.fragmentNode || material.outputNode || material.opacityNode) flaws |= DISCARDS;
  if (material.maskNode || material.alphaTestNode || material.backdropNode || material.transmissionNode)
    flaws |= DISCARDS;
  return flaws;
}

/** What a user can vouch for. */
function doubtsOf(material: AnyMaterial): number {
  if (material.isShaderMaterial === true || material.onBeforeCompile !== Material.prototype.onBeforeCompile)
    return DISCARDS | DISPLACES;
  const flaws = material.isNodeMaterial === true ? nodeFlawsOf(material) : 0;
  return material.displacementMap ? flaws | DISPLACES : flaws;
}

function readFlaws(material: AnyMaterial): number {
  const { side, blending, depthFunc } = material;
  let flaws = side === DoubleSide ? SHOWS_BACK : side === BackSide ? SHOWS_BACK | LACKS_BACK | CLEAR : LACKS_BACK;
  const mayFade = isSeeThrough(material) || material.alphaToCoverage;
  if (!material.userData.pvsbake_opaque) flaws |= doubtsOf(material) | (mayFade ? CLEAR : 0);
  else if (mayFade && (material.opacity < 1 || (material.transmission ?? 0) > 0)) flaws |= CLEAR;

  const blends = blending !== NormalBlending && blending !== NoBlending;
  if (blends || !material.visible || !material.colorWrite || !material.depthWrite) flaws |= CLEAR;
  if (material.wireframe === true) flaws |= CLEAR | SHOWS_BACK;
  if (material.clippingPlanes?.length) flaws |= CLIPS;
  if (depthFunc === EqualDepth) flaws |= CLEAR;

  const testsDepth =
    material.depthTest && (depthFunc === LessEqualDepth || depthFunc === LessDepth || depthFunc === EqualDepth);
  const isFarOffset =
    material.polygonOffset &&
    (Math.abs(material.polygonOffsetFactor) > MOST_OFFSET_FACTOR ||
      Math.abs(material.polygonOffsetUnits) > MOST_OFFSET_UNITS);
  // A stencil test may drop fragments, and hidden fragments may write to the stencil buffer.
  return !testsDepth || isFarOffset || material.stencilWrite ? flaws | CLEAR | PIERCES : flaws;
}

/** Whether the picture may change with the order of its triangles, other than where they lie in one plane. */
export function dependsOnOrder(material: AnyMaterial): boolean {
  const { transparent, depthWrite, blending } = material;
  const blends = blending !== NormalBlending && blending !== NoBlending;
  return transparent || blends || !depthWrite || (material.transmission ?? 0) > 0;
}

/** Such a hook is told which mesh is drawn. */
export const hasHook = (material: Material): boolean => material.onBeforeRender !== Material.prototype.onBeforeRender;

/** Whether it draws triangles alike in any order, and whichever mesh and coordinates they are in. */
function mayBatch(material: AnyMaterial): boolean {
  if (dependsOnOrder(material) || hasHook(material) || doubtsOf(material) !== 0) return false;
  if (material.alphaHash || material.wireframe || material.normalMapType === ObjectSpaceNormalMap) return false;
  if (material.isNodeMaterial)
    for (const key in material) if (key.endsWith("Node") && material[key as keyof AnyMaterial]) return false;
  return true;
}

/** A material's flaws, read at most once for each render. */
export class Look {
  static readonly #all = new WeakMap<Material, Look>();

  readonly material: Material;
  #render = -1;
  #flaws = 0;
  #batchRender = -1;
  #batches = false;

  private constructor(material: Material) {
    this.material = material;
  }

  static of(material: Material): Look {
    let look = Look.#all.get(material);
    if (look === undefined) Look.#all.set(material, (look = new Look(material)));
    return look;
  }

  flawsIn(render: number): number {
    if (render !== this.#render) this.#flaws = readFlaws(this.material);
    this.#render = render;
    return this.#flaws;
  }

  batchesIn(render: number): boolean {
    if (render !== this.#batchRender) this.#batches = mayBatch(this.material);
    this.#batchRender = render;
    return this.#batches;
  }
}

/** Of all that a mesh, line or sprite has. */
export function flawsOf(materials: Material | (Material | undefined)[], render: number): number {
  if (!Array.isArray(materials)) return Look.of(materials).flawsIn(render);
  let flaws = 0;
  for (let i = 0; i < materials.length; i++) {
    const material = materials[i];
    if (material) flaws |= Look.of(material).flawsIn(render);
  }
  return flaws;
}
