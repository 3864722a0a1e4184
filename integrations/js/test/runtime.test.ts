import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { BakedLevel, type ClipDepth, type Cursor, hides } from "pvsbake";
import { PerspectiveCamera } from "three";
import { LEVEL_FOLDER, pvsbake } from "../example/building.js";
import { bakeAs } from "./bakes.js";
import { oracleAnswers, type Question, questionsFor, RELEASED, SEED } from "./questions.js";
import { Random } from "./random.js";
import { makeSuite } from "./suite.js";

const open = (path: string) => BakedLevel.fromBytes(readFileSync(path));

function answerTo([kind, ...n]: Question, level: BakedLevel, cursor: Cursor): string {
  const answers: Record<string, () => readonly number[] | number | boolean | null> = {
    move: () => cursor.moveTo(n),
    door: () => {
      cursor.setDoorOpen(n[0], n[1] === 1);
      return cursor.isDoorOpen(n[0]);
    },
    objects: () => cursor.visibleObjects(),
    object: () => cursor.maySeeObject(n[0]),
    triangles: () => cursor.visibleTriangles(),
    cells: () => cursor.visibleCells(),
    prefetch: () => cursor.prefetch(n[0]),
    box: () => cursor.maySeeBox(n),
    sphere: () => cursor.maySeeSphere(n.slice(0, 3), n[3]),
    hides: () => hides(n.slice(0, 3), n.slice(3, 9), n.slice(9)),
    near: () => level.cellsNear(n.slice(0, 3), n[3]),
    cull: () => cursor.cull(n, [], ([undefined, "fromMinusOne", "fromZero"] as const)[n.at(16) ?? 0]),
    change: () => {
      cursor.setObjectChanged(n[0], n[1] === 1);
      return cursor.isObjectChanged(n[0]);
    },
  };
  return [answers[kind]() ?? []].flat().map(Number).join(" ");
}

/** Adds objects that change and come back, and frusta with every kind of near plane. */
function withChanges(level: BakedLevel, questions: Question[]): Question[] {
  const random = new Random(SEED);
  const changed: number[] = [];
  return questions.flatMap((question): Question[] => {
    if (question[0] === "object" && random.below(4) === 0) {
      if (changed.length > random.below(3))
        return [...changed.splice(0).map((object): Question => ["change", object, 0]), question];
      changed.push(question[1]);
      return [["change", question[1], 1], question, ["objects"]];
    }
    if (question[0] !== "cull") return [question];
    const [, ...matrix] = question;
    const [farther, slant, sign] = [random.uniform(0, 0.7), random.uniform(-0.4, 0.4), random.below(3) === 0 ? -1 : 1];
    // The depth row becomes a mix of itself and the others, which moves, slants or reverses the near plane.
    for (let at = 0; at < 16; at += 4)
      matrix[at + 2] = sign * (matrix[at + 2] - 2 * farther * matrix[at + 3] + slant * matrix[at]);
    return [question, ["cull", ...matrix, random.below(3)]];
  });
}

async function compareWithCpp(path: string): Promise<void> {
  const level = await open(path);
  const cursor = level.cursor(3);
  const questions = withChanges(level, questionsFor(level, 600));
  const expected = oracleAnswers(path, questions);
  const met = new Set<string>();
  questions.forEach((question, i) => {
    assert.equal(
      answerTo(question, level, cursor),
      expected[i],
      `PVSBAKE_SEED=${SEED}, question ${i}: ${question.join(" ")}`,
    );
    met.add(`${question[0]} ${expected[i]}`);
  });
  for (const kind of ["object", "hides", ...(level.hasOcclusionMaps ? ["box", "sphere"] : [])]) {
    assert.ok(met.has(`${kind} 0`) && met.has(`${kind} 1`), `${kind} was answered only one way`);
  }
}

for (const path of [...RELEASED, `${LEVEL_FOLDER}/building.pvs`]) {
  test(`random questions about ${path} get the C++ runtime's answers`, () => compareWithCpp(path));
}

test("random questions about a bake with doors and a cell-to-cell table get the C++ runtime's answers", () => {
  const options = ["--cell-size", "4", "--quality", "draft", "--cell-to-cell", "--always-visible", "*vase"];
  pvsbake("bake", `${LEVEL_FOLDER}/building.glb`, "-o", "build/linked.pvs", "--door", "*_door", ...options);
  return compareWithCpp("build/linked.pvs");
});

