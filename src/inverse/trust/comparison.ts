// An answer's simulated data beside the measured ones.
import { acquisitionOf, bandOf, measuredPairs, pairCounts } from '../../core/geometry.js';
import type { Measurement, Medium } from '../../core/types.js';
import { linearize } from '../../forward/index.js';
import { fitFactors, recalibrateTotal } from '../../measurement/factors.js';
import { incidentData } from '../../measurement/incident.js';
import { changeOnGrid } from '../../measurement/known.js';
import { reciprocityNoise } from '../../measurement/noise-level.js';
import { quotients, weightedEnergy } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';
import { prepareMeasurement } from '../setup.js';

export interface Comparison {
  /** With the unknown factors that suit the answer best taken out. */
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
  const { calibrate, fromTotal, frequencies } = measurement;
  if (!calibrate) return measurement;
  const fit = {
    kind: calibrate,
    receivers: pairCounts(measurement).receivers,
    weights: measuredPairs(measurement),
  };
  const incident = fromTotal && { frequencies, data: incidentData(measurement) };
  const data = new Float32Array(predicted.length);
  frequencies.forEach((_, f) => {
    const [measured, expected] = [
      bandOf(measurement, f),
      bandOf({ frequencies, data: predicted }, f),
    ];
    const values = incident
      ? recalibrateTotal(measured, expected, bandOf(incident, f), fit)
      : quotients(measured, fitFactors(expected, measured, fit));
    // An empty answer has no best factor.
    data.set(values.every(Number.isFinite) ? values : measured, f * values.length);
  });
  return { ...measurement, data, calibrate: undefined, fromTotal: undefined };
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

/** Beside a known medium, only the change is to be explained. */
export async function compare(
  medium: Medium,
  given: Measurement,
  signal?: AbortSignal,
): Promise<Comparison> {
  const { measurement, change } = await changeOnGrid(given, medium.size, signal);
  // The solver's warnings are advice for choosing a medium's grid, which the caller did not do here.
  const map = await linearize(medium, { ...acquisitionOf(measurement), signal, onWarning() {} });
  const predicted = map.measurement.data;
  const calibrated = calibratedBy(measurement, predicted);
  const sought = levels(
    measurement,
    combined(calibrated.data, -1, combined(measurement.data, -1, change)),
  );
  const misfit = levels(measurement, combined(predicted, -1, calibrated.data)).map(
    (level, f) => level && level / sought[f],
  );
  // A ring's noise shows in its far field only, which has another scale.
  const swappable = prepareMeasurement(calibrated);
  const [ours, theirs] = [calibrated, swappable].map((one) => levels(one, one.data));
  const noise = reciprocityNoise(swappable)?.map(
    (level, f) => level && (level * ours[f]) / (theirs[f] * sought[f]),
  );
  return { calibrated, predicted, misfit, noise };
}
