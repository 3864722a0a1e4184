// A small level for tests that change the scene: four sealed rooms in a row along x, each with a statue and two balls.

import * as THREE from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";

export const ROOMS = 4;
export const ROOM = 6;
/** Thinner than the way to a near plane. */
export const WALL = 0.04;

const paint = (seed: number) =>
  new THREE.MeshStandardMaterial({
    color: new THREE.Color().setHSL((seed * 0.382) % 1, 0.8, 0.2 + ((seed * 0.17) % 0.5)),
  });

/** `wall1` parts rooms 0 and 1. `wall3` has a doorway, which `door` fills. Each side of a box has `segments`. */
export function makeSuite(segments = 1): THREE.Scene {
  const scene = new THREE.Scene();
  const addBox = (name: string, low: number[], high: number[]) => {
    const box = new THREE.Box3(new THREE.Vector3(...low), new THREE.Vector3(...high));
    const mesh = new THREE.Mesh(
      new THREE.BoxGeometry(...box.getSize(new THREE.Vector3()), segments, segments, segments),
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

/**
 * Puts a mesh's colour in its vertices, and in `uv` a statue's room and one more. Both then show in whatever draws its
 * triangles.
 */
export function paintVertices({ geometry, material, name }: THREE.Mesh): void {
  const { count } = geometry.getAttribute("position");
  const repeat = (values: number[]) =>
    new THREE.Float32BufferAttribute(Array.from({ length: count }, () => values).flat(), values.length);
  geometry.setAttribute("color", repeat((material as THREE.MeshBasicMaterial).color.toArray()));
  geometry.setAttribute("uv", repeat([name.startsWith("statue") ? Number(name.at(-1)) + 1 : 0, 0]));
}

/** The suite as an optimiser leaves it. All but a few meshes are one, `shell`, which is large enough to be cut. */
export function makeMergedSuite(segments = 6): THREE.Scene {
  const scene = makeSuite(segments);
  const merged = (scene.children as THREE.Mesh[]).filter(
    ({ name }) => !/^(wall1|statue1|floor0|door|balls)$/.test(name),
  );
  merged.forEach(paintVertices);
  const geometry = mergeGeometries(merged.map((mesh) => mesh.geometry.translate(...mesh.position.toArray())));
  return scene.remove(...merged).add(Object.assign(new THREE.Mesh(geometry, paint(0)), { name: "shell" }));
}

/** With one mesh, `glass`, of two panes in each room. The one to the west is drawn last in some rooms, and first in others. */
export function makeGlazedSuite(): THREE.Scene {
  const panes = Array.from({ length: 2 * ROOMS }, (_, i) => {
    const x = ROOM * (i >> 1) + ((i + (i >> 1)) % 2 === 0 ? 2 : 4);
    const pane = new THREE.PlaneGeometry(5, 2, 24, 12).rotateY(-Math.PI / 2).translate(x, 1.5, 0);
    paintVertices(new THREE.Mesh(pane, paint(i)));
    return pane;
  });
  const clear = Object.assign(paint(0), { transparent: true, opacity: 0.5 });
  return makeMergedSuite().add(Object.assign(new THREE.Mesh(mergeGeometries(panes), clear), { name: "glass" }));
}
