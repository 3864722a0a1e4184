import type { Camera, Object3D, Plane } from "three";

/** What a culler needs of a WebGLRenderer or a WebGPURenderer. */
export interface Renderer {
  shadowMap: object;
  sortObjects?: boolean;
  clippingPlanes?: readonly Plane[];
  xr?: { enabled: boolean; isPresenting: boolean; getCamera(): Camera };
}

/** @internal What is being drawn. A mesh is told only the layers of the camera that asks, which does not say enough. */
export const drawing: { scene: Object3D | undefined; camera: Camera | undefined; isShadows: boolean; call: number } = {
  /** A number that no other call of a renderer has, or 0 outside any. */
  call: 0,
  scene: undefined,
  camera: undefined,
  /** WebGLRenderer asks with the same camera's layers while it draws shadows, when nothing may be culled. */
  isShadows: false,
};

const watched = new WeakSet();
let calls = 0;
const chores: (() => void)[] = [];

/** @internal Has `chore` done when the present call of the renderer ends, however it does. */
export function afterRender(chore: () => void): void {
  chores.push(chore);
}

/** @internal Call each frame, since a renderer makes a new shadow map when it gets a lost context back. */
export function watchRenderer(renderer: Renderer): void {
  if (!watched.has(renderer)) watch(renderer, false);
  if (!watched.has(renderer.shadowMap)) watch(renderer.shadowMap, true);
}

function watch(owner: object, isShadowMap: boolean): void {
  watched.add(owner);
  const hooked: { render?: (first: unknown, second: unknown, third: unknown) => unknown } = owner;
  const render = hooked.render?.bind(owner);
  if (render === undefined) return;
  hooked.render = (first, second, third) => {
    const { scene, camera, isShadows, call } = drawing;
    const outerChores = chores.length;
    drawing.call = ++calls;
    drawing.isShadows = isShadowMap;
    drawing.scene = first as Object3D;
    drawing.camera = second as Camera;
    try {
      return render(first, second, third);
    } finally {
      while (chores.length > outerChores) chores.pop()?.();
      drawing.call = call;
      drawing.scene = scene;
      drawing.camera = camera;
      drawing.isShadows = isShadows;
    }
  };
}
