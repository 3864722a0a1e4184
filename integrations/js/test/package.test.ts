// The packed file, installed in an empty folder as a user would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { LEVEL_FOLDER, pvsbake } from "../example/building.js";
import { bundle, openSite, pageOf } from "./browser.js";

const MOST_BYTES = 40_000;

const folder = mkdtempSync(join(tmpdir(), "pvsbake-"));
after(() => {
  rmSync(folder, { recursive: true });
});
const run = (cwd: string, program: string, ...words: string[]) =>
  execFileSync(program, words, { cwd, encoding: "utf8" });

function write(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const packed = join(folder, run(".", "npm", "pack", "--silent", "--pack-destination", folder).trim());
write("package.json", '{"type": "module"}');
run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", packed);
for (const extension of ["glb", "pvs"])
  copyFileSync(`${LEVEL_FOLDER}/building.${extension}`, join(folder, `level.${extension}`));
const snippetsOf = (path: string) =>
  [...readFileSync(path, "utf8").matchAll(/```js\n(.*?)```/gs)].map((found) => found[1]);
const [withThree, withNode] = snippetsOf(join(folder, "node_modules/pvsbake/README.md"));

test("the README's snippet for Node, with no three.js installed, prints what query does", () => {
  const { objects } = JSON.parse(
    pvsbake("query", join(folder, "level.pvs"), "--at", "2.5,1.6,3", "--names", "--json"),
  ) as { objects: string[] };
  assert.equal(run(folder, process.execPath, write("names.js", withNode)), objects.map((name) => `${name}\n`).join(""));
});

test("the README's snippet for three.js halves the draw calls, and its types check", async (t) => {
  assert.equal(snippetsOf("../../docs/threejs.md")[0], withThree);
  for (const name of ["three", "@types"])
    symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name));
  const game = write(
    "game.ts",
    `import * as THREE from "three";
    const renderer = new THREE.WebGLRenderer(), scene = new THREE.Scene(), camera = new THREE.PerspectiveCamera(70, 2);
    camera.position.set(2.5, 1.6, 5);
    ${withThree}
    const calls = async () => {
      for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
      return renderer.info.render.calls;
    };
    const culled = await calls();
    culler.dispose();
    document.title = JSON.stringify([culled, await calls()]);`,
  );
  const options = [
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--types",
    "three",
  ];
  run(folder, resolve("node_modules/.bin/tsc"), ...options, game);

  const site = await openSite({ "game.html": pageOf("game.js"), "game.js": bundle(game) }, folder);
  t.after(() => site.close());
  const page = await site.open("game.html");
  await page.waitForFunction(() => document.title !== "");
  const [culled, whole] = JSON.parse(await page.title()) as number[];
  assert.ok(culled > 0 && culled <= whole / 2, `${culled} of ${whole} draw calls`);
  assert.deepEqual(site.problems, []);
});

test("the packed file, and all that it adds to a page, are each under 40 KB gzipped", (t) => {
  const everything = write("all.js", 'export * from "pvsbake"; export * from "pvsbake/three";');
  const sizes = [statSync(packed).size, gzipSync(bundle(everything, { minify: true, external: ["three"] })).length];
  t.diagnostic(`${sizes.join(" and ")} bytes`);
  assert.ok(Math.max(...sizes) < MOST_BYTES);
});
