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

/** In radians. A weaker object cannot be an answer that is a cycle off. */
const THICK_DELAY = 2;

export const isThick = (eta: Vector, size: number, omega: number): boolean =>
  omega * longestExtraPath(eta, size) > THICK_DELAY;

/** Highest over lowest. Over a wider band, an answer that is a cycle off at one end misses the other. */
const NARROW_BAND = 2;

/** Whether an answer whose η has this real part, [y, x], could be a cycle off and still fit at all of `omegas`. */
export function canHideCycle(eta: Vector, size: number, omegas: number[]): boolean {
  const [lowest, highest] = [Math.min(...omegas), Math.max(...omegas)];
  return highest < NARROW_BAND * lowest && isThick(eta, size, lowest);
}
