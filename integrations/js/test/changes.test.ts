// Whatever a game does to the scene or the camera, a culled frame has the pixels of an unculled one.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { bakeAs } from "./bakes.js";
import { bundle, openSite, pageOf, WITH_WEBGPU } from "./browser.js";
import type { CameraName, Frame, Offered } from "./changes.page.js";
import { OPENINGS, SHOWINGS } from "./edits.js";
import { SEED } from "./questions.js";
import { makeGlazedSuite, makeMergedSuite, makeSuite } from "./suite.js";

const folder = await bakeAs("changes", makeSuite(), "--door", "door");
const files: Record<string, string | Uint8Array> = {
  "test.html": pageOf("test.js"),
  "test.js": bundle("test/changes.page.ts"),
};
for (const [name, scene] of Object.entries({ merged: makeMergedSuite(), glazed: makeGlazedSuite() })) {
  const own = await bakeAs(name, scene, "--door", "door");
  for (const extension of ["glb", "pvs"]) files[`${name}.${extension}`] = readFileSync(`${own}/level.${extension}`);
}
const site = await openSite(files, folder, WITH_WEBGPU);
after(() => site.close());

/** Some of the suite's statues are drawn, and no pixel differs. */
function assertDraws({ changedPixels, statues }: Frame, ...rooms: number[]): void {
  assert.deepEqual({ changedPixels, statues }, { changedPixels: 0, statues: rooms.map((room) => `statue${room}`) });
}

function assertMended({ near, atStake, far, mended }: Awaited<ReturnType<Offered["open"]>>, sparesFar = true): void {
  assert.ok(atStake > 0, "the edit shows nothing that was culled");
  assert.equal(near.changedPixels, 0);
  assert.equal(far.changedPixels, 0);
  if (sparesFar)
    assert.ok(far.statues.includes("statue3") && !far.statues.includes("statue0"), "a far room is no longer culled");
  assertDraws(mended, 0);
}

const MOMENTS = { "before binding": true, "after binding": false };
/** With the rooms whose statues each draws. */
const CAMERAS: Record<CameraName, number[]> = {
  "whose near plane is past a wall": [1],
  "whose near plane is partly past a wall": [1, 2, 3],
  "of a mirror": [1],
  "with an eye in each of two rooms": [0, 1],
  "posed through matrixWorld": [1],
  "whose world matrix is never updated": [1],
};

const RUNS = ["WebGLRenderer", "WebGPURenderer"].flatMap((kind) =>
  [[], ["batch"], ["merged"], ["batch", "merged"]].map((ways) => ({ kind, ways })),
);

