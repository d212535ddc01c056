// The loss of a network on some examples, and its gradient, on tfjs.
import { relativeDistance } from '../core/metrics.js';
import { onBackend, startBackend } from '../network/engine/backend.js';
import { peek } from '../network/ops/fused.js';
import { loadArchitecture } from '../network/registry.js';
import * as tf from '../network/tf.js';
import type { Backend } from '../network/types.js';
import { gatherStages } from '../wasm/network-memory.js';
import { createBatcher } from './batcher.js';
import { flatLayout } from './flat-weights.js';
import type { Example, GradientJob, ShardGradient } from './types.js';

export interface Objective {
  backend: Backend;
  gradients(weights: Float32Array, shards: Example[][]): ShardGradient[];
  errors(weights: Float32Array, examples: Example[]): number[];
  release(): void;
}

// Added to mean squares of scaled η, so that an empty medium has a finite loss and gradient.
const SMALLEST_ERROR = 1e-10;
const SMALLEST_TARGET = 1e-4;

export async function createObjective(job: GradientJob): Promise<Objective> {
  const { config } = job;
  const architecture = await loadArchitecture(config.architecture);
  const [backend, { built: forward, release }] = await Promise.all([
    startBackend(job.backend),
    gatherStages(() => architecture.build(config)),
  ]);
  const { slots, length } = flatLayout(architecture.parameters(config));
  const toBatch = createBatcher(job);

  const toTensors = (flat: Float32Array): tf.Tensor[] =>
    slots.map((slot) =>
      tf.tensor(flat.subarray(slot.offset, slot.offset + slot.length), slot.shape),
    );
  const estimate = (inputs: tf.Tensor, tensors: tf.Tensor[]): tf.Tensor =>
    tf.reshape(
      forward(inputs, Object.fromEntries(slots.map(({ name }, i) => [name, tensors[i]]))),
      [inputs.shape[0], -1],
    );

  function shardGradient(tensors: tf.Tensor[], shard: Example[]): ShardGradient {
    const [inputs, targets] = toBatch(shard);
    const targetSquares = tf.add(tf.mean(tf.square(targets), 1), SMALLEST_TARGET);
    const { value, grads } = tf.valueAndGrads((...weights) => {
      const squares = tf.mean(tf.square(tf.sub(estimate(inputs, weights), targets)), 1);
      const losses =
        job.loss === 'relative'
          ? tf.sqrt(tf.div(tf.add(squares, SMALLEST_ERROR), targetSquares))
          : squares;
      return tf.div(tf.sum(losses), job.batchSize);
    })(tensors);
    const gradient = new Float32Array(length);
    slots.forEach(({ offset }, i) => gradient.set(peek(grads[i]), offset));
    return { loss: value.dataSync()[0], gradient };
  }

  return {
    backend,
    release,
    gradients(weights, shards) {
      const results: ShardGradient[] = [];
      onBackend(backend, () => {
        const tensors = toTensors(weights);
        for (const shard of shards) tf.tidy(() => void results.push(shardGradient(tensors, shard)));
      });
      return results;
    },
    errors: (weights, examples) =>
      onBackend(backend, () => {
        const tensors = toTensors(weights);
        return examples.map((example) =>
          tf.tidy(() => {
            const [input, target] = toBatch([example]);
            return relativeDistance(estimate(input, tensors).dataSync(), target.dataSync());
          }),
        );
      }),
  };
}
