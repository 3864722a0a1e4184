import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { decompress } from "fzstd";
import { xxhash3 } from "hash-wasm";
import { BakedLevel, PvsError } from "pvsbake";
import { LEVEL_FOLDER } from "../example/building.js";
import { checksumOf, LEAST_SUMMED } from "../src/checksum.js";
import { readContainer } from "../src/container.js";
import { bakeAs } from "./bakes.js";
import { Random } from "./random.js";
import { makeMergedSuite } from "./suite.js";

const FILE = readFileSync("../../tests/runtime/released/rooms/cell-to-cell.pvs");
const CUT = readFileSync(`${await bakeAs("cut", makeMergedSuite(), "--door", "door")}/level.pvs`);
const ONE_FRAME = ["NAME", "OBJS", "NODE", "SURF", "DOOR", "MOVE", "LODS", "PIEC"];

function littleEndian(value: number | bigint, bytes: number): Buffer {
  return Buffer.from(value.toString(16).padStart(2 * bytes, "0"), "hex").reverse();
}

/** A zstd frame of one block that is not compressed. */
function frameOf(bytes: Uint8Array): Buffer {
  return Buffer.concat([
    Buffer.from("28b52ffda0", "hex"),
    littleEndian(bytes.length, 4),
    littleEndian(8 * bytes.length + 1, 3),
    bytes,
  ]);
}

/** `file` with one section changed, unpacked if it is a frame, and with a checksum that is right. */
async function edited(file: Uint8Array, tag: string, edit: (bytes: Buffer) => unknown): Promise<Buffer> {
  const { format, sections } = readContainer(file);
  const isFrame = ONE_FRAME.includes(tag) || (tag === "CELL" && format === 1);
  const stored = sections.get(tag) ?? new Uint8Array();
  const bytes = Buffer.from(isFrame && stored.length > 0 ? decompress(stored) : stored);
  const result = edit(bytes);
  const changed = result instanceof Uint8Array ? result : bytes;
  if (result === null) sections.delete(tag);
  else sections.set(tag, isFrame ? frameOf(changed) : changed);

  let offset = 24 + 20 * sections.size;
  const table = [...sections].flatMap(([name, { length }]) => [
    Buffer.from(name),
    littleEndian((offset += length) - length, 8),
    littleEndian(length, 8),
  ]);
  const body = Buffer.concat([
    file.subarray(0, 12),
    littleEndian(sections.size, 4),
    littleEndian(offset + 8, 8),
    ...table,
    ...sections.values(),
  ]);
  return Buffer.concat([body, littleEndian(BigInt(`0x${await xxhash3(body)}`), 8)]);
}

async function askEverything(bytes: Uint8Array): Promise<void> {
  const level = await BakedLevel.fromBytes(bytes);
  const cursor = level.cursor();
  for (let cell = 0; cell < level.cellCount; cell += Math.ceil(level.cellCount / 20)) {
    const box = level.cellBounds(cell);
    cursor.moveTo([0, 1, 2].map((axis) => (box[axis] + box[axis + 3]) / 2));
    cursor.maySeeBox([20, 0, 0, 21, 1, 1]);
    assert.ok(cursor.prefetch(cell).every((object) => object < level.objectCount));
    assert.ok(cursor.visibleObjects().every((object) => object < level.objectCount));
    assert.ok(cursor.visibleCells().every((seen) => seen < level.cellCount));
  }
}

const refuses = (bytes: Uint8Array, message: RegExp) =>
  assert.rejects(askEverything(bytes), { name: "PvsError", message });

