// The Godot add-on, in Godot's web runtime in Chromium. integrations/godot/test is the other half.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { xxhash3 } from "hash-wasm";
import { BakedLevel } from "pvsbake";
import { LEVEL_FOLDER, pvsbake } from "../example/building.js";
import { startGodot } from "./godot_runtime.js";
import { oracleAnswers, type Question, questionsFor, RELEASED, SEED } from "./questions.js";

const { ask, put, close } = await startGodot();
after(close);

// The level is exported by the add-on, and baked as its page says.
const exported = await ask<{ problem: string; glb: string }>("export_level");
assert.equal(exported.problem, "");
writeFileSync("build/godot.glb", Buffer.from(exported.glb, "base64"));
pvsbake("bake", "build/godot.glb", "-o", "build/godot.pvs", "--if-stale");
const baked = readFileSync("build/godot.pvs");
const LEVEL = await put("level.pvs", baked);

test("the export has what stands still, doors, and what hides nothing", async () => {
  const level = await BakedLevel.fromBytes(baked);
  const objects = new Map([...Array(level.objectCount).keys()].map((object) => [level.objectNode(object)?.id, object]));
  const opaqueAreaOf = (id: string) => level.contents.surfaces?.[6 * (objects.get(id) ?? assert.fail(`no ${id}`)) + 1];
  for (const id of ["roof", "balls#23", "crate", "shaded", "tiles#1"]) assert.ok(opaqueAreaOf(id), id);
  for (const id of ["grille", "curtain/cloth"]) assert.equal(opaqueAreaOf(id), 0, id);
  for (const id of ["flag", "robot/body", "gizmo", "fan"]) assert.ok(!objects.has(id), id);
  assert.equal(level.doorCount, 24);
  assert.match(
    (await ask<string[]>("export_wrongly")).join("\n"),
    /give a scene.*\n.*is not a scene.*\n.*has no Node3D.*\ncannot write/,
  );
});

test("random questions get the C++ runtime's answers", async () => {
  for (const path of [...RELEASED, "build/godot.pvs"]) {
    const file = readFileSync(path);
    const questions = questionsFor(await BakedLevel.fromBytes(file), 150)
      .filter(([kind]) => ["move", "door", "objects", "box"].includes(kind))
      .map(([kind, ...numbers]): Question => [kind, ...numbers.map(Math.fround)]) // As a Vector3 holds them.
      .filter(([, ...numbers]) => numbers.every(Number.isFinite));
    assert.deepEqual(
      await ask("answer_questions", await put("asked.pvs", file), questions),
      oracleAnswers(path, questions),
      path,
    );
  }
});

interface Tally {
  warnings: string[];
  changed_pixels: number[];
  /** Without culling and with it. */
  calls: number[];
}

for (const [name, frames, isMoved] of [
  ["along a walk through doors", 12, false],
  ["under a root that is moved, turned and scaled", 4, true],
] as const) {
  test(`${name}, culling changes no pixel and halves the draw calls`, async (t) => {
    // This renderer counts the shadow map's draws with the camera's, so the camera's come from a walk without it.
    const [shadowed, plain] = [
      await ask<Tally>("walk", LEVEL, frames, isMoved, "on"),
      await ask<Tally>("walk", LEVEL, frames, isMoved, "off"),
    ];
    t.diagnostic(`draw calls ${plain.calls.join(" to ")}; with shadow maps ${shadowed.calls.join(" to ")}`);
    assert.deepEqual(shadowed.warnings, []);
    assert.deepEqual([...shadowed.changed_pixels, ...plain.changed_pixels], Array(2 * frames).fill(0));
    assert.ok(plain.calls[1] > 0 && plain.calls[1] <= plain.calls[0] / 2);
    assert.ok(shadowed.calls[0] - shadowed.calls[1] >= plain.calls[0] / 2);
  });
}

test("the comparison notices if culled objects lose their shadows", async () => {
  assert.ok((await ask<Tally>("walk", LEVEL, 2, false, "dropped")).changed_pixels.some((count) => count > 100));
});

test("a walking camera finds each cell's map decoded, but only if something needs maps", async () => {
  const [cells, late] = await ask<number[]>("count_late_maps", LEVEL, true);
  assert.ok(cells >= 4);
  assert.equal(late, 0);
  assert.deepEqual(await ask("count_late_maps", LEVEL, false), [cells, cells]);
});

test("a near rectangle's cells hold all of it, and seams between them cost no culling", async () => {
  const tally = await ask<Record<string, number>>("cover_rectangles", LEVEL, SEED, 2000);
  const told = `PVSBAKE_SEED=${SEED}: ${JSON.stringify(tally)}`;
  assert.deepEqual([tally.points_missed, tally.corridor_lost], [0, 0], told);
  assert.ok(tally.several > 300 && tally.outside > 50, told);
});

test("cameras, doors, moving objects and signals", async () => {
  assert.deepEqual(await ask("check_culling", LEVEL), []);
});

interface Bound {
  warnings: string[];
  /** From the room with the wall, and from another storey. */
  culls: boolean;
  culls_far: boolean;
}

test("a changed wall stops culling only where it is seen, and a warning names it", async () => {
  for (const change of ["moved", "turned", "glass", "freed", "freed later", "hidden later"]) {
    const { warnings, ...culling } = await ask<Bound>("bind_changed", LEVEL, change);
    assert.match(warnings.join(), /^"storey0_north0_door_wall": [^"]*cells that see it draw everything[^"]*$/, change);
    assert.deepEqual(culling, { culls: false, culls_far: true }, change);
  }
});

test("a renamed node binds, and so does a bake of the artist's own GLB; what it lacks is reported", async () => {
  assert.deepEqual(await ask("bind_changed", LEVEL, "renamed"), { warnings: [], culls: true, culls_far: true });
  const own = await put("own.pvs", readFileSync(`${LEVEL_FOLDER}/building.pvs`));
  const { warnings, culls } = await ask<Bound>("bind_changed", own, "");
  assert.match(warnings.join(), /^"crate".*: not in the bake, and so always drawn$/);
  assert.ok(culls);
});

test("a file that is missing or damaged culls nothing, and a warning names the cause", async () => {
  const faults: [Buffer | undefined, RegExp][] = [
    [undefined, /there is no file.*add \*\.pvs to the export filter/],
    [Buffer.from("version https://git-lfs.github.com/spec/v1"), /git lfs pull/],
    [Buffer.alloc(0), /not a .pvs file/],
    [baked.subarray(0, 5000), /cut short/],
    [Buffer.from(baked).fill(4, 8, 9), /format 4, newer/],
    [Buffer.from(baked).fill(baked[9000] ^ 1, 9000, 9001), /checksum is wrong/],
  ];
  for (const [file, message] of faults) {
    const { warnings, culls } = await ask<Bound>(
      "bind_changed",
      file ? await put("bad.pvs", file) : "res://none.pvs",
      "",
    );
    assert.match(warnings.join(), message);
    assert.ok(!culls);
  }
});

test("the checksum is XXH3 at the edges of its stripes and blocks", async () => {
  const sizes = [241, 256, 257, 1023, 1024, 1025, 2048, 2049, 5000];
  assert.deepEqual(
    await ask("checksums", LEVEL, sizes),
    await Promise.all(sizes.map((size) => xxhash3(baked.subarray(0, size)))),
  );
});