for (const { kind, ways } of RUNS) {
  test([kind, ...ways].join(", "), async (t) => {
    const page = await site.open(`test.html?renderer=${[kind, ...ways].join("&")}`);
    await page.waitForFunction(() => "offered" in window);
    const ask = <K extends keyof Offered>(name: K, ...given: Parameters<Offered[K]>) =>
      page.evaluate(
        ([key, words]) =>
          (window as unknown as { offered: Record<string, (...all: unknown[]) => unknown> }).offered[key](...words),
        [name, given] as [string, unknown[]],
      ) as ReturnType<Offered[K]>;

    // A batch or a cut mesh may shift one edge by a pixel, and an edge may be as long as the frame is high.
    const excused = (shifted: number) => (ways.length > 0 && shifted <= 64 ? shifted : 0);

    await t.test("a frame costs less, and the scene is left as it was", async () => {
      const { whole, culled, disposed, ...rest } = await ask("weigh");
      assert.ok(culled.triangles > 0 && culled.triangles < whole.triangles / 2, `${culled.triangles} triangles`);
      assert.ok(ways.includes("batch") ? culled.calls === 1 : culled.calls < whole.calls, `${culled.calls} calls`);
      assert.deepEqual(disposed, whole);
      assert.deepEqual(rest, { added: 0, uploads: 0, picked: "statue1" });
    });
    for (const name of ["statue1", "balls", ...(ways.includes("merged") ? ["shell"] : [])]) {
      await t.test(`a new material or new colours for ${name} show in the same frame`, async () => {
        assert.deepEqual(await ask("restyle", name), Array(4).fill({ wrong: 0, shows: true, isCulled: true }));
      });
    }
    if (ways.includes("merged")) {
      await t.test("the mesh that was cut may be edited in any way, and is culled again afterwards", async () => {
        for (const [name, result] of Object.entries(await ask("editShell")))
          assert.deepEqual(result, { changedPixels: 0, statues: ["statue0"] }, `${name}: ${JSON.stringify(result)}`);
      });
      await t.test("blended pieces keep their order, and a mesh of two materials is culled inside", async () => {
        const { frames, shell, warnings } = await ask("glaze");
        assert.deepEqual(warnings, []);
        for (const frame of frames)
          assert.ok(frame.wrong === 0 && !frame.addsCalls && frame.glass > 0, JSON.stringify(frame));
        assert.ok(frames[0].glass < 1 && frames[0].triangles < shell, JSON.stringify(frames[0]));
      });
    } else {
      await t.test("a mesh that is mirrored and turned keeps its faces and its normals", async () => {
        assert.deepEqual(await ask("mirror"), { wrong: 0, drawsItself: !ways.includes("batch"), warnings: [] });
      });
      await t.test("a game's own BatchedMesh is culled by its instances, which are watched", async () => {
        for (const listsEachFrame of [true, false])
          assert.deepEqual(await ask("ownBatch", listsEachFrame), {
            frames: [true, false, true, true, true, false, true, false].map((culls) => ({ wrong: 0, culls })),
            binding: { isStale: false, missing: [], unbaked: [] },
            isHooked: false,
          });
      });
    }

    for (const [moment, isBefore] of Object.entries(MOMENTS)) {
      for (const [name, [, mark]] of Object.entries(OPENINGS)) {
        await t.test(`${moment}, a wall ${name}`, async () => {
          const result = await ask("open", name, isBefore);
          assertMended(result);
          assert.equal(result.warnings.length, 1, result.warnings.join("\n"));
          assert.match(result.warnings[0], new RegExp(`${mark}.*: "wall1"$`));
        });
      }
      for (const name of Object.keys(SHOWINGS)) {
        await t.test(`${moment}, a statue ${name}`, async () => {
          const result = await ask("show", name, isBefore);
          assertMended(result);
          assertDraws(result.near, 0, 1);
        });
      }
      await t.test(`${moment}, a section plane cuts the level`, async () => {
        // The plane cuts the merged mesh, which every room sees.
        assertMended(await ask("section", isBefore), !ways.includes("merged"));
      });
      await t.test(`${moment}, an instance moves into view`, async () => {
        assert.deepEqual(await ask("moveInstance", isBefore), { changedPixels: 0, statues: ["statue0"], balls: 3 });
      });
    }

    for (const [name, rooms] of Object.entries(CAMERAS)) {
      await t.test(`a camera ${name}`, async () => {
        const frame = await ask("look", name as CameraName);
        assert.ok(frame.atStake > 0);
        assert.equal(frame.changedPixels, excused(frame.shifted));
        assert.ok(
          frame.statues.every((statue) => rooms.includes(Number(statue.at(-1)))),
          frame.statues.join(),
        );
      });
    }
    if (kind === "WebGLRenderer") {
      await t.test("a headset's eyes are culled together", async () => {
        assertDraws(await ask("wearHeadset"), 0, 1);
      });
    }
    await t.test("a camera that is rendered from a hook spoils neither frame", async () => {
      for (const sharesLayers of [false, true])
        assert.deepEqual(await ask("renderInside", sharesLayers), {
          changedPixels: 0,
          statues: ["statue0"],
          balls: 2,
          insetPixels: 0,
        });
    });
    await t.test("the hooks of an instanced mesh run when only some instances are drawn", async () => {
      const { calls, ...frame } = await ask("hookInstances");
      assertDraws(frame, 0);
      assert.deepEqual(calls, ["before balls", "after 000000", "before balls", "after 000000"]);
    });
    await t.test("a tracked mesh is drawn through walls once it has no depth test", async () => {
      const [hidden, shown] = await ask("trackNameplate");
      assertDraws(hidden, 0);
      assert.deepEqual([shown.changedPixels, shown.statues.length], [0, 2]);
    });
    await t.test(
      "a part that loads later hides once it is bound and in the scene, and again when it is reloaded",
      async () => {
        const [absent, far, bound, added, reloaded] = await ask("loadLater");
        for (const frame of [absent, bound]) assertDraws(frame, 0, 2, 3);
        assertDraws(far, 3);
        for (const frame of [added, reloaded]) assertDraws(frame, 0);
      },
    );
    await t.test(`random edits along a walk, with PVSBAKE_SEED=${SEED}`, async () => {
      const frames = await ask("roam", SEED, 200);
      t.diagnostic(`${frames.reduce((sum, { shifted }) => sum + shifted, 0)} pixels shifted`);
      assert.deepEqual(
        frames.flatMap(({ changedPixels, shifted }, step) => (changedPixels > excused(shifted) ? step : [])),
        [],
      );
      assert.ok(frames.filter(({ shifted }) => shifted > 0).length <= 10);
      const culled = frames.filter(({ balls }) => balls > 0 && balls < 8).length;
      assert.ok(culled > 30 && culled < 180, `${culled} frames were culled`);
    });
    assert.deepEqual(site.problems, []);
  });
}
