// How well an answer explains the data it came from.
import { checkMeasurement } from '../core/checks.js';
import type { Warning } from '../core/errors.js';
import { isRing } from '../core/geometry.js';
import { relativeDistance } from '../core/metrics.js';
import type { Measurement, Medium, TaskOptions } from '../core/types.js';
import { warnOfUnknown } from '../core/unknown-options.js';
import { hertz, percent } from '../core/wording.js';
import { linearize } from '../forward/linearized/linearize.js';
import { reciprocityNoise } from '../measurement/noise-level.js';
import { dot } from '../numerics/vectors.js';
import { domainOf, prepareMeasurement } from './setup.js';

export interface Trust {
  /** ‖simulated − measured‖ / ‖measured‖ at each frequency. */
  misfit: number[];
  /** ‖noise‖ / ‖measured‖ at each frequency, where reciprocity reveals it. */
  noise?: number[];
  warning?: Warning;
}

/**
 * The misfit that a good answer may leave, noise aside. Data in physical units come from real
 * antennas, whose calibration errors are no noise that reciprocity could reveal.
 */
const TOLERATED_MISFIT = { ideal: 0.1, physical: 0.3 };
/** The slack on the noise estimate. */
const NOISE_MARGIN = 1.25;

/** The values of the measured pairs, for each frequency. */
function measuredValues(measurement: Measurement): Float32Array[] {
  const measured = isRing(measurement) ? undefined : measurement.measured;
  const length = measurement.data.length / measurement.frequencies.length;
  return measurement.frequencies.map((_, f) => {
    const values = measurement.data.subarray(f * length, (f + 1) * length);
    return measured ? values.filter((_, i) => measured[i >> 1]) : values;
  });
}

/** ‖simulated − measured‖ / ‖measured‖ over the measured pairs, at each frequency. */
export async function dataMisfit(
  medium: Medium,
  measurement: Measurement,
  options: Pick<TaskOptions, 'signal'> = {},
): Promise<number[]> {
  warnOfUnknown(options, {});
  const { signal } = options;
  checkMeasurement(measurement);
  const { frequencies } = measurement;
  const acquisition = isRing(measurement)
    ? { angles: measurement.angles, radius: measurement.radius }
    : { rig: measurement.rig, measured: measurement.measured };
  // The solver's warnings are advice for choosing a medium's grid, which the caller did not do here.
  const map = await linearize(medium, { frequencies, ...acquisition, signal, onWarning() {} });
  const predicted = measuredValues(map.measurement);
  return measuredValues(measurement).map((values, f) => relativeDistance(predicted[f], values));
}

function relativeNoise(measurement: Measurement): number[] | undefined {
  const bands = measuredValues(measurement);
  return reciprocityNoise(measurement)?.map(
    (noise, f) => noise && noise * Math.sqrt(bands[f].length / 2 / dot(bands[f], bands[f])),
  );
}

function frequencyLabel(measurement: Measurement, f: number): string {
  const frequency = measurement.frequencies[f];
  return domainOf(measurement)?.unit ? hertz(frequency) : `frequency ${frequency}`;
}

/** `excess` is each frequency's misfit over what is tolerated. */
function advice(measurement: Measurement, excess: number[], worst: number): string {
  const { frequencies } = measurement;
  const alone = excess.every((value, f) => f === worst || value <= 1);
  // A wrong medium shows most at the highest frequency.
  if (alone && frequencies.some((frequency) => frequency > frequencies[worst])) {
    return 'All other frequencies fit, higher ones too, so suspect the data at this one.';
  }
  const weakness = isRing(measurement)
    ? 'A network misses objects unlike its training set, and back-projection strong ones'
    : 'Back-projection misses strong objects';
  return `${weakness}; refinement or full-waveform inversion can do better. If they do not, suspect absorption, the bounds or the calibration.`;
}

/** The data misfit, with a warning if it is more than the noise accounts for. */
export async function assessTrust(
  medium: Medium,
  measurement: Measurement,
  options: Pick<TaskOptions, 'signal'> = {},
): Promise<Trust> {
  const noise = relativeNoise(prepareMeasurement(measurement));
  const misfit = await dataMisfit(medium, measurement, options);
  const trust = { misfit, ...(noise && { noise }) };
  const tolerated = TOLERATED_MISFIT[domainOf(measurement)?.unit ? 'physical' : 'ideal'];
  const excess = misfit.map(
    (value, f) => value / Math.hypot(tolerated, NOISE_MARGIN * (noise?.[f] ?? 0)),
  );
  const worst = excess.indexOf(Math.max(...excess));
  if (excess[worst] <= 1) return trust;
  const context = noise
    ? `where noise accounts for about ${percent(noise[worst])}`
    : 'and these data give no estimate of their noise';
  const finding = `the misfit is ${percent(misfit[worst])} at ${frequencyLabel(measurement, worst)}, ${context}`;
  const message = `The answer does not explain the data: ${finding}. ${advice(measurement, excess, worst)}`;
  return { ...trust, warning: { code: 'poor-fit', message } };
}
