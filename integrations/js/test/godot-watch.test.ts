// The Godot add-on leaves no hole, whatever a game does to its scene.
// integrations/godot/test/watching.gd is the other half.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { xxhash3 } from "hash-wasm";
import { pvsbake } from "../example/building.js";
import { startGodot } from "./godot_runtime.js";
import { SEED } from "./questions.js";

const { ask, put, close } = await startGodot();
after(close);

const exportRooms = async (edit = "") => Buffer.from(await ask<string>("export_rooms", edit), "base64");
writeFileSync("build/godot-rooms.glb", await exportRooms());

function bake(name: string, ...options: string[]): Buffer {
  pvsbake("bake", "build/godot-rooms.glb", "-o", `build/godot-${name}.pvs`, "--if-stale", ...options);
  return readFileSync(`build/godot-${name}.pvs`);
}

const baked = bake("rooms");
const ROOMS = await put("rooms.pvs", baked);
const EDITS = await ask<Record<"walls" | "culled" | "cameras" | "tracked", string[]>>("edit_names");

interface Outcome {
  /** Pixels that culling changed, and pixels of what the edit shows. */
  changed: number;
  red: number;
  /** Whether the statue behind the wall was culled before the edit and after it was undone. */
  red_before?: number;
  culled_before?: boolean;
  culled_after: boolean;
  /** During the edit: the statue one room further, and a statue from a room far away. */
  culled_next: boolean;
  culled_far: boolean;
  warnings: string[];
}

/** Makes the edit before binding and after it, and checks what holds for every edit. */
async function outcomesOf(edit: string): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const isEarly of [true, false]) outcomes.push(await ask("try_edit", ROOMS, edit, isEarly));
  const told = JSON.stringify(outcomes);
  assert.ok(outcomes[1].culled_before && outcomes[1].red_before === 0, told);
  for (const { changed, red, culled_far, culled_after } of outcomes)
    assert.ok(changed === 0 && red > 0 && culled_far && culled_after, told);
  return outcomes;
}

/** A door just opens, and a model or a range depends on the distance, so these are no cause for a warning. */
const UNWARNED = ["shut door moved", "level of detail hidden", "gap between levels", "out of range"];

