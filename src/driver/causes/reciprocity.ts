// Data that change when a source and a receiver swap places, as those of no object do.
import { percent } from '../../core/wording.js';
import { misfitAfterFactors } from '../../measurement/factors.js';
import { isFaintNoise } from '../../measurement/faint-noise.js';
import { MAX_PLAUSIBLE_NOISE, swappedPairs } from '../../measurement/noise-level.js';
import { combined } from '../../numerics/vectors.js';
import type { CheckedCause, Data, DataCause, Evidence } from './cause.js';
import { ANTENNA_GAINS } from './scale.js';

/** Less than this difference between swapped pairs does no harm, whatever its cause. */
const HARMLESS_ASYMMETRY = 0.05;

/** What passes for noise between swapped pairs may be the antennas' gains, and must not excuse a misfit. */
function asymmetry({ calibrated, noise }: Data): { level: number; gains: boolean } | undefined {
  const worst = noise ? noise.indexOf(Math.max(...noise)) : -1;
  if (!noise || !(noise[worst] > HARMLESS_ASYMMETRY)) return undefined;
  const { there, back, weights, count } = swappedPairs(calibrated, worst);
  if (!weights.includes(1)) return undefined;
  const [plain, withGains] = (['source', 'antennas'] as const).map((kind) =>
    misfitAfterFactors(back, there, { kind, receivers: count, weights }),
  );
  const gains = count >= 8 && withGains < plain / 2;
  const isNoise =
    noise[worst] <= MAX_PLAUSIBLE_NOISE ||
    isFaintNoise(combined(there, -1, back), calibrated, worst);
  if (!gains && isNoise) return undefined;
  return { level: noise[worst], gains };
}

/** Whether the method should have been able to fit the data. */
export const isFittable = (evidence: Evidence): boolean =>
  !!evidence.method.fitsData && !asymmetry(evidence);

export const unequalGains: DataCause = {
  id: 'antenna-gains',
  code: 'not-reciprocal',
  shows: (data) =>
    data.measurement.calibrate !== 'antennas' &&
    asymmetry(data)?.gains && { words: ANTENNA_GAINS, remedy: { calibrate: 'antennas' } },
};

export const antennaOrder: CheckedCause = {
  id: 'antenna-order',
  code: 'not-reciprocal',
  check: (evidence) => {
    const found = asymmetry(evidence);
    return (
      found && {
        words: `Swapping source and receiver changes the data by ${percent(found.level)}. Unless they are that noisy, check the order and the direction of the antennas in the rig.`,
      }
    );
  },
};

export const notReciprocal: CheckedCause = {
  id: 'not-reciprocal',
  check: (evidence) =>
    asymmetry(evidence) && { words: 'No object gives data that are not reciprocal.' },
};
