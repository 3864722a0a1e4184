// The browser's half of changes.test.ts.

import { BakedLevel } from "pvsbake";
import { Culler } from "pvsbake/three";
import * as THREE from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { type Edit, OPENINGS, SECTION, SHARED, SHOWINGS, type Solid, type Undo, unshare } from "./edits.js";
import { Random } from "./random.js";
import { changedPixels, drawn, kind, pixelsOf, renderer, shiftedPixels } from "./screen.js";
import { paintVertices, ROOM, ROOMS } from "./suite.js";

const WIDTH = 128;
const HEIGHT = 64;
const EAST = -Math.PI / 2;

const query = new URLSearchParams(location.search);
const batch = query.has("batch");
const fetchBake = async (name: string) => ({
  level: await BakedLevel.load(`${name}.pvs`),
  glb: await (await fetch(`${name}.glb`)).arrayBuffer(),
});
const usual = await fetchBake(query.has("merged") ? "merged" : "level");
const [screen, inset] = [0, 1].map(() => new THREE.WebGLRenderTarget(WIDTH, HEIGHT));

function cameraAt(x: number, heading: number, z = 0): THREE.PerspectiveCamera {
  const camera = new THREE.PerspectiveCamera(60, WIDTH / HEIGHT, 0.1, 100);
  camera.name = "eye";
  camera.coordinateSystem = renderer.coordinateSystem;
  camera.updateProjectionMatrix();
  camera.position.set(x, 1.5, z);
  camera.rotation.y = heading;
  return camera;
}

/** How a culled frame compares with the same one unculled. */
export interface Frame {
  changedPixels: number;
  /** The statues that the culled frame drew. */
  statues: string[];
  balls: number;
}

/** Those of the indices that a mesh draws. */
function indicesOf({ geometry }: THREE.Mesh): number[] {
  return Array.from(geometry.index?.array.subarray(0, geometry.drawRange.count) ?? []);
}

function statuesIn(mesh: THREE.Mesh): string[] {
  if (mesh.name.startsWith("statue")) return [mesh.name];
  const marks = new Set(indicesOf(mesh).map((vertex) => mesh.geometry.attributes.uv.getX(vertex)));
  return [...marks].flatMap((mark) => (mark > 0 ? `statue${mark - 1}` : []));
}

/** WebGPURenderer clears its own count in each of the browser's frames. */
let drawnTriangles = 0;
/** What the last render drew. */
const cost = () => ({
  calls: drawn.named.length,
  triangles: drawnTriangles,
});

/** A newly loaded suite. */
class Trial {
  readonly scene = new THREE.Scene();
  readonly warnings: string[] = [];
  readonly gltf: Awaited<ReturnType<GLTFLoader["parseAsync"]>>;
  readonly meshes = new Map<string, Solid>();
  /** Of the last comparison's changed pixels, those where an edge has shifted. */
  shifted = 0;
  readonly #level: BakedLevel;
  #culler: Culler | undefined;

  constructor(level: BakedLevel, gltf: Trial["gltf"]) {
    this.#level = level;
    this.gltf = gltf;
    this.scene.add(gltf.scene);
    const shared = new THREE.MeshBasicMaterial({ name: SHARED, vertexColors: true });
    for (const mesh of gltf.scene.children as THREE.Mesh<THREE.BufferGeometry, THREE.MeshBasicMaterial>[]) {
      mesh.geometry = mesh.geometry.clone();
      if (!mesh.geometry.hasAttribute("color")) paintVertices(mesh);
      mesh.material = batch ? shared : new THREE.MeshBasicMaterial({ vertexColors: true });
      this.meshes.set(mesh.name, mesh);
    }
  }

  static async load({ level, glb } = usual): Promise<Trial> {
    return new Trial(level, await new GLTFLoader().parseAsync(glb, ""));
  }

