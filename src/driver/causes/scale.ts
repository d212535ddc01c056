// Unknown factors on the data, which trade against the object's strength and place.
import { bandOf, measuredPairs, pairCounts, sinogramOf } from '../../core/geometry.js';
import { MAPS, withImages } from '../../core/maps.js';
import { relativeDistance } from '../../core/metrics.js';
import type { RigMeasurement } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { exceeds } from '../../inverse/score/fit.js';
import { looseFactors, misfitAfterFactors } from '../../measurement/factors.js';
import { dataOf } from '../../measurement/known.js';
import { masked } from '../../measurement/pairs.js';
import { rootMeanSquare } from '../../numerics/vectors.js';
import { type CheckedCause, type Evidence, PENALTY, type TriedCause } from './cause.js';

export const ANTENNA_GAINS = 'The antennas seem to have gains of their own.';

/** Factors this close to 1 explain no misfit. */
const UNIT_FACTOR = 0.1;
/** Multiple scattering must stand this far above the misfit, and above the solver's error, to fix a scale. An object that absorbs trades against the source's phase too. */
const LEAST_NONLINEARITY = {
  real: { overMisfit: 1.5, absolute: 0.03 },
  absorbing: { overMisfit: 6, absolute: 0.06 },
};

/** With an empty measurement, the factors were asked for on top of its calibration. */
const settleScale = ({ prepared }: RigMeasurement): string =>
  prepared?.empty
    ? `The empty measurement settles it, so leave out ${optionName('calibrate')}.`
    : `Total fields settle it: give ${optionName('empty')} or ${optionName('total')}.`;

/** Whether half the answer fits almost as well, under another factor for the source. */
async function isNearlyLinear(evidence: Evidence): Promise<boolean> {
  const { medium, measurement, predicted, misfit, signal } = evidence;
  const { frequencies } = measurement;
  const weaker = withImages(medium, (image, name) =>
    image.map((value) => (value + MAPS[name].blank) / 2),
  );
  const data = await dataOf(weaker, measurement, signal);
  const fit = {
    kind: 'source' as const,
    receivers: pairCounts(measurement).receivers,
    weights: measuredPairs(measurement),
  };
  const nonlinearity = rootMeanSquare(
    frequencies.map((_, f) =>
      misfitAfterFactors(
        bandOf({ frequencies, data }, f),
        bandOf({ frequencies, data: predicted }, f),
        fit,
      ),
    ),
  );
  const { absolute, overMisfit } = LEAST_NONLINEARITY[medium.etaImag ? 'absorbing' : 'real'];
  return !(nonlinearity > Math.max(absolute, overMisfit * rootMeanSquare(misfit)));
}

export const uncertainPlace: CheckedCause = {
  id: 'uncertain-place',
  code: 'undecided-scale',
  check: ({ measurement }) =>
    looseFactors(measurement) === 'antennas' && {
      words: `Moving the object changes scattered fields much as the antennas' factors do, so its place and strength are uncertain. ${settleScale(measurement)}`,
    },
};

export const unknownSource: TriedCause = {
  id: 'unknown-source',
  words: "The source's strength or phase seems to be unknown.",
  // A sinogram is a ratio, and has no factor to find.
  suppose: ({ measurement }) =>
    !measurement.calibrate && !sinogramOf(measurement) && { calibrate: 'source' },
  isUnused({ measurement, predicted, noise = [0] }) {
    const [given, found] = [measurement.data, predicted].map((data) =>
      masked(data, measuredPairs(measurement)),
    );
    return relativeDistance(given, found) < UNIT_FACTOR + rootMeanSquare(noise);
  },
  // It trades against the object's strength, sign and loss alike.
  penalty: PENALTY.map,
  rivals: ['time-convention', 'absorbing-object', 'dispersion', 'below-vacuum'],
  hides: true,
};

export const antennaGains: TriedCause = {
  id: 'antenna-gains',
  words: ANTENNA_GAINS,
  suppose: ({ measurement: { fromTotal, calibrate } }) =>
    fromTotal && calibrate === 'source' && { calibrate: 'antennas' },
  penalty: PENALTY.numbers,
};

/** A free source can stand in for most faults, so only a close fit shows that it was the one. */
export const guessedSource: CheckedCause = {
  id: 'unknown-source',
  code: 'undecided-scale',
  check: (evidence) =>
    evidence.assumed?.some(({ cause }) => cause === unknownSource.id) &&
    exceeds(evidence, 'loose') && {
      words: `With a source of unknown strength, an answer that fits this loosely may hide another fault. ${settleScale(evidence.measurement)}`,
    },
};

export const weakObject: CheckedCause = {
  id: 'weak-object',
  code: 'undecided-scale',
  check: async (evidence) =>
    looseFactors(evidence.measurement) === 'source' &&
    (await isNearlyLinear(evidence)) && {
      words: `The object scatters too weakly for its strength to be told from the source's: half of it fits almost as well. Its shape holds, but not its values. ${settleScale(evidence.measurement)}`,
    },
};
