// How well an answer explains the data it came from.
import { checkMeasurement } from '../core/checks.js';
import type { Warning } from '../core/errors.js';
import { isRing } from '../core/geometry.js';
import { relativeDistance } from '../core/metrics.js';
import type { Measurement, Medium, TaskOptions } from '../core/types.js';
import { simulate } from '../forward/simulate.js';
import { reciprocityNoise } from './noise-level.js';
import { domainOf, prepareMeasurement } from './setup.js';
import { dot } from './vectors.js';

export interface Trust {
  /** ‖simulated − measured‖ / ‖measured‖ at each frequency. */
  misfit: number[];
  /** ‖noise‖ / ‖measured‖ at each frequency, where reciprocity reveals it. */
  noise?: number[];
  warning?: Warning;
}

/** The misfit that a good answer leaves on clean data, and the slack on the noise estimate. */
const TOLERATED_MISFIT = 0.1;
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
  { signal }: Pick<TaskOptions, 'signal'> = {},
): Promise<number[]> {
  checkMeasurement(measurement);
  const { frequencies } = measurement;
  const acquisition = isRing(measurement)
    ? { angles: measurement.angles, radius: measurement.radius }
    : { rig: measurement.rig, measured: measurement.measured };
  // The solver's warnings are advice for choosing a medium's grid, which the caller did not do here.
  const simulated = await simulate(medium, { frequencies, ...acquisition, signal, onWarning() {} });
  const predicted = measuredValues(simulated);
  return measuredValues(measurement).map((values, f) => relativeDistance(predicted[f], values));
}

function relativeNoise(measurement: Measurement): number[] | undefined {
  const bands = measuredValues(measurement);
  return reciprocityNoise(measurement)?.map(
    (noise, f) => noise && noise * Math.sqrt(bands[f].length / 2 / dot(bands[f], bands[f])),
  );
}

const percent = (fraction: number): string => `${(100 * fraction).toFixed(0)}%`;

function frequencyLabel(measurement: Measurement, f: number): string {
  const frequency = measurement.frequencies[f];
  if (!domainOf(measurement)?.unit) return `frequency ${frequency}`;
  const thousands = Math.max(0, Math.min(4, Math.floor(Math.log10(frequency) / 3)));
  return `${Number((frequency / 1000 ** thousands).toPrecision(6))} ${['', 'k', 'M', 'G', 'T'][thousands]}Hz`;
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
  const excess = misfit.map(
    (value, f) => value / Math.hypot(TOLERATED_MISFIT, NOISE_MARGIN * (noise?.[f] ?? 0)),
  );
  const worst = excess.indexOf(Math.max(...excess));
  if (excess[worst] <= 1) return trust;
  const context = noise
    ? `where noise accounts for about ${percent(noise[worst])}`
    : 'and this rig gives no estimate of how much of that is noise';
  const message =
    `The answer does not explain the data: the misfit is ${percent(misfit[worst])} at ${frequencyLabel(measurement, worst)}, ${context}. ` +
    'A network misses objects unlike its training set, and back-projection strong ones; refinement or full-waveform inversion can do better. ' +
    'If they do not, suspect absorption, the bounds or the calibration.';
  return { ...trust, warning: { code: 'poor-fit', message } };
}
