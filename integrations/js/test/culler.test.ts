// Binding and culling, with three.js's scene graph and no renderer.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { BakedLevel } from "pvsbake";
import { Culler, type LoadedGltf } from "pvsbake/three";
import * as THREE from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import { LEVEL_FOLDER, pvsbake, writeGlb } from "../example/building.js";
import { bakeAs } from "./bakes.js";
import { makeSuite } from "./suite.js";

const open = (path: string) => BakedLevel.fromBytes(readFileSync(path));
const load = (path: string) => new GLTFLoader().parseAsync(new Uint8Array(readFileSync(path)).buffer, "");
const building = await open(`${LEVEL_FOLDER}/building.pvs`);

const ROOM = [2.5, 1.6, 3];
const CORRIDOR = [2.5, 1.6, 0];
/** Neither can be seen from the room or the corridor. */
const FAR_DESK = "storey2_south3_desk";
const FAR_PLACE = [17, 8, -4];

function cameraAt(eye: number[], camera: THREE.Camera = new THREE.PerspectiveCamera()): THREE.Camera {
  camera.position.fromArray(eye);
  return camera;
}

function bindTo(level: BakedLevel, gltf: LoadedGltf) {
  const warnings: string[] = [];
  const culler = new Culler(level, gltf, { shadowMap: {} }, { warn: (message) => warnings.push(message) });
  /** What a renderer would consider for `camera`. */
  const drawnBy = (camera: THREE.Camera) => {
    culler.update(camera);
    gltf.scene.updateMatrixWorld();
    camera.updateMatrixWorld();
    const drawn: THREE.Object3D[] = [];
    gltf.scene.traverseVisible((object) => object.layers.test(camera.layers) && drawn.push(object));
    return drawn;
  };
  const isDrawn = (object: THREE.Object3D, eye = ROOM) => drawnBy(cameraAt(eye)).includes(object);
  return { culler, warnings, drawnBy, isDrawn };
}

type Named = (name: string) => THREE.Mesh<THREE.BufferGeometry, THREE.Material>;

/** Binds the building after `edit`. */
async function bound(edit?: (named: Named, root: THREE.Object3D) => unknown) {
  const gltf = await load(`${LEVEL_FOLDER}/building.glb`);
  const byName = new Map(gltf.scene.getObjectsByProperty("isObject3D", true).map((object) => [object.name, object]));
  const named = ((name) => byName.get(name) ?? assert.fail(`no ${name}`)) as Named;
  edit?.(named, gltf.scene);
  return { ...bindTo(building, gltf), named, root: gltf.scene };
}

test("a scene binds to its bake with no warning, whatever its nodes are called", async () => {
  const { culler, warnings, named, isDrawn } = await bound((_, root) => {
    root.traverse((object) => (object.name = object.userData.name = "Crate"));
  });
  assert.deepEqual(warnings, []);
  assert.deepEqual(culler.binding, { isStale: false, missing: [], unbaked: [] });
  assert.ok(isDrawn(named("storey0_north0_desk")));
  assert.ok(!isDrawn(named(FAR_DESK)));
  const primitives = (wall: string) => named(wall).children.map((primitive) => isDrawn(primitive));
  assert.deepEqual(primitives("storey0_north0_window_wall"), [true, true]);
  assert.deepEqual(primitives("storey2_south3_window_wall"), [false, false]);
});

test("a clone, which has no node indices, binds by its geometry", async () => {
  const scene = (await load(`${LEVEL_FOLDER}/building.glb`)).scene.clone();
  const { warnings, isDrawn } = bindTo(building, { scene });
  assert.deepEqual(warnings, []);
  assert.ok(!isDrawn(scene.getObjectByName(FAR_DESK) ?? assert.fail()));
});

test("the children of a culled mesh still show, and rays still hit it", async () => {
  const { named, drawnBy, root } = await bound((named) =>
    named("storey2_south3_floor").attach(named("storey0_north0_desk")),
  );
  const drawn = drawnBy(cameraAt(ROOM));
  assert.ok(drawn.includes(named("storey0_north0_desk")));
  const ray = new THREE.Raycaster(new THREE.Vector3(19, 7, -2), new THREE.Vector3(0, -1, 0));
  assert.equal(ray.intersectObject(root).at(0)?.object, named("storey2_south3_floor"));
  assert.ok(!drawn.includes(named("storey2_south3_floor")));
});

