// The training loop.
import { asDataset } from '../core/dataset.js';
import { EquiscatterError, InputError } from '../core/errors.js';
import { createRandom } from '../core/random.js';
import { breathe } from '../core/task.js';
import type { Dataset, Sample } from '../core/types.js';
import { loadArchitecture } from '../network/registry.js';
import type { Model } from '../network/types.js';
import {
  type Checkpoint,
  decodeCheckpoint,
  encodeCheckpoint,
  type Position,
} from './checkpoint.js';
import { createCrew } from './crew.js';
import { readExample, splitDataset } from './examples.js';
import { type FlatLayout, flatLayout, namedWeights } from './flat-weights.js';
import { createOptimizer, type Optimizer } from './optimizer.js';
import { learningRateAt, planTraining, type RunSettings } from './plan.js';
import type { Example, TrainOptions } from './types.js';

const OPTIMIZERS = {
  adam: { beta1: 0.9, beta2: 0.999, epsilon: 1e-7, maxNorm: Infinity, maxDirection: Infinity },
  soap: { beta1: 0.9, beta2: 0.99, epsilon: 1e-10, maxNorm: 1, maxDirection: 3 },
};
const DIVERGED_LOSS_RATIO = 1e4;
const VALIDATIONS_PER_RUN = 10;

async function startOptimizer(
  { slots, length }: FlatLayout,
  settings: RunSettings,
  resumed?: Checkpoint,
): Promise<Optimizer> {
  const tensors = slots.map((slot) => ({
    ...slot,
    rate: slot.rate ?? 1,
    axes: (settings.optimizer === 'soap' && slot.axes) || [],
  }));
  const optimizer = await createOptimizer(tensors, length, OPTIMIZERS[settings.optimizer]);
  for (const { name, offset, initialize } of slots) {
    optimizer.weights.set(
      resumed?.model.weights[name].values ?? initialize(createRandom('start', settings.seed, name)),
      offset,
    );
  }
  if (resumed && resumed.state.length !== optimizer.state.length) {
    throw new InputError(
      'corrupt-file',
      "The checkpoint's optimizer state does not fit its model.",
    );
  }
  if (resumed) optimizer.state.set(resumed.state);
  return optimizer;
}

function checkNotDiverged(loss: number, gradientNorm: number, { step, firstLoss }: Position): void {
  if (
    Number.isFinite(loss + gradientNorm) &&
    (step === 0 || loss <= DIVERGED_LOSS_RATIO * firstLoss)
  )
    return;
  throw new EquiscatterError(
    'diverged',
    `Training diverged at step ${step + 1}: the loss is ${loss.toPrecision(3)} and the gradient's norm is ` +
      `${gradientNorm.toPrecision(3)}. Try a lower learning rate.`,
    { step: step + 1 },
  );
}

export async function train(
  data: Dataset | readonly Sample[],
  options: TrainOptions = {},
): Promise<Model> {
  const { signal, onCheckpoint, checkpointSeconds = 30 } = options;
  signal?.throwIfAborted();
  const begun = performance.now();
  const dataset = asDataset(data);
  const plan = await planTraining(dataset, options);
  const resumed = options.checkpoint && (await decodeCheckpoint(options.checkpoint, plan, options));
  if (resumed) Object.assign(plan, { settings: resumed.settings, config: resumed.model.config });
  const { config, settings } = plan;
  const budget =
    resumed && (options.epochs ?? options.minutes) === undefined ? resumed.budget : plan.budget;
  const split = splitDataset(dataset.count, settings.seed, settings.validation);
  const layout = flatLayout((await loadArchitecture(config.architecture)).parameters(config));
  const [optimizer, crew] = await Promise.all([
    startOptimizer(layout, settings, resumed),
    createCrew(
      { ...settings, config, backend: options.backend ?? 'auto' },
      options.gradientWorkers,
    ),
  ]);

  const position = resumed?.position ?? { step: 0, seconds: 0, firstLoss: 0, loss: 0, curve: [] };
  const earlierSeconds = position.seconds;
  const epochAt = (step: number): number => (step * settings.batchSize) / split.trainingCount;
  const spent = (): number =>
    'epochs' in budget
      ? epochAt(position.step) / budget.epochs
      : position.step && position.seconds / (60 * budget.minutes);
  const read = (index: number): Example => readExample(dataset, index, config);
  const readBatch = (step: number): Example[] =>
    Array.from({ length: settings.batchSize }, (_, i) => {
      const draw = step * settings.batchSize + i;
      return { ...read(split.sampleAt(draw)), draw };
    });
  const currentModel = (): Model => ({
    config,
    weights: namedWeights(layout, optimizer.weights),
    card: options.card,
  });
  // A copy, since posting a view would clone all of the optimizer's memory.
  const sendable = (): Float32Array => optimizer.weights.slice();

  let validationError = position.curve.at(-1)?.validationError;
  let lastSaved = position.seconds;
  for (let batch = readBatch(position.step); spent() < 1;) {
    const before = spent();
    // The next batch is read while the workers compute.
    const [shards, nextBatch] = await Promise.all([
      crew.gradients(sendable(), batch),
      breathe().then(() => readBatch(position.step + 1)),
    ]);
    batch = nextBatch;
    const loss = shards.reduce((sum, shard) => sum + shard.loss, 0);
    checkNotDiverged(loss, optimizer.accumulate(shards.map(({ gradient }) => gradient)), position);

    // Saving before the update means that a checkpoint's weights are known to be good.
    if (onCheckpoint && (signal?.aborted || position.seconds - lastSaved >= checkpointSeconds)) {
      await onCheckpoint(
        encodeCheckpoint({ model: currentModel(), state: optimizer.state, position, budget }, plan),
      );
      lastSaved = position.seconds;
      signal?.throwIfAborted();
    } else if (!onCheckpoint) signal?.throwIfAborted();

    position.step++;
    optimizer.update(position.step, learningRateAt(settings, position.step, before));
    if (position.step === 1) position.firstLoss = loss;
    position.loss += (loss - position.loss) / Math.min(position.step, 20);
    position.seconds = earlierSeconds + (performance.now() - begun) / 1000;

    const after = Math.min(spent(), 1);
    if (Math.floor(after * VALIDATIONS_PER_RUN) > Math.floor(before * VALIDATIONS_PER_RUN)) {
      validationError = await crew.meanError(sendable(), split.validation, read);
      if (validationError !== undefined)
        position.curve = [...position.curve, { step: position.step, validationError }];
    }
    options.onProgress?.({
      stage: 'training',
      done: position.step,
      total: Math.max(position.step, Math.ceil(position.step / after - 1e-9)),
      epoch: epochAt(position.step),
      step: position.step,
      loss: position.loss,
      validationError,
      curve: position.curve,
      secondsLeft: position.seconds * (1 / after - 1),
      backend: crew.backend,
    });
  }

  const model = currentModel();
  if (!optimizer.weights.every(Number.isFinite)) checkNotDiverged(NaN, NaN, position);
  model.card = {
    training: `${position.step} steps of ${settings.batchSize} on ${split.trainingCount} samples, seed ${settings.seed}`,
    ...(validationError !== undefined && { validationError: validationError.toPrecision(4) }),
    ...options.card,
  };
  return model;
}