test("random questions about a bake with backs culled get the C++ runtime's answers", async () => {
  await compareWithCpp(`${await bakeAs("backs", makeSuite(), "--cull-backfaces", "--door", "door")}/level.pvs`);
});

test("a camera's matrix is culled from its near plane", async () => {
  const level = await open(`${await bakeAs("near", makeSuite())}/level.pvs`);
  const cursor = level.cursor();
  const statuesFrom = (x: number, depth?: ClipDepth) => {
    const camera = new PerspectiveCamera(60, 2, 0.1, 100)
      .translateX(x)
      .translateY(1.5)
      .rotateY(-Math.PI / 2);
    camera.updateMatrixWorld();
    cursor.moveTo([x, 1.5, 0]);
    const drawn = cursor.cull(camera.projectionMatrix.multiply(camera.matrixWorldInverse).elements, [], depth);
    return drawn.map((object) => level.objectName(object)).filter((name) => name.startsWith("statue"));
  };
  const monster = [9, 1, 0, 10, 2, 1];
  assert.deepEqual(statuesFrom(5.85, "fromMinusOne"), []);
  assert.ok(!cursor.maySeeBox(monster));
  assert.deepEqual(statuesFrom(5.93), ["statue1"]);
  assert.ok(cursor.maySeeBox(monster) && !cursor.maySeeBox([15, 1, 0, 16, 2, 1]));
});

test("each released file gives the answers that were recorded beside it", async () => {
  const recorded = RELEASED.filter((path) => existsSync(path.replace(/pvs$/, "txt")));
  assert.ok(recorded.length >= 4);
  for (const path of recorded) {
    const level = await open(path);
    const cursor = level.cursor();
    const all = [...Array(level.objectCount).keys()];
    for (const line of readFileSync(path.replace(/pvs$/, "txt"), "utf8").match(/^[^#\n].*/gm) ??
      assert.fail("no answers")) {
      const eye = line.split(" |")[0];
      const cell = cursor.moveTo(eye.split(" ").map(Number));
      const columns = [
        [cell ?? "none"],
        cursor.visibleObjects(),
        all.filter((object) => cursor.maySeeBox(level.objectBounds(object))),
      ];
      for (const isOpen of level.pieceCount > level.objectCount ? [true, false] : []) {
        const other = level.cursor();
        other.setDoorOpen(0, isOpen);
        other.moveTo(eye.split(" ").map(Number));
        columns.push([...Array(level.pieceCount).keys()].filter((piece) => other.pieceMarks()?.[piece]));
      }
      const cells = level.hasCellToCell ? [cursor.visibleCells()] : [];
      assert.equal([eye, ...[...columns, ...cells].map((column) => ["|", ...column].join(" "))].join(" "), line, path);
    }
  }
});

test("a level describes its objects, and refuses numbers that it lacks", async () => {
  const level = await open("../../tests/runtime/released/rooms/default.pvs");
  assert.equal(level.objectCount, 17);
  assert.equal(level.objectName(7), "Schild ä");
  assert.equal(level.objectTriangles(2), 8);
  assert.deepEqual(level.objectBounds(4).slice(0, 3), [11, 0, 0]);
  assert.equal(level.objectNode(0), null);
  assert.ok(level.isConservative);
  for (const number of [-1, 17, 0.5, NaN]) {
    assert.throws(() => level.objectName(number), RangeError);
    assert.throws(() => level.cursor().maySeeObject(number), RangeError);
  }
  assert.throws(() => level.cursor().prefetch(level.cellCount), RangeError);
  assert.throws(() => level.cursor().moveTo({ x: 0, y: 0, z: 0 } as never), /array of x, y and z/);
});

test("bytes may be an ArrayBuffer, or a view of part of one", async () => {
  const file = readFileSync(RELEASED[0]);
  const padded = new Uint8Array(file.length + 6);
  padded.set(file, 3);
  for (const bytes of [
    new Uint8Array(file).buffer,
    padded.subarray(3, -3),
    new DataView(padded.buffer, 3, file.length),
  ]) {
    assert.ok((await BakedLevel.fromBytes(bytes)).cellCount > 0);
  }
  await assert.rejects(BakedLevel.fromBytes("level.pvs" as never), /for a URL, use BakedLevel.load/);
});
