// The checksums of zip (CRC-32), zlib (Adler-32) and HDF5 headers (lookup3).
import CRC32 from 'crc-32';
import { pieces, type ByteSource } from './source.js';

export function crc32(source: ByteSource): number {
  let crc = 0;
  for (const piece of pieces(source)) crc = CRC32.buf(piece, crc);
  return crc >>> 0;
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
