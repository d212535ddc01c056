// One frequency whose data are bad.
import type { RigMeasurement } from '../../core/types.js';
import { frequencyLabel, optionValues } from '../../core/wording.js';
import { overruns } from '../../inverse/score/fit.js';
import { MAX_PLAUSIBLE_NOISE } from '../../measurement/noise-level.js';
import type { CheckedCause, Finding } from './cause.js';

/** No medium explains much of data that miss by this. */
const HOPELESS_MISFIT = 0.7;
const STANDS_OUT = 2.5;

/** The position of the one value that is over `least` and far above all others, or −1. */
const standingOut = (values: number[], least: number): number =>
  values.length < 2
    ? -1
    : values.findIndex(
        (value, i) =>
          value > least && values.every((other, j) => j === i || STANDS_OUT * other < value),
      );

function leaveOut({ frequencies }: RigMeasurement, bad: number, words: string): Finding {
  const remedy = { select: frequencies.filter((_, f) => f !== bad) };
  return { words: `${words} Leave it out with ${optionValues(remedy)}.`, remedy };
}

export const noisyFrequency: CheckedCause = {
  id: 'bad-frequency',
  code: 'not-reciprocal',
  check: ({ measurement, noise = [] }) => {
    const bad = standingOut(noise, MAX_PLAUSIBLE_NOISE);
    return (
      bad >= 0 &&
      leaveOut(
        measurement,
        bad,
        `The data at ${frequencyLabel(measurement, bad)} are mostly noise, unlike the others.`,
      )
    );
  },
};

export const unfitFrequency: CheckedCause = {
  id: 'bad-frequency',
  check: (evidence) => {
    const { measurement, misfit, noise = [] } = evidence;
    const { frequencies } = measurement;
    const unfit = overruns(evidence).flatMap((over, f) => (over > 1 ? f : []));
    // Data that are far off spoil the fit of the others too.
    const [bad] = unfit.length === 1 ? unfit : [standingOut(misfit, HOPELESS_MISFIT)];
    const noisiest = standingOut(noise, MAX_PLAUSIBLE_NOISE);
    if (noisiest >= 0)
      return leaveOut(measurement, noisiest, 'One frequency of noise spoils the others.');
    // A wrong medium shows most at the highest.
    return (
      frequencies.some((frequency) => frequency > frequencies[bad]) &&
      leaveOut(
        measurement,
        bad,
        `The other frequencies fit far better, higher ones too, so suspect the data at ${frequencyLabel(measurement, bad)}.`,
      )
    );
  },
};
