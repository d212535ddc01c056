// Ranges of contrast and absorption, for media like a user's own.
import { checkNumber } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Random } from '../core/random.js';
import type { Medium } from '../core/types.js';
import { largestMagnitude } from '../numerics/vectors.js';
import { multiply } from './grid.js';

export type Range = readonly [low: number, high: number];

export interface Ranges {
  /** Of each disc's η, or of the peak of another family's sample. */
  contrastRange?: Range;
  /** The same for the imaginary part. */
  absorptionRange?: Range;
}

/** The solver needs a refractive index above zero. */
const LEAST_CONTRAST = -0.95;

export function checkRanges(ranges: Ranges): void {
  for (const name of ['contrastRange', 'absorptionRange'] as const) {
    const range = ranges[name];
    if (range === undefined) continue;
    if (range?.length !== 2 || range[0] > range[1])
      throw badOption(name, `${name} must be two numbers, the lower first, as in 0.1,2.`);
    for (const end of range) checkNumber(name, end);
  }
  if (ranges.contrastRange && ranges.contrastRange[0] < LEAST_CONTRAST)
    throw badOption('contrastRange', `contrastRange cannot go below ${LEAST_CONTRAST}.`);
}

/** A family's image with a peak drawn from each range. It absorbs in proportion to its contrast. */
export function withinRanges(
  eta: Float32Array,
  { contrastRange, absorptionRange }: Ranges,
  random: Random,
): Pick<Medium, 'eta' | 'etaImag'> {
  const peak = largestMagnitude(eta);
  const [contrast, absorption] = [contrastRange, absorptionRange].map(
    (range) => range && random.uniform(...range),
  );
  const etaImag = absorptionRange && eta.map((value) => (absorption! * Math.abs(value)) / peak);
  if (contrastRange) {
    multiply(eta, contrast! / peak);
    eta = eta.map((value) => Math.max(value, LEAST_CONTRAST));
  }
  return { eta, ...(etaImag && { etaImag }) };
}
