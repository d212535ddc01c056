// Cycle skipping: an answer whose waves arrive a whole period early or late.
import { bandOf, measuredPairs, sinogramOf } from '../../core/geometry.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import { optionName, percent } from '../../core/wording.js';
import { toUnitRigs } from '../../forward/rig.js';
import { exceeds, excessOf, type Fit, isPoor, isStrict } from '../../inverse/score/fit.js';
import { crossesDomain, incidentData, withoutEchoes } from '../../measurement/incident.js';
import { quotients } from '../../numerics/complex-vectors.js';
import { longestExtraPath } from '../../numerics/delay.js';
import { quantile, rootMeanSquare } from '../../numerics/vectors.js';
import type { CheckedCause, Evidence } from './cause.js';
import { isFittable } from './reciprocity.js';

/** In radians. A weaker object cannot be an answer that is a cycle off. */
const THICK_DELAY = 2;
/** Highest over lowest. Over a wider band, an answer that is a cycle off at one end misses the other. */
const NARROW_BAND = 2;
/** A skipped cycle can fit fairly well, but it does so with patches of η below this. */
const HOLLOW = -0.4;
/** The share of the pairs that face each other which must be turned, and the most that an object can focus a wave. */
const TURNED = { share: 0.05, strongest: 3.5 };

export const SKIPPED_CYCLE =
  'The inversion may have skipped a cycle, as it can when the object delays the wave by over half a period. ' +
  `Add a lower frequency, or give a rough answer with ${optionName('initial')}.`;

/** Whether it sets the longest wave back far enough for another answer to be a cycle off, or with `Math.max` the shortest. */
export function isThick(
  { eta, size }: Medium,
  measurement: RigMeasurement,
  end = Math.min,
): boolean {
  const omega = end(...toUnitRigs(measurement, 2).map((rig) => rig.omega));
  return omega * longestExtraPath(eta, size) > THICK_DELAY;
}

/** Whether an answer that is a cycle off could fit at all frequencies. A sinogram's start rules that out. */
const canHideCycle = (medium: Medium, measurement: RigMeasurement): boolean =>
  !sinogramOf(measurement) &&
  Math.max(...measurement.frequencies) < NARROW_BAND * Math.min(...measurement.frequencies) &&
  isThick(medium, measurement);

const isFarAboveNoise = (fit: Fit): boolean =>
  !!fit.noise && exceeds(fit, 'suspect') && excessOf(fit) > 1.5 * rootMeanSquare(fit.noise);

/** A source of unknown phase takes up the mean delay, so low frequencies do not lead the high ones into their cycle. */
export const isPhaseFree = ({ fromTotal, incident }: RigMeasurement): boolean =>
  !!fromTotal && !incident;

/** Whether other starts are worth their time. */
export function mayHaveSkipped(medium: Medium, measurement: RigMeasurement, fit: Fit): boolean {
  if (exceeds(fit, 'hopeless')) return true;
  const isLoose = exceeds(fit, 'loose');
  if (isLoose && medium.eta.some((value) => value < HOLLOW)) return true;
  if (isLoose && isPhaseFree(measurement)) return isThick(medium, measurement, Math.max);
  return (isLoose || isFarAboveNoise(fit)) && canHideCycle(medium, measurement);
}

/**
 * Whether the answer is thick, and the data themselves show a wave set back by nearly half a cycle: at the lowest
 * frequency, some total fields are turned right against the incident ones. Far stronger data are of a wrong scale.
 */
function showsSkippedCycle({ medium, measurement, calibrated }: Evidence): boolean {
  if (!isThick(medium, measurement)) return false;
  const rig = calibrated.rig;
  // Only a receiver at a point has an incident field to compare with.
  if (rig.receivers.kind !== 'point') return true;
  const lowest = calibrated.frequencies.indexOf(Math.min(...calibrated.frequencies));
  const [scattered, incident] = [calibrated.data, incidentData(calibrated)].map((data) =>
    bandOf({ ...calibrated, data }, lowest),
  );
  const [ratios, crosses, measured] = [
    quotients(scattered, incident),
    crossesDomain(rig),
    withoutEchoes(rig, measuredPairs(calibrated)),
  ];
  const ahead = [...measured.keys()].filter((pair) => measured[pair] && crosses[pair]);
  const turned = ahead.filter((pair) => ratios[2 * pair] < -1);
  const strongest = quantile(
    ahead.map((pair) => Math.hypot(ratios[2 * pair], ratios[2 * pair + 1])),
    0.9,
  );
  return turned.length > TURNED.share * ahead.length && strongest < TURNED.strongest;
}

export const skippedCycle: CheckedCause = {
  id: 'skipped-cycle',
  check: (evidence) =>
    isFittable(evidence) && showsSkippedCycle(evidence) && { words: SKIPPED_CYCLE },
};

export const thickObject: CheckedCause = {
  id: 'skipped-cycle',
  code: 'thick-object',
  check(evidence) {
    const { medium, measurement, misfit, noise, method } = evidence;
    if (!method.fitsData || isPoor(evidence) || !isStrict(evidence) || measurement.known)
      return undefined;
    return (
      isFarAboveNoise(evidence) &&
      canHideCycle(medium, measurement) && {
        words: `The misfit of ${percent(rootMeanSquare(misfit), 1)} is far above the noise of ${percent(rootMeanSquare(noise!), 1)}, and the object is thick, so a wrong answer could fit as well. ${SKIPPED_CYCLE}`,
      }
    );
  },
};
