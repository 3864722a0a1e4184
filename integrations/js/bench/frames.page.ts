// The browser's half of frames.ts. Draw calls stop at the context, so that no GPU's work is timed. Uploads are real.

import { BakedLevel } from "pvsbake";
import { Culler } from "pvsbake/three";
import * as THREE from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import { addTo } from "../src/lists.js";
import { Random } from "../test/random.js";

const STOPS = 60;
/** At each stop, after the frame that enters it. The camera turns in each. */
const TURNS = 8;
/** The best round is reported, and the first also warms the compiler. */
const ROUNDS = 4;

type Solid = THREE.Mesh<THREE.BufferGeometry, THREE.Material>;

/** One mesh for each material. It has positions alone, since nothing is shaded. */
function merged(root: THREE.Object3D): THREE.Object3D {
  const parts = new Map<THREE.Material, THREE.BufferGeometry[]>();
  root.updateMatrixWorld();
  for (const mesh of root.getObjectsByProperty("isMesh", true) as Solid[]) {
    const { index, attributes } = mesh.geometry;
    for (let instance = 0; instance < mesh.count; instance++) {
      const place = new THREE.Matrix4();
      if (mesh instanceof THREE.InstancedMesh) mesh.getMatrixAt(instance, place);
      place.premultiply(mesh.matrixWorld);
      const points = Array.from({ length: (index ?? attributes.position).count }, (_, i) =>
        new THREE.Vector3().fromBufferAttribute(attributes.position, index?.getX(i) ?? i).applyMatrix4(place),
      );
      addTo(parts, mesh.material, new THREE.BufferGeometry().setFromPoints(points));
    }
  }
  return new THREE.Group().add(...[...parts].map(([material, all]) => new THREE.Mesh(mergeGeometries(all), material)));
}

function stopsIn(level: BakedLevel): number[][] {
  const random = new Random(1);
  const stops: number[][] = [];
  while (stops.length < STOPS) {
    const eye = random.pointIn(level.cellBounds(random.below(level.cellCount)));
    if (level.findCell(eye) !== null) stops.push(eye);
  }
  return stops;
}

/** "List" is the renderer's walk through the scene, in which all culling is done, and the uploads that follow. */
async function measure(way: "plain" | "merged" | "culled" | "batched"): Promise<number[]> {
  const level = await BakedLevel.load("level.pvs");
  const gltf = await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).loadAsync("level.glb");
  const scene = new THREE.Scene().add(way === "merged" ? merged(gltf.scene) : gltf.scene);
  const renderer = new THREE.WebGLRenderer();
  renderer.setSize(16, 9);
  const gl = renderer.getContext() as WebGL2RenderingContext;
  gl.drawElements = gl.drawArrays = gl.drawElementsInstanced = gl.drawArraysInstanced = () => undefined;
  let listing = 0;
  const upload = gl.bufferSubData.bind(gl) as (...given: unknown[]) => void;
  gl.bufferSubData = (...given: unknown[]) => {
    listing -= performance.now();
    upload(...given);
    listing += performance.now();
  };
  scene.onBeforeRender = () => (listing -= performance.now());
  renderer.shadowMap.render = () => (listing += performance.now());

  const binding = performance.now();
  const culls = way === "culled" || way === "batched";
  const culler = culls ? new Culler(level, gltf, renderer, { batch: way === "batched" }) : undefined;
  const bindTime = performance.now() - binding;

  const camera = new THREE.PerspectiveCamera(70, 16 / 9, 0.1, 1000);
  const stops = stopsIn(level);
  const best = Array<number>(6).fill(Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    const sums = best.map(() => 0);
    for (const eye of stops) {
      camera.position.fromArray(eye);
      for (let turn = 0; turn <= TURNS; turn++) {
        camera.rotation.y = 0.7 * turn;
        listing = 0;
        const start = performance.now();
        culler?.update(camera);
        renderer.render(scene, camera);
        const frame = performance.now() - start;
        const { calls, triangles } = renderer.info.render;
        if (turn === 0) [listing, frame].forEach((time, i) => (sums[4 + i] += 1000 * time));
        else [calls, triangles, 1000 * listing, 1000 * frame].forEach((each, i) => (sums[i] += each / TURNS));
        gl.getError(); // It waits for the GPU's process, which would otherwise fall behind and stall a later frame.
      }
    }
    sums.forEach((sum, i) => (best[i] = Math.min(best[i], sum / STOPS)));
  }
  renderer.dispose();
  return [bindTime, ...best];
}

export interface Offered {
  measure: typeof measure;
}
Object.assign(window, { measure } satisfies Offered);
