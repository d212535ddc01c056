// How strongly the media of the wide families scatter.
import { logUniform, type Random } from '../core/random.js';
import { longestExtraPath } from '../numerics/delay.js';
import { largestMagnitude } from '../numerics/vectors.js';
import { multiply } from './grid.js';

/** Keeps the refractive index well above zero. */
const MOST_NEGATIVE = -0.6;

export const randomPeak = (random: Random): number =>
  Math.max(logUniform(0.05, 1, random), logUniform(0.05, 1, random));

/**
 * Scales by `factor`, or by less where the medium would scatter too strongly. `pathLimit` is the most that
 * √(1 + η) − 1 may add up to along a row or column; times ω, it is a phase shift.
 */
export function scaleWithinLimits(
  image: Float32Array,
  size: number,
  factor: number,
  pathLimit: number,
): void {
  multiply(image, factor);
  let lowest = MOST_NEGATIVE;
  for (let i = 0; i < image.length; i++) lowest = Math.min(lowest, image[i]);
  multiply(image, Math.min(MOST_NEGATIVE / lowest, 1 / largestMagnitude(image)));
  multiply(image, Math.min(1, pathLimit / longestExtraPath(image, size)));
}
