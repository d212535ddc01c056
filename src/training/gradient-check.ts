// Holds a GPU's gradient against wasm's.
import { createRandom } from '../core/random.js';
import type { Parameter } from '../network/architecture.js';
import { agrees, distance } from '../network/engine/gpu-checks.js';
import { addScaled, norm } from '../numerics/vectors.js';
import { flatLayout } from './flat-weights.js';
import type { ShardGradient } from './types.js';

/** Of the whole gradient's norm. A tensor's gradient may be no more than rounding. */
const ROUNDING = 1e-6;
/** A relative change of the weights that outweighs the rounding of either backend. */
const NUDGE = 1e-5;

/** `nearby` are wasm's results at nudged weights, whose spread the GPU is allowed. */
type Agree = (
  onGpu: ShardGradient[],
  onWasm: ShardGradient[],
  nearby?: ShardGradient[][],
) => boolean;

export const allFinite = (shards: ShardGradient[]): boolean =>
  shards.every(({ loss, gradient }) => Number.isFinite(loss + norm(gradient)));

/** At a ReLU's kink or a near-perfect fit, rounding moves the gradient far. One of these two then moves it as far. */
export function nudged(weights: Float32Array): Float32Array[] {
  return [NUDGE, -NUDGE].map((nudge) => {
    const random = createRandom('nudge');
    return weights.map((weight) => weight * (1 + nudge * random.normal()));
  });
}

export function createGradientCheck(parameters: Parameter[]): Agree {
  const { slots, length } = flatLayout(parameters);
  // Tensor by tensor, since the optimizer gives a small gradient as long a step as a large one. The loss comes last.
  const parts = [...slots, { offset: length, length: 1 }];

  function total(shards: ShardGradient[]): Float32Array {
    const sum = new Float32Array(length + 1);
    for (const { gradient, loss } of shards) {
      addScaled(sum.subarray(0, length), 1, gradient);
      sum[length] += loss;
    }
    return sum;
  }

  return (onGpu, onWasm, nearby = []) => {
    const totals = [onGpu, onWasm, ...nearby].map(total);
    const rounding = ROUNDING * norm(totals[1]);
    return parts.every(({ offset, length }) => {
      const [gpu, wasm, ...near] = totals.map((all) => all.subarray(offset, offset + length));
      const spread = near.reduce((sum, values) => sum + distance(values, wasm), 0);
      return agrees(gpu, wasm, rounding + 2 * spread);
    });
  };
}
