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
/** The cosine between an answer and the truth. */
const LEAST_LIKENESS = 0.5;

/** What a stage's output is held against. */
export interface Target {
  /** Both are [channel, y, x]. */
  x: Float32Array;
  truth: Float32Array;
  scale: number;
  nodes: number;
  /** How many of the channels are parts of η; by default all. */
  parts?: number;
  /** The correction is to keep the strength of `x`, whatever the truth's. The bar counts both. */
  scaleFree?: boolean;
}

/** The multiple of the truth of which `x` is a blurred copy, as far as it is one. */
function multipleIn(x: Float32Array, truth: Float32Array): number {
  const [own, shared, whole] = [dot(x, x), dot(x, truth), dot(truth, truth)];
  const likeness = Math.max(Math.abs(shared), LEAST_LIKENESS * Math.sqrt(own * whole));
  return (Math.sign(shared) * own) / likeness || 1;
}

/**
 * `output` and `gradient`, which it fills, are [y, x, a correction for each channel and then the bars' logarithms].
 * The first bar is for η, and any later one for the channel at its place.
 */
export function stageLoss(
  { x, truth, scale, nodes, parts = truth.length / nodes, scaleFree }: Target,
  output: Float32Array,
  gradient: Float32Array,
  ownLoss?: Loss,
): number {
  const [width, channels] = [output, x].map(({ length }) => length / nodes);
  const isObject = new Uint8Array(nodes);
  for (let i = 0; i < truth.length; i++) if (truth[i] !== 0) isObject[i % nodes] = 1;
  const objectNodes = isObject.reduce((sum, one) => sum + one, 0);
  const weights = [(1 - OBJECT_SHARE) / (nodes - objectNodes), OBJECT_SHARE / objectNodes].map(
    (share) => BAR_WEIGHT * share,
  );

  const multiple = scaleFree ? multipleIn(x, truth) : 1;
  const squares = new Float64Array(channels);
  let [energy, barLoss] = [LEAST_ERROR ** 2, 0];
  for (let node = 0; node < nodes; node++) {
    const first = node * width;
    let ofEta = 0;
    for (let k = 0, i = node; k < channels; k++, i += nodes) {
      const error = (gradient[first + k] =
        (x[i] - multiple * truth[i]) / scale + output[first + k]);
      energy += error * error;
      squares[k] = ((x[i] - truth[i]) / scale + output[first + k]) ** 2;
      if (k < parts) ofEta += squares[k];
    }
    for (let k = 0, at = first + channels; at < first + width; k++, at++) {
      const square = k ? squares[k] : ofEta;
      const excess = Math.log(square + LEAST_ERROR ** 2) / 2 - output[at];
      const slope = weights[isObject[node]] * (excess > 0 ? COVERAGE : COVERAGE - 1);
      barLoss += slope * excess;
      gradient[at] = -slope;
    }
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
  const floor = (FLOOR * Math.abs(multiple) * Math.sqrt(dot(truth, truth))) / scale || 1;
  const factor = 1 / (error * (floor + error));
  for (let at = 0; at < gradient.length; at += width) {
    for (let channel = 0; channel < channels; channel++) gradient[at + channel] *= factor;
  }
  return Math.log1p(error / floor) + barLoss;
}
