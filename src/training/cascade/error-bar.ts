// Scales a trained cascade's error bar to suit samples that it has not seen. On its training samples it errs less.
import { toChannels } from '../../core/channels.js';
import type { CascadeConfig } from '../../network/cascade/settings.js';
import type { Prediction } from '../../network/types.js';
import type { FlatLayout } from '../flat-weights.js';
import type { Rollout } from '../types.js';

export const COVERAGE = 0.9;
/** The trained bar counts for as much as this many samples, so that a few cannot throw it far. */
const PRIOR_SAMPLES = 4;

/** `truth` is [channel, y, x]. */
export function barRatios(answer: Prediction, truth: Float32Array): number[] {
  const [x, nodes] = [toChannels(answer), answer.size ** 2];
  const ratios: number[] = [];
  for (let node = 0; node < nodes; node++) {
    let [square, isObject] = [0, false];
    for (let i = node; i < truth.length; i += nodes) {
      square += (x[i] - truth[i]) ** 2;
      isObject ||= truth[i] !== 0;
    }
    if (isObject) ratios.push(Math.sqrt(square) / answer.errorBar![node]);
  }
  return ratios;
}

const covered = (values: number[]): number | undefined =>
  Float32Array.from(values).sort()[Math.floor(COVERAGE * values.length)];

/** How well the cascade fits data that it has not seen. Too few samples say nothing of that. */
export function usualFit(runs: Rollout[]): Pick<CascadeConfig['settings'], 'validationMisfit'> {
  const misfits = runs.flatMap(({ misfit }) => misfit ?? []);
  if (misfits.length < PRIOR_SAMPLES) return {};
  return { validationMisfit: +covered(misfits)!.toPrecision(3) };
}

/** `bias` is the stage's last. Each node's last output adds to the bar's logarithm, and to nothing else. */
export function scaleBar(bias: Float32Array, outputs: number, factor: number): void {
  for (let i = outputs - 1; i < bias.length; i += outputs) bias[i] += Math.log(factor);
}

export function calibrateBar(
  outputs: number,
  { slots }: FlatLayout,
  weights: Float32Array,
  runs: Rollout[],
): void {
  const factor = covered(runs.flatMap((run) => run.barRatios)) ?? 0;
  if (!(factor > 0 && factor < Infinity)) return;
  const say = runs.length / (runs.length + PRIOR_SAMPLES);
  const { offset, length } = slots.findLast(({ name }) => name.endsWith('/bias'))!;
  scaleBar(weights.subarray(offset, offset + length), outputs, factor ** say);
}
