// Pieces in the plain runtime.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { BakedLevel, type DrawList, MeshOrder } from "pvsbake";
import * as THREE from "three";
import { bakeAs } from "./bakes.js";
import { Random } from "./random.js";
import { makeMergedSuite, ROOM, ROOMS } from "./suite.js";

const scene = makeMergedSuite();
const level = await BakedLevel.fromBytes(readFileSync(`${await bakeAs("pieces", scene, "--door", "door")}/level.pvs`));
const names = Array.from({ length: level.objectCount }, (_, object) => level.objectName(object));
const SHELL = names.indexOf("shell");
const shell = scene.getObjectByName("shell") as THREE.Mesh;
const corners = shell.geometry.toNonIndexed().getAttribute("position").array;
const TRIANGLES = corners.length / 9;
scene.updateMatrixWorld();

function cameraAt(x: number, z: number, heading: number): THREE.PerspectiveCamera {
  const camera = new THREE.PerspectiveCamera(70, 2, 0.1, 100).translateX(x).translateY(1.5).translateZ(z);
  camera.rotateY(heading).updateMatrixWorld();
  return camera;
}

function cull(camera: THREE.PerspectiveCamera, cursor = level.cursor()): DrawList {
  const clip = camera.projectionMatrix.clone().multiply(camera.matrixWorldInverse);
  cursor.moveTo(camera.position.toArray());
  const list = cursor.cull(clip.elements, { objects: [], pieces: [] }, "fromMinusOne");
  assert.deepEqual(list.objects, cursor.cull(clip.elements, [], "fromMinusOne"));
  return list;
}

/** The mesh's own numbers of the triangles in its ranges, which must be apart and rising. */
function drawnBy(order: MeshOrder, list: DrawList, mesh = 0): number[] {
  const ranges = order.ranges(list, mesh);
  const drawn: number[] = [];
  for (let at = 0; at < ranges.length; at += 2) {
    assert.ok(ranges[at + 1] > 0 && (at === 0 || ranges[at] > ranges[at - 2] + ranges[at - 1]));
    drawn.push(...order.order(mesh).subarray(ranges[at], ranges[at] + ranges[at + 1]));
  }
  return drawn;
}

test("the ranges hold every triangle that a ray hits, and few others", () => {
  assert.ok(level.pieceCount > level.objectCount);
  const split = 1001;
  const order = new MeshOrder(level, SHELL, [corners.subarray(0, 9 * split), corners.subarray(9 * split)]);
  assert.ok(order.fits);
  const random = new Random(1);
  const ray = new THREE.Raycaster();
  let [hits, total] = [0, 0];
  const frames = 30;
  for (let frame = 0; frame < frames; frame++) {
    const x = ROOM * random.below(ROOMS) + random.uniform(0.5, ROOM - 0.5);
    const camera = cameraAt(x, random.uniform(0.2, 2.5), random.uniform(0, 7));
    const list = cull(camera);
    const drawn = new Set([...drawnBy(order, list), ...drawnBy(order, list, 1).map((triangle) => split + triangle)]);
    total += drawn.size;
    for (let i = 0; i < 30; i++) {
      ray.setFromCamera(new THREE.Vector2(random.uniform(-1, 1), random.uniform(-1, 1)), camera);
      const hit = ray.intersectObjects(scene.children.filter(({ name }) => name !== "door")).at(0);
      if (hit?.object !== shell) continue;
      assert.ok(drawn.has(hit.faceIndex ?? -1), `frame ${frame} lacks triangle ${hit.faceIndex ?? -1}`);
      hits++;
    }
  }
  assert.ok(hits > 300 && total / frames < TRIANGLES / 3, `${hits} hits, ${total / frames} triangles`);
});

test("a shut door narrows the pieces, and a changed object has them all", () => {
  const order = new MeshOrder(level, SHELL, [corners]);
  const camera = cameraAt(2 * ROOM + 4, 2.2, -Math.PI / 2);
  const cursor = level.cursor();
  const open = drawnBy(order, cull(camera, cursor)).length;
  cursor.setDoorOpen(0, false);
  assert.ok(drawnBy(order, cull(camera, cursor)).length < open);
  assert.ok(cursor.maySeeObject(SHELL) && cursor.visibleTriangles() > TRIANGLES);
  cursor.setObjectChanged(SHELL, true);
  assert.deepEqual([...order.ranges(cull(camera, cursor), 0)], [0, TRIANGLES]);
});

test("triangles that do not match their pieces keep their order, and are drawn whole", () => {
  const list = cull(cameraAt(1, 0, -Math.PI / 2));
  for (const other of [corners.subarray(9), corners.map((value, i) => (i === 1 ? value + 0.3 : value))]) {
    const order = new MeshOrder(level, SHELL, [other]);
    assert.ok(!order.fits && order.order(0).every((triangle, i) => triangle === i));
    assert.deepEqual([...order.ranges(list, 0)], [0, other.length / 9]);
    assert.equal(order.ranges({ objects: [], pieces: [] }, 0).length, 0);
  }
});

test("a mesh order refuses what is no object, mesh or triangle", () => {
  assert.throws(() => new MeshOrder(level, level.objectCount, []), RangeError);
  assert.throws(() => new MeshOrder(level, SHELL, [[0, 0, 0]]), TypeError);
  assert.throws(() => new MeshOrder(level, SHELL, [corners]).order(1), RangeError);
});
