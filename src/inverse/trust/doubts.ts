// Reasons to doubt an answer that fits its data.
import type { Warning } from '../../core/errors.js';
import { bandOf, measuredPairs, pairCounts } from '../../core/geometry.js';
import type { Measurement, Medium } from '../../core/types.js';
import { optionName, percent } from '../../core/wording.js';
import { toUnitRigs } from '../../forward/rig.js';
import { amplifying, lossOf } from '../../forward/survey.js';
import { misfitAfterFactors } from '../../measurement/factors.js';
import { dataOf } from '../../measurement/known.js';
import { MAX_PLAUSIBLE_NOISE, swappedPairs } from '../../measurement/noise-level.js';
import { type Comparison, rootMeanSquare } from './comparison.js';
import { unseenShare } from './coverage.js';

/** One plane wave misses about half of an object, and eight round it a few percent. */
const MOST_UNSEEN = 0.2;
/** Gain of this share of the contrast is more than an inversion's ripples. */
const MOST_GAIN = 0.1;
/** Less than this difference between swapped pairs does no harm, whatever its cause. */
const HARMLESS_ASYMMETRY = 0.05;
/** Multiple scattering must stand this far above the misfit, and above the solver's error, to fix a scale. */
const LEAST_NONLINEARITY = { overMisfit: 1.5, absolute: 0.03 };

export function tooFewData(measurement: Measurement): Warning | undefined {
  const unseen = unseenShare(measurement);
  if (unseen <= MOST_UNSEEN) return undefined;
  return {
    code: 'too-few-data',
    message:
      `The data are too few to decide the medium: these sources and receivers miss ${percent(unseen)} of a typical object, ` +
      'so very different pictures fit them equally well. Add sources from other directions, or shrink the domain round the object.',
  };
}

/** Weighted by the contrast, so that ripples round the object do not count. */
export function netGain(medium: Medium, measurement: Measurement): Warning | undefined {
  const { eta, etaImag } = medium;
  if (!etaImag) return undefined;
  const loss = lossOf(medium, Math.max(...toUnitRigs(measurement, 2).map(({ decay }) => decay)));
  let [gain, energy] = [0, 0];
  eta.forEach((value, i) => {
    const contrast = Math.hypot(value, etaImag[i]);
    gain -= contrast * loss[i];
    energy += contrast ** 2;
  });
  return gain > MOST_GAIN * energy ? amplifying('The answer') : undefined;
}

/** What passes for noise between swapped pairs may be the antennas' gains, and must not excuse a misfit. */
export function notReciprocal({ calibrated, noise }: Comparison): Warning | undefined {
  const worst = noise ? noise.indexOf(Math.max(...noise)) : -1;
  if (!noise || !(noise[worst] > HARMLESS_ASYMMETRY)) return undefined;
  const { there, back, weights, count } = swappedPairs(calibrated, worst);
  const [plain, withGains] = (['source', 'antennas'] as const).map((kind) =>
    misfitAfterFactors(back, there, { kind, receivers: count, weights }),
  );
  const gains = count >= 8 && withGains < plain / 2;
  if (!gains && noise[worst] <= MAX_PLAUSIBLE_NOISE) return undefined;
  const cause = gains
    ? `The antennas seem to have gains of their own. Give ${optionName('empty')}, or for total fields --total --calibrate antennas.`
    : 'Unless they are that noisy, check the order and the direction of the antennas in the rig.';
  return {
    code: 'not-reciprocal',
    message: `Swapping source and receiver changes the data by ${percent(noise[worst])}. ${cause}`,
  };
}

/** For scattered data with unknown factors. */
export async function undecidedScale(
  medium: Medium,
  measurement: Measurement,
  { predicted, misfit }: Comparison,
  signal?: AbortSignal,
): Promise<Warning | undefined> {
  const { calibrate, fromTotal, known, frequencies } = measurement;
  if (!calibrate || fromTotal || known) return undefined;
  const advice = `Total fields settle it: give ${optionName('empty')} or ${optionName('total')}.`;
  if (calibrate === 'antennas') {
    const message = `Moving the object changes scattered fields much as the antennas' factors do, so its place and strength are uncertain. ${advice}`;
    return { code: 'undecided-scale', message };
  }
  const half = (values: Float32Array): Float32Array => values.map((value) => value / 2);
  const weaker = {
    ...medium,
    eta: half(medium.eta),
    etaImag: medium.etaImag && half(medium.etaImag),
  };
  const data = await dataOf(weaker, measurement, signal);
  const fit = {
    kind: calibrate,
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
  if (
    nonlinearity >
    Math.max(LEAST_NONLINEARITY.absolute, LEAST_NONLINEARITY.overMisfit * rootMeanSquare(misfit))
  )
    return undefined;
  const message = `The object scatters too weakly for its strength to be told from the source's: half of it fits almost as well. Its shape holds, but not its values. ${advice}`;
  return { code: 'undecided-scale', message };
}
