// Headless Chromium, and a server on the loopback address for it to load from.

import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { buildSync } from "esbuild";
import { chromium, type Page } from "playwright-core";

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** One script for a page, made from `entry` and all that it imports. */
export function bundle(entry: string, options: { minify?: boolean; external?: string[] } = {}): string {
  return buildSync({ entryPoints: [entry], bundle: true, format: "esm", write: false, ...options }).outputFiles[0].text;
}

export interface Site {
  /** What the pages have logged as warnings and errors, and what they threw. */
  problems: string[];
  /** Opens a page of the site, in place of the last. */
  open(path: string): Promise<Page>;
  close(): Promise<void>;
}

/** The switches that give Chromium WebGPU with no GPU. */
export const WITH_WEBGPU = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"];

/** Serves `files` by name, which may change later, and then the files in `folder`. */
export async function openSite(
  files: Record<string, string | Uint8Array | undefined>,
  folder: string,
  switches: string[] = [],
): Promise<Site> {
  const paths = (process.env.PATH ?? "").split(delimiter).map((entry) => join(entry, "chromium"));
  const executablePath = paths.find((path) => existsSync(path));
  if (executablePath === undefined) throw new Error("there is no chromium on the PATH");
  const browser = await chromium.launch({
    executablePath,
    chromiumSandbox: process.getuid?.() !== 0, // It will not start as root with one.
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", ...switches],
  });

  const server = createServer((request, response) => {
    const name = new URL(request.url ?? "/", "http://127.0.0.1").pathname.slice(1);
    const body = files[name] ?? (existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : undefined);
    response.writeHead(body === undefined ? 404 : 200, {
      "content-type": TYPES[extname(name)] ?? "application/octet-stream",
    });
    response.end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));

  const problems: string[] = [];
  const page = await browser.newPage({ viewport: { width: 960, height: 540 } });
  page.setDefaultTimeout(300_000);
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => {
    const isProblem =
      ["warning", "error"].includes(message.type()) && !message.text().includes("GPU stall due to ReadPixels");
    if (isProblem) problems.push(message.text());
  });
  return {
    problems,
    async open(path) {
      await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${path}`);
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

/** A page that runs `script`. */
export const pageOf = (script: string): string =>
  `<!doctype html><link rel="icon" href="data:,"><body><script type="module" src="${script}"></script>`;