for (const edit of EDITS.walls) {
  test(`a wall stops hiding, only where it is seen and only for the time: ${edit}`, async () => {
    const [early, late] = await outcomesOf(edit);
    if (UNWARNED.includes(edit)) assert.deepEqual(late.warnings, []);
    else for (const { warnings } of [early, late]) assert.match(warnings[0], /^"wall\d.*pvsbake_\w+/);
    if (["moved", "scaled", "remote transform"].includes(edit)) assert.match(late.warnings[0], /pvsbake_moving/);
    assert.ok(late.warnings.length <= 1, late.warnings.join("\n"));
  });
}

for (const edit of [...EDITS.culled, ...EDITS.cameras, ...EDITS.tracked]) {
  test(`what shows is drawn, and the next room is not: ${edit}`, async () => {
    // Part of that near plane is within the wall, and so in no cell.
    const isBounded = edit !== "near plane through the wall";
    for (const { culled_next } of await outcomesOf(edit)) assert.equal(culled_next, isBounded);
  });
}

test("random edits along a walk change no pixel", async () => {
  const steps = 250;
  const tally = await ask<{ failure: string; edits: number; culling_steps: number }>(
    "edit_at_random",
    ROOMS,
    SEED,
    steps,
  );
  const told = `PVSBAKE_SEED=${SEED}: ${JSON.stringify(tally)}`;
  assert.equal(tally.failure, "", told);
  assert.ok(tally.edits > steps / 5 && tally.culling_steps > steps / 4, told);
});

test("with --cull-backfaces, a wall that is seen only from behind is watched too", async () => {
  const path = await put("backs.pvs", bake("backs", "--cull-backfaces"));
  const { culled_before, culled_far, culled_after, changed, red } = await ask<Outcome>(
    "try_edit",
    path,
    "one-sided",
    false,
  );
  assert.deepEqual([culled_before, culled_far, culled_after, changed], [true, true, true, 0]);
  assert.ok(red > 0);
});

test("a level may load in parts", async () => {
  assert.deepEqual(await ask("check_streaming", ROOMS), []);
});

test("leeways, levels of detail, and meshes that are more opaque than their bake", async () => {
  assert.deepEqual(await ask("check_marks", ROOMS), []);
});

test("a root that moves, and a culled mesh whose shadow is switched", async () => {
  assert.deepEqual(await ask("check_root_and_shadows", ROOMS), []);
});

test("automatic levels of detail do not open a wall, in a mesh or in a grid", async () => {
  for (const wall of [4, 12]) {
    const { red, ...rest } = await ask<{ red: number }>("try_simplified", ROOMS, wall);
    assert.ok(red > 0, "without the culler they do");
    assert.deepEqual(rest, { changed: 0, culled: true });
  }
});

test("physics interpolation: a tracked node, a wall and a statue count where they are drawn", async () => {
  for (const [node, away] of [
    ["guard", [-4.5, 0, 0]],
    ["wall1", [0, 20, 0]],
    ["statue1", [-2, 0, 0]],
  ])
    assert.deepEqual(await ask("try_interpolation", ROOMS, node, away), { changed: 0, culled_after: true });
});

test("a probe captures what the camera cannot see, and costs culling only while it does", async () => {
  for (const always of [0, 1]) {
    const { red, ...rest } = await ask<{ red: number }>("try_probe", ROOMS, always);
    // In this runtime, a probe that updates always shows nothing, with culling or without.
    if (always === 0) assert.ok(red > 0);
    assert.deepEqual(rest, { changed: 0, culled: always === 0, culled_next: true });
  }
});

test("a headset is culled, for both its eyes", async () => {
  assert.deepEqual(await ask("try_headset", ROOMS, 0.064), { changed: 0, red: 0, culled: true });
  const { red, ...rest } = await ask<{ red: number }>("try_headset", ROOMS, 0.3);
  assert.ok(red > 0);
  assert.deepEqual(rest, { changed: 0, culled: false });
});

test("the export lets nothing hide that is driven, or that may let sight through", async () => {
  interface Gltf {
    nodes: { mesh: number; extras: { pvsbake_id: string; pvsbake_moving?: unknown } }[];
    meshes: { primitives: { material: number }[] }[];
    materials: { alphaMode?: string }[];
  }
  async function read(edit: string) {
    const glb = await exportRooms(edit);
    const { nodes, meshes, materials } = JSON.parse(glb.toString("utf8", 20, 20 + glb.readUInt32LE(12))) as Gltf;
    const find = (id: string) => nodes.find(({ extras }) => extras.pvsbake_id.endsWith(id));
    const hides = (id: string) =>
      meshes.at(find(id)?.mesh ?? Infinity)?.primitives.some(({ material }) => !materials[material].alphaMode) ?? false;
    return { find, hides };
  }
  const plain = await read("");
  for (const id of ["/wall1", "/wall2#0", "_LOD0", "_LOD1", "/wall4", "/wall9"]) assert.ok(plain.hides(id), id);
  assert.ok(plain.find("vase") && !plain.hides("vase"), "a detailed prop keeps its automatic levels of detail");
  assert.deepEqual([plain.find("tree")?.extras.pvsbake_moving, plain.find("bird")?.extras.pvsbake_moving], [0.5, true]);
  for (const [edit, id] of [
    ["visibility parent of an ancestor", "/wall1"],
    ["animated from outside", "/wall1"],
    ["remote transform", "/wall1"],
    ["inverted depth test", "/wall1"],
    ["point size", "/wall1"],
    ["vertex through an inout", "/wall1"],
    ["grid item only casts shadows", "/wall2#0"],
    ["gap between levels", "_LOD0"],
    ["voucher withdrawn", "/wall9"],
  ])
    assert.ok(!(await read(edit)).hides(id), edit);
});

test("a shader in doubt hides nothing, unless it is vouched for", async () => {
  // Whether it may hide and may be culled; and whether vouching makes both true.
  const shaders: [code: string, hides: boolean, isCulled: boolean, isVouchable: boolean][] = [
    ["void tint(out vec3 c) { c = vec3(1); } void fragment() { tint(ALBEDO); ALBEDO *= VERTEX.y; }", true, true, true],
    ["varying vec3 p; void vertex() { p = VERTEX; if (0.0 == VERTEX.y) p.x = 1.0; }", true, true, true],
    ["void fragment() { ALPHA = 1.0; }", false, true, true],
    ["void vertex() { VERTEX[0 + 1]++; }", false, false, true],
    ["void vertex() { UV.x = modf(UV.y, VERTEX.x); }", false, false, true],
    ["#define P VERTEX\nvoid vertex() { P.x = 0.0; }", false, false, true],
    ["void fragment() { DEPTH = 1.0; }", false, false, true],
    ['#include "res://opaque.gdshaderinc"', true, true, true],
    ['#include "res://cutout.gdshaderinc"', false, true, true],
    ["render_mode depth_test_disabled;", false, false, false],
  ];
  const codes = shaders.map(([code]) => code);
  assert.deepEqual(
    await ask("read_shaders", codes, false),
    shaders.map(([, hides, isCulled]) => [hides, isCulled]),
  );
  assert.deepEqual(
    await ask("read_shaders", codes, true),
    shaders.map(([, , , isVouchable]) => [isVouchable, isVouchable]),
  );
});

/** The baked file with `words` in place of a section's contents. */
async function withSection(tag: string, words: Uint32Array): Promise<Buffer> {
  // A zstd frame of one raw block.
  const header = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0xa0, 0, 0, 0, 0, 0, 0, 0]);
  header.writeUInt32LE(words.byteLength, 5);
  header.writeUIntLE((words.byteLength << 3) | 1, 9, 3);
  const file = Buffer.concat([baked.subarray(0, -8), header, new Uint8Array(words.buffer), Buffer.alloc(8)]);
  const entry = file.indexOf(tag);
  assert.ok(entry >= 24 && entry < 24 + 20 * file.readUInt32LE(12), `the file has no ${tag}`);
  file.writeBigUInt64LE(BigInt(baked.length - 8), entry + 4);
  file.writeBigUInt64LE(BigInt(header.length + words.byteLength), entry + 12);
  file.writeBigUInt64LE(BigInt(file.length), 16);
  file.writeBigUInt64LE(BigInt(`0x${await xxhash3(file.subarray(0, -8))}`), file.length - 8);
  return file;
}