const STALE: Record<string, (wall: ReturnType<Named>) => unknown> = {
  "is gone": (wall) => wall.removeFromParent(),
  "has moved 5 mm": (wall) => wall.translateX(0.005),
  "is hidden": (wall) => (wall.visible = false),
  "has become glass": (wall) => (wall.material = Object.assign(wall.material.clone(), { transparent: true })),
  "has its doorway elsewhere, within the same bounds": (wall) => {
    const middle = new THREE.Box3().setFromObject(wall).getCenter(new THREE.Vector3());
    wall.geometry.translate(-middle.x, 0, -middle.z).rotateY(Math.PI).translate(middle.x, 0, middle.z);
  },
};
for (const [change, edit] of Object.entries(STALE)) {
  test(`if a wall ${change}, a warning names it and only cells that saw it stop culling`, async () => {
    const { culler, warnings, named, isDrawn } = await bound((named) => edit(named("storey0_north0_door_wall")));
    assert.ok(culler.binding.isStale);
    assert.match(warnings.join(), /the bake is stale.*: "storey0_north0_door_wall"$/);
    assert.ok(isDrawn(named(FAR_DESK)));
    assert.ok(!isDrawn(named("storey0_south0_desk"), FAR_PLACE));
    const mover = new THREE.Mesh(new THREE.BoxGeometry());
    culler.track(mover.translateX(FAR_PLACE[0]).translateY(FAR_PLACE[1]).translateZ(FAR_PLACE[2]));
    named(FAR_DESK).add(mover);
    assert.ok(isDrawn(mover));
  });
}

test("a mesh that was not baked is drawn and reported, though it has a baked name, and the rest is culled", async () => {
  const extra = Object.assign(new THREE.Mesh(new THREE.BoxGeometry()), { name: FAR_DESK });
  extra.position.fromArray(FAR_PLACE);
  const { culler, warnings, named, isDrawn } = await bound((named) => named("storey2_south3_floor").add(extra));
  assert.deepEqual(culler.binding, { isStale: false, missing: [], unbaked: [extra] });
  assert.deepEqual(warnings, [`pvsbake: not in the bake, and so always drawn: "${FAR_DESK}"`]);
  assert.ok(isDrawn(extra) && !isDrawn(named(FAR_DESK)));
});

test("a shut door hides its room, unless it is not where it was baked", async () => {
  const opposite = "storey0_south0_desk";
  const shut = await bound();
  assert.ok(shut.isDrawn(shut.named(opposite), CORRIDOR));
  shut.culler.setDoorOpen("storey0_south0_door", false);
  assert.ok(!shut.isDrawn(shut.named(opposite), CORRIDOR));
  shut.culler.setDoorOpen(shut.named("storey0_south0_door"), true);
  assert.ok(shut.isDrawn(shut.named(opposite), CORRIDOR));
  for (const wrong of ["hatch", shut.named(FAR_DESK)])
    assert.throws(() => {
      shut.culler.setDoorOpen(wrong, false);
    }, /has no door/);

  const moved = await bound((named) => named("storey0_south0_door").translateX(0.5));
  moved.culler.setDoorOpen("storey0_south0_door", false);
  moved.culler.setDoorOpen(moved.named("storey0_south0_door"), false);
  assert.match(moved.warnings[0], /taken to hide nothing: "storey0_south0_door"/);
  assert.ok(moved.isDrawn(moved.named(opposite), CORRIDOR) && !moved.isDrawn(moved.named(FAR_DESK)));
});

test("only a perspective camera that was updated, and is in a cell, is culled", async () => {
  const { culler, named, drawnBy, isDrawn } = await bound();
  const desk = named(FAR_DESK);
  const mirror = cameraAt(ROOM);
  mirror.projectionMatrix.elements[2] = 10; // Its near plane runs off to the horizon.
  for (const camera of [cameraAt(ROOM, new THREE.OrthographicCamera()), mirror, cameraAt([1e4, 0, 0])]) {
    assert.ok(drawnBy(camera).includes(desk));
  }
  assert.ok(!isDrawn(desk) && desk.layers.test(cameraAt(ROOM).layers));
  culler.enabled = false;
  assert.ok(isDrawn(desk));
});

