// Whatever a game does to the scene or the camera, a culled frame has the pixels of an unculled one.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { bakeAs } from "./bakes.js";
import { bundle, openSite, pageOf, WITH_WEBGPU } from "./browser.js";
import type { CameraName, Frame, Offered } from "./changes.page.js";
import { OPENINGS, SHOWINGS } from "./edits.js";
import { SEED } from "./questions.js";
import { makeSuite } from "./suite.js";

const folder = await bakeAs("changes", makeSuite(), "--door", "door");
const site = await openSite(
  { "test.html": pageOf("test.js"), "test.js": bundle("test/changes.page.ts") },
  folder,
  WITH_WEBGPU,
);
after(() => site.close());

/** Some of the suite's statues are drawn, and no pixel differs. */
function assertDraws({ changedPixels, statues }: Frame, ...rooms: number[]): void {
  assert.deepEqual({ changedPixels, statues }, { changedPixels: 0, statues: rooms.map((room) => `statue${room}`) });
}

function assertMended({ near, atStake, far, mended }: Awaited<ReturnType<Offered["open"]>>): void {
  assert.ok(atStake > 0, "the edit shows nothing that was culled");
  assert.equal(near.changedPixels, 0);
  assert.equal(far.changedPixels, 0);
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

for (const kind of ["WebGLRenderer", "WebGPURenderer"]) {
  test(kind, async (t) => {
    const page = await site.open(`test.html?renderer=${kind}`);
    await page.waitForFunction(() => "offered" in window);
    const ask = <K extends keyof Offered>(name: K, ...given: Parameters<Offered[K]>) =>
      page.evaluate(
        ([key, words]) =>
          (window as unknown as { offered: Record<string, (...all: unknown[]) => unknown> }).offered[key](...words),
        [name, given] as [string, unknown[]],
      ) as ReturnType<Offered[K]>;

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
        assertMended(await ask("section", isBefore));
      });
      await t.test(`${moment}, an instance moves into view`, async () => {
        assert.deepEqual(await ask("moveInstance", isBefore), { changedPixels: 0, statues: ["statue0"], balls: 3 });
      });
    }

    for (const [name, rooms] of Object.entries(CAMERAS)) {
      await t.test(`a camera ${name}`, async () => {
        const frame = await ask("look", name as CameraName);
        assert.ok(frame.atStake > 0);
        assert.equal(frame.changedPixels, 0);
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
      assert.deepEqual(
        frames.flatMap(({ changedPixels }, step) => (changedPixels > 0 ? step : [])),
        [],
      );
      const culled = frames.filter(({ balls }) => balls > 0 && balls < 8).length;
      assert.ok(culled > 30 && culled < 180, `${culled} frames were culled`);
    });
    assert.deepEqual(site.problems, []);
  });
}
