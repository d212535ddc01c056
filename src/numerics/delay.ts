// How far a medium sets a wave back.
import { largestMagnitude, type Vector } from './vectors.js';

/** The largest magnitude of ∫ (√(1 + η) − 1) along a row or column, in units of the domain's side. Times ω, it is a phase. */
export function longestExtraPath(image: Vector, size: number): number {
  const sums = new Float32Array(2 * size);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const extra = Math.sqrt(Math.max(0, 1 + image[y * size + x])) - 1;
      sums[y] += extra;
      sums[size + x] += extra;
    }
  }
  return largestMagnitude(sums) / (size - 1);
}
