// The other time convention, which turns loss into gain.
import { sinogramOf } from '../../core/geometry.js';
import { optionName, optionValues } from '../../core/wording.js';
import { toUnitRigs } from '../../forward/rig.js';
import { lossOf } from '../../forward/survey.js';
import { otherConvention } from '../../measurement/convention.js';
import { conjugated } from '../../numerics/complex-vectors.js';
import { advise, type CheckedCause, type Evidence, PENALTY, type TriedCause } from './cause.js';
import { needsFactor, unscaled } from './scale.js';

/** Gain of this share of the contrast is more than an inversion's ripples. */
const MOST_GAIN = 0.1;

/** Weighted by the contrast, so that ripples round the object do not count. */
function hasNetGain({ medium, measurement }: Evidence): boolean {
  const { eta, etaImag } = medium;
  if (!etaImag) return false;
  const loss = lossOf(medium, Math.max(...toUnitRigs(measurement, 2).map(({ decay }) => decay)));
  let [gain, energy] = [0, 0];
  eta.forEach((value, i) => {
    const contrast = Math.hypot(value, etaImag[i]);
    gain -= contrast * loss[i];
    energy += contrast ** 2;
  });
  return gain > MOST_GAIN * energy;
}

export const timeConvention: TriedCause = {
  id: 'time-convention',
  suppose: (recorded) =>
    otherConvention(recorded) && [
      { measurement: { ...unscaled(recorded), data: conjugated(recorded.data) } },
    ],
  penalty: PENALTY.numbers,
  hides: true,
  explain: (trial, evidence) => {
    const { measurement } = evidence;
    const factor = !measurement.calibrate &&
      !sinogramOf(measurement) &&
      needsFactor(trial, evidence) && { calibrate: 'source' };
    return {
      words: `The data seem to use the other time convention. Change ${optionName('timeConvention')}${factor ? `, and give ${optionValues(factor)}` : ''}.`,
      remedy: { ...otherConvention(measurement), ...factor },
    };
  },
};

export const gain: CheckedCause = {
  id: 'time-convention',
  code: 'amplifying',
  check: (evidence) => {
    if (!hasNetGain(evidence)) return undefined;
    const remedy = otherConvention(evidence.measurement);
    const words = 'The answer amplifies the wave: its imaginary part has the sign of gain.';
    if (!remedy) return { words: `${words} Check the background's loss in the rig.` };
    return advise(
      `${words} That is usually a file in the other time convention, where loss is negative.`,
      remedy,
    );
  },
};
