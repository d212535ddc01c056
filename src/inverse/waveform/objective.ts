// What waveform inversion minimises. For the medium x, with an anchor x₀ that is usually 0,
//
//   J(x) = √(M(x) + floor²) − floor + weight · Σ_nodes knee · log(1 + h / knee),
//   M(x) = mean over frequencies of Σ_pairs w |simulated − measured|² / Σ_pairs w |measured|²,
//   h    = √(|∇(x − x₀)|² + smoothing²) − smoothing,
//
// where ∇ is the step to the next node, and w comes from pair-weights.ts. J holds the root of M, as the
// square-root lasso does: at a minimum the penalty then acts on M with a weight in proportion to the
// misfit, so it follows the noise without being told of it.
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { addScaled, combined, dot } from '../../numerics/vectors.js';
import type { WaveformMisfit } from './misfit.js';
import { totalVariation } from './total-variation.js';

/**
 * The penalty's weight, in standard deviations of the noise at a node. A lone spike has four steps,
 * so a half flattens those of up to about two deviations. More would shave real edges.
 */
const WEIGHT = 0.5;
/**
 * The least noise at a node that the weight assumes, as a share of the peak. On clean data the misfit
 * goes to zero, and would take with it the penalty that fills in detail beyond the band.
 */
const NOISE_FLOOR = 0.005;
/** Steps below this share of the peak cost their square, since L-BFGS needs a smooth objective. */
const SMOOTHING = 0.005;
/** Steps above this share of the peak are edges. Their cost grows ever more slowly, so they stay sharp. */
const KNEE = 0.02;
/** The knee rises with the noise, or it would spare the noise's spikes as if they were edges. */
const KNEE_PER_NOISE = 3;
/** The `echoStrength` from which a medium counts as having edges. Smooth media stay below it. */
const SHARP_ECHO = 0.025;
/** The constants above hold at this sampling, that of the media families at their highest frequency. */
const NODES_PER_WAVELENGTH = 8;
/** Keeps the root differentiable at a perfect fit; about float32's rounding of the data. */
const LEAST_FLOOR = 1e-6;

export interface ObjectiveSettings {
  misfit: WaveformMisfit;
  size: number;
  /** A multiple of the default weight. */
  variation: number;
  /** The `echoStrength` of the highest frequency. */
  echo: number;
  /** Nodes a background wavelength at that frequency. */
  sampling: number;
  /** If given, the variation is that of the change from it, so that its own edges cost nothing. */
  anchor?: Float64Array;
  /** The data's scale is unknown, so the penalty is taken at the start's norm, or it would shrink the medium. */
  scaleFree?: boolean;
  signal?: AbortSignal;
}

export type Evaluation = ValueAndGradient & { residual: number };
/** `linearization` is as in `MisfitForm`. */
export type Objective = (x: Float64Array, linearization?: number) => Promise<Evaluation>;

/** `peak` is the scale of the contrast that is sought. */
export function penalizedMisfit(
  { misfit, size, variation, echo, sampling, anchor, scaleFree, signal }: ObjectiveSettings,
  start: Float64Array,
  peak: number,
): Objective {
  // White noise in the data reaches each node as the relative misfit over this.
  const gain =
    (NODES_PER_WAVELENGTH * misfit.sensitivity * Math.sqrt(misfit.dataCount)) /
    misfit.nodesPerWavelength;
  const weight = peak && (variation * WEIGHT * misfit.sensitivity ** 2) / gain;
  // A medium without echoes has no edges to sharpen, so its penalty becomes weak and quadratic.
  const edges = Math.min(1, (echo / SHARP_ECHO) ** 2);
  const floor = Math.max(NOISE_FLOOR * edges * peak * gain, LEAST_FLOOR);
  // On a finer grid the ripples of the band's edge could sharpen into false edges, so the knee rises.
  const fineness = Math.max(1, sampling / NODES_PER_WAVELENGTH) ** 2;
  const knee = fineness * peak * (KNEE + KNEE_PER_NOISE * (misfit.noise ?? Infinity));
  const scales = { smoothing: (SMOOTHING + 1 - edges) * peak, knee };

  return async (x, linearization) => {
    const fit = await misfit.evaluate(x, signal, linearization);
    const norm = Math.sqrt(fit.value + floor ** 2);
    const gradient = new Float64Array(x.length);
    addScaled(gradient, 1 / (2 * norm), fit.gradient);
    const result = { value: norm - floor, gradient, residual: Math.sqrt(fit.value) };
    if (weight === 0) return result;
    const change = anchor ? combined(x, -1, anchor) : x;
    const stretch = scaleFree ? Math.sqrt(dot(start, start) / dot(x, x)) : 1;
    const penalty = totalVariation(
      scaleFree ? change.map((value) => stretch * value) : change,
      size,
      scales,
    );
    addScaled(gradient, weight * stretch, penalty.gradient);
    if (scaleFree)
      addScaled(gradient, (-weight * stretch * dot(penalty.gradient, x)) / dot(x, x), x);
    return { ...result, value: result.value + weight * penalty.value };
  };
}
