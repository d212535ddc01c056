// The loss of a network on some examples, and its gradient, on tfjs.
import { relativeDistance } from '../core/metrics.js';
import { createRandom } from '../core/random.js';
import { onBackend, startBackend } from '../network/engine/backend.js';
import { networkInput } from '../network/input.js';
import { loadArchitecture } from '../network/registry.js';
import * as tf from '../network/tf.js';
import type { Backend } from '../network/types.js';
import { addTrainingNoise, drawSymmetry, transformData, transformImage } from './augment.js';
import { flatLayout } from './flat-weights.js';
import type { Example, GradientJob, ShardGradient } from './types.js';

export interface Objective {
  backend: Backend;
  gradients(weights: Float32Array, shards: Example[][]): ShardGradient[];
  errors(weights: Float32Array, examples: Example[]): number[];
}

// Added to mean squares of scaled η, so that an empty medium has a finite loss and gradient.
const SMALLEST_ERROR = 1e-10;
const SMALLEST_TARGET = 1e-4;

function prepare(
  { config, seed, augment, noise }: GradientJob,
  { measurement, eta, draw }: Example,
): Float32Array[] {
  let input = networkInput(config, measurement);
  let target: Float32Array = new Float32Array(eta.length);
  for (let i = 0; i < eta.length; i++) target[i] = eta[i] / config.scales.eta;
  if (draw === undefined) return [input, target];
  const random = createRandom('augment', seed, draw);
  if (augment) {
    const symmetry = drawSymmetry(random, config.angles);
    input = transformData(input, config.angles, symmetry);
    target = transformImage(target, config.size, symmetry);
  }
  // Squaring favours low levels, so that the network stays sharp on clean data.
  if (noise > 0)
    addTrainingNoise(input, config.frequencies.length, noise * random.uniform() ** 2, random);
  return [input, target];
}

function joined(parts: Float32Array[], shape: number[]): tf.Tensor {
  const values = new Float32Array(parts.length * parts[0].length);
  parts.forEach((part, i) => values.set(part, i * part.length));
  return tf.tensor(values, [parts.length, ...shape]);
}

export async function createObjective(job: GradientJob): Promise<Objective> {
  const { config } = job;
  const architecture = await loadArchitecture(config.architecture);
  const [backend, forward] = await Promise.all([
    startBackend(job.backend),
    architecture.build(config),
  ]);
  const { slots, length } = flatLayout(architecture.parameters(config));
  const inputShape = [2 * config.frequencies.length, config.angles, config.angles];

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
    const prepared = shard.map((example) => prepare(job, example));
    const inputs = joined(
      prepared.map(([input]) => input),
      inputShape,
    );
    const targets = joined(
      prepared.map(([, target]) => target),
      [config.size ** 2],
    );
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
    slots.forEach(({ offset }, i) => gradient.set(grads[i].dataSync(), offset));
    return { loss: value.dataSync()[0], gradient };
  }

  return {
    backend,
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
        return examples.map((example) => {
          const [input, target] = prepare(job, example);
          return tf.tidy(() =>
            relativeDistance(estimate(joined([input], inputShape), tensors).dataSync(), target),
          );
        });
      }),
  };
}
