import { mkdirSync } from "node:fs";
import type { Object3D } from "three";
import { pvsbake, writeGlb } from "../example/building.js";

/** Bakes `scene` as build/NAME/level.glb and level.pvs, and returns that folder. */
export async function bakeAs(name: string, scene: Object3D, ...options: string[]): Promise<string> {
  const folder = `build/${name}`;
  mkdirSync(folder, { recursive: true });
  await writeGlb(scene, `${folder}/level.glb`);
  pvsbake("bake", `${folder}/level.glb`, "-o", `${folder}/level.pvs`, ...options);
  return folder;
}
