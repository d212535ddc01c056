// One stage of waveform inversion. It minimises the misfit's norm, not its square, plus the total
// variation: the balance of the two then follows the noise by itself, as in the square-root lasso.
import { minimize, type Bounds, type ValueAndGradient } from '../../numerics/lbfgs.js';
import { addScaled, largestMagnitude } from '../../numerics/vectors.js';
import type { WaveformMisfit } from './misfit.js';
import { totalVariation } from './total-variation.js';

/** The penalty's weight, in standard deviations of the noise at a node. */
const WEIGHT = 0.5;
/** The least noise that the weight assumes, and the penalty's step scales, as shares of the peak. */
const NOISE_FLOOR = 0.005;
const SMOOTHING = 0.005;
const KNEE = 0.02;
/** The knee rises with the noise, or it would spare the noise's spikes as if they were edges. */
const KNEE_PER_NOISE = 3;
/** The `echoStrength` from which a medium counts as having edges. */
const SHARP_ECHO = 0.025;
/** The misfit that the solver's own error can leave at the true medium. */
const SOLVER_ERROR = 0.005;
/** A stage has stalled when a window of iterations lowers the objective by less than this share. */
const STALL = 1e-3;
const STALL_WINDOW = 5;
const BISECTIONS = 4;

export interface Stage {
  misfit: WaveformMisfit;
  size: number;
  bounds: Bounds;
  /** A multiple of the default weight. */
  variation: number;
  /** The `echoStrength` of the highest frequency. */
  echo: number;
  /** If given, the variation is that of the change from it, so that its own edges cost nothing. */
  anchor?: Float64Array;
  iterations: number;
  signal?: AbortSignal;
  onIteration?(done: number): void;
}

type Objective = (x: Float64Array) => Promise<ValueAndGradient & { residual: number }>;

/** `peak` is the contrast's scale. */
function createObjective(
  { misfit, size, variation, echo, anchor, signal }: Stage,
  peak: number,
): Objective {
  // White noise in the data reaches each node as the relative misfit over this.
  const gain = (8 * misfit.sensitivity * Math.sqrt(misfit.dataCount)) / misfit.nodesPerWavelength;
  const weight = peak && (variation * WEIGHT * misfit.sensitivity ** 2) / gain;
  // A medium without echoes has no edges to sharpen, so its penalty becomes weak and quadratic.
  const edges = Math.min(1, (echo / SHARP_ECHO) ** 2);
  const floor = Math.max(NOISE_FLOOR * edges * peak * gain, 1e-6);
  const knee = peak * (KNEE + KNEE_PER_NOISE * (misfit.noise ?? Infinity));
  const scales = { smoothing: (SMOOTHING + 1 - edges) * peak, knee };

  return async (x) => {
    const fit = await misfit.evaluate(x, signal);
    const norm = Math.sqrt(fit.value + floor ** 2);
    const gradient = new Float64Array(x.length);
    addScaled(gradient, 1 / (2 * norm), fit.gradient);
    const result = { value: norm - floor, gradient, residual: Math.sqrt(fit.value) };
    if (weight === 0) return result;
    const change = x.slice();
    if (anchor) addScaled(change, -1, anchor);
    const penalty = totalVariation(change, size, scales);
    addScaled(gradient, weight, penalty.gradient);
    return { ...result, value: result.value + weight * penalty.value };
  };
}

/**
 * The misfit at which to stop, since going below it would fit noise. Total variation guards against
 * that by itself, but a good start has more to lose than to gain.
 */
function sufficientMisfit({ misfit, variation, anchor }: Stage): number {
  const noise = misfit.noise ?? 0;
  if (!anchor) return variation ? 0 : noise;
  const uncertainty = 3 / Math.sqrt(misfit.dataCount);
  return Math.hypot(noise * (1 + uncertainty), SOLVER_ERROR);
}

/** The last point on the way from `from` to `to` whose misfit is still above `level`. */
async function stopShort(
  { misfit, signal }: Stage,
  from: Float64Array,
  to: Float64Array,
  level: number,
): Promise<Float64Array> {
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = from.map((value, at) => (value + to[at]) / 2);
    if ((await misfit.evaluate(middle, signal)).value > level ** 2) from = middle;
    else to = middle;
  }
  return from;
}

export async function runStage(stage: Stage, start: Float64Array): Promise<Float64Array> {
  const peak = largestMagnitude(start);
  const sufficient = sufficientMisfit(stage);
  const noisy = (stage.misfit.noise ?? 0) > SOLVER_ERROR;
  const firstStep = Math.max(0.1, peak / 4);
  const iterates = minimize(createObjective(stage, peak), start, stage.bounds, firstStep);
  const values: number[] = [];
  let best = start;
  for await (const { x, value, residual } of iterates) {
    // One step can go far past the noise level, and all that it adds there is noise.
    if (values.length > 0 && residual < sufficient && noisy)
      return stopShort(stage, best, x, sufficient);
    best = x;
    const done = values.push(value) - 1;
    stage.onIteration?.(done);
    const stalled = done >= STALL_WINDOW && values[done - STALL_WINDOW] - value < STALL * value;
    if (done >= stage.iterations || stalled || residual <= sufficient) break;
  }
  return best;
}
