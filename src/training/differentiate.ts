// The gradient of a loss by flat weights, on tfjs.
import { chunks } from '../core/arrays.js';
import type { Weights } from '../network/architecture.js';
import { onBackend } from '../network/engine/backend.js';
import { join, viewOf } from '../network/gpu/draw.js';
import { timesThatFit } from '../network/gpu/textures.js';
import { canFuse, view } from '../network/ops/fused.js';
import * as tf from '../network/tf.js';
import type { Backend } from '../network/types.js';
import type { FlatLayout } from './flat-weights.js';
import type { ShardGradient } from './types.js';

export function sliceWeights({ slots }: FlatLayout, flat: Float32Array): Weights {
  // The GPU takes them in one upload.
  const all = canFuse() ? undefined : join([tf.tensor1d(flat.slice())]);
  return Object.fromEntries(
    slots.map(({ name, offset, length, shape }) => [
      name,
      all ? viewOf(all, offset, shape) : tf.tensor(flat.subarray(offset, offset + length), shape),
    ]),
  );
}

/** A shorter last piece needs textures of its own, so it counts too. */
function pieceSize(count: number, thatFit: number): number {
  let size = Math.min(count, thatFit);
  while (size + (count % size) > thatFit) size--;
  return size;
}

/** Prepares some examples, and gives their share of the loss as a function of the weights. */
type LossOf<Item> = (examples: Item[]) => (weights: Weights) => tf.Tensor;

export function createDifferentiator<Item>(
  backend: Backend,
  layout: FlatLayout,
  lossOf: LossOf<Item>,
): (flat: Float32Array, shards: Item[][]) => ShardGradient[] {
  const { slots, length } = layout;
  let examplesThatFit: number | undefined;

  function differentiate(weights: Weights, examples: Item[]) {
    const loss = lossOf(examples);
    return tf.valueAndGrads(() => loss(weights))(slots.map(({ name }) => weights[name]));
  }

  function joinedOnGpu(weights: Weights, examples: Item[]): tf.Tensor {
    return tf.tidy(() => {
      const { value, grads } = differentiate(weights, examples);
      return join([...grads, value]);
    });
  }

  function onWasm(weights: Weights, shard: Item[]): ShardGradient {
    const { value, grads } = differentiate(weights, shard);
    const gradient = new Float32Array(length);
    slots.forEach(({ offset }, i) => gradient.set(view(grads[i]), offset));
    return { loss: value.dataSync()[0], gradient };
  }

  /** A trial with one example shows how many fit at once. All results come back in one read. */
  function onGpu(weights: Weights, shard: Item[]): ShardGradient {
    if (shard.length > 1)
      examplesThatFit ??= timesThatFit(() => joinedOnGpu(weights, shard.slice(0, 1)).dispose());
    const sums = chunks(shard, pieceSize(shard.length, examplesThatFit ?? 1)).map((piece) =>
      joinedOnGpu(weights, piece),
    );
    const values = sums.reduce((sum, next) => tf.add(sum, next)).dataSync<'float32'>();
    return { loss: values[length], gradient: values.slice(0, length) };
  }

  return (flat, shards) => {
    const results: ShardGradient[] = [];
    onBackend(backend, () => {
      const weights = sliceWeights(layout, flat);
      for (const shard of shards)
        tf.tidy(() => void results.push((canFuse() ? onWasm : onGpu)(weights, shard)));
    });
    return results;
  };
}
