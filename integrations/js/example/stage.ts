// The example's scene: the building, a sun, lamps, a robot, and a walk through it all. The tests use it too.

import { BakedLevel } from "pvsbake";
import { Culler } from "pvsbake/three";
import * as THREE from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

const EYE = 1.6;
const STOREY = 3.2;

function makeSun(): THREE.DirectionalLight {
  const sun = new THREE.DirectionalLight(0xfff2dd, 3);
  sun.position.set(22, 16, 26);
  sun.add(sun.target.translateX(-14).translateY(-12).translateZ(-26));
  sun.castShadow = true;
  Object.assign(sun.shadow.camera, { left: -17, right: 17, top: 12, bottom: -12, near: 10, far: 60 });
  sun.shadow.mapSize.setScalar(1024);
  sun.shadow.normalBias = 0.04;
  return sun;
}

function makeLamp(x: number, y: number, z: number): THREE.PointLight {
  const lamp = new THREE.PointLight(0xffc880, 6, 2);
  lamp.position.set(x, y, z);
  lamp.castShadow = true;
  lamp.shadow.mapSize.setScalar(256);
  lamp.shadow.normalBias = 0.04;
  return lamp;
}

function makeRobot(): THREE.Mesh {
  const material = new THREE.MeshStandardMaterial({ color: 0xf0a020 });
  const robot = new THREE.Mesh(new THREE.CapsuleGeometry(0.2, 0.5), material);
  robot.add(new THREE.Mesh(new THREE.SphereGeometry(0.14), material).translateY(0.6));
  return robot;
}

/** Along the ground floor and into a room, up the stairs, and into a room there. */
function makeWalk(root: THREE.Object3D): THREE.CatmullRomCurve3 {
  const visit = (room: string, heading: number) => {
    const { x, y, z } = root.getObjectByName(`${room}_door`)?.position ?? new THREE.Vector3();
    const side = Math.sign(z);
    const across = [
      [-0.7 * heading, 0],
      [0, 0.9],
      [0, 1.8],
      [0.4, 2.9],
      [0, 3.3],
      [-0.4, 2.9],
      [0, 1.8],
      [0, 0.9],
      [0.7 * heading, 0],
    ];
    return across.map(([along, into]) => [x + 0.5 + along, y, side * into]);
  };
  const stairs = [
    [0.5, 0, -0.6],
    [-2.7, STOREY / 2, -0.6],
    [-3.4, STOREY / 2, 0],
    [-2.7, STOREY / 2, 0.6],
    [0.3, STOREY, 0.6],
  ];
  const points = [
    [19, 0, 0],
    ...visit("storey0_north2", -1),
    [4, 0, 0],
    ...stairs,
    [3, STOREY, 0],
    ...visit("storey1_north2", 1),
    [19, STOREY, 0],
  ];
  return new THREE.CatmullRomCurve3(points.map(([x, y, z]) => new THREE.Vector3(x, y + EYE, z)));
}

export async function makeStage(renderer: THREE.WebGLRenderer, batch = true) {
  const [gltf, level] = await Promise.all([
    new GLTFLoader().loadAsync("building.glb"),
    BakedLevel.load("building.pvs"),
  ]);
  const root = gltf.scene;
  const culler = new Culler(level, gltf, renderer, { batch });

  const robot = makeRobot();
  const lamps = [0, 1, 2].map((storey) => makeLamp(13, storey * STOREY + 1.4, 5.4));
  const sun = makeSun();
  root.add(robot, sun, ...lamps);
  for (const mover of [robot, ...lamps]) culler.track(mover);

  renderer.shadowMap.enabled = true;
  root.traverse((object) => {
    if (!(object instanceof THREE.Mesh)) return;
    object.castShadow = !(object.material as THREE.Material).transparent;
    object.receiveShadow = true;
  });
  const fill = new THREE.DirectionalLight(0xdde6ff, 0.6);
  fill.position.set(2, 1, -1);
  const scene = new THREE.Scene().add(root, fill, new THREE.HemisphereLight(0xffffff, 0xc8bca8, 2));
  scene.background = new THREE.Color(0x9cc4ee);

  const camera = new THREE.PerspectiveCamera(70, 16 / 9, 0.05, 200);
  root.add(camera);
  const walk = makeWalk(root);
  const doors = root.getObjectsByProperty("isMesh", true).filter(({ name }) => name.endsWith("_door"));
  const ahead = new THREE.Vector3();

  /** Places everything for a point of the walk, from 0 to 1. A door swings open as the camera comes near. */
  function pose(along: number, allOpen: boolean): void {
    walk.getPointAt(along, camera.position);
    walk.getTangentAt(along, ahead);
    camera.rotation.set(ahead.y / 2 - 0.1, Math.atan2(-ahead.x, -ahead.z), 0, "YXZ");
    robot.position.set(9 + 7 * Math.cos(12 * along), 0.45, -0.7);
    for (const door of doors) {
      const { x, y, z } = door.position;
      const distance = ahead.set(x + 0.5, y + EYE, z).distanceTo(camera.position);
      const swing = allOpen ? 1 : 1 - THREE.MathUtils.smoothstep(distance, 1.5, 2.2);
      door.rotation.y = -Math.sign(z) * swing * (Math.PI / 2);
      culler.setDoorOpen(door, swing > 0);
    }
  }

  return { level, culler, scene, root, camera, sun, robot, lamps, doors, walkLength: walk.getLength(), pose };
}
