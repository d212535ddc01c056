// One frequency whose data are bad.
import type { Remedy } from '../../core/errors.js';
import type { RigMeasurement } from '../../core/types.js';
import { frequencyLabel } from '../../core/wording.js';
import { overruns } from '../../inverse/score/fit.js';
import { MAX_PLAUSIBLE_NOISE } from '../../measurement/noise-level.js';
import { type CheckedCause, type DataCause, PENALTY, type TriedCause } from './cause.js';

/** No medium explains much of data that miss by this. */
const HOPELESS_MISFIT = 0.7;
const STANDS_OUT = { noise: 2.5, misfit: 1.5 };

/** The position of the one value that is over `least` and `factor` times all others, or −1. */
const standingOut = (values: number[], least: number, factor: number): number =>
  values.length < 2
    ? -1
    : values.findIndex(
        (value, i) =>
          value > least && values.every((other, j) => j === i || factor * other < value),
      );

const without = ({ frequencies }: RigMeasurement, bad: number): Remedy => ({
  select: frequencies.filter((frequency) => frequency !== bad),
});

export const noisyFrequency: DataCause = {
  id: 'bad-frequency',
  code: 'not-reciprocal',
  shows({ measurement, noise = [] }) {
    const bad = standingOut(noise, MAX_PLAUSIBLE_NOISE, STANDS_OUT.noise);
    // What spoils the other frequencies too is a fault of them all.
    const isAlone = noise.every((level, f) => f === bad || level < MAX_PLAUSIBLE_NOISE / 2);
    return (
      bad >= 0 &&
      isAlone && {
        words: `The data at ${frequencyLabel(measurement, bad)} are mostly noise, unlike the others.`,
        remedy: without(measurement, measurement.frequencies[bad]),
      }
    );
  },
};

const UNFIT =
  'The data of one frequency seem to be bad, since no answer fits them with the others.';

export const unfitFrequency: TriedCause = {
  id: 'bad-frequency',
  words: UNFIT,
  suppose(fitted, given) {
    const { frequencies } = fitted.measurement;
    const unfit = frequencies.filter((_, f) => overruns(fitted)[f] > 1);
    // A wrong medium shows most at the highest. Data that are far off spoil the fit of the others too.
    const bad =
      unfit.length === 1 && unfit[0] < Math.max(...frequencies)
        ? unfit[0]
        : frequencies[standingOut(fitted.misfit, HOPELESS_MISFIT, STANDS_OUT.misfit)];
    return bad !== undefined && without(given.measurement, bad);
  },
  penalty: PENALTY.map,
};

/** An approximate method gets no trials, and misses the highest frequency most by itself. */
export const loneFrequency: CheckedCause = {
  id: 'bad-frequency',
  check(evidence) {
    const remedy = !evidence.method.fitsData && unfitFrequency.suppose(evidence, evidence);
    const highest = Math.max(...evidence.measurement.frequencies);
    return remedy && (remedy.select as number[]).includes(highest) && { words: UNFIT, remedy };
  },
};
