import type { Contents } from "./contents.js";
import { DooredRow } from "./doors.js";
import type { OcclusionMap, Shape } from "./occlusion.js";
import { MOST_MAPS, type Sight } from "./sight.js";

/** What has been decoded of one cell. */
interface Slot {
  cell: number;
  lastUse: number;
  pieces: DooredRow | undefined;
  /** The objects of the pieces `objectsFor`. */
  objects: readonly number[];
  objectsFor: readonly number[] | undefined;
  cells: DooredRow | undefined;
  map: OcclusionMap | undefined;
}

const emptySlot = (): Slot => ({
  cell: -1,
  lastUse: 0,
  pieces: undefined,
  objects: [],
  objectsFor: undefined,
  cells: undefined,
  map: undefined,
});

/** The answers of the cells that a cursor used last, as its doors leave them, each decoded when first asked for. */
export class CellCache {
  readonly #file: Contents;
  readonly #slots: Slot[];
  #last: Slot;
  #uses = 0;
  /** A 1 for each door that hides, and a count of changes to that. */
  readonly #shut: Uint8Array;
  #doorChanges = 0;

  constructor(file: Contents, cells: number) {
    this.#file = file;
    this.#slots = Array.from({ length: Math.max(MOST_MAPS + 2, Math.min(cells || 0, file.cells.count)) }, emptySlot);
    this.#last = this.#slots[0];
    this.#shut = new Uint8Array(file.doors.length);
  }

  setShut(door: number, isShut: boolean): void {
    if (this.#shut[door] !== Number(isShut)) this.#doorChanges++;
    this.#shut[door] = Number(isShut);
  }

  piecesOf(cell: number): DooredRow {
    const slot = this.#slotFor(cell);
    slot.pieces ??= new DooredRow(this.#file.visiblePieces.row(cell), cell, this.#file.pieceLayers);
    return slot.pieces.follow(this.#shut, this.#doorChanges);
  }

  objectsOf(cell: number): readonly number[] {
    const { members } = this.piecesOf(cell);
    const slot = this.#slotFor(cell);
    if (slot.objectsFor !== members) slot.objects = this.#file.pieces.objectsOf((slot.objectsFor = members));
    return slot.objects;
  }

  /** None in a file with no such table. */
  cellsOf(cell: number): readonly number[] | undefined {
    const { visibleCells, cellLayers } = this.#file;
    if (visibleCells === undefined) return undefined;
    const row = (this.#slotFor(cell).cells ??= new DooredRow(visibleCells.row(cell), cell, cellLayers));
    return row.follow(this.#shut, this.#doorChanges).members;
  }

  mapOf(cell: number): OcclusionMap | undefined {
    return (this.#slotFor(cell).map ??= this.#file.maps?.decode(cell, this.#file.cells.boxes));
  }

  /**
   * Tests `shape` against the map of one of the cells of `sight`. A map gives a depth for each direction, wherever in
   * the cell a line starts. So it also serves an eye outside the cell, whose lines start on a near rectangle inside it.
   */
  maySee(shape: Shape, cell: number, sight: Sight): boolean {
    const map = sight.cellCount > MOST_MAPS ? undefined : this.mapOf(cell);
    if (map === undefined) return true;
    const { active } = this.piecesOf(cell);
    for (let i = 0; i < sight.eyeCount; i++) if (map.maySee(shape, sight.eyes[i], active)) return true;
    return false;
  }

  /** True only if no line from the cell ends in `box`, however the doors stand. */
  isClear(cell: number, box: Float64Array): boolean {
    const { cells, pieces, cullsBackfaces } = this.#file;
    const { row } = this.piecesOf(cell);
    for (let i = 0; i < row.length; i++) if (cells.touches(pieces.boxes, row[i], box, true)) return false;
    return !cullsBackfaces;
  }

  /** The slot that holds `cell`, or else the one unused for longest. */
  #slotFor(cell: number): Slot {
    if (this.#last.cell === cell) return this.#last;
    let slot = this.#slots[0];
    for (let i = 1; i < this.#slots.length && slot.cell !== cell; i++) {
      if (this.#slots[i].cell === cell || this.#slots[i].lastUse < slot.lastUse) slot = this.#slots[i];
    }
    if (slot.cell !== cell) Object.assign(slot, emptySlot(), { cell });
    slot.lastUse = ++this.#uses;
    return (this.#last = slot);
  }
}
