// The checksums of zip (CRC-32), zlib (Adler-32) and HDF5 headers (lookup3).
import { pieces, type ByteSource } from './source.js';

let crcTable: Int32Array | undefined;

/** [zero bytes that follow, byte], so that four bytes are folded in at a time. */
function buildCrcTable(): Int32Array {
  const table = new Int32Array(4 * 256);
  for (let i = 0; i < table.length; i++) {
    let crc = i < 256 ? i : table[i - 256];
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    table[i] = crc;
  }
  return table;
}

function extendCrc(crc: number, bytes: Uint8Array, table: Int32Array): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  for (let i = 0; i < words.length; i++) {
    const word = crc ^ words[i];
    crc =
      table[768 + (word & 255)] ^
      table[512 + ((word >>> 8) & 255)] ^
      table[256 + ((word >>> 16) & 255)] ^
      table[word >>> 24];
  }
  for (let i = 4 * words.length; i < bytes.length; i++) {
    crc = (crc >>> 8) ^ table[(crc ^ bytes[i]) & 255];
  }
  return crc;
}

export function crc32(source: ByteSource): number {
  crcTable ??= buildCrcTable();
  let crc = -1;
  for (const piece of pieces(source)) crc = extendCrc(crc, piece, crcTable);
  return ~crc >>> 0;
}

export function adler32(source: ByteSource): number {
  let low = 1;
  let high = 0;
  // A piece is short enough for the sums to stay exact in doubles.
  for (const piece of pieces(source)) {
    for (let i = 0; i < piece.length; i++) high += low += piece[i];
    low %= 65521;
    high %= 65521;
  }
  return high * 65536 + low;
}

/** Bob Jenkins's lookup3 hash with a zero seed. `bytes` is not empty. */
export function lookup3(bytes: Uint8Array): number {
  const words = new Int32Array(3 * Math.ceil(bytes.length / 12));
  new Uint8Array(words.buffer).set(bytes);
  const state = new Int32Array(3).fill(0xdeadbeef + bytes.length);
  const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));
  for (let block = 0; block < words.length; block += 3) {
    for (let i = 0; i < 3; i++) state[i] += words[block + i];
    if (block + 3 === words.length) break;
    [4, 6, 8, 16, 19, 4].forEach((bits, step) => {
      const [target, next, previous] = [step % 3, (step + 1) % 3, (step + 2) % 3];
      state[target] = (state[target] - state[previous]) ^ rotate(state[previous], bits);
      state[previous] += state[next];
    });
  }
  [14, 11, 25, 16, 4, 14, 24].forEach((bits, step) => {
    const [target, previous] = [(step + 2) % 3, (step + 1) % 3];
    state[target] = (state[target] ^ state[previous]) - rotate(state[previous], bits);
  });
  return state[2] >>> 0;
}
