// Reciprocity, Λ(s, r) = Λ(r + π, s + π), in Fourier modes. There it holds for any number of angles
// and any radius, and a turn of the receivers is a phase.
import { orderOf, transformRows, transposed } from '../../numerics/complex-matrix.js';
import { conjugateInPlace } from '../../numerics/complex-vectors.js';
import { signedMode } from '../../numerics/fft.js';
import { ringFactors, type Polar } from './ring-modes.js';

/** One sample at one frequency. */
export interface Spectrum {
  frequency: number;
  n: number;
  /** F Λ F* for the unitary Fourier matrix F: [source mode, receiver mode, re/im]. */
  modes: Float64Array;
  /** The squared norm of the data. */
  energy: number;
  factors: Polar[];
}

export function spectrumOf(
  values: Float32Array,
  { frequency, radius, conjugate }: { frequency: number; radius: number; conjugate: boolean },
): Spectrum {
  const n = orderOf(values);
  const data = values.slice();
  if (conjugate) conjugateInPlace(data);
  const modes = transposed(transformRows(transposed(transformRows(data, -1)), 1)).map(
    (value) => value / n,
  );
  const energy = modes.reduce((sum, value) => sum + value ** 2, 0);
  return { frequency, n, modes, energy, factors: ringFactors(frequency, radius, n) };
}

/** The variance of one datum that would explain the lack of reciprocity, were the receivers turned. */
export type Mismatch = (offset: number) => number;

export function mismatchOf({ n, modes, factors }: Spectrum): Mismatch {
  let constant = 0;
  let pairs = 0;
  /** The coefficients of exp(−i d offset), [n + d, re/im]. */
  const terms = new Float64Array(4 * n);
  for (let first = 0; first < n; first++) {
    for (let second = 0; second < first; second++) {
      // Weights whose squares add to 1 leave the noise of the difference equal to that of a datum.
      const balance = Math.atan2(factors[first].magnitude, factors[second].magnitude);
      const [one, two] = [
        2 * (((n - second) % n) * n + first),
        2 * (((n - first) % n) * n + second),
      ];
      const a = Math.cos(balance) * Math.hypot(modes[one], modes[one + 1]);
      const b = Math.sin(balance) * Math.hypot(modes[two], modes[two + 1]);
      const d = signedMode(first, n) - signedMode(second, n);
      const phase =
        Math.atan2(modes[one + 1], modes[one]) -
        Math.atan2(modes[two + 1], modes[two]) -
        (factors[first].phase - factors[second].phase) +
        d * Math.PI;
      constant += a * a + b * b;
      terms[2 * (n + d)] += a * b * Math.cos(phase);
      terms[2 * (n + d) + 1] += a * b * Math.sin(phase);
      pairs++;
    }
  }
  return (offset) => {
    let sum = constant;
    for (let d = 1 - n; d < n; d++) {
      sum -=
        2 *
        (terms[2 * (n + d)] * Math.cos(d * offset) + terms[2 * (n + d) + 1] * Math.sin(d * offset));
    }
    return Math.max(0, sum / pairs);
  };
}

/** Differences under 1% of the data say nothing about conventions. As a fraction of the energy. */
export const NEGLIGIBLE_FRACTION = 1e-4;

/**
 * The angle by which the receivers lie beyond where they are said to be, or 0 if none is clearly
 * better. `fraction` gives the mismatch as a fraction of the data's energy.
 */
export function findOffset(fraction: Mismatch, n: number): number {
  const clearlyBetter = (one: number, other: number): boolean =>
    2 * fraction(one) + NEGLIGIBLE_FRACTION < fraction(other);
  if (fraction(0) < NEGLIGIBLE_FRACTION) return 0;
  const least = (angles: number[]): number => {
    const fractions = angles.map(fraction);
    return angles[fractions.indexOf(Math.min(...fractions))];
  };
  let step = Math.PI / (2 * n);
  let best = least(Array.from({ length: 4 * n }, (_, i) => Math.PI - i * step));
  for (let round = 0; round < 20; round++) {
    step /= 2;
    best = least([best, best - step, best + step]);
  }
  // An object that looks the same after half a turn leaves two answers.
  const opposite = best - Math.sign(best) * Math.PI;
  if (Math.abs(opposite) < Math.abs(best) && !clearlyBetter(best, opposite)) best = opposite;
  return clearlyBetter(best, 0) ? best : 0;
}
