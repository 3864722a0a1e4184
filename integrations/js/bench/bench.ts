// Times the runtime and pvsbake/three, and prints a Markdown table: npm run bench [-- FILE.pvs [FILE.glb]]
//
// With no file it bakes some streets of a city of 30,600 objects. With no GLB the scene is a mesh for each object, with
// two vertices, since culling reads no vertex of a mesh that is bound and unchanged.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { getHeapStatistics } from "node:v8";
import { BakedLevel } from "pvsbake";
import { Culler } from "pvsbake/three";
import * as THREE from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { pvsbake } from "../example/building.js";
import { Random } from "../test/random.js";

const STOPS = 1000;
const FRAMES = 20_000;
/** Whole frames are timed at this many stops, as the best of so many at each. */
const FRAME_STOPS = 30;
const FRAME_TRIES = 10;

function bakeCity(): string {
  pvsbake("generate", "city", "--size", "30", "-o", "build/city30.obj");
  pvsbake(
    "bake",
    "build/city30.obj",
    "-o",
    "build/city30.pvs",
    "--cell-size",
    "4",
    "--region",
    "-72,-1,-72,72,3,72",
    "--air-reach",
    "0",
    "--if-stale",
  );
  return "build/city30.pvs";
}

/** Each mesh has its object's bounds and count of triangles, which is what a bake of an OBJ file is matched by. */
function sceneFor(level: BakedLevel): THREE.Group {
  const scene = new THREE.Group();
  const material = new THREE.MeshBasicMaterial();
  for (let object = 0; object < level.objectCount; object++) {
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute("position", new THREE.Float32BufferAttribute(level.objectBounds(object), 3));
    geometry.setIndex(
      new THREE.Uint8BufferAttribute(new Uint8Array(3 * level.objectTriangles(object)).fill(1, 0, 1), 1),
    );
    scene.add(Object.assign(new THREE.Mesh(geometry, material), { name: level.objectName(object) }));
  }
  return scene;
}

/** In microseconds. Unlike a clock's time, it does not count other programs; it does count the collector's threads. */
function cpuTimeOf(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return user + system;
}

/** The CPU time of a call, and the bytes that it leaves on the heap, once the compiler has settled. */
function costOf(calls: number, call: (index: number) => unknown): string {
  const repeat = (count: number) => {
    for (let index = 0; index < count; index++) call(index);
  };
  for (let round = 0; round < 3; round++) repeat(calls);
  const time =
    cpuTimeOf(() => {
      repeat(5 * calls);
    }) /
    (5 * calls);
  // Few enough that nothing is collected meanwhile.
  const sample = Math.min(calls / 100, 1000);
  const growthOver = (count: number) => {
    global.gc?.();
    const before = getHeapStatistics().used_heap_size;
    repeat(count);
    return getHeapStatistics().used_heap_size - before;
  };
  const growths = Array.from({ length: 5 }, () => (growthOver(2 * sample) - growthOver(sample)) / sample).sort(
    (a, b) => a - b,
  );
  return `${time.toFixed(time < 10 ? 2 : 0)} µs | ${Math.max(0, Math.round(growths[2])).toLocaleString("en")}`;
}

const [path = bakeCity(), glb] = process.argv.slice(2).map((name) => resolve(process.env.INIT_CWD ?? ".", name)) as (
  string | undefined
)[];
const bytes = readFileSync(path);
const opening = process.cpuUsage();
const level = await BakedLevel.fromBytes(bytes);
const opened = process.cpuUsage(opening);
const loader = new GLTFLoader().setMeshoptDecoder(MeshoptDecoder);
const gltf =
  glb === undefined
    ? { scene: sceneFor(level) }
    : await loader.parseAsync(new Uint8Array(readFileSync(glb)).buffer, "");
const scene = new THREE.Scene().add(gltf.scene);
/** A renderer asks the scene first, and that is when the culler places the camera and checks the occluders. */
const renderer = { shadowMap: {}, render: (drawn: THREE.Scene, by: THREE.Camera) => drawn.layers.test(by.layers) };
const bind = () => new Culler(level, gltf, renderer);

// In no order, so that no cache is helped by the stop before.
const random = new Random(1);
const camera = new THREE.PerspectiveCamera(70, 16 / 9);
const binding = process.cpuUsage();
const scout = bind();
const bound = process.cpuUsage(binding);
if (scout.binding.isStale) throw new Error("the scene is not the one that was baked; give the GLB too");
const stops: THREE.Vector3[] = [];
while (stops.length < STOPS) {
  camera.position.fromArray(random.pointIn(level.cellBounds(random.below(level.cellCount))));
  // A camera that draws everything has nothing to check, and would flatter the figures.
  if (!scout.update(camera).seesEverything) stops.push(camera.position.clone());
}
scout.dispose();
const frustum = new THREE.Frustum();
function goTo(stop: number): void {
  camera.position.copy(stops[stop % STOPS]);
  camera.updateMatrixWorld();
}

