// Difference imaging. A small change x is nearly linear in the difference δ of two scans, so the baseline's fields serve
// every scan. With J the derivative of the data there, it minimises ‖J x − δ‖ + weight · patchiness(x), in which the
// misfit's root lets the penalty follow the noise. Between rounds, a simulation corrects δ for what J leaves out.
import { createRandom } from '../../core/random.js';
import { gaussianBlur } from '../../media/grid.js';
import { type Correction, minimize } from '../../numerics/lbfgs.js';
import {
  combined,
  dot,
  largestMagnitude,
  median,
  norm,
  timesEach,
} from '../../numerics/vectors.js';
import type { DriftFilter } from './difference.js';
import type { BaselineFields } from './fields.js';
import { patchiness } from './penalty.js';

const ITERATIONS = { first: 18, later: 8 };
const MOST_ROUNDS = 6;
/** A round is the last if the correction before it moved the difference by less than this share. */
const SETTLED = 0.2;
/** In standard deviations of the noise in a resolved detail. */
const WEIGHT = 0.5;
/** The least misfit that the penalty assumes, as a share of the difference. Without it, clean scans would lose the penalty and ring. */
const MISFIT_FLOOR = 0.2;
/** A fit to noise alone stays below this gain in χ² for each resolved detail of the domain. */
const STANDS_OUT = 3;
const PROBES = 4;

export interface ChangeFit {
  /** Absent if none stands out from the noise. */
  change?: Float64Array;
  /** What it leaves of the difference. */
  residual: Float32Array;
  /** False if the corrections did not die away, as for a change that is far from linear. */
  settled: boolean;
}

/** Gives the fit of any difference that has passed through `filter`. */
export async function changeFitter(
  fields: BaselineFields,
  filter: DriftFilter,
  signal?: AbortSignal,
): Promise<(difference: Float32Array, signal?: AbortSignal) => Promise<ChangeFit>> {
  const { jacobian, bounds, size, cell } = fields;
  const random = createRandom('probes of a change');
  const power = new Float32Array(size ** 2);
  for (let probe = 0; probe < PROBES; probe++) {
    const noise = new Float32Array(filter.length).map(() => random.normal());
    const image = await jacobian.vjp(filter.adjoint(noise), signal);
    for (let node = 0; node < power.length; node++) power[node] += image[node] ** 2 / PROBES;
  }
  // The power of Jᵀ on unit noise. Nodes near an antenna have far more than the rest, and take shorter steps.
  const sensitivity = gaussianBlur(power, size, cell / 2);
  const inside = sensitivity.filter((_, node) => bounds.upper[node]);
  const typical = median(inside);
  const reach = bounds.upper.map(
    (free, i) => free && Math.min(1, typical / sensitivity[i % size ** 2]),
  );
  const precondition = (values: Float64Array): Float64Array => timesEach(values.slice(), reach);
  const weight = WEIGHT * cell * Math.sqrt(typical / filter.freedom);
  const details = Math.min(Math.max(inside.length / cell ** 2, 16), filter.freedom / STANDS_OUT);

  return async (difference, signal) => {
    const forwards = async (x: Float64Array) => filter.apply(await jacobian.jvp(x, signal));
    const backwards = (data: Float32Array) => jacobian.vjp(filter.adjoint(data), signal);
    const length = norm(difference);
    const step = precondition(Float64Array.from(await backwards(difference)));
    const response = await forwards(step);
    const stride = dot(response, difference) / dot(response, response);
    if (!(stride > 0)) return { residual: difference, settled: true };

    const corrections: Correction[] = [];
    let [x, fitted]: [Float64Array, Float32Array] = [step.map((value) => stride * value), response];
    async function descend(target: Float32Array, iterations: number): Promise<Float32Array> {
      const peak = largestMagnitude(x);
      async function objective(at: Float64Array) {
        const data = await forwards(at);
        const residual = combined(data, -1, target);
        const misfit = Math.hypot(norm(residual), MISFIT_FLOOR * length);
        const { value, gradient } = patchiness(at, size, peak, cell);
        const slope = await backwards(residual);
        for (let i = 0; i < slope.length; i++)
          gradient[i] = weight * gradient[i] + slope[i] / misfit;
        return { value: misfit + weight * value, gradient, data };
      }
      for await (const point of minimize(
        objective,
        x,
        bounds,
        peak / 2,
        precondition,
        corrections,
      )) {
        [x, fitted] = [point.x, point.data];
        if (iterations-- === 0) break;
      }
      return combined(fitted, -1, target);
    }

    let residual = await descend(difference, ITERATIONS.first);
    const gain = 2 * filter.freedom * Math.log(length / norm(residual));
    if (!(gain > STANDS_OUT * details)) return { residual: difference, settled: true };
    for (let round = 1, target = difference; round < MOST_ROUNDS; round++) {
      const beyond = combined(filter.apply(await fields.simulate(x, signal)), -1, fitted);
      const corrected = combined(difference, -1, beyond);
      const settled = norm(combined(corrected, -1, target)) < SETTLED * length;
      residual = await descend((target = corrected), ITERATIONS.later);
      if (settled) return { change: x, residual, settled };
    }
    return { change: x, residual, settled: false };
  };
}
