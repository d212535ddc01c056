// Lets the host check that its engine has relaxed SIMD with the standard's operand order, and runs the wide build rightly.
import { gemm } from '../linalg/gemm';
import { madd, nmadd } from '../linalg/simd';

export function multiplyAdd(a: f32, b: f32, c: f32): f32 {
  return f32x4.extract_lane(madd(f32x4.splat(a), f32x4.splat(b), f32x4.splat(c)), 0);
}

export function multiplySubtract(a: f32, b: f32, c: f32): f32 {
  return f32x4.extract_lane(nmadd(f32x4.splat(a), f32x4.splat(b), f32x4.splat(c)), 0);
}

/** Whole tiles in every build, and part of one. */
const SIDE: usize = 21;
const BYTES: usize = 4 * SIDE * SIDE;

/** A hash of the square of a random matrix. */
export function multiply(seed: u32): u32 {
  const matrix = __heap_base,
    square = matrix + BYTES;
  for (let i: usize = 0; i < BYTES; i += 4)
    store<f32>(matrix + i, <f32>(seed = seed * 1664525 + 1));
  gemm(SIDE, SIDE, SIDE, matrix, SIDE, 1, matrix, SIDE, square, SIDE, false);
  for (let i: usize = 0; i < BYTES; i += 4) seed = seed * 31 + load<u32>(square + i);
  return seed;
}
