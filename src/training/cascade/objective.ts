// A worker's part in training a cascade's stage: gradients on stored inputs, and runs of the whole cascade.
import { toChannels } from '../../core/channels.js';
import { EquiscatterError } from '../../core/errors.js';
import { relativeDistance } from '../../core/metrics.js';
import { createRandom } from '../../core/random.js';
import { addNoise } from '../../forward/noise.js';
import { ringRig } from '../../forward/rig.js';
import type { Weights } from '../../network/architecture.js';
import { featureCount, writeFeatures } from '../../network/cascade/features.js';
import { stageParameters } from '../../network/cascade/index.js';
import { createCascadeRunner, createStageNetwork } from '../../network/cascade/run.js';
import type { CascadeConfig } from '../../network/cascade/settings.js';
import { startBackend } from '../../network/engine/backend.js';
import { toTensors } from '../../network/predictor.js';
import * as tf from '../../network/tf.js';
import type { Model } from '../../network/types.js';
import { gatherStages } from '../../wasm/network-memory.js';
import { transformImage } from '../augment.js';
import { createDifferentiator } from '../differentiate.js';
import { flatLayout, namedWeights } from '../flat-weights.js';
import type { Objective } from '../objective.js';
import type { Example, GradientJob, Rollout, StageExample } from '../types.js';
import { barRatios } from './error-bar.js';
import { stageLoss } from './loss.js';
import { symmetriesOf } from './symmetry.js';

/** Half the samples get at most this share of the noise. It stands for another solver's error. */
const FAINT_SHARE = 0.02;

/** `fixed` holds the weights of the first network. */
export async function createStageObjective(
  job: GradientJob & { config: CascadeConfig },
  fixed: Model['weights'],
): Promise<Objective> {
  const { config, seed } = job;
  const { size, angles, settings } = config;
  const [nodes, features] = [size * size, featureCount(config)];
  const backend = await startBackend(job.backend);
  // Training has a network of its own, since one lays out its memory afresh for each size of batch.
  const { built: forward, release } = await gatherStages(() => createStageNetwork(config));
  const runner = await createCascadeRunner(config, backend);
  const layout = flatLayout(stageParameters(config));
  const symmetries = symmetriesOf(
    settings.rig ?? ringRig({ angles, radius: Infinity }),
    settings.missing,
  );
  let images = new Float32Array(0);

  function augmented(example: StageExample): StageExample {
    const { input, eta, draw } = example;
    const choice = job.augment
      ? createRandom('augment', seed, draw!).integer(0, symmetries.length - 1)
      : 0;
    if (choice === 0) return example;
    const [x, change, gradients, truth] = [input.x, input.change, input.gradients, eta].map(
      (image) => transformImage(image, size, symmetries[choice]),
    );
    return { input: { ...input, x, change, gradients }, eta: truth };
  }

  function lossOf(shard: StageExample[]): (weights: Weights) => tf.Tensor {
    if (images.length !== shard.length * nodes * features)
      images = new Float32Array(shard.length * nodes * features);
    const partOf = (values: Float32Array, i: number): Float32Array =>
      values.subarray((i * values.length) / shard.length, ((i + 1) * values.length) / shard.length);
    const targets = shard.map(augmented).map(({ input, eta }, i) => ({
      x: input.x,
      truth: eta,
      scale: writeFeatures(config, input, partOf(images, i)),
      nodes,
    }));
    const inputs = tf.tensor(images, [shard.length, size, size, features]);
    const loss = tf.customGrad((output) => {
      const values = (output as tf.Tensor).dataSync<'float32'>();
      const gradient = new Float32Array(values.length);
      const sum = targets.reduce(
        (total, target, i) => total + stageLoss(target, partOf(values, i), partOf(gradient, i)),
        0,
      );
      return {
        value: tf.tensor(sum, []),
        gradFunc: (dy: tf.Tensor) => tf.mul(tf.tensor(gradient, (output as tf.Tensor).shape), dy),
      };
    });
    return (weights) => tf.div(loss(forward(inputs, weights)), job.batchSize);
  }

  function withNoise({ measurement, draw }: Example): Example['measurement'] {
    if (draw === undefined) return measurement;
    const random = createRandom('noise level', seed, draw);
    const level = job.noise * (random.uniform() < 0.5 ? FAINT_SHARE : 1) * random.uniform() ** 1.5;
    return addNoise(measurement, { level, seed, index: draw });
  }

  /** An answer so wild that the solver fails ends its run, and counts as no answer. */
  async function runAll(flat: Float32Array, examples: Example[]): Promise<Rollout[]> {
    const weights = toTensors(backend, { ...fixed, ...namedWeights(layout, flat) });
    const runs = [];
    try {
      for (const example of examples) {
        const run: Rollout = { inputs: [], error: 1, barRatios: [] };
        runs.push(run);
        try {
          const answer = await runner.run(withNoise(example), weights, {
            onStage: (input) => run.inputs.push(input),
          });
          run.error = relativeDistance(toChannels(answer), example.eta);
          run.barRatios = barRatios(answer, example.eta);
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
    gradients: (flat, shards) => differentiate(flat, shards as StageExample[][]),
    errors: async (flat, examples) => (await runAll(flat, examples)).map(({ error }) => error),
    rollouts: runAll,
    release() {
      runner.release();
      release();
    },
  };
}
