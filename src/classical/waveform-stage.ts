// One stage of waveform inversion. It minimises the misfit's norm, not its square, plus the total
// variation: the balance of the two then follows the noise by itself, as in the square-root lasso.
import { minimize, type Bounds, type Evaluation } from './lbfgs.js';
import { totalVariation } from './total-variation.js';
import { addScaled, largestMagnitude } from './vectors.js';
import type { WaveformMisfit } from './waveform-misfit.js';

export const T = {
  weight: 0.5,
  floor: 0.01,
  smoothing: 0.02,
  stall: 1e-3,
  modelError: 0.005,
  refine: 1,
};
const STALL_WINDOW = 5;

export interface Stage {
  misfit: WaveformMisfit;
  size: number;
  nodesPerWavelength: number;
  bounds: Bounds;
  /** A multiple of the default weight. */
  variation: number;
  /** If given, the variation is that of the change from it, so that its own edges cost nothing. */
  anchor?: Float64Array;
  iterations: number;
  signal?: AbortSignal;
  onIteration(done: number, misfit: number): void;
}

export async function runStage(stage: Stage, start: Float64Array): Promise<Float64Array> {
  const { misfit, size, anchor, signal } = stage;
  const peak = largestMagnitude(start);
  const rootCount = Math.sqrt(misfit.dataCount);
  const weight =
    peak &&
    (stage.variation *
      T.weight *
      (anchor ? T.refine : 1) *
      misfit.sensitivity *
      stage.nodesPerWavelength) /
      (8 * rootCount);
  const floor = Math.max(
    (T.floor * peak * misfit.sensitivity * rootCount * 8) / stage.nodesPerWavelength,
    1e-6,
  );
  const enough =
    anchor || !stage.variation ? Math.hypot(misfit.noise ?? 0, anchor ? T.modelError : 0) : 0;

  async function objective(x: Float64Array): Promise<Evaluation & { residual: number }> {
    const fit = await misfit.evaluate(x, signal);
    const norm = Math.sqrt(fit.value + floor ** 2);
    const gradient = new Float64Array(x.length);
    addScaled(gradient, 1 / (2 * norm), fit.gradient);
    const result = { value: norm - floor, gradient, residual: Math.sqrt(fit.value) };
    if (weight === 0) return result;
    const change = x.slice();
    if (anchor) addScaled(change, -1, anchor);
    const variation = totalVariation(change, size, T.smoothing * peak);
    addScaled(gradient, weight, variation.gradient);
    return { ...result, value: result.value + weight * variation.value };
  }

  const values: number[] = [];
  let best = start;
  for await (const { x, value, residual } of minimize(
    objective,
    start,
    stage.bounds,
    Math.max(0.1, peak / 4),
  )) {
    best = x;
    const done = values.push(value) - 1;
    stage.onIteration(done, residual);
    const stalled = done >= STALL_WINDOW && values[done - STALL_WINDOW] - value < T.stall * value;
    if (done >= stage.iterations || stalled || residual <= enough) break;
  }
  return best;
}
