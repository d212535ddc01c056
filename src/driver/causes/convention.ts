// The other time convention, which turns loss into gain.
import { toUnitRigs } from '../../forward/rig.js';
import { lossOf } from '../../forward/survey.js';
import { OTHER_CONVENTION, otherConvention } from '../../measurement/convention.js';
import { type CheckedCause, type Evidence, PENALTY, type TriedCause } from './cause.js';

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
  words: OTHER_CONVENTION,
  suppose: ({ measurement }) => !measurement.phaseless && otherConvention(measurement),
  penalty: PENALTY.nothing,
  hides: true,
};

export const gain: CheckedCause = {
  id: 'time-convention',
  code: 'amplifying',
  check: (evidence) => {
    if (!hasNetGain(evidence)) return undefined;
    const remedy = otherConvention(evidence.measurement);
    const words = remedy
      ? `${OTHER_CONVENTION} As they were read, the object would amplify the wave.`
      : "The answer amplifies the wave: its imaginary part has the sign of gain. Check the background's loss in the rig.";
    return { words, remedy };
  },
};
