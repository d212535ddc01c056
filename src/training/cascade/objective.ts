// A worker's part in training a cascade's stage: gradients on stored inputs, and runs of the whole cascade.
import { toChannels } from '../../core/channels.js';
import { EquiscatterError } from '../../core/errors.js';
import { relativeDistance } from '../../core/metrics.js';
import { createRandom } from '../../core/random.js';
import { type Symmetry, transformImage, transformImages } from '../../core/symmetry.js';
import type { Measurement } from '../../core/types.js';
import { addNoise } from '../../forward/noise.js';
import type { Forward, Parameter, Weights } from '../../network/architecture.js';
import { toTensors } from '../../network/predictor.js';
import * as tf from '../../network/tf.js';
import type { Backend, Model, Prediction } from '../../network/types.js';
import { createDifferentiator } from '../differentiate.js';
import { flatLayout, namedWeights } from '../flat-weights.js';
import { plainLoss } from '../plain-loss.js';
import type { Objective } from '../objective.js';
import type { Example, GradientJob, Playable, Rollout, SeenInput, StageExample } from '../types.js';
import { barRatios } from './error-bar.js';
import { stageLoss } from './loss.js';

/** Half the samples get at most this share of the noise. It stands for another solver's error. */
const FAINT_SHARE = 0.02;

export function withNoise(
  { measurement, draw }: Example,
  { seed, noise }: GradientJob,
): Measurement {
  if (draw === undefined) return measurement;
  const random = createRandom('noise level', seed, draw);
  const level = noise * (random.uniform() < 0.5 ? FAINT_SHARE : 1) * random.uniform() ** 1.5;
  return addNoise(measurement, { level, seed, index: draw });
}

/** One kind of cascade, on one backend. */
export interface Stages {
  backend: Backend;
  parameters: Parameter[];
  features: number;
  /** Those under which a stage's inputs turn with the object. */
  symmetries: Symmetry[];
  /** It is training's own, since a network lays out its memory afresh for each size of batch. */
  network(size: number): Promise<Forward>;
  writeFeatures(input: SeenInput, image: Float32Array): number;
  /** A linear map from the network's output to the correction and its bar, if those are not the output itself. */
  head?(
    input: SeenInput,
    scale: number,
  ): {
    apply(output: Float32Array): Float32Array;
    adjoint(ofResult: Float32Array, gradient: Float32Array): void;
  };
  /** The example's truth, and a run of the whole cascade on it. That gives nothing if the example is of no use. */
  prepare(example: Playable): Promise<{
    truth: Rollout['truth'];
    run(weights: Weights, onStage: (input: SeenInput) => void): Promise<Prediction | undefined>;
  }>;
  release(): void;
}

/** `fixed` holds the weights of the first network. */
export function createStageObjective(
  job: GradientJob,
  stages: Stages,
  fixed: Model['weights'],
): Objective {
  const { config, seed } = job;
  const { backend, features, symmetries } = stages;
  const layout = flatLayout(stages.parameters);
  let forward: Forward;
  let images = new Float32Array(0);

  function augmented(example: StageExample): StageExample {
    const { input, eta, draw, size = config.size } = example;
    const choice = job.augment
      ? createRandom('augment', seed, draw!).integer(0, symmetries.length - 1)
      : 0;
    if (choice === 0) return example;
    const symmetry = symmetries[choice];
    return {
      input: transformImages(input, size, symmetry),
      eta: transformImage(eta, size, symmetry),
    };
  }

  function lossOf(shard: StageExample[]): (weights: Weights) => tf.Tensor {
    const { size = config.size } = shard[0];
    const nodes = size * size;
    if (images.length !== shard.length * nodes * features)
      images = new Float32Array(shard.length * nodes * features);
    const partOf = (values: Float32Array, i: number): Float32Array =>
      values.subarray((i * values.length) / shard.length, ((i + 1) * values.length) / shard.length);
    const targets = shard.map(augmented).map(({ input, eta }, i) => ({
      input,
      x: input.x,
      truth: eta,
      scale: stages.writeFeatures(input, partOf(images, i)),
      nodes,
    }));
    const inputs = tf.tensor(images, [shard.length, size, size, features]);
    function lossAt(i: number, output: Float32Array, gradient: Float32Array): number {
      const head = stages.head?.(targets[i].input, targets[i].scale);
      if (!head) return stageLoss(targets[i], output, gradient, job.ownLoss);
      const result = head.apply(output);
      const ofResult = new Float32Array(result.length);
      const loss = stageLoss(targets[i], result, ofResult, job.ownLoss);
      head.adjoint(ofResult, gradient);
      return loss;
    }
    return (weights) => tf.div(plainLoss(forward(inputs, weights), lossAt), job.batchSize);
  }

  /** An answer so wild that the solver fails ends its run, and counts as no answer. */
  async function runAll(flat: Float32Array, examples: Playable[]): Promise<Rollout[]> {
    const weights = toTensors(backend, { ...fixed, ...namedWeights(layout, flat) });
    const runs = [];
    try {
      for (const example of examples) {
        const { truth, run: play } = await stages.prepare(example);
        const run: Rollout = { truth, inputs: [], error: 1, barRatios: [] };
        runs.push(run);
        try {
          const answer = await play(weights, (input) => run.inputs.push(input));
          if (!answer) {
            Object.assign(run, { inputs: [], error: NaN });
            continue;
          }
          run.error = relativeDistance(toChannels(answer), truth.eta);
          run.barRatios = barRatios(answer, truth.eta);
          const { misfit, noise = 0 } = run.inputs.at(-1)!;
          run.misfit = Math.sqrt(Math.max(0, misfit ** 2 - noise ** 2));
        } catch (error) {
          const wild =
            error instanceof EquiscatterError &&
            ['solver-failed', 'not-finite'].includes(error.code);
          if (!wild || run.inputs.length === 0) throw error;
        }
      }
    } finally {
      tf.dispose(weights);
    }
    return runs;
  }

  const differentiate = createDifferentiator(backend, layout, lossOf);
  return {
    backend,
    async gradients(flat, shards) {
      forward = await stages.network(shards[0][0].size ?? config.size);
      return differentiate(flat, shards as StageExample[][]);
    },
    errors: async (flat, examples) => (await runAll(flat, examples)).map(({ error }) => error),
    rollouts: runAll,
    release: stages.release,
  };
}
