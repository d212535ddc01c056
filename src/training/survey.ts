// What a new model takes from its training set: sizes from the first sample, and scales from some more.
import { digest } from '../core/digest.js';
import { InputError } from '../core/errors.js';
import { bandOf, isRing, measuredPairs, pairCounts } from '../core/geometry.js';
import { breathe } from '../core/task.js';
import type { Dataset, Measurement, RingMeasurement } from '../core/types.js';
import { isLossy } from '../forward/background.js';
import { rigOf } from '../forward/rig.js';
import { inFarField } from '../inverse/problem.js';
import { withoutEchoes } from '../measurement/incident.js';
import { networkInput } from '../network/input.js';
import type { Circumstances, ModelConfig, Problem } from '../network/types.js';
import { dot, mean, typicalMagnitude } from '../numerics/vectors.js';
import { absorbs, readExample, readSample, SURVEYED_SAMPLES } from './examples.js';

const meanSquare = (values: Float32Array): number => dot(values, values) / values.length;

/** A ring that cannot be carried to the far field is a rig like any other. */
function rigAndGaps(measurement: Measurement): Pick<Circumstances, 'rig' | 'missing'> {
  if (isRing(measurement) && inFarField(measurement).radius === Infinity) return {};
  // A simulation gives an antenna's own echo, but a laboratory's total fields do not.
  const [rig, pairs] = [rigOf(measurement), measuredPairs(measurement)];
  const measured = rig.receivers.kind === 'point' ? withoutEchoes(rig, pairs) : pairs;
  const missing = [...measured.keys()].filter((pair) => !measured[pair]);
  return { rig: structuredClone(rig), ...(missing.length > 0 && { missing }) };
}

function surveyCircumstances(dataset: Dataset, indices: number[]): Circumstances {
  const layout = readSample(dataset, 0, rigAndGaps);
  const media = indices.map((index) =>
    readSample(dataset, index, (_, medium) => ({
      absorbs: absorbs(medium),
      contrast: Math.hypot(
        typicalMagnitude(medium.eta),
        medium.etaImag ? typicalMagnitude(medium.etaImag) : 0,
      ),
    })),
  );
  return {
    ...layout,
    absorbing: media.some((medium) => medium.absorbs) || (!!layout.rig && isLossy(layout.rig)),
    contrast: +mean(media.map(({ contrast }) => contrast)).toPrecision(3),
  };
}

export interface Survey {
  problem: Problem;
  scales: ModelConfig['scales'];
  circumstances?: Circumstances;
}

/** With `forCascade`, any rig and absorbing media will do. */
export function surveyDataset(dataset: Dataset, forCascade: boolean): Survey {
  if (dataset.count === 0) throw new InputError('bad-value', 'The dataset has no samples.');
  const count = Math.min(dataset.count, SURVEYED_SAMPLES);
  const indices = Array.from({ length: count }, (_, i) => Math.floor((i * dataset.count) / count));
  const problem = readSample(dataset, 0, (measurement, { size }) => ({
    size,
    angles: pairCounts(measurement).sources,
    frequencies: [...measurement.frequencies],
  }));
  const { frequencies } = problem;
  const circumstances = forCascade ? surveyCircumstances(dataset, indices) : undefined;
  const unscaled = { ...problem, scales: { data: frequencies.map(() => 1), eta: 1 } };
  const sums = new Array<number>(frequencies.length + 1).fill(0);
  for (const index of indices) {
    const { measurement, eta } = readExample(dataset, index, problem, circumstances);
    const data = circumstances?.rig
      ? measurement.data
      : networkInput(unscaled, measurement as RingMeasurement);
    frequencies.forEach(
      (_, f) => (sums[f + 1] += 2 * meanSquare(bandOf({ frequencies, data }, f))),
    );
    sums[0] += meanSquare(eta);
  }
  if (sums.includes(0))
    throw new InputError('bad-value', `The dataset's ${sums[0] ? 'data' : 'media'} are all zero.`);
  const [eta, ...data] = sums.map((sum) => Math.sqrt(sum / count));
  return { problem, scales: { data, eta }, circumstances };
}

/** Changes with any value of any sample, and with their order. It does not depend on the files that hold them. */
export async function digestDataset(dataset: Dataset, signal?: AbortSignal): Promise<string> {
  let sofar = '';
  for (let index = 0; index < dataset.count; index++) {
    await breathe(signal);
    sofar = readSample(dataset, index, (measurement, { eta, etaImag }) =>
      digest([sofar, measurement, eta, etaImag]),
    );
  }
  return sofar;
}
