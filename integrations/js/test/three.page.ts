// The browser's half of three.test.ts.

import * as THREE from "three";
import { makeStage } from "../example/stage.js";
import { changedPixels, drawn, pixelsOf, renderer } from "./screen.js";

const WIDTH = 256;
const HEIGHT = 144;

export interface Walk {
  frames: number;
  /** The level's root is moved, turned and scaled. */
  isMoved?: boolean;
  /** Another camera draws each frame too. */
  isSplit?: boolean;
  /** Culled objects lose their shadows, which the comparison must notice. */
  dropsShadows?: boolean;
}

export interface Tally {
  /** For each frame. */
  changedPixels: number[];
  /** Draw calls without culling and with it: the camera's alone, and with the shadow maps'. */
  viewCalls: number[];
  allCalls: number[];
  fewestColours: number;
}

const screens = [0, 1].map(() => new THREE.WebGLRenderTarget(WIDTH, HEIGHT));
const { culler, scene, root, camera, sun, lamps, pose } = await makeStage(
  renderer,
  new URLSearchParams(location.search).has("batch"),
);
const second = new THREE.PerspectiveCamera(80, 1, 0.05, 200);
second.position.set(6, 4.8, -3);
second.rotation.y = 2;
root.add(second);
camera.name = second.name = "eye";

/** Returns the cameras' pictures, one after the other. */
async function draw(cameras: THREE.Camera[], tally: Tally): Promise<Uint32Array> {
  // WebGPURenderer draws a shadow map only once in each of the browser's frames.
  await new Promise(requestAnimationFrame);
  drawn.all = drawn.named.length = 0;
  for (const each of cameras) culler.update(each);
  cameras.forEach((each, i) => {
    renderer.setRenderTarget(screens[i]);
    renderer.render(scene, each);
  });
  tally.allCalls[Number(culler.enabled)] += drawn.all;
  tally.viewCalls[Number(culler.enabled)] += drawn.named.length;
  const pixels = new Uint32Array(cameras.length * WIDTH * HEIGHT);
  for (let i = 0; i < cameras.length; i++) pixels.set(await pixelsOf(screens[i]), i * WIDTH * HEIGHT);
  return pixels;
}

async function walk({ frames, isMoved, isSplit, dropsShadows }: Walk): Promise<Tally> {
  const scale = isMoved ? 2.5 : 1;
  root.position.set(40, -7, 3).multiplyScalar(isMoved ? 1 : 0);
  root.rotation.y = isMoved ? 0.7 : 0;
  root.scale.setScalar(scale);
  for (const lamp of lamps) Object.assign(lamp, { distance: 2 * scale, intensity: 6 * scale ** 2 });
  Object.assign(sun.shadow.camera, { zoom: 1 / scale, far: 60 * scale }).updateProjectionMatrix();
  const casters = root.getObjectsByProperty("castShadow", true).filter((object) => object instanceof THREE.Mesh);

  const tally: Tally = { changedPixels: [], viewCalls: [0, 0], allCalls: [0, 0], fewestColours: Infinity };
  const cameras = isSplit ? [camera, second] : [camera];
  for (let frame = 0; frame < frames; frame++) {
    pose((frame + 0.5) / frames, frame % 4 === 3);
    culler.enabled = false;
    const whole = await draw(cameras, tally);
    culler.enabled = true;
    culler.update(camera);
    if (dropsShadows) for (const caster of casters) caster.castShadow = caster.layers.test(camera.layers);
    const culled = await draw(cameras, tally);
    for (const caster of casters) caster.castShadow = true;
    tally.changedPixels.push(changedPixels(whole, culled));
    tally.fewestColours = Math.min(tally.fewestColours, new Set(whole).size);
  }
  return tally;
}

export interface Offered {
  walk: typeof walk;
}
Object.assign(window, { walk } satisfies Offered);
