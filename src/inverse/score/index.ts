// The one measure of an answer: its misfit to the data, beside their noise. It knows nothing of who made the answer.
import { bandOf, measuredPairs, pairCounts } from '../../core/geometry.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import { incidentData } from '../../measurement/incident.js';
import { changeOnGrid, dataOf } from '../../measurement/known.js';
import { noiseMargin, noiseOf } from '../../measurement/noise-level.js';
import { evened, reliabilityOf } from '../../measurement/reliability.js';
import { quotients, weightedEnergy } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';
import { fitTarget, isFitted } from '../misfit/readout.js';
import { type Problem, withoutDomain } from '../problem.js';
import { DEFAULT_TOLERANCE, type Fit, NOISE_MARGIN } from './fit.js';

export interface Score extends Fit {
  /** With the unknown factors that suit the answer best taken out, and each pair times its reliability. */
  calibrated: RigMeasurement;
  /** The answer's data, laid out like those. */
  predicted: Float32Array;
}

/** With the unknown factors that suit `predicted` best taken out. */
export function calibratedBy(measurement: RigMeasurement, predicted: Float32Array): RigMeasurement {
  const { calibrate, fromTotal, phaseless, frequencies } = measurement;
  if (!isFitted(measurement)) return measurement;
  const fit = calibrate && {
    kind: calibrate,
    receivers: pairCounts(measurement).receivers,
    weights: measuredPairs(measurement),
  };
  const incident =
    fromTotal || phaseless ? { frequencies, data: incidentData(measurement) } : undefined;
  const data = new Float32Array(predicted.length);
  frequencies.forEach((_, f) => {
    const measured = bandOf(measurement, f);
    const band = {
      data: measured,
      incident: incident && bandOf(incident, f),
      fromTotal,
      phaseless,
    };
    const target = fitTarget(band, bandOf({ frequencies, data: predicted }, f), fit);
    const values = target.factors ? quotients(target.data, target.factors) : target.data;
    // An empty answer has no best factor.
    data.set(values.every(Number.isFinite) ? values : measured, f * values.length);
  });
  return { ...measurement, data, calibrate: undefined, fromTotal: undefined, phaseless: undefined };
}

/** The root-mean-square datum at each frequency, over the measured pairs. */
function levels(measurement: RigMeasurement, data = measurement.data): number[] {
  const { frequencies } = measurement;
  const measured = measuredPairs(measurement);
  const count = measured.reduce((sum, present) => sum + present, 0);
  return frequencies.map((_, f) =>
    Math.sqrt(weightedEnergy(bandOf({ frequencies, data }, f), measured) / count),
  );
}

/** The noise over the data at each frequency, where the data reveal it, before any answer has calibrated them. */
export function relativeNoise(measurement: RigMeasurement): number[] | undefined {
  const level = levels(measurement);
  return noiseOf(measurement)?.map((noise, f) => noise && noise / level[f]);
}

/** Beside a known medium, only the change is to be explained. Unless it is `plain`, pairs count by their reliability. */
export async function scoreOf(
  medium: Medium,
  problem: Problem,
  options: { signal?: AbortSignal; plain?: boolean; predicted?: Float32Array } = {},
): Promise<Score> {
  const { signal, plain } = options;
  const { measurement, change } = await changeOnGrid(problem.recorded, medium.size, signal);
  const predicted =
    options.predicted ??
    (await dataOf(problem.ring ? withoutDomain(medium) : medium, measurement, signal));
  const fitted = calibratedBy(measurement, predicted);
  const reliability = plain ? undefined : reliabilityOf(measurement, change);
  const calibrated = { ...fitted, data: evened(fitted.data, reliability) };
  const distances = (from: Float32Array): number[] =>
    levels(measurement, evened(combined(fitted.data, -1, from), reliability));

  const { calibrate, fromTotal, phaseless, tolerance = DEFAULT_TOLERANCE } = measurement;
  let sought = distances(combined(measurement.data, -1, change));
  if (calibrate) {
    // Under a fitted factor a prediction can dwarf the record, which must not make the misfit look small.
    const silence = fromTotal || phaseless ? incidentData(measurement) : change.map(() => 0);
    const recorded = distances(silence.map((value) => -value));
    sought = sought.map((level, f) => Math.min(level, recorded[f]));
  }
  const misfit = distances(predicted).map((level, f) => level && level / sought[f]);

  // A ring's noise shows in its far field only, which has another scale.
  const isFar = problem.measurement.rig.receivers.kind !== measurement.rig.receivers.kind;
  const swappable = isFar ? problem.measurement : calibrated;
  const [ours, theirs] = [calibrated, swappable].map((one) => levels(one));
  const noise = noiseOf(swappable)?.map(
    (level, f) => level && (level * ours[f]) / (theirs[f] * sought[f]),
  );
  const margin = isFar ? undefined : Math.min(NOISE_MARGIN, noiseMargin(calibrated));
  return { calibrated, predicted, misfit, noise, margin, tolerance };
}
