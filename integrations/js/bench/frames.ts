// Times whole frames in Chromium, beside the merged scene's: npm run bench:frames [-- FILE.pvs FILE.glb]
//
// With no files it bakes four rooms that are one mesh of a million triangles.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { bakeAs } from "../test/bakes.js";
import { bundle, openSite, pageOf } from "../test/browser.js";
import { makeMergedSuite } from "../test/suite.js";
import type { Offered } from "./frames.page.js";

let paths = process.argv.slice(2).map((name) => resolve(process.env.INIT_CWD ?? ".", name));
if (paths.length === 0) {
  const folder = await bakeAs("million", makeMergedSuite(62), "--if-stale");
  paths = [`${folder}/level.pvs`, `${folder}/level.glb`];
}
const files = {
  "bench.html": pageOf("bench.js"),
  "bench.js": bundle("bench/frames.page.ts"),
  "level.pvs": readFileSync(paths[0]),
  "level.glb": readFileSync(paths[1]),
};
const site = await openSite(files, "bench");
try {
  const page = await site.open("bench.html");
  await page.waitForFunction(() => "measure" in window);
  console.log("| | Bind, ms | Calls | Triangles | List, µs | Frame, µs | List in a new cell | Frame in a new cell |");
  console.log(`|---|${"--:|".repeat(7)}`);
  for (const way of ["plain", "merged", "culled", "batched"] as const) {
    const figures = await page.evaluate((given) => (window as unknown as Offered).measure(given), way);
    const texts = figures.map((figure) => figure.toLocaleString("en", { maximumFractionDigits: figure < 30 ? 1 : 0 }));
    console.log(`| ${way} | ${texts.join(" | ")} |`);
  }
  for (const problem of site.problems) console.error(problem);
} finally {
  await site.close();
}
