// An answer's simulated data beside the measured ones.
import { bandOf, measuredPairs, pairCounts } from '../../core/geometry.js';
import type { Measurement, Medium } from '../../core/types.js';
import { incidentData } from '../../measurement/incident.js';
import { changeOnGrid, dataOf } from '../../measurement/known.js';
import { reciprocityNoise } from '../../measurement/noise-level.js';
import { evened, reliabilityOf } from '../../measurement/reliability.js';
import { quotients, weightedEnergy } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';
import { fitTarget, isFitted } from '../misfit/readout.js';
import { prepareMeasurement } from '../setup.js';

export interface Comparison {
  /** With the unknown factors that suit the answer best taken out, and each pair times its reliability. */
  calibrated: Measurement;
  /** Laid out like its data. */
  predicted: Float32Array;
  /** At each frequency, ‖simulated − measured‖ over the norm of what was to be explained. */
  misfit: number[];
  /** ‖noise‖ over the same, where reciprocity reveals it. */
  noise?: number[];
}

export const rootMeanSquare = (values: number[]): number =>
  Math.hypot(...values) / Math.sqrt(values.length);

function calibratedBy(measurement: Measurement, predicted: Float32Array): Measurement {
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
function levels(measurement: Measurement, data: Float32Array): number[] {
  const { frequencies } = measurement;
  const measured = measuredPairs(measurement);
  const count = measured.reduce((sum, present) => sum + present, 0);
  return frequencies.map((_, f) =>
    Math.sqrt(weightedEnergy(bandOf({ frequencies, data }, f), measured) / count),
  );
}

/** Beside a known medium, only the change is to be explained. Unless it is `plain`, pairs count by their reliability. */
export async function compare(
  medium: Medium,
  given: Measurement,
  signal?: AbortSignal,
  plain = false,
): Promise<Comparison> {
  const { measurement, change } = await changeOnGrid(given, medium.size, signal);
  const predicted = await dataOf(medium, measurement, signal);
  const fitted = calibratedBy(measurement, predicted);
  const reliability = plain ? undefined : reliabilityOf(measurement, change);
  const calibrated = { ...fitted, data: evened(fitted.data, reliability) };
  const distances = (from: Float32Array): number[] =>
    levels(measurement, evened(combined(fitted.data, -1, from), reliability));
  // Under a fitted factor a prediction can dwarf the record, which must not make the misfit look small.
  const isTotal = measurement.fromTotal || measurement.phaseless;
  const blank = new Float32Array(change.length);
  const recorded = distances(isTotal ? combined(blank, -1, incidentData(measurement)) : blank);
  const sought = distances(combined(measurement.data, -1, change)).map((level, f) =>
    measurement.calibrate ? Math.min(level, recorded[f]) : level,
  );
  const misfit = distances(predicted).map((level, f) => level && level / sought[f]);
  // A ring's noise shows in its far field only, which has another scale.
  const swappable = prepareMeasurement(calibrated);
  const [ours, theirs] = [calibrated, swappable].map((one) => levels(one, one.data));
  const noise = reciprocityNoise(swappable)?.map(
    (level, f) => level && (level * ours[f]) / (theirs[f] * sought[f]),
  );
  return { calibrated, predicted, misfit, noise };
}
