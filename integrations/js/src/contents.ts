import { ByteReader, check } from "./bytes.js";
import { Cells, checkBox } from "./cells.js";
import { type Container, FrameList, unpack } from "./container.js";
import { type Door, LayerTable, readDoors } from "./doors.js";
import { addTo } from "./lists.js";
import { ANYWHERE, type Model, type Motion, readModels, readMotions } from "./motion.js";
import { OcclusionMaps } from "./occlusion.js";
import { Pieces } from "./pieces.js";
import { Table } from "./table.js";

const MOST_OBJECTS = 2 ** 26;
const MOST_CELLS = 2 ** 24;
const OBJECT_BYTES = 28;
const BACKFACES_CULLED = 1;
/** The flags of a bake that may hide something that can be seen. */
const APPROXIMATE_OR_AGGRESSIVE = 2 | 4;

/** Where in a glTF file an object comes from. Engines rename nodes, so find objects by this. */
export interface ObjectNode {
  /** Among the files that were baked together, from 0. */
  readonly file: number;
  /** The index in that file's `nodes`. */
  readonly node: number;
  /** Of EXT_mesh_gpu_instancing; otherwise 0. */
  readonly instance: number;
  /** From the node's extras, or empty. */
  readonly id: string;
  /** Then it is in every list, and its baked bounds mean nothing. */
  readonly moves: boolean;
}

function readNode(reader: ByteReader): ObjectNode | null {
  const flags = reader.u8();
  if ((flags & 1) === 0) return null;
  return {
    file: reader.u32(),
    node: reader.u32(),
    instance: reader.u32(),
    id: reader.text(reader.u32()),
    moves: (flags & 2) !== 0,
  };
}

/** @internal Throws RangeError unless `number` is one of the `count` things of its `kind`. */
export function checkNumber(number: number, count: number, kind: string): void {
  if (!(Number.isInteger(number) && number >= 0 && number < count)) {
    throw new RangeError(`there is no ${kind} ${number}; the file has ${count}`);
  }
}

/** @internal A checked file with its small tables decoded. The rest stays compressed in the file's bytes. */
export class Contents {
  readonly isConservative: boolean;
  /** Then a PVS leaves out some of what lines of sight end on. */
  readonly cullsBackfaces: boolean;
  /** Cracks narrower than this may have been taken as closed. */
  readonly gap: number;

  readonly names: string[];
  readonly boxes: Float64Array;
  readonly triangles: Uint32Array;
  /** 1 for each object that no occlusion map may cull. */
  readonly kept: Uint8Array;
  /** Empty if no object comes from glTF. */
  readonly nodes: (ObjectNode | null)[] = [];
  /** The six numbers of SURF for each object. */
  readonly surfaces: Float32Array | undefined;
  readonly motions: Map<number, Motion>;
  readonly modelOf: Map<number, Model>;
  /** The objects whose bounds mean nothing. */
  readonly anywhere: number[] = [];
  /** 1 for each object that the answers for all doors open may count on to hide something. */
  readonly isOccluder: Uint8Array;

  readonly pieces: Pieces;
  readonly cells: Cells;
  readonly visiblePieces: Table;
  readonly visibleCells: Table | undefined;
  readonly maps: OcclusionMaps | undefined;

  readonly doors: Door[] = [];
  /** The doors of each object that is part of any. */
  readonly doorsOf = new Map<number, number[]>();
  readonly pieceLayers: LayerTable | undefined;
  readonly cellLayers: LayerTable | undefined;

