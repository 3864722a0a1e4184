// A small level for tests that change the scene: four sealed rooms in a row along x, each with a statue and two balls.

import * as THREE from "three";

export const ROOMS = 4;
export const ROOM = 6;
/** Thinner than the way to a near plane. */
export const WALL = 0.04;

const paint = (seed: number) =>
  new THREE.MeshStandardMaterial({
    color: new THREE.Color().setHSL((seed * 0.382) % 1, 0.8, 0.2 + ((seed * 0.17) % 0.5)),
  });

/** `wall1` parts rooms 0 and 1. `wall3` has a doorway, which `door` fills. */
export function makeSuite(): THREE.Scene {
  const scene = new THREE.Scene();
  const addBox = (name: string, low: number[], high: number[]) => {
    const box = new THREE.Box3(new THREE.Vector3(...low), new THREE.Vector3(...high));
    const mesh = new THREE.Mesh(
      new THREE.BoxGeometry(...box.getSize(new THREE.Vector3())),
      paint(scene.children.length),
    );
    box.getCenter(mesh.position);
    scene.add(Object.assign(mesh, { name }));
  };
  const balls = new THREE.InstancedMesh(new THREE.SphereGeometry(0.4, 8, 6), paint(99), 2 * ROOMS);
  for (let room = 0; room <= ROOMS; room++) {
    const x = room * ROOM;
    addBox(`wall${room}`, [x - WALL / 2, -0.1, -3.1], [x + WALL / 2, 3.1, room === 3 ? 1.5 : 3.1]);
    if (room === ROOMS) break;
    addBox(`floor${room}`, [x, -0.2, -3.2], [x + ROOM, 0, 3.2]);
    addBox(`ceiling${room}`, [x, 3, -3.2], [x + ROOM, 3.2, 3.2]);
    addBox(`north${room}`, [x, 0, -3.2], [x + ROOM, 3, -3]);
    addBox(`south${room}`, [x, 0, 3], [x + ROOM, 3, 3.2]);
    addBox(`statue${room}`, [x + 2.6, 0.5, -1.2], [x + 3.4, 2.5, -0.4]);
    for (const side of [0, 1])
      balls.setMatrixAt(2 * room + side, new THREE.Matrix4().makeTranslation(x + 1 + 4 * side, 1, 1.2));
  }
  addBox("door", [3 * ROOM - WALL / 2, -0.1, 1.5], [3 * ROOM + WALL / 2, 3.1, 3.1]);
  return scene.add(Object.assign(balls, { name: "balls" }));
}
