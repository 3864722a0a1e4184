// XXH3 of 64 bits with seed 0, as xxHash's specification gives it, for inputs of over 240 bytes. Every file is longer.

const SECRET =
  "b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221" +
  "b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8" +
  "a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb" +
  "170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e";
const SECRET_BYTES = 192;
const PRIME32 = 0x9e3779b1;
const PRIME64 = 0x9e3779b185ebca87n;
/** The eight accumulators as they start, each as its low word and then its high one. */
const START = [
  0xc2b2ae3d,
  0,
  0x85ebca87,
  0x9e3779b1,
  0x27d4eb4f,
  0xc2b2ae3d,
  0x9e3779f9,
  0x165667b1,
  0xc2b2ae63,
  0x85ebca77,
  0x85ebca77,
  0,
  0x165667c5,
  0x27d4eb2f,
  PRIME32,
  0,
];
const STRIPE = 64;
const STRIPES_IN_BLOCK = 16;
const WORD = 2 ** 32;

/** The shortest input that `checksumOf` takes. */
export const LEAST_SUMMED = 241;

const secret = new DataView(
  Uint8Array.from({ length: SECRET_BYTES }, (_, i) => parseInt(SECRET.slice(2 * i, 2 * i + 2), 16)).buffer,
);

/** Adds the product of two words to the accumulator at `at`. Its words are doubles, so that carries can wait. */
function addProduct(sums: Float64Array, at: number, a: number, b: number): void {
  const low = Math.imul(a, b) >>> 0;
  sums[at] += low;
  sums[at + 1] += Math.floor(((a >>> 0) * (b >>> 0) - low) / WORD + 0.5);
}

function addStripe(sums: Float64Array, input: DataView, from: number, key: number): void {
  for (let at = 0; at < 16; at += 2) {
    const low = input.getInt32(from + 4 * at, true);
    const high = input.getInt32(from + 4 * at + 4, true);
    sums[at ^ 2] += low >>> 0;
    sums[(at ^ 2) + 1] += high >>> 0;
    addProduct(sums, at, low ^ secret.getInt32(key + 4 * at, true), high ^ secret.getInt32(key + 4 * at + 4, true));
  }
}

function scramble(sums: Float64Array): void {
  for (let at = 0, key = SECRET_BYTES - STRIPE; at < 16; at += 2, key += 8) {
    const high = (sums[at + 1] + Math.floor(sums[at] / WORD)) >>> 0;
    const low = sums[at] ^ (high >>> 15) ^ secret.getInt32(key, true);
    sums[at] = 0;
    sums[at + 1] = Math.imul(high ^ secret.getInt32(key + 4, true), PRIME32) >>> 0;
    addProduct(sums, at, low, PRIME32);
  }
}

export function checksumOf(bytes: Uint8Array): bigint {
  const input = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const sums = Float64Array.from(START);
  for (let stripe = 0; STRIPE * (stripe + 1) < bytes.length; stripe++) {
    addStripe(sums, input, STRIPE * stripe, 8 * (stripe % STRIPES_IN_BLOCK));
    if ((stripe + 1) % STRIPES_IN_BLOCK === 0) scramble(sums);
  }
  addStripe(sums, input, bytes.length - STRIPE, SECRET_BYTES - STRIPE - 7);

  const wrap = (value: bigint) => BigInt.asUintN(64, value);
  const keyed = (lane: number) =>
    wrap(BigInt(sums[2 * lane]) + (BigInt(sums[2 * lane + 1]) << 32n)) ^ secret.getBigUint64(11 + 8 * lane, true);
  let hash = BigInt(bytes.length) * PRIME64;
  for (let lane = 0; lane < 8; lane += 2) {
    const product = keyed(lane) * keyed(lane + 1);
    hash = wrap(hash + (wrap(product) ^ (product >> 64n)));
  }
  hash = wrap((hash ^ (hash >> 37n)) * 0x165667919e3779f9n);
  return hash ^ (hash >> 32n);
}