test("what is no baked file is named for what it is", async () => {
  await refuses(new Uint8Array(), /not a .pvs file/);
  await refuses(Buffer.from("version https://git-lfs.github.com/spec/v1\n"), /git lfs pull/);
  await refuses(Buffer.from("\n<!doctype html>"), /web page.*check its URL/);
  await refuses(readFileSync(`${LEVEL_FOLDER}/building.glb`), /is a GLB/);
  await refuses(Buffer.from("\x89PVP\r\n\x1a\n", "latin1"), /shard's part/);
  await refuses(Buffer.from(FILE).fill(4, 8, 9), /format 4, newer than.*upgrade/);
});

test("the checksum is XXH3, for every way in which an input can end", async () => {
  const random = new Random(1);
  const noise = new Uint8Array(100_003).map(() => random.below(256));
  for (const bytes of [noise.subarray(3), new Uint8Array(100_000).fill(255)]) {
    for (const length of [...Array.from({ length: 2000 }, (_, i) => LEAST_SUMMED + i), bytes.length]) {
      const front = bytes.subarray(0, length);
      assert.equal(checksumOf(front), BigInt(`0x${await xxhash3(front)}`), `${length} bytes`);
    }
  }
});

test("a file that is cut, grown or changed is refused", async () => {
  for (const length of [8, 31, 100, FILE.length - 1]) await refuses(FILE.subarray(0, length), /cut short/);
  await refuses(Buffer.concat([FILE, Buffer.from("\n")]), /longer than its header says/);
  for (let at = 24; at < FILE.length; at += 97)
    await refuses(Buffer.from(FILE).fill(FILE[at] ^ 1, at, at + 1), /checksum is wrong/);
});

test("a file whose writer was wrong is refused with the cause", async () => {
  const cells = (await BakedLevel.fromBytes(FILE)).cellCount;
  const carving =
    (...node: number[]) =>
    (bytes: Buffer) =>
      Buffer.concat([bytes.subarray(0, 48 * cells), Buffer.from([1, 0, 0, 0, ...node]), Buffer.alloc(200)]);
  const words = (...numbers: number[]) => Buffer.from(Uint32Array.from(numbers).buffer);
  const motion = (object: number, distance: number, low = 0) =>
    Buffer.concat([words(object), Buffer.from(Float32Array.of(distance, low, 0, 0, 1, 1, 1).buffer)]);
  const faults: [string, (bytes: Buffer) => unknown, RegExp][] = [
    ["CELL", () => null, /section CELL is missing/],
    ["META", (bytes) => bytes.subarray(0, 30), /META ends early/],
    ["META", (bytes) => bytes.writeUInt32LE(2 ** 27), /past the format's limit/],
    ["META", (bytes) => bytes.writeUInt32LE(2 ** 26), /OBJS ends early/],
    ["META", (bytes) => bytes.writeDoubleLE(-1, 52), /tolerance is negative/],
    ["OBJS", (bytes) => bytes.writeFloatLE(NaN), /number in OBJS is not finite/],
    ["OBJS", (bytes) => bytes.writeFloatLE(1e6), /box is wrong/],
    ["NAME", (bytes) => bytes.writeUInt32LE(1e9), /NAME ends early/],
    ["KEEP", () => littleEndian(17, 4), /object that does not exist/],
    ["MOVE", () => motion(17, 1), /list of moving objects is wrong/],
    ["MOVE", () => motion(0, -2), /list of moving objects is wrong/],
    ["MOVE", () => Buffer.concat([motion(1, 1), motion(1, 1)]), /list of moving objects is wrong/],
    ["MOVE", () => motion(0, 1, 5), /box is wrong/],
    ["MOVE", () => motion(0, 1).subarray(0, 30), /MOVE ends early/],
    ["LODS", () => words(0), /levels of detail are wrong/],
    ["LODS", () => words(1, 17, 0), /levels of detail are wrong/],
    ["LODS", () => words(2, 3, 0, 3, 1), /levels of detail are wrong/],
    ["LODS", () => words(2 ** 32 - 1, 3, 0), /LODS ends early/],
    ["CELL", carving(4), /unknown plane/],
    ["CELL", carving(0), /tree is wrong/],
    ["PVS ", (bytes) => bytes.subarray(0, -1), /blocks of PVS do not fill it/],
    ["PVS ", (bytes) => bytes.fill(0, 8, 9), /no zstd frame/],
    ["PVS ", () => Buffer.concat([littleEndian(15, 8), frameOf(Buffer.from([1, 0, 0]))]), /visibility block is wrong/],
    ["GOM ", (bytes) => bytes.writeFloatLE(1e9), /depth steps are out of order/],
  ];
  for (const [tag, edit, message] of faults) await refuses(await edited(FILE, tag, edit), message);
});

test("wrong pieces are refused with the cause", async () => {
  /** Where the count of the first object that is cut is. */
  const cutAt = (bytes: Buffer, at = 4): number => (bytes.readUInt32LE(at) > 1 ? at : cutAt(bytes, at + 8));
  const piecesAt = (bytes: Buffer) => cutAt(bytes) + 4 + 20 * (bytes.readUInt32LE(cutAt(bytes)) - 1);
  const faults: [(bytes: Buffer) => unknown, RegExp][] = [
    [() => null, /section PIEC is missing/],
    [(bytes) => bytes.subarray(0, -1), /PIEC ends early/],
    [(bytes) => bytes.writeUInt32LE(0, 4), /count of pieces is wrong/],
    [(bytes) => bytes.writeUInt32LE(2 ** 27, 4), /count of pieces is wrong/],
    [(bytes) => bytes.writeUInt32LE(2 ** 25, 4), /PIEC ends early/],
    [(bytes) => bytes.writeFloatLE(NaN, cutAt(bytes) + 4), /number in PIEC is not finite/],
    [(bytes) => bytes.writeUInt32LE(0, cutAt(bytes) + 20), /cuts are wrong/],
    [(bytes) => bytes.writeUInt32LE(bytes.readUInt32LE(cutAt(bytes)), cutAt(bytes) + 20), /cuts are wrong/],
    [(bytes) => bytes.writeFloatLE(1e6, piecesAt(bytes) + 4), /box is wrong/],
  ];
  for (const [edit, message] of faults) await refuses(await edited(CUT, "PIEC", edit), message);
});

test("an eye in a damaged block of cells sees everything, and a damaged map is refused", async () => {
  const file = readFileSync("../../tests/runtime/released/format2/default.pvs");
  const whole = await BakedLevel.fromBytes(file);
  const blocks = Math.ceil(whole.cellCount / 32);
  const spoil = (bytes: Buffer) => bytes.fill(0xff, 8 + bytes.readUInt32LE() + 8 * blocks);
  const level = await BakedLevel.fromBytes(await edited(file, "CELL", spoil));
  const cursor = level.cursor();
  assert.notEqual(whole.cursor().moveTo([1, 1, 1]), null);
  assert.equal(cursor.moveTo([1, 1, 1]), null);
  assert.equal(cursor.visibleObjects().length, level.objectCount);

  await refuses(await edited(file, "GOM ", (bytes) => bytes.fill(9, 1020, 1021)), /map is too large/);
  await refuses(await edited(file, "GOM ", (bytes) => bytes.fill(0, 1020, 1021)), /map is too large/);
});

test("a section that is not known is skipped", async () => {
  const level = await BakedLevel.fromBytes(await edited(FILE, "NEW!", () => Buffer.from("later")));
  assert.equal(level.objectCount, 17);
});

test("random changes under a right checksum give answers in range, or a PvsError", async () => {
  const random = new Random(1);
  for (const file of [FILE, CUT, readFileSync(`${LEVEL_FOLDER}/building.pvs`)]) {
    const tags = [...readContainer(file).sections.keys()];
    let refused = 0;
    for (let i = 0; i < 150; i++) {
      const changed = await edited(file, tags[i % tags.length], (bytes) => {
        for (let count = 1 + random.below(4); count > 0; count--) bytes[random.below(bytes.length)] = random.below(256);
      });
      await askEverything(changed).catch((error: unknown) => {
        assert.ok(error instanceof PvsError, `change ${i} threw ${String(error)}`);
        refused++;
      });
    }
    assert.ok(refused > 10);
  }
});