/** As a renderer lists what to draw. Returns the count. */
function list(object: THREE.Object3D): number {
  let count = object.layers.test(camera.layers) && "isMesh" in object && frustum.intersectsObject(object) ? 1 : 0;
  for (let i = 0; i < object.children.length; i++) count += list(object.children[i]);
  return count;
}

/** The time of each step of a frame, in the mean over the stops. Each leaves the processor's caches to the next. */
function timesOfFrame(...steps: (() => unknown)[]): string[] {
  const sums = steps.map(() => 0);
  for (let stop = -FRAME_STOPS / 3; stop < FRAME_STOPS; stop++) {
    goTo(stop + STOPS);
    frustum.setFromProjectionMatrix(camera.projectionMatrix.clone().multiply(camera.matrixWorldInverse));
    const best = steps.map(() => Infinity);
    for (let attempt = 0; attempt < FRAME_TRIES; attempt++) {
      steps.forEach((step, i) => {
        const start = performance.now();
        step();
        best[i] = Math.min(best[i], performance.now() - start);
      });
    }
    if (stop >= 0) best.forEach((time, i) => (sums[i] += time));
  }
  return sums.map((sum) => `${Math.round((1000 * sum) / FRAME_STOPS).toLocaleString("en")} µs`);
}

const updateMatrices = () => {
  scene.updateMatrixWorld();
};
const listMeshes = () => list(gltf.scene);
const [matrixTime, plainListTime] = timesOfFrame(updateMatrices, listMeshes);

const culler = bind();
function watch() {
  const cursor = culler.update(camera);
  renderer.render(scene, camera);
  return cursor;
}
function enter(stop: number) {
  goTo(stop);
  return watch();
}
const garbageOf = (calls: number, call: () => unknown) => costOf(calls, call).split(" | ")[1];
const boxes = Array.from({ length: 512 }, () => level.objectBounds(random.below(level.objectCount)));

const rows = [
  `Open the file | ${Math.round((opened.user + opened.system) / 1000)} ms | `,
  `Bind the scene | ${Math.round((bound.user + bound.system) / 1000)} ms | `,
  `Enter a new cell | ${costOf(STOPS, enter)}`,
  `Enter a new cell, and decode its map | ${costOf(STOPS, (stop) => enter(stop).maySeeBox(boxes[0]))}`,
];
const [, watchTime, listTime] = timesOfFrame(updateMatrices, watch, listMeshes);
const cursor = enter(0);
const meshes = scene.getObjectsByProperty("isMesh", true);
function askAll(): void {
  watch();
  for (let i = 0; i < meshes.length; i++) meshes[i].layers.test(camera.layers);
}
rows.push(
  `Test a box | ${costOf(FRAMES, (index) => cursor.maySeeBox(boxes[index % boxes.length]))}`,
  `A frame: place the camera and check the occluders in its PVS | ${watchTime} | ${garbageOf(FRAMES / 10, watch)}`,
  `A frame: list the meshes to draw, and check each that is culled | ${listTime} | ${garbageOf(100, askAll)}`,
  `The same list with no culler | ${plainListTime} | `,
  `For scale, three.js updates the world matrices | ${matrixTime} | `,
);
culler.dispose();

// Stand-ins take a mesh's place only during the renderer's own walk.
const walker = { shadowMap: {}, render: (drawn: THREE.Scene, by: THREE.Camera) => by === camera && list(drawn) };
for (const batch of [false, true]) {
  const start = performance.now();
  const walked = new Culler(level, gltf, walker, { batch });
  const took = performance.now() - start;
  const turn = (frame: number) => {
    camera.rotation.y = 0.7 * frame;
    camera.updateMatrixWorld();
    walked.update(camera);
    walker.render(scene, camera);
  };
  const way = batch ? "with" : "without";
  if (batch) rows.push(`Bind the scene with batch | ${Math.round(took)} ms | `);
  rows.push(`A whole list as the camera turns, with its indices, ${way} batch | ${costOf(FRAMES / 100, turn)}`);
  walked.dispose();
}

console.log(`${level.objectCount} objects, ${level.cellCount} cells, Node ${process.versions.node}\n`);
console.log(["| | CPU time | Bytes of garbage |", "|---|--:|--:|", ...rows.map((row) => `| ${row} |`)].join("\n"));
