import type { Camera, Object3D, Plane } from "three";

/** What a culler needs of a WebGLRenderer or a WebGPURenderer. */
export interface Renderer {
  shadowMap: object;
  clippingPlanes?: readonly Plane[];
  xr?: { enabled: boolean; isPresenting: boolean; getCamera(): Camera };
}

/** @internal What is being drawn. A mesh is told only the layers of the camera that asks, which does not say enough. */
export const drawing: { scene: Object3D | undefined; camera: Camera | undefined; isShadows: boolean } = {
  scene: undefined,
  camera: undefined,
  /** WebGLRenderer asks with the same camera's layers while it draws shadows, when nothing may be culled. */
  isShadows: false,
};

const watched = new WeakSet();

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
    const { scene, camera, isShadows } = drawing;
    drawing.isShadows = isShadowMap;
    drawing.scene = first as Object3D;
    drawing.camera = second as Camera;
    try {
      return render(first, second, third);
    } finally {
      drawing.scene = scene;
      drawing.camera = camera;
      drawing.isShadows = isShadows;
    }
  };
}