test("instances are culled one by one, and their mesh is left as it is", async () => {
  const { named, drawnBy } = await bound();
  const balls = named("balls") as THREE.InstancedMesh<THREE.BufferGeometry, THREE.Material>;
  const before = [...balls.instanceMatrix.array];
  const camera = cameraAt(ROOM);
  const placesDrawn = () =>
    drawnBy(camera).flatMap((object) => {
      if (!(object instanceof THREE.InstancedMesh)) return [];
      return Array.from({ length: object.count }, (_, i) =>
        object.instanceMatrix.array.slice(16 * i + 12, 16 * i + 15).join(),
      );
    });
  const cursor = building.cursor();
  cursor.moveTo(ROOM);
  const expected = cursor.visibleObjects().filter((object) => building.objectName(object).startsWith("balls"));
  assert.ok(expected.length > 0 && expected.length < balls.count);
  const placeOf = (object: number) =>
    before
      .slice(16 * (building.objectNode(object)?.instance ?? NaN) + 12)
      .slice(0, 3)
      .join();
  assert.deepEqual(placesDrawn(), expected.map(placeOf));
  assert.deepEqual([...balls.instanceMatrix.array], before);
  camera.position.x = 1e4;
  assert.equal(placesDrawn().length, balls.count);
});

test("tracked meshes and lamps are culled by where they are now", async () => {
  const { culler, root, isDrawn } = await bound();
  const mesh = new THREE.Mesh(new THREE.BoxGeometry(0.5, 0.5, 0.5));
  const skinned = new THREE.SkinnedMesh(mesh.geometry);
  const lamps = [0.5, 30, 0].map((distance) => new THREE.PointLight(0xffffff, 1, distance));
  const mover = new THREE.Group().add(mesh, skinned, ...lamps);
  const drawn = () => mover.children.map((part) => isDrawn(part));
  root.add(mover);
  culler.track(mover);
  mover.position.fromArray(FAR_PLACE);
  assert.deepEqual(drawn(), [false, true, false, true, true]);
  culler.track(mover, new THREE.Box3().setFromObject(new THREE.Mesh(mesh.geometry)));
  assert.deepEqual(drawn(), [false, false, false, true, true]);
  mover.position.set(3, 1.6, 4);
  assert.ok(drawn().every(Boolean));
  mover.position.fromArray(FAR_PLACE);
  culler.untrack(mover);
  assert.ok(drawn().every(Boolean));
});

test("layers keep working, and dispose leaves the scene as it was", async () => {
  const { culler, named, isDrawn } = await bound((named) => {
    named("storey0_north0_vase").layers.set(3);
  });
  assert.ok(!isDrawn(named("storey0_north0_vase")));
  named("storey0_north0_vase").layers.enable(0);
  assert.ok(isDrawn(named("storey0_north0_vase")));
  culler.dispose();
  assert.ok(isDrawn(named(FAR_DESK)));
  assert.equal(named("storey0_north0_vase").layers.mask, 9);
  assert.equal(named(FAR_DESK).layers.constructor, THREE.Layers);
  assert.deepEqual(named("balls").children, []);
});

test("a node that the baker cut into clusters is drawn if any of them is", async () => {
  const floor = new THREE.Mesh(
    new THREE.PlaneGeometry(20, 20, 60, 60).rotateX(-Math.PI / 2),
    new THREE.MeshStandardMaterial(),
  );
  await writeGlb(floor, "build/floor.glb");
  pvsbake("bake", "build/floor.glb", "-o", "build/floor.pvs", "--cell-size", "10", "--objects", "cluster");
  const [level, gltf] = await Promise.all([open("build/floor.pvs"), load("build/floor.glb")]);
  const { warnings, isDrawn } = bindTo(level, gltf);
  assert.ok(level.objectCount > 1);
  assert.deepEqual(warnings, []);
  assert.ok(isDrawn(gltf.scene.children[0]));
});

/** Bakes the suite after `edit`, and binds it. */
async function boundSuite(name: string, edit: (scene: THREE.Scene) => unknown, ...options: string[]) {
  const scene = makeSuite();
  edit(scene);
  const folder = await bakeAs(name, scene, ...options);
  const [level, gltf] = await Promise.all([open(`${folder}/level.pvs`), load(`${folder}/level.glb`)]);
  const named = ((wanted) => gltf.scene.getObjectByName(wanted) ?? assert.fail(`no ${wanted}`)) as Named;
  return { ...bindTo(level, gltf), named, level, gltf };
}
const asItIs = () => undefined;
const [WEST, SECOND, EAST] = [1, 9, 23].map((x) => [x, 1.5, 0]);

