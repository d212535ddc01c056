// The gradient of a loss by flat weights, on tfjs.
import type { Weights } from '../network/architecture.js';
import { onBackend } from '../network/engine/backend.js';
import { peek } from '../network/ops/fused.js';
import * as tf from '../network/tf.js';
import type { Backend } from '../network/types.js';
import type { FlatLayout } from './flat-weights.js';
import type { ShardGradient } from './types.js';

export const sliceWeights = ({ slots }: FlatLayout, flat: Float32Array): Weights =>
  Object.fromEntries(
    slots.map(({ name, offset, length, shape }) => [
      name,
      tf.tensor(flat.subarray(offset, offset + length), shape),
    ]),
  );

/** `lossOf` prepares a shard, and gives its loss as a function of the weights. */
export function shardGradients<Shard>(
  backend: Backend,
  layout: FlatLayout,
  flat: Float32Array,
  shards: Shard[],
  lossOf: (shard: Shard) => (weights: Weights) => tf.Tensor,
): ShardGradient[] {
  const { slots, length } = layout;
  const results: ShardGradient[] = [];
  onBackend(backend, () => {
    const weights = sliceWeights(layout, flat);
    for (const shard of shards) {
      tf.tidy(() => {
        const loss = lossOf(shard);
        const { value, grads } = tf.valueAndGrads(() => loss(weights))(
          slots.map(({ name }) => weights[name]),
        );
        const gradient = new Float32Array(length);
        slots.forEach(({ offset }, i) => gradient.set(peek(grads[i]), offset));
        results.push({ loss: value.dataSync()[0], gradient });
      });
    }
  });
  return results;
}
