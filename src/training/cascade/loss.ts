// The loss of one stage's output, and its gradient.
//
//   loss = log(1 + relative error / floor) + weight · Σ_nodes share · pinball(log |error| − log bar)
//
// The logarithm makes a late stage's small gain count like an early stage's large one. The pinball loss is
// least when the bar exceeds the error at nine nodes in ten. It trains the bar alone, not the answer.
import { dot } from '../../numerics/vectors.js';
import type { Loss } from '../types.js';
import { COVERAGE } from './error-bar.js';

/** Below this relative error, further gains count ever less, which leaves effort for the hard samples. */
const FLOOR = 0.005;
const BAR_WEIGHT = 0.3;
/** The bar is a promise about the object's nodes, so they count for more than the background's. */
const OBJECT_SHARE = 0.95;
/** In units of the stage's scale. */
const LEAST_ERROR = 1e-3;

/** `x` and `truth` are [channel, y, x]. `output` and `gradient`, which it fills, are as `applyOutput` takes them. */
export function stageLoss(
  {
    x,
    truth,
    scale,
    nodes,
  }: { x: Float32Array; truth: Float32Array; scale: number; nodes: number },
  output: Float32Array,
  gradient: Float32Array,
  ownLoss?: Loss,
): number {
  const width = output.length / nodes;
  const isObject = (node: number): boolean =>
    truth[node] !== 0 || (truth.length > nodes && truth[nodes + node] !== 0);
  let objectNodes = 0;
  for (let node = 0; node < nodes; node++) if (isObject(node)) objectNodes++;
  const weights = [(1 - OBJECT_SHARE) / (nodes - objectNodes), OBJECT_SHARE / objectNodes].map(
    (share) => BAR_WEIGHT * share,
  );

  let [energy, barLoss] = [LEAST_ERROR ** 2, 0];
  for (let node = 0; node < nodes; node++) {
    let square = 0;
    for (let i = node, at = node * width; i < x.length; i += nodes, at++) {
      gradient[at] = (x[i] - truth[i]) / scale + output[at];
      square += gradient[at] * gradient[at];
    }
    energy += square;
    const at = (node + 1) * width - 1;
    const excess = Math.log(square + LEAST_ERROR ** 2) / 2 - output[at];
    const slope = weights[isObject(node) ? 1 : 0] * (excess > 0 ? COVERAGE : COVERAGE - 1);
    barLoss += slope * excess;
    gradient[at] = -slope;
  }

  if (ownLoss) {
    const place = (i: number): number => (i % nodes) * width + Math.floor(i / nodes);
    const own = ownLoss(
      x.map((value, i) => value + scale * output[place(i)]),
      truth,
    );
    x.forEach((_, i) => (gradient[place(i)] = scale * own.gradient[i]));
    return own.value + barLoss;
  }
  const error = Math.sqrt(energy);
  // An empty medium has no relative error, so there the stage's own scale stands in.
  const floor = (FLOOR * Math.sqrt(dot(truth, truth))) / scale || 1;
  const factor = 1 / (error * (floor + error));
  for (let at = 0; at < gradient.length; at += width) {
    for (let channel = 0; channel < width - 1; channel++) gradient[at + channel] *= factor;
  }
  return Math.log1p(error / floor) + barLoss;
}
