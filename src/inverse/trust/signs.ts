// What can be seen in the data and the answer without another inversion.
import { bandOf, measuredPairs, pairCounts, regionOf } from '../../core/geometry.js';
import { MAPS, withImages } from '../../core/maps.js';
import type { Measurement, Medium } from '../../core/types.js';
import { rigOf, toUnitRigs } from '../../forward/rig.js';
import { lossOf } from '../../forward/survey.js';
import { misfitAfterFactors } from '../../measurement/factors.js';
import { crossesDomain, incidentData, withoutEchoes } from '../../measurement/incident.js';
import { dataOf } from '../../measurement/known.js';
import { MAX_PLAUSIBLE_NOISE, swappedPairs } from '../../measurement/noise-level.js';
import { conjugated, quotients } from '../../numerics/complex-vectors.js';
import { isThick } from '../../numerics/delay.js';
import { largestMagnitude, quantile } from '../../numerics/vectors.js';
import { rootMeanSquare } from './comparison.js';
import type { Evidence } from './evidence.js';

/** Data that the incident field explains to within this are total fields. A shadow alone never comes so close. */
const TOTAL_FIELD_MISFIT = 0.6;
/** Gain of this share of the contrast is more than an inversion's ripples. */
const MOST_GAIN = 0.1;
/** Less than this difference between swapped pairs does no harm, whatever its cause. */
const HARMLESS_ASYMMETRY = 0.05;
/** Multiple scattering must stand this far above the misfit, and above the solver's error, to fix a scale. */
const LEAST_NONLINEARITY = { overMisfit: 1.5, absolute: 0.03 };

/** The share of the pairs that face each other which must be turned, and the most that an object can focus a wave. */
const TURNED = { share: 0.05, strongest: 3.5 };

/** The factors that are to be found from scattered data alone. */
export const looseFactors = ({
  calibrate,
  fromTotal,
  known,
}: Measurement): string | false | undefined => !fromTotal && !known && calibrate;

/** If the incident wave is still in the data: whether it has the antennas' gains, and whether it is conjugated. */
export function incidentWave(
  measurement: Measurement,
): { gains: boolean; flipped: boolean } | undefined {
  const rig = rigOf(measurement);
  if (rig.receivers.kind !== 'point' || measurement.fromTotal || measurement.phaseless)
    return undefined;
  const { frequencies } = measurement;
  const incident = { frequencies, data: incidentData(measurement) };
  const weights = withoutEchoes(rig, measuredPairs(measurement));
  const { sources, receivers } = pairCounts(measurement);
  const misfit = (kind: 'source' | 'antennas', data: Float32Array): number =>
    rootMeanSquare(
      frequencies.map(
        (_, f) =>
          misfitAfterFactors(bandOf(incident, f), bandOf({ frequencies, data }, f), {
            kind,
            receivers,
            weights,
          }) || 0,
      ),
    );
  const [asRead, flipped] = [measurement.data, conjugated(measurement.data)].map((data) => {
    const source = misfit('source', data);
    // With few antennas, their factors could fit anything.
    return { source, least: Math.min(sources, receivers) < 8 ? source : misfit('antennas', data) };
  });
  const { source, least } = flipped.least < asRead.least / 2 ? flipped : asRead;
  if (!(least < TOTAL_FIELD_MISFIT)) return undefined;
  return { gains: least < 0.8 * source, flipped: least < asRead.least };
}

export const isThickFor = ({ eta, size }: Medium, measurement: Measurement): boolean =>
  isThick(eta, size, Math.min(...toUnitRigs(measurement, 2).map(({ omega }) => omega)));

/**
 * Whether the answer is thick, and the data themselves show a wave set back by nearly half a cycle: at the lowest
 * frequency, some total fields are turned right against the incident ones. Far stronger data are of a wrong scale.
 */
export function showsSkippedCycle({ medium, measurement, calibrated }: Evidence): boolean {
  if (!isThickFor(medium, measurement)) return false;
  const rig = rigOf(calibrated);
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

/** Whether the answer is still strong in the outermost of its nodes. */
export function reachesEdge({ eta, size, domain }: Medium): boolean {
  const region = regionOf(size, domain);
  const isOutside = (x: number, y: number): boolean =>
    Math.min(x, y) < 0 || Math.max(x, y) >= size || region?.[y * size + x] === 0;
  const rim = eta.filter((_, node) => {
    const [x, y] = [node % size, Math.floor(node / size)];
    return [-1, 1].some((step) => isOutside(x + step, y) || isOutside(x, y + step));
  });
  return largestMagnitude(rim) > largestMagnitude(eta) / 3;
}

/** Weighted by the contrast, so that ripples round the object do not count. */
export function hasNetGain({ medium, measurement }: Evidence): boolean {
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

/** What passes for noise between swapped pairs may be the antennas' gains, and must not excuse a misfit. */
export function asymmetry({
  calibrated,
  noise,
}: Evidence): { level: number; gains: boolean } | undefined {
  const worst = noise ? noise.indexOf(Math.max(...noise)) : -1;
  if (!noise || !(noise[worst] > HARMLESS_ASYMMETRY)) return undefined;
  const { there, back, weights, count } = swappedPairs(calibrated, worst);
  const [plain, withGains] = (['source', 'antennas'] as const).map((kind) =>
    misfitAfterFactors(back, there, { kind, receivers: count, weights }),
  );
  const gains = count >= 8 && withGains < plain / 2;
  if (!gains && noise[worst] <= MAX_PLAUSIBLE_NOISE) return undefined;
  return { level: noise[worst], gains };
}

/** Whether half the answer fits almost as well, under another factor for the source. */
export async function isNearlyLinear(evidence: Evidence): Promise<boolean> {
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