  /** The scene is bound when this is first asked for. */
  get culler(): Culler {
    return (this.#culler ??= new Culler(this.#level, this.gltf, renderer, {
      batch,
      warn: (text) => this.warnings.push(text),
    }));
  }

  named(name: string): Solid {
    const mesh = this.meshes.get(name);
    if (mesh === undefined) throw new Error(`the suite has no ${name}`);
    return mesh;
  }

  /** `meanwhile` runs between the update and the render. */
  draw(camera: THREE.Camera, culls: boolean, meanwhile?: () => unknown): Promise<Uint32Array> {
    this.culler.enabled = culls;
    this.culler.update(camera);
    meanwhile?.();
    drawn.named.length = 0;
    renderer.info.reset();
    renderer.setRenderTarget(screen);
    renderer.render(this.scene, camera);
    drawnTriangles = renderer.info.render.triangles;
    return pixelsOf(screen);
  }

  /** The culled frame comes first, so that it gets no help from the other. */
  async compare(camera: THREE.Camera, meanwhile?: () => unknown): Promise<Frame> {
    const culled = await this.draw(camera, true, meanwhile);
    const statues = [...new Set(drawn.named.flatMap(statuesIn))].sort();
    let balls = 0;
    this.scene.traverseVisible((mesh) => {
      if (mesh instanceof THREE.InstancedMesh && mesh.layers.test(camera.layers)) balls += mesh.count;
    });
    const whole = await this.draw(camera, false);
    this.shifted = shiftedPixels(culled, whole, WIDTH);
    return { changedPixels: changedPixels(culled, whole), statues, balls };
  }

  /** The pixels in which a mesh shows, and so the size of the hole if it were culled. */
  async pixelsOn(name: string, camera: THREE.Camera): Promise<number> {
    const whole = await this.draw(camera, false);
    this.named(name).visible = false;
    const without = await this.draw(camera, false);
    this.named(name).visible = true;
    return changedPixels(whole, without);
  }
}

/** From the first room and from the last, each facing the others. */
const westCamera = () => cameraAt(1, EAST);
const eastCamera = () => cameraAt(ROOMS * ROOM - 1, -EAST);

async function tryEdit(name: string, edit: Edit, isBeforeBinding: boolean) {
  const trial = await Trial.load();
  const camera = westCamera();
  let undo: Undo | undefined;
  const apply = () => (undo = edit(trial.named(name), kind, renderer));
  if (isBeforeBinding) apply();
  else await trial.draw(camera, true);
  const near = await trial.compare(camera, isBeforeBinding ? undefined : apply);
  const atStake = await trial.pixelsOn("statue1", camera);
  const far = await trial.compare(eastCamera());
  await trial.compare(camera);
  undo?.();
  // A mesh that was not there to be bound is bound now.
  if (trial.culler.binding.missing.length > 0 && !trial.culler.binding.unbaked.includes(trial.named(name)))
    trial.culler.bind(trial.named(name));
  return { near, atStake, far, mended: await trial.compare(camera), warnings: trial.warnings };
}

function arrayOf(...eyes: THREE.PerspectiveCamera[]): THREE.ArrayCamera {
  eyes.forEach((eye, i) => {
    eye.viewport = new THREE.Vector4((i * WIDTH) / 2, 0, WIDTH / 2, HEIGHT);
    eye.aspect = WIDTH / 2 / HEIGHT;
    eye.updateProjectionMatrix();
    eye.updateMatrixWorld();
  });
  return Object.assign(new THREE.ArrayCamera(eyes), { name: "eyes" });
}

/** A mirror's camera in the first room, whose slanted near plane is in the second. */
function mirrorCamera(): THREE.Camera {
  const camera = cameraAt(5, EAST + 0.3);
  camera.fov = 20;
  camera.updateProjectionMatrix();
  camera.updateMatrixWorld();
  const { normal, constant } = new THREE.Plane(new THREE.Vector3(1, 0, 0), -6.5).applyMatrix4(
    camera.matrixWorldInverse,
  );
  const m = camera.projectionMatrix.elements;
  const scale = 0.5;
  const ofW = kind === "WebGLRenderer" ? 1 : 0;
  [m[2], m[6], m[10], m[14]] = [scale * normal.x, scale * normal.y, scale * normal.z + ofW, scale * constant];
  return camera;
}

function posedCamera(flag: "matrixAutoUpdate" | "matrixWorldAutoUpdate"): THREE.Camera {
  const camera = cameraAt(0, 0);
  camera[flag] = false;
  camera.matrixWorldNeedsUpdate = false;
  camera.matrixWorld.makeRotationY(EAST).setPosition(ROOM + 1, 1.5, 0);
  camera.matrixWorldInverse.copy(camera.matrixWorld).invert();
  return camera;
}

