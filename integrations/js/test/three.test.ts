// pvsbake/three in Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { LEVEL_FOLDER } from "../example/building.js";
import { bundle, openSite, pageOf, WITH_WEBGPU } from "./browser.js";
import type { Offered, Walk } from "./three.page.js";

const files = {
  "test.html": pageOf("test.js"),
  "test.js": bundle("test/three.page.ts"),
  "index.html": readFileSync("example/index.html"),
  "main.js": bundle("example/main.ts"),
};
const site = await openSite(files, LEVEL_FOLDER, WITH_WEBGPU);
after(() => site.close());

const WALKS: Record<string, Walk> = {
  "along a walk through doors": { frames: 32 },
  "under a root that is moved, turned and scaled": { frames: 8, isMoved: true },
  "for two cameras": { frames: 8, isSplit: true },
};

for (const kind of ["WebGLRenderer", "WebGPURenderer", "WebGLRenderer&batch", "WebGPURenderer&batch"]) {
  test(kind.replace("&", ", "), async (t) => {
    const page = await site.open(`test.html?renderer=${kind}`);
    await page.waitForFunction(() => "walk" in window);
    const walk = (settings: Walk) => page.evaluate((given) => (window as unknown as Offered).walk(given), settings);

    for (const [name, settings] of Object.entries(WALKS)) {
      await t.test(`${name}, culling keeps the picture and halves the draw calls`, async () => {
        const { changedPixels, viewCalls, allCalls, fewestColours } = await walk(settings);
        t.diagnostic(`draw calls ${viewCalls.join(" to ")}; with shadow maps ${allCalls.join(" to ")}`);
        // A batch's vertices are copies in other coordinates, which may round an edge or a shade the other way.
        const rounded = kind.endsWith("batch") ? 2 : 0;
        assert.deepEqual(
          changedPixels.map((count) => Math.max(count - rounded, 0)),
          Array(settings.frames).fill(0),
        );
        assert.ok(fewestColours > 3, "a frame is blank");
        assert.ok(viewCalls[1] <= viewCalls[0] / (kind.endsWith("batch") ? 10 : 2));
        assert.ok(allCalls[1] - viewCalls[1] < allCalls[0] - viewCalls[0], "hidden lamps still draw their shadow maps");
        assert.deepEqual(site.problems, []);
      });
    }

    await t.test("the comparison notices if culled objects lose their shadows", async () => {
      const { changedPixels } = await walk({ frames: 4, dropsShadows: true });
      assert.ok(changedPixels.some((count) => count > 100));
    });
  });
}

test("the example's switch changes its counts", async () => {
  const page = await site.open("index.html");
  await page.setViewportSize({ width: 400, height: 240 });
  await page.waitForSelector("#calls:not(:empty)");
  const culled = Number(await page.textContent("#calls"));
  await page.dispatchEvent("#cull", "click");
  await page.waitForFunction((before) => Number(document.getElementById("calls")?.textContent) > 2 * before, culled);
  assert.deepEqual(site.problems, []);
});