test("a cursor that is asked before the render knows of a change in that frame", async () => {
  const { culler, named } = await boundSuite("early", asItIs);
  const monster = [9, 1, 0, 10, 2, 1];
  const camera = cameraAt(WEST);
  assert.ok(!culler.update(camera).maySeeBox(monster));
  named("wall1").position.y += 2;
  assert.ok(culler.update(camera).maySeeBox(monster));
  named("wall1").position.y -= 2;
  culler.update(camera);
  assert.ok(!named("statue1").layers.test(camera.layers));
});

test("a near plane that reaches past the baked heights costs nothing, until a wall may be before it", async () => {
  const { named, isDrawn } = await boundSuite("slab", asItIs, "--eye-height", "1.49,1.51", "--air-reach", "0");
  assert.ok(!isDrawn(named("statue1"), WEST));
  assert.ok(isDrawn(named("statue1"), [1, 1.5, -2.95]));
});

test("a shader hides once it is vouched for, until its material fades", async () => {
  const { named, isDrawn } = await boundSuite("vouch", asItIs);
  const material = (named("wall1").material = new THREE.ShaderMaterial());
  named("statue2").material = material;
  assert.ok(isDrawn(named("statue1"), WEST) && isDrawn(named("statue2"), [7, 1.5, 0]));
  material.userData.pvsbake_opaque = true;
  assert.ok(!isDrawn(named("statue1"), WEST) && !isDrawn(named("statue2"), SECOND));
  Object.assign(material, { transparent: true, opacity: 0.5 });
  assert.ok(isDrawn(named("statue1"), WEST));
});

test("a shut door that is hidden or swings costs only what an open one does, until it is back", async () => {
  const { culler, named, isDrawn, warnings } = await boundSuite("door", asItIs, "--door", "door");
  const door = named("door");
  const seen = () => ["floor2", "statue0"].map((name) => isDrawn(named(name), EAST));
  culler.setDoorOpen(door, false);
  assert.deepEqual(seen(), [false, false]);
  door.visible = false;
  assert.deepEqual(seen(), [true, false]);
  door.visible = true;
  assert.deepEqual(seen(), [false, false]);
  door.rotation.y = 1;
  assert.deepEqual(seen(), [true, false]);
  assert.ok(isDrawn(door, WEST));
  culler.setDoorOpen(door, true);
  assert.ok(!isDrawn(door, WEST));
  door.position.x = 3;
  assert.ok(isDrawn(door, WEST));
  assert.deepEqual(warnings, []);
});

test("a wall whose back was culled from the PVS is still watched, and is drawn once it has two sides", async () => {
  const sheet = new THREE.Mesh(
    new THREE.PlaneGeometry(6.2, 3.2).rotateY(Math.PI / 2),
    new THREE.MeshStandardMaterial(),
  );
  sheet.position.set(4.5, 1.5, 0);
  sheet.name = "sheet";
  const oneSided = await boundSuite("sheet", (scene) => scene.add(sheet));
  assert.ok(!oneSided.isDrawn(oneSided.named("sheet"), SECOND));
  oneSided.named("sheet").material.side = THREE.DoubleSide;
  assert.ok(oneSided.isDrawn(oneSided.named("sheet"), WEST) && !oneSided.isDrawn(oneSided.named("sheet"), EAST));

  const glass = await boundSuite("sheet", (scene) => scene.add(sheet), "--see-through", "sheet");
  glass.culler.dispose();
  glass.named("sheet").material.side = THREE.DoubleSide;
  assert.ok(bindTo(glass.level, glass.gltf).isDrawn(glass.named("sheet"), WEST));

  sheet.material.side = THREE.DoubleSide;
  const { named, isDrawn } = await boundSuite("sheet", (scene) => scene.add(sheet), "--cull-backfaces");
  assert.ok(!isDrawn(named("sheet"), WEST) && !isDrawn(named("wall1"), WEST));
  named("sheet").visible = false;
  assert.ok(isDrawn(named("wall1"), WEST) && !isDrawn(named("statue0"), EAST));
});

