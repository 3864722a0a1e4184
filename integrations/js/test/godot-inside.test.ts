// The Godot add-on culls inside a mesh, a MultiMesh and a GridMap. integrations/godot/test/inside.gd is the other half.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { pvsbake } from "../example/building.js";
import { startGodot } from "./godot_runtime.js";

const { ask, put, close } = await startGodot();
after(close);

interface Outcome {
  /** Pixels that culling changed, in all frames. */
  changed: number;
  /** In the last frame, without culling and with it. */
  calls: number[];
  triangles: number[];
  warnings: string[];
}

/** For each kind of node, the edits after which it is still culled inside, and those after which it is drawn whole. */
const EDITS = {
  mesh: {
    culled: [
      "imported",
      "without indices",
      "with wide indices",
      "surface override",
      "overlay",
      "instance uniform",
      "lightmap",
      "no shadow",
    ],
    whole: ["reshaped within its bounds", "double-sided shadow"],
  },
  multimesh: { culled: ["instance coloured", "instance uniform", "overlay"], whole: ["numbered instances"] },
  grid: { culled: ["far cell cleared", "item painted"], whole: ["cell cleared", "cells merged"] },
  // As a grid with a lightmap is.
  "merged-grid": { culled: ["far cell cleared"], whole: [] },
};
const SHARED_EDITS = ["root moved", "taken out and put back", "second viewport"];
/** These need not change what the camera sees. */
const UNSEEN = /imported|indices|reshaped|double-sided|far cell|put back/;

function assertCulled(outcome: Outcome): void {
  const { changed, calls, triangles } = outcome;
  assert.ok(changed === 0 && calls[1] <= calls[0], JSON.stringify(outcome));
  assert.ok(triangles[1] > 0 && triangles[1] < triangles[0] / 2, JSON.stringify(outcome));
}

const paths: Record<string, string> = {};
for (const kind of [...Object.keys(EDITS), "gated-mesh"]) {
  const stem = `build/godot-yards-${kind}`;
  writeFileSync(`${stem}.glb`, Buffer.from(await ask<string>("export_yards", kind), "base64"));
  pvsbake("bake", `${stem}.glb`, "-o", `${stem}.pvs`, "--if-stale");
  paths[kind] = await put(`${kind}.pvs`, readFileSync(`${stem}.pvs`));
}

test("a shut door hides pieces of a mesh, which are drawn once it opens", async () => {
  const [shut, open] = await ask<Outcome[]>("open_gate", paths["gated-mesh"]);
  assertCulled(shut);
  assertCulled(open);
  assert.ok(shut.triangles[1] < 0.75 * open.triangles[1], JSON.stringify([shut, open]));
});

for (const [kind, edits] of Object.entries(EDITS)) {
  const path = paths[kind];

  async function outcomeOf(edit: string): Promise<Outcome> {
    const outcome = await ask<Outcome & { effect: number }>("edit_yards", kind, path, edit);
    assert.ok(outcome.changed === 0 && (outcome.effect > 0 || UNSEEN.test(edit)), JSON.stringify(outcome));
    return outcome;
  }

  test(`${kind}: under half the triangles are drawn, in no more calls and with the same pixels`, async (t) => {
    const outcome = await ask<Outcome>("walk_yards", kind, path);
    t.diagnostic(JSON.stringify(outcome));
    assertCulled(outcome);
    assert.deepEqual(outcome.warnings, []);
  });

  for (const edit of [...edits.culled, ...SHARED_EDITS])
    test(`${kind}: it is still culled inside: ${edit}`, async () => {
      assertCulled(await outcomeOf(edit));
    });

  for (const edit of edits.whole)
    test(`${kind}: it is drawn whole: ${edit}`, async () => {
      const { triangles } = await outcomeOf(edit);
      assert.ok(triangles[1] > triangles[0] / 2, triangles.join());
    });

  test(`${kind}: what is hidden or freed leaves nothing behind`, async () => {
    for (const edit of ["hidden", "freed", ...(kind === "multimesh" ? ["fewer instances"] : [])]) await outcomeOf(edit);
  });

  for (const how of ["freed", "disabled"])
    test(`${kind}: its properties and collision stay, and it draws itself once the culler is ${how}`, async () => {
      const outcome = await ask<Outcome & { is_intact: boolean[] }>("leave_yards", kind, path, how);
      const { changed, is_intact, calls, triangles } = outcome;
      assert.deepEqual([changed, is_intact, calls[1], triangles[1]], [0, [true, true], calls[0], triangles[0]]);
    });
}
