// A page's renderer, of the kind that its address names, and the pixels that it draws.

import * as THREE from "three";
import { WebGPURenderer } from "three/webgpu";

export type Kind = "WebGLRenderer" | "WebGPURenderer";
export const kind = new URLSearchParams(location.search).get("renderer") as Kind;

async function makeWebGpu(): Promise<THREE.WebGLRenderer> {
  const made = await new WebGPURenderer().init();
  if (!("isWebGPUBackend" in made.backend)) throw new Error("the browser has no WebGPU");
  return made as unknown as THREE.WebGLRenderer; // The tests use only what the two share.
}

export const renderer = kind === "WebGPURenderer" ? await makeWebGpu() : new THREE.WebGLRenderer();

/** Its width is a multiple of 64, so that WebGPU pads no row. */
export async function pixelsOf(target: THREE.WebGLRenderTarget): Promise<Uint32Array> {
  const { width, height } = target;
  if (kind === "WebGPURenderer") {
    const bytes = await (renderer as unknown as WebGPURenderer).readRenderTargetPixelsAsync(
      target,
      0,
      0,
      width,
      height,
    );
    return new Uint32Array(bytes.buffer);
  }
  const pixels = new Uint32Array(width * height);
  renderer.readRenderTargetPixels(target, 0, 0, width, height, new Uint8Array(pixels.buffer));
  return pixels;
}

export const changedPixels = (one: Uint32Array, other: Uint32Array): number =>
  one.filter((pixel, i) => pixel !== other[i]).length;

/** Meshes drawn for cameras with a name, which those of shadow maps lack; and for all. */
export const drawn = { named: [] as THREE.Mesh[], all: 0 };
THREE.Mesh.prototype.onBeforeRender = function (this: THREE.Mesh, _renderer, _scene, camera) {
  if (camera.name !== "") drawn.named.push(this);
  drawn.all++;
};
THREE.Mesh.prototype.onBeforeShadow = () => {
  if (kind === "WebGLRenderer") drawn.all++; // The other calls both.
};

/**
 * The changed pixels that just took a neighbour's colour, as when an edge is rounded the other way or two faces tie in
 * depth. Batches and pieces may cause a few, since their vertices are copied and their triangles are in another order.
 */
export function shiftedPixels(one: Uint32Array, other: Uint32Array, width: number): number {
  const near = [-1, 0, 1].flatMap((row) => [-1, 0, 1].map((column) => row * width + column));
  return one.filter((pixel, i) => pixel !== other[i] && near.some((step) => other[i + step] === pixel)).length;
}