test("a mesh that is more opaque than it was baked binds, and only its hiding materials are watched", async () => {
  const paneIn = (scene: THREE.Scene) => {
    const wall = scene.getObjectByName("wall1") as THREE.Mesh;
    const pane = new THREE.BoxGeometry(1, 4, 9).translate(1, 0, 0);
    wall.geometry = mergeGeometries([wall.geometry, pane], true);
    wall.material = ["plaster", "pane"].map((name) => new THREE.MeshStandardMaterial({ name }));
  };
  const { named, isDrawn, warnings, level, gltf, culler } = await boundSuite("pane", paneIn, "--see-through", "pane");
  const [plaster, pane] = named("wall1").children.map((mesh) => (mesh as ReturnType<Named>).material);
  pane.transparent = true;
  assert.ok(!isDrawn(named("statue1"), WEST));
  assert.deepEqual(warnings, []);
  culler.dispose();
  [plaster.transparent, pane.transparent] = [true, false];
  for (const loaded of [gltf, { scene: gltf.scene }]) {
    const again = bindTo(level, loaded);
    assert.ok(again.isDrawn(named("statue1"), WEST));
    again.culler.dispose();
  }
});

test("a part that is unbound is as it was before, and no longer hides", async () => {
  const { culler, named, isDrawn } = await boundSuite("unbind", asItIs);
  culler.unbind(named("wall1"));
  assert.equal(named("wall1").layers.constructor, THREE.Layers);
  const state = () => [culler.binding.isStale, isDrawn(named("statue1"), WEST)];
  assert.deepEqual(state(), [true, true]);
  culler.bind(named("wall1"));
  assert.deepEqual(state(), [false, false]);
});

test("instances whose rotations have 16 bits bind", async () => {
  const beams = new THREE.InstancedMesh(
    new THREE.BoxGeometry(40, 1, 1).translate(20, 0, 0),
    new THREE.MeshStandardMaterial(),
    2,
  );
  for (const i of [0, 1]) beams.setMatrixAt(i, new THREE.Matrix4().makeRotationY(2 + i).setPosition(0, 5, 0));
  const { level, gltf, culler } = await boundSuite(
    "beams",
    (scene) => scene.add(Object.assign(beams, { name: "beams" })),
    "--air-reach",
    "0",
    "--cell-size",
    "8",
  );
  culler.dispose();
  const loaded = gltf.scene.getObjectByName("beams") as THREE.InstancedMesh;
  for (const i of [0, 1]) {
    const turn = new THREE.Quaternion().setFromEuler(new THREE.Euler(0, 2 + i, 0));
    turn.fromArray(turn.toArray().map((part) => Math.ceil(32767 * part) / 32767));
    loaded.setMatrixAt(i, new THREE.Matrix4().makeRotationFromQuaternion(turn).setPosition(0, 5, 0));
  }
  assert.deepEqual(bindTo(level, gltf).warnings, []);
});

test("a model in a THREE.LOD hides at every level, as long as one is drawn as it was baked", async () => {
  const withLevels = (scene: THREE.Scene) => {
    const fine = scene.getObjectByName("wall1") as THREE.Mesh;
    fine.name = "wall1_LOD0";
    scene.add(Object.assign(fine.clone(), { name: "wall1_LOD1" }));
  };
  const { culler, named, isDrawn, warnings, gltf } = await boundSuite("levels", withLevels);
  const [fine, coarse] = ["wall1_LOD0", "wall1_LOD1"].map(named);
  gltf.scene.add(new THREE.LOD().addLevel(fine, 0).addLevel(coarse, 4));
  for (const x of [1, 5]) {
    assert.ok(!isDrawn(named("statue1"), [x, 1.5, 0]));
    assert.deepEqual(
      [fine, coarse].map((level) => isDrawn(level, [x, 1.5, 0])),
      [x === 1, x === 5],
    );
  }
  assert.ok(!isDrawn(coarse, EAST));
  assert.deepEqual([warnings, culler.binding.isStale], [[], false]);
  coarse.position.y += 2;
  assert.ok(!isDrawn(named("statue1"), WEST) && isDrawn(named("statue1"), [5, 1.5, 0]));
});

test("what was baked as moving is culled within its distance, even if a shader moves it", async () => {
  const { named, isDrawn, warnings } = await boundSuite(
    "moving",
    asItIs,
    "--moving",
    "statue1=0.5",
    "--moving",
    "statue2",
  );
  const statue = named("statue1");
  statue.position.x += 0.4;
  Object.assign(statue.material, { displacementMap: new THREE.Texture() });
  named("statue2").position.x = 2;
  assert.ok(!isDrawn(statue, WEST) && isDrawn(named("statue2"), WEST) && !isDrawn(named("statue0"), SECOND));
  assert.deepEqual(warnings, []);
  statue.position.x += 0.2;
  assert.ok(isDrawn(statue, WEST));
});
