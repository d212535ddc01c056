// Unknown factors on the data, which trade against the object's strength and place.
import { bandOf, measuredPairs, pairCounts, sinogramOf } from '../../core/geometry.js';
import { MAPS, withImages } from '../../core/maps.js';
import type { RigMeasurement } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { looseFactors, misfitAfterFactors } from '../../measurement/factors.js';
import { dataOf } from '../../measurement/known.js';
import { weightedEnergy } from '../../numerics/complex-vectors.js';
import { combined, rootMeanSquare } from '../../numerics/vectors.js';
import {
  advise,
  type CheckedCause,
  type Evidence,
  PENALTY,
  type Trial,
  type TriedCause,
} from './cause.js';
import { isThick, SKIPPED_CYCLE } from './cycle.js';

/** Factors this close to 1 did not explain the misfit: the trial's other start did. */
const UNIT_FACTOR = 0.12;
/** Multiple scattering must stand this far above the misfit, and above the solver's error, to fix a scale. */
const LEAST_NONLINEARITY = { overMisfit: 1.5, absolute: 0.03 };

/** A sinogram is a ratio, and has no factor to find. */
export const unscaled = (measurement: RigMeasurement): RigMeasurement =>
  sinogramOf(measurement)
    ? measurement
    : { ...measurement, calibrate: measurement.calibrate ?? 'source' };

/** The size of `values` over that of a trial's predicted data, on average over the frequencies. */
function overPredicted(values: Float32Array, { measurement, predicted }: Trial): number {
  const { frequencies } = measurement;
  const measured = measuredPairs(measurement);
  const energy = (data: Float32Array, f: number): number =>
    weightedEnergy(bandOf({ frequencies, data }, f), measured);
  return rootMeanSquare(
    frequencies.map((_, f) => Math.sqrt(energy(values, f) / energy(predicted, f))),
  );
}

/** Whether a trial's answer misses the data with no factor between them. */
export const needsFactor = (trial: Trial, { noise = [0] }: Evidence): boolean =>
  overPredicted(combined(trial.measurement.data, -1, trial.predicted), trial) >
  UNIT_FACTOR + rootMeanSquare(noise);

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
  const { absolute, overMisfit } = LEAST_NONLINEARITY;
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
  suppose: (recorded) =>
    !recorded.calibrate && !sinogramOf(recorded) && [{ measurement: unscaled(recorded) }],
  penalty: PENALTY.nothing,
  hides: true,
  explain(trial, evidence) {
    if (!needsFactor(trial, evidence))
      return (
        isThick(trial.medium, trial.measurement) && {
          id: 'skipped-cycle',
          words: SKIPPED_CYCLE,
          blameless: true,
        }
      );
    const scale = Number(overPredicted(trial.measurement.data, trial).toPrecision(2));
    return advise(
      `The source's strength or phase seems to be unknown: the data are ${scale} times as large as they should be.`,
      { calibrate: 'source' },
    );
  },
};

export const antennaGains: TriedCause = {
  id: 'antenna-gains',
  suppose: (recorded, { measurement: { fromTotal, calibrate } }) =>
    fromTotal &&
    calibrate === 'source' && [{ measurement: { ...recorded, calibrate: 'antennas' } }],
  penalty: PENALTY.numbers,
  explain: () => advise('The antennas seem to have gains of their own.', { calibrate: 'antennas' }),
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