/** Each must draw the second room's statue. */
const CAMERAS = {
  "whose near plane is past a wall": () => cameraAt(ROOM - 0.07, EAST),
  "whose near plane is partly past a wall": () => cameraAt(ROOM - 0.07, EAST + 0.5),
  "of a mirror": mirrorCamera,
  "with an eye in each of two rooms": () => arrayOf(westCamera(), cameraAt(ROOM + 1, EAST)),
  "posed through matrixWorld": () => posedCamera("matrixAutoUpdate"),
  "whose world matrix is never updated": () => posedCamera("matrixWorldAutoUpdate"),
};
export type CameraName = keyof typeof CAMERAS;

const offered = {
  open: (name: string, isBefore: boolean) => tryEdit("wall1", OPENINGS[name][0], isBefore),
  show: (name: string, isBefore: boolean) => tryEdit("statue1", SHOWINGS[name], isBefore),
  section: (isBefore: boolean) => tryEdit("wall1", SECTION, isBefore),

  async look(name: CameraName) {
    const trial = await Trial.load();
    const camera = CAMERAS[name]();
    // Asking the cursor before the render must not move the camera either.
    const frame = await trial.compare(camera, () => trial.culler.update(camera).cell);
    return { ...frame, shifted: trial.shifted, atStake: await trial.pixelsOn("statue1", camera) };
  },

  /** There is no headset, so the session is a stub that gives the renderer two eyes. */
  async wearHeadset() {
    const trial = await Trial.load();
    const eyes = arrayOf(westCamera(), cameraAt(ROOM + 1, EAST));
    const { xr } = renderer;
    const before = { enabled: false, isPresenting: false };
    Object.assign(xr, { enabled: true, isPresenting: true, cameraAutoUpdate: false, getCamera: () => eyes });
    const frame = await trial.compare(eastCamera());
    Object.assign(xr, before);
    return frame;
  },

  /** While the first room is drawn, a hook draws the second with another camera, which may share the first's layers. */
  async renderInside(sharesLayers: boolean) {
    const trial = await Trial.load();
    const [camera, inner] = [westCamera(), cameraAt(ROOM + 1, EAST)];
    inner.name = "";
    if (sharesLayers) inner.layers = camera.layers;
    const hook = Object.assign(trial.named("floor0"), { renderOrder: -1 });
    hook.onBeforeRender = (_renderer, _scene, asking) => {
      if (asking !== camera) return;
      if (!sharesLayers) for (const each of [camera, inner]) trial.culler.update(each);
      renderer.setRenderTarget(inset);
      renderer.render(trial.scene, inner);
      renderer.setRenderTarget(screen);
    };
    const frame = await trial.compare(camera);
    const whole = await pixelsOf(inset);
    await trial.draw(camera, true);
    return { ...frame, insetPixels: changedPixels(whole, await pixelsOf(inset)) };
  },

  async hookInstances() {
    const trial = await Trial.load();
    const balls = trial.named("balls");
    unshare(balls);
    const { color } = balls.material as THREE.MeshBasicMaterial;
    const calls: string[] = [];
    balls.onBeforeRender = function (this: Solid) {
      calls.push(`before ${this.name}`);
      color.set(0xff00ff);
    };
    balls.onAfterRender = () => calls.push(`after ${color.set(0).getHexString()}`);
    return { ...(await trial.compare(westCamera())), calls };
  },

  async moveInstance(isBefore: boolean) {
    const trial = await Trial.load();
    const camera = westCamera();
    const balls = trial.named("balls") as THREE.InstancedMesh<THREE.BufferGeometry, THREE.Material>;
    if (!isBefore) await trial.draw(camera, true);
    balls.setMatrixAt(4, new THREE.Matrix4().makeTranslation(4, 2, 0));
    balls.instanceMatrix.needsUpdate = true;
    return trial.compare(camera);
  },

  async trackNameplate() {
    const trial = await Trial.load();
    const plate = new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshBasicMaterial());
    trial.scene.add(Object.assign(plate, { name: "statue's plate", renderOrder: 1 }));
    plate.position.set(2 * ROOM + 3, 1.5, 0);
    trial.culler.track(plate);
    const hidden = await trial.compare(westCamera());
    plate.material.depthTest = false;
    return [hidden, await trial.compare(westCamera())];
  },

  /** The first wall and the second statue come later, in a group of their own beside the level. */
  async loadLater() {
    const trial = await Trial.load();
    const wing = new THREE.Group().add(trial.named("wall1"), trial.named("statue1"));
    const frames = [await trial.compare(westCamera()), await trial.compare(eastCamera())];
    trial.culler.bind(wing);
    frames.push(await trial.compare(westCamera()));
    trial.scene.add(wing);
    frames.push(await trial.compare(westCamera()));
    trial.scene.remove(wing).add(wing.clone());
    trial.culler.bind(trial.scene.children[1]);
    frames.push(await trial.compare(westCamera()));
    return frames;
  },

  /** What a frame costs without culling, with it, and after `dispose`; and what culling leaves in the scene. */
  async weigh() {
    const trial = await Trial.load();
    const camera = westCamera();
    const count = () =>
      trial.scene.getObjectsByProperty("isMesh", true).filter((mesh) => !("isInstancedMesh" in mesh)).length;
    const before = count();
    await trial.draw(camera, false);
    const whole = cost();
    await trial.draw(camera, true);
    const culled = cost();
    const versions = () => drawn.named.reduce((sum, { geometry }) => sum + (geometry.index?.version ?? 0), 0);
    const uploads = versions();
    await trial.draw(camera, true);
    const kept = { added: count() - before, uploads: versions() - uploads };
    const ray = new THREE.Raycaster(new THREE.Vector3(ROOM + 1, 1.5, -0.8), new THREE.Vector3(1, 0, 0));
    const picked = ray.intersectObject(trial.scene).at(0)?.object.name;
    trial.culler.dispose();
    await trial.draw(camera, true);
    return { whole, culled, disposed: cost(), ...kept, picked };
  },

  /** Changes that need no warning, each in the frame that is compared. Each returns its pixels, and what it costs. */
  async restyle(name: string) {
    const trial = await Trial.load();
    const camera = cameraAt(ROOM + 1, EAST);
    const mesh = trial.named(name);
    const { material, geometry } = mesh;
    const colours = geometry.getAttribute("color");
    const changes = [
      () => (mesh.material = new THREE.MeshBasicMaterial({ color: 0xff00ff })),
      () => (mesh.material = material),
      () => {
        colours.array.fill(0.5);
        colours.needsUpdate = true;
      },
      () => geometry.setAttribute("color", new THREE.BufferAttribute(colours.array.slice().fill(0.25), 3)),
    ];
    let before = await trial.draw(camera, true);
    const frames = [];
    for (const change of changes) {
      const culled = await trial.draw(camera, true, change);
      const { triangles } = cost();
      const wrong = changedPixels(culled, await trial.draw(camera, false));
      frames.push({ wrong, shows: changedPixels(before, culled) > 0, isCulled: triangles < cost().triangles / 2 });
      before = culled;
    }
    return frames;
  },

  /** Each edit in turn of the mesh that was cut, from two rooms, and then the statues that are drawn once it is undone. */
  async editShell() {
    const trial = await Trial.load();
    const edits = {
      ...Object.fromEntries(Object.entries(OPENINGS).map(([name, [edit]]) => [name, edit])),
      ...SHOWINGS,
    };
    const results: Record<string, { changedPixels: number; statues: string[] }> = {};
    const [west, east] = [westCamera(), eastCamera()];
    await trial.draw(west, true);
    for (const [name, edit] of Object.entries(edits)) {
      const undo = edit(trial.named("shell"), kind, renderer);
      const frames = [await trial.compare(west), await trial.compare(east)];
      undo();
      // A mesh that keeps changing is not measured again until it has rested.
      for (let i = 0; i < 10; i++) await trial.draw(west, true);
      frames.push(await trial.compare(west));
      results[name] = {
        changedPixels: Math.max(...frames.map((each) => each.changedPixels)),
        statues: frames[2].statues,
      };
    }
    return results;
  },

  /** The glass is blended, and the shell has two materials. From each room, with the share of each that is drawn. */
  async glaze() {
    const trial = await Trial.load(await fetchBake("glazed"));
    const [glass, shell] = [trial.named("glass"), trial.named("shell")];
    glass.material = new THREE.MeshBasicMaterial({
      vertexColors: true,
      transparent: true,
      opacity: 0.5,
      depthWrite: false,
    });
    const tint = new THREE.MeshBasicMaterial({ vertexColors: true, color: 0x80ff80 });
    Object.assign(shell, { material: [shell.material, tint] });
    shell.geometry.addGroup(0, 3003, 0);
    shell.geometry.addGroup(3003, Infinity, 1);
    const frames = [];
    for (let room = 0; room < ROOMS; room++) {
      const camera = cameraAt(room * ROOM + 0.5, EAST);
      const culled = await trial.draw(camera, true);
      const { calls, triangles } = cost();
      const panes = drawn.named.filter(({ material }) => material === glass.material).flatMap(indicesOf);
      const wrong = changedPixels(culled, await trial.draw(camera, false));
      frames.push({ wrong, addsCalls: calls > cost().calls, triangles, glass: panes.length / indicesOf(glass).length });
    }
    return { frames, shell: indicesOf(shell).length / 3, warnings: trial.warnings };
  },

  /** Normals show, and the first statue is mirrored and turned where it stands. */
  async mirror() {
    const trial = await Trial.load();
    const material = new THREE.MeshNormalMaterial();
    for (const name of ["statue1", "wall1", "floor0"]) trial.named(name).material = material;
    trial.named("statue1").rotateY(Math.PI / 2).scale.x = -1;
    const camera = cameraAt(ROOM + 1, EAST, 1);
    const culled = await trial.draw(camera, true);
    const drawsItself = drawn.named.includes(trial.named("statue1"));
    return { wrong: changedPixels(culled, await trial.draw(camera, false)), drawsItself, warnings: trial.warnings };
  },

  /** All the boxes are in one BatchedMesh of the game's. Each step has its wrong pixels, and the instances drawn. */
  async ownBatch(listsEachFrame: boolean) {
    const trial = await Trial.load();
    const boxes = [...trial.meshes.values()].filter(({ name }) => name !== "balls");
    const own = new THREE.BatchedMesh(boxes.length, 10_000, 10_000, boxes[0].material);
    own.perObjectFrustumCulled = own.sortObjects = listsEachFrame;
    for (const { geometry, position } of boxes)
      own.setMatrixAt(own.addInstance(own.addGeometry(geometry)), new THREE.Matrix4().makeTranslation(position));
    trial.gltf.scene.remove(...boxes).add(own);
    const [wall, statue] = ["wall1", "statue1"].map((name) => boxes.indexOf(trial.named(name)));
    const place = (x: number) => own.setMatrixAt(statue, new THREE.Matrix4().makeTranslation(x, 1.5, -0.8));
    const steps = [
      () => undefined,
      () => own.setVisibleAt(wall, false),
      () => own.setVisibleAt(wall, true),
      () => place(5),
      () => place(ROOM + 3),
      () => own.setGeometryIdAt(wall, statue),
      () => own.setGeometryIdAt(wall, wall),
      () => own.deleteInstance(wall),
    ];
    const camera = westCamera();
    const listed = () => (own as unknown as { _multiDrawCount: number })._multiDrawCount;
    const frames = [];
    for (const step of steps) {
      const culled = await trial.draw(camera, true, step);
      const count = listed();
      frames.push({ wrong: changedPixels(culled, await trial.draw(camera, false)), culls: count < listed() });
    }
    const { binding } = trial.culler;
    trial.culler.dispose();
    return { frames, binding, isHooked: Object.hasOwn(own, "_updateDrawParameters") };
  },

  /** Walks at random, while edits come and go. */
  async roam(seed: number, steps: number) {
    const random = new Random(seed);
    const pick = <T>(list: T[]) => list[random.below(list.length)];
    const trial = await Trial.load();
    const edits = [...Object.values(OPENINGS).map(([edit]) => edit), ...Object.values(SHOWINGS)];
    const undos = new Map<Solid, Undo>();
    const camera = westCamera();
    const frames: (Frame & { shifted: number })[] = [];
    await trial.draw(camera, true);
    for (let step = 0; step < steps; step++) {
      camera.position.x = (camera.position.x + random.uniform(0, 1.5)) % (ROOMS * ROOM);
      camera.position.z = random.uniform(-2.95, 2.95);
      camera.rotation.y = pick([EAST, -EAST]) + random.uniform(-0.6, 0.6);
      trial.culler.setDoorOpen("door", random.below(4) === 0);
      const isFull = undos.size > random.below(4);
      const isWall = random.below(2) === 0;
      const mesh = isFull
        ? pick([...undos.keys()])
        : pick([...trial.meshes.values()].filter(({ name }) => isWall === /wall|door|shell/.test(name)));
      const change = () => {
        undos.get(mesh)?.();
        if (!undos.delete(mesh)) undos.set(mesh, pick(edits)(mesh, kind, renderer));
      };
      frames.push({ ...(await trial.compare(camera, change)), shifted: trial.shifted });
    }
    for (const undo of undos.values()) undo();
    return frames;
  },
};

export type Offered = typeof offered;
Object.assign(window, { offered });
