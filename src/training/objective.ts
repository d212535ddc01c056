// The loss of a network on some examples, and its gradient, on tfjs.
import { relativeDistance } from '../core/metrics.js';
import type { Weights } from '../network/architecture.js';
import { onBackend, startBackend } from '../network/engine/backend.js';
import { loadOnePassNetwork } from '../network/registry.js';
import * as tf from '../network/tf.js';
import type { Backend } from '../network/types.js';
import { gatherOps } from '../wasm/network-memory.js';
import { createBatcher } from './batcher.js';
import { createDifferentiator, sliceWeights } from './differentiate.js';
import { flatLayout } from './flat-weights.js';
import { plainLoss } from './plain-loss.js';
import type { Example, GradientJob, GradientWorker, Playable, ShardGradient } from './types.js';

export interface Objective {
  backend: Backend;
  gradients(
    ...args: Parameters<GradientWorker['gradients']>
  ): ShardGradient[] | Promise<ShardGradient[]>;
  errors(weights: Float32Array, examples: Playable[]): number[] | Promise<number[]>;
  rollouts?: GradientWorker['rollouts'];
  release(): void;
}

// Added to mean squares of scaled η, so that an empty medium has a finite loss and gradient.
const SMALLEST_ERROR = 1e-10;
const SMALLEST_TARGET = 1e-4;

export async function createObjective(job: GradientJob): Promise<Objective> {
  const { config } = job;
  const network = await loadOnePassNetwork(config.architecture);
  const [backend, { built: forward, release }] = await Promise.all([
    startBackend(job.backend),
    gatherOps(() => network.build(config)),
  ]);
  const layout = flatLayout(network.parameters(config));
  const toBatch = createBatcher(job);

  const estimate = (inputs: tf.Tensor, weights: Weights): tf.Tensor =>
    tf.reshape(forward(inputs, weights), [inputs.shape[0], -1]);

  function lossOf(shard: Example[]): (weights: Weights) => tf.Tensor {
    const [inputs, targets] = toBatch(shard);
    const { ownLoss } = job;
    if (ownLoss) {
      const { eta: scale } = config.scales;
      const truths = targets.dataSync<'float32'>().map((value) => scale * value);
      const lossAt = (i: number, output: Float32Array, gradient: Float32Array): number => {
        const own = ownLoss(
          output.map((value) => scale * value),
          truths.subarray(i * output.length, (i + 1) * output.length),
        );
        gradient.set(Array.from(own.gradient, (slope) => scale * slope));
        return own.value;
      };
      return (weights) => tf.div(plainLoss(estimate(inputs, weights), lossAt), job.batchSize);
    }
    const targetSquares = tf.add(tf.mean(tf.square(targets), 1), SMALLEST_TARGET);
    return (weights) => {
      const squares = tf.mean(tf.square(tf.sub(estimate(inputs, weights), targets)), 1);
      const losses =
        job.loss === 'relative'
          ? tf.sqrt(tf.div(tf.add(squares, SMALLEST_ERROR), targetSquares))
          : squares;
      return tf.div(tf.sum(losses), job.batchSize);
    };
  }

  const differentiate = createDifferentiator(backend, layout, lossOf);
  return {
    backend,
    release,
    gradients: (flat, shards) => differentiate(flat, shards as Example[][]),
    errors: (flat, examples) =>
      onBackend(backend, () => {
        const weights = sliceWeights(layout, flat);
        return examples.map((example) =>
          tf.tidy(() => {
            const [input, target] = toBatch([example as Example]);
            return relativeDistance(estimate(input, weights).dataSync(), target.dataSync());
          }),
        );
      }),
  };
}