  constructor({ format, sections }: Container) {
    const required = (tag: string) => {
      const bytes = sections.get(tag);
      check(bytes !== undefined, `the section ${tag} is missing`);
      return bytes;
    };
    required("SETT");
    const meta = new ByteReader(required("META"), "META");
    const objects = meta.u32();
    const cells = meta.u32();
    check(objects <= MOST_OBJECTS && cells <= MOST_CELLS, "a count is past the format's limit");
    const flags = meta.u32();
    this.cullsBackfaces = (flags & BACKFACES_CULLED) !== 0;
    this.isConservative = (flags & APPROXIMATE_OR_AGGRESSIVE) === 0;
    meta.take(8); // The scene's hash.
    const origin = [meta.f64(), meta.f64(), meta.f64()];
    this.gap = meta.f64();
    const slack = meta.f64();
    check(this.gap >= 0 && slack >= 0, "a tolerance is negative");

    const table = unpack(required("OBJS"), "OBJS", OBJECT_BYTES * objects);
    table.expect(OBJECT_BYTES * objects);
    this.boxes = new Float64Array(6 * objects);
    this.triangles = new Uint32Array(objects);
    for (let object = 0; object < objects; object++) {
      for (let i = 0; i < 6; i++) this.boxes[6 * object + i] = origin[i % 3] + table.f32();
      checkBox(this.boxes, 6 * object);
      this.triangles[object] = table.u32();
    }
    const names = unpack(required("NAME"), "NAME");
    this.names = Array.from({ length: objects }, () => names.text(names.u32()));
    this.kept = new Uint8Array(objects);
    for (const list = new ByteReader(sections.get("KEEP") ?? new Uint8Array(), "KEEP"); list.left > 0;) {
      const object = list.u32();
      check(object < objects, "KEEP names an object that does not exist");
      this.kept[object] = 1;
    }
    if (sections.has("NODE")) {
      const nodes = unpack(required("NODE"), "NODE");
      this.nodes = Array.from({ length: objects }, () => readNode(nodes));
    }
    if (sections.has("SURF")) {
      const surfaces = unpack(required("SURF"), "SURF");
      this.surfaces = Float32Array.from({ length: 6 * objects }, () => surfaces.f32());
    }
    const optional = (tag: string) =>
      sections.has(tag) ? unpack(required(tag), tag) : new ByteReader(new Uint8Array(), tag);
    this.motions = readMotions(optional("MOVE"), origin, objects);
    this.modelOf = readModels(optional("LODS"), objects);
    this.isOccluder = new Uint8Array(objects);
    for (let object = 0; object < objects; object++) {
      if (this.nodes.at(object)?.moves || this.motions.get(object)?.distance === ANYWHERE) this.anywhere.push(object);
      else if (this.surfaces?.[6 * object + 1] !== 0) this.isOccluder[object] = 1;
    }

    this.pieces = new Pieces(format < 3 ? undefined : unpack(required("PIEC"), "PIEC"), this.boxes, origin);

    const fineCells = sections.has("FLOR") ? new ByteReader(required("FLOR"), "FLOR").u32() : cells;
    check(fineCells <= cells, "its count of fine cells is wrong");
    this.cells = new Cells(required("CELL"), format, cells, fineCells, slack);
    this.visiblePieces = new Table(required("PVS "), "PVS", cells, this.pieces.count);
    const cellToCell = sections.get("C2C ");
    this.visibleCells = cellToCell && new Table(cellToCell, "C2C", cells, cells);
    const maps = sections.get("GOM ");
    this.maps = maps && new OcclusionMaps(maps, format, cells);

    if (!sections.has("DOOR")) return;
    const layersIn = (tag: string, hasMaps: boolean) =>
      new LayerTable(new FrameList(new ByteReader(required(tag), tag), cells, tag), this.doors.length, hasMaps);
    this.doors = readDoors(unpack(required("DOOR"), "DOOR"), objects);
    this.doors.forEach(({ objects: leaves }, door) => {
      for (const leaf of leaves) {
        addTo(this.doorsOf, leaf, door);
        this.isOccluder[leaf] = 0;
      }
    });
    this.pieceLayers = layersIn("DPVS", maps !== undefined);
    this.cellLayers = cellToCell && layersIn("DC2C", false);
  }
}
