// Compares data with a simulation of the medium beside them. Only this shows a transposed medium, or
// far-field data that are both negated and conjugated.
import { withImages } from '../../core/maps.js';
import type { Warning } from '../../core/errors.js';
import { acquisitionOf, measuredPairs } from '../../core/geometry.js';
import { relativeDistance } from '../../core/metrics.js';
import type { Measurement, Medium } from '../../core/types.js';
import { createSimulator } from '../../forward/index.js';
import * as found from './findings.js';
import type { Polar } from './ring-modes.js';

/** What two solvers may differ by, on top of the noise. */
const SOLVER_ERROR = 0.1;

const ORIENTATIONS: [how: string, swap: boolean, flipX: boolean, flipY: boolean][] = [
  ['', false, false, false],
  ['x and y swapped', true, false, false],
  ['y reversed', false, false, true],
  ['x reversed', false, true, false],
  ['half a turn, which is also what swapping sources and receivers gives', false, true, true],
  ['a quarter turn anticlockwise', true, true, false],
  ['a quarter turn clockwise', true, false, true],
  ['x and y swapped and both reversed', true, true, true],
];

function oriented(medium: Medium, [, swap, flipX, flipY]: (typeof ORIENTATIONS)[number]): Medium {
  const { size } = medium;
  const move = (values: Float32Array): Float32Array =>
    values.map((_, node) => {
      const [column, row] = [node % size, Math.floor(node / size)];
      const [x, y] = [flipX ? size - 1 - column : column, flipY ? size - 1 - row : row];
      return values[swap ? x * size + y : y * size + x];
    });
  return withImages(medium, move);
}

/** The factor that takes `model` closest to `data`, or to its conjugate, and the relative misfit left. */
function fit(
  data: Float32Array,
  model: Float32Array,
  conjugate: boolean,
): { factor: Polar; misfit: number } {
  let [re, im, dataEnergy, modelEnergy] = [0, 0, 0, 0];
  for (let i = 0; i < data.length; i += 2) {
    const imaginary = conjugate ? -data[i + 1] : data[i + 1];
    re += data[i] * model[i] + imaginary * model[i + 1];
    im += imaginary * model[i] - data[i] * model[i + 1];
    dataEnergy += data[i] ** 2 + imaginary ** 2;
    modelEnergy += model[i] ** 2 + model[i + 1] ** 2;
  }
  const explained = (re * re + im * im) / (dataEnergy * modelEnergy) || 0;
  const factor = { magnitude: Math.hypot(re, im) / modelEnergy, phase: Math.atan2(im, re) };
  return { factor, misfit: Math.sqrt(Math.max(0, 1 - explained)) };
}

export interface MediaVerdict {
  misfit: number;
  /** Absent if nothing explains the misfit. */
  findings?: Warning[];
}

/** Uses the frequency at `band`, whose noise level is `noise`. */
export async function compareWithMedium(
  measurement: Measurement,
  medium: Medium,
  { band, noise }: { band: number; noise: number },
): Promise<MediaVerdict> {
  const frequency = measurement.frequencies[band];
  const length = measurement.data.length / measurement.frequencies.length;
  const measured = measuredPairs(measurement);
  const data = measurement.data
    .subarray(band * length, (band + 1) * length)
    .map((value, i) => (measured[i >> 1] ? value : 0));
  const simulator = await createSimulator({
    ...acquisitionOf(measurement),
    frequencies: [frequency],
    size: medium.size,
  });
  const simulate = (orientation: (typeof ORIENTATIONS)[number]): Float32Array =>
    simulator.simulate(oriented(medium, orientation), { onWarning() {} }).data;
  const asStored = simulate(ORIENTATIONS[0]);
  const misfit = relativeDistance(asStored, data);
  const tolerance = SOLVER_ERROR + 1.2 * noise;
  if (misfit < tolerance) return { misfit, findings: [] };

  // A symmetric medium fits in several ways, so a later one must fit clearly better.
  const best = ORIENTATIONS.flatMap((orientation, i) => {
    const model = i ? simulate(orientation) : asStored;
    return [false, true].map((conjugate) => ({
      how: orientation[0],
      conjugate,
      ...fit(data, model, conjugate),
    }));
  }).reduce((kept, next) => (next.misfit < 0.9 * kept.misfit - 1e-3 ? next : kept));
  if (best.misfit > tolerance) return { misfit };
  const negative = Math.cos(best.factor.phase) < -0.9;
  const factor = { ...best.factor, phase: best.factor.phase + (negative ? Math.PI : 0) };
  const findings = [
    ...(best.conjugate ? [found.otherConvention()] : []),
    ...(negative ? [found.negated()] : []),
    ...(found.isNear(factor, 1) ? [] : [found.scaled([{ frequency, factor }])]),
    ...(best.how ? [found.mediaTurned(best.how)] : []),
  ];
  return { misfit, findings };
}
