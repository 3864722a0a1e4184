// Times the Godot add-on in Godot's web runtime, and prints a Markdown table: npm run bench:godot [-- LEVEL.glb [EYES]]
//
// EYES has an "x y z" on each line. With no file it takes the example's building, and with no eyes, random ones.

import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { BakedLevel } from "pvsbake";
import { LEVEL_FOLDER, pvsbake } from "../example/building.js";
import { startGodot } from "../test/godot_runtime.js";
import { Random } from "../test/random.js";

const STOPS = 40;

const given = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? ".", path));
const glb = given.at(0) ?? `${LEVEL_FOLDER}/building.glb`;
const path = `build/godot-bench-${basename(glb, ".glb")}.pvs`;
pvsbake("bake", glb, "-o", path, "--if-stale");
const level = await BakedLevel.fromBytes(readFileSync(path));

function chooseEyes(): number[][] {
  const random = new Random(1);
  const lines = given.length > 1 ? readFileSync(given[1], "utf8").trim().split("\n") : [];
  const eyes = lines.map((line) => line.trim().split(/\s+/).map(Number));
  while (lines.length === 0 && eyes.length < STOPS) {
    const eye = random.pointIn(level.cellBounds(random.below(level.cellCount)));
    if (level.findCell(eye) !== null) eyes.push(eye);
  }
  const count = Math.min(STOPS, eyes.length);
  return Array.from({ length: count }, (_, stop) => eyes[Math.floor((stop * eyes.length) / count)]);
}

interface Timings {
  times: Record<"bind" | "watch" | "frame" | "entry", number[]>;
  /** Without culling and with it; and the pixels that differ. */
  draws: Record<"calls" | "triangles", number[]> & { changed: number };
  nodes: number;
  culling_eyes: number;
  warnings: string[];
}

const eyes = chooseEyes();
const { ask, put, close } = await startGodot();
try {
  const files = [await put("timed.glb", readFileSync(glb)), await put("timed.pvs", readFileSync(path))];
  const { times, draws, nodes, culling_eyes, warnings } = await ask<Timings>("time_level", ...files, eyes);
  const row = (name: string, list: number[]) => {
    const mean = list.reduce((sum, time) => sum + time) / list.length;
    const worst = list.length > 1 ? (Math.max(...list) / 1000).toFixed(2) : "";
    return `| ${name} | ${(mean / 1000).toFixed(2)} | ${worst} |`;
  };
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.log(`${nodes} meshes, ${level.cellCount} cells; ${culling_eyes} of ${eyes.length} eyes cull\n`);
  console.log("| | Mean ms | At the worst eye |\n|---|--:|--:|");
  console.log(row("Open the file and bind the scene", times.bind));
  console.log(row("The watch, in each frame", times.watch));
  console.log(row("A whole frame in the same cells, with the watch", times.frame));
  console.log(row("A jump to a far cell", times.entry));
  console.log("\n| In a frame | Unculled | Culled |\n|---|--:|--:|");
  console.log(`| Draw calls | ${draws.calls.map((calls) => calls.toFixed(1)).join(" | ")} |`);
  console.log(`| Triangles | ${draws.triangles.map(Math.round).join(" | ")} |`);
  console.log(`\nCulling changed ${draws.changed} pixels.`);
} finally {
  await close();
}
