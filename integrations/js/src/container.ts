// The outer layers of a .pvs file: sections, zstd frames and lists of them. docs/format.md describes them.

import { decompress } from "fzstd";
import { ByteReader, check, PvsError } from "./bytes.js";
import { checksumOf, LEAST_SUMMED } from "./checksum.js";

const MAGIC = "\x89PVS\r\n\x1a\n";
const FORMAT = 3;
const HEADER_BYTES = 24;
const CHECKSUM_BYTES = 8;

/** What people load by mistake, by how it begins. */
const MISTAKES: [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, "this is a Git LFS pointer, not a .pvs file; run `git lfs pull`"],
  [/^\s*</, "this is a web page, not a .pvs file; check its URL"],
  [/^glTF/, "this is a GLB, not a .pvs file; make one from it with `pvsbake bake`"],
  [/^\x89PV[JP]/, "this is a bake's journal or a shard's part, not a .pvs file; finish the bake, or merge the parts"],
];

export interface Container {
  format: number;
  /** By tag. */
  sections: Map<string, Uint8Array>;
}

/** Checks a whole file. */
export function readContainer(file: Uint8Array): Container {
  const start = String.fromCharCode(...file.subarray(0, 32));
  if (!start.startsWith(MAGIC)) {
    const mistake = MISTAKES.find(([pattern]) => pattern.test(start))?.[1];
    throw new PvsError(mistake ?? "this is not a .pvs file, or its start is damaged; make one with `pvsbake bake`");
  }
  check(file.length >= HEADER_BYTES + CHECKSUM_BYTES, "it is cut short");
  const header = new ByteReader(file.subarray(MAGIC.length), "the header");
  const format = header.u32();
  if (format > FORMAT) {
    throw new PvsError(
      `the file has format ${format}, newer than the format ${FORMAT} that this version reads; upgrade pvsbake`,
    );
  }
  const count = header.u32();
  const size = header.u64();
  check(size === file.length, size > file.length ? "it is cut short" : "it is longer than its header says");
  const body = file.subarray(0, size - CHECKSUM_BYTES);
  const checksum = new DataView(file.buffer, file.byteOffset).getBigUint64(body.length, true);
  check(body.length >= LEAST_SUMMED, "it is too short to hold a bake");
  check(checksumOf(body) === checksum, "its checksum is wrong");
  check(format > 0, "it has format 0");

  const sections = new Map<string, Uint8Array>();
  for (let i = 0; i < count; i++) {
    const tag = String.fromCharCode(...header.take(4));
    const offset = header.u64();
    const end = offset + header.u64();
    check(end <= body.length, `the section ${tag} lies outside it`);
    check(!sections.has(tag), `the section ${tag} is doubled`);
    sections.set(tag, body.subarray(offset, end));
  }
  return { format, sections };
}

/** The content size in a zstd frame's header (RFC 8878, 3.1.1.1), or Infinity if it has none. */
function statedSize(frame: Uint8Array, section: string): number {
  const header = new ByteReader(frame, section);
  check(header.u32() === 0xfd2fb528, `a block of ${section} is no zstd frame`);
  const flags = header.u8();
  const isOneSegment = (flags & 0x20) !== 0;
  header.take((isOneSegment ? 0 : 1) + [0, 1, 2, 4][flags & 3]);
  const width = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  if (width === 0) return Infinity;
  return header.take(width).reduceRight((sum, byte) => sum * 256 + byte, 0) + (width === 2 ? 256 : 0);
}

/** Decodes one frame of `section`, which may hold at most `mostBytes`. */
export function unpack(frame: Uint8Array, section: string, mostBytes = 2 ** 30): ByteReader {
  // No zstd frame grows more than this, so a small file cannot ask for much memory.
  const mostGrowth = 2 ** 15;
  const size = statedSize(frame, section);
  check(size <= mostBytes && size <= frame.length * mostGrowth, `a block of ${section} has a wrong size`);
  let bytes: Uint8Array | undefined;
  try {
    bytes = decompress(frame);
  } catch {
    // The check below names the cause.
  }
  check(bytes?.length === size, `a block of ${section} does not decompress`);
  return new ByteReader(bytes, section);
}

/** Frames that are each found and decoded alone. */
export class FrameList {
  readonly #frames: Uint8Array;
  readonly #starts: Float64Array;
  readonly #section: string;

  /** Takes all that is left of `reader`. */
  constructor(reader: ByteReader, count: number, section: string) {
    reader.expect(8 * count);
    const starts = new Float64Array(count + 1);
    for (let i = 0; i < count; i++) {
      starts[i + 1] = reader.u64();
      if (starts[i + 1] < starts[i]) check(false, `the blocks of ${section} are out of order`);
    }
    check(starts[count] === reader.left, `the blocks of ${section} do not fill it`);
    this.#frames = reader.take(reader.left);
    this.#starts = starts;
    this.#section = section;
  }

  /** The bytes of a frame, as they are stored. */
  at(index: number): Uint8Array {
    return this.#frames.subarray(this.#starts[index], this.#starts[index + 1]);
  }

  unpack(index: number, mostBytes?: number): ByteReader {
    return unpack(this.at(index), this.#section, mostBytes);
  }
}