test("MOVE, LODS and PIEC are checked against damage", async () => {
  const move = (object: number, ...floats: number[]) => [object, ...new Uint32Array(Float32Array.from(floats).buffer)];
  const box = [0, 0, 0, 1, 1, 1];
  const objects = baked.readUInt32LE(Number(baked.readBigUInt64LE(baked.indexOf("META") + 4)));
  const uncut = Array<number>(2 * (objects - 1)).fill(1);
  const halves = (behind: number, offset = 0) => [1, 2, ...move(0, 1, 0, offset), behind, ...Array<number>(20).fill(0)];
  const sections: [tag: string, words: number[], isRight: boolean][] = [
    ["MOVE", [...move(1, -1, ...box), ...move(2, 0.5, ...box)], true],
    ["MOVE", move(1, 0, 0, 0), false],
    ["MOVE", move(9999, 0, ...box), false],
    ["MOVE", [...move(2, 0, ...box), ...move(2, 0, ...box)], false],
    ["MOVE", move(1, -2, ...box), false],
    ["MOVE", move(1, NaN, ...box), false],
    ["MOVE", move(1, 1, 2, 0, 0, 1, 1, 1), false],
    ["LODS", [2, 1, 0, 2, 1], true],
    ["LODS", [0xffffffff, 1, 0], false],
    ["LODS", [2, 1, 0, 9999, 1], false],
    ["LODS", [2, 1, 0, 2, 1, 2, 2, 0, 3, 1], false],
    ["PIEC", [...uncut, ...halves(1)], true],
    ["PIEC", uncut, false],
    ["PIEC", [...uncut, 1, 1, 1], false],
    ["PIEC", [...uncut, 1, 0], false],
    ["PIEC", [...uncut, 1, 0xffffffff], false],
    ["PIEC", [...uncut, ...halves(1).slice(0, -1)], false],
    ["PIEC", [...uncut, ...halves(0)], false],
    ["PIEC", [...uncut, ...halves(2)], false],
    ["PIEC", [...uncut, ...halves(1, NaN)], false],
  ];
  for (const [tag, words, isRight] of sections) {
    const path = await put("damaged.pvs", await withSection(tag, Uint32Array.from(words)));
    const [error = ""] = await ask<string[]>("answer_questions", path, []);
    assert.equal(error.includes(`${tag} is wrong`), !isRight, `${tag} ${words.join()}: ${error}`);
  }
});
