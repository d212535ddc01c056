// The training loop.
import { asDataset } from '../core/dataset.js';
import { EquiscatterError, InputError } from '../core/errors.js';
import { createRandom } from '../core/random.js';
import type { Dataset, Sample } from '../core/types.js';
import type { Model } from '../network/types.js';
import { decodeCheckpoint, encodeCheckpoint, type Position } from './checkpoint.js';
import { loadCurriculum } from './curricula.js';
import { splitDataset } from './examples.js';
import { type FlatLayout, flatLayout, namedWeights } from './flat-weights.js';
import { createGradientWorker } from './gradient-worker.js';
import type { Phase } from './curriculum.js';
import { createOptimizer, type Optimizer } from './optimizer.js';
import type { StepHelper } from './optimizer-step.js';
import { learningRateAt, planTraining, type RunSettings } from './plan.js';
import { checkedLoss } from './plain-loss.js';
import { digestDataset } from './survey.js';
import type { TrainOptions } from './types.js';

const OPTIMIZERS = {
  adam: { beta1: 0.9, beta2: 0.999, epsilon: 1e-7, maxNorm: Infinity, maxDirection: Infinity },
  soap: { beta1: 0.9, beta2: 0.99, epsilon: 1e-10, maxNorm: 1, maxDirection: 3 },
};
const DIVERGED_LOSS_RATIO = 1e4;
const VALIDATIONS_PER_RUN = 10;

async function startOptimizer(
  { slots, length }: FlatLayout,
  settings: RunSettings,
  weights: Model['weights'],
  helpers: StepHelper[],
  state?: Float32Array,
): Promise<Optimizer> {
  const tensors = slots.map((slot) => ({
    ...slot,
    rate: slot.rate ?? 1,
    axes: (settings.optimizer === 'soap' && slot.axes) || [],
  }));
  const optimizer = await createOptimizer(tensors, length, OPTIMIZERS[settings.optimizer], helpers);
  for (const { name, offset } of slots) optimizer.weights.set(weights[name].values, offset);
  if (state && state.length !== optimizer.state.length) {
    throw new InputError(
      'corrupt-file',
      "The checkpoint's optimizer state does not fit its model.",
    );
  }
  if (state) optimizer.state.set(state);
  return optimizer;
}

const firstWeights = (phases: Phase[], seed: number): Model['weights'] =>
  Object.fromEntries(
    phases
      .flatMap(({ parameters }) => parameters)
      .map(({ name, shape, initialize }) => [
        name,
        { shape, values: initialize(createRandom('start', seed, name)) },
      ]),
  );

function checkNotDiverged(loss: number, gradientNorm: number, { step, firstLoss }: Position): void {
  if (Number.isFinite(loss + gradientNorm) && loss <= DIVERGED_LOSS_RATIO * firstLoss) return;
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
  const dataset = asDataset(data);
  const plan = await planTraining(dataset, options);
  if (options.checkpoint || onCheckpoint) plan.data = await digestDataset(dataset, signal);
  // Reading a large set must not use up a short budget.
  const begun = performance.now();
  const resumed = options.checkpoint && (await decodeCheckpoint(options.checkpoint, plan, options));
  if (resumed) Object.assign(plan, { settings: resumed.settings, config: resumed.model.config });
  const { config, settings } = plan;
  const budget =
    resumed && (options.epochs ?? options.minutes) === undefined ? resumed.budget : plan.budget;
  const ownLoss = options.loss && checkedLoss(options.loss);
  const { gradientWorkers = [] } = ownLoss ? {} : options;
  const own = createGradientWorker();
  const curriculum = await loadCurriculum(config.architecture);
  const split = splitDataset(
    dataset.count || curriculum.drawn!,
    settings.seed,
    settings.validation,
  );
  const phases = await curriculum.phases({
    job: { ...settings, ...(ownLoss && { ownLoss }), config, backend: options.backend ?? 'auto' },
    workers: gradientWorkers.length > 0 ? gradientWorkers : [own],
    split,
    read: (index) => curriculum.read(dataset, index, config),
  });

  let weights = resumed?.model.weights ?? plan.weights ?? firstWeights(phases, settings.seed);
  const position: Position = resumed?.position ?? {
    step: 0,
    seconds: 0,
    firstLoss: 0,
    loss: 0,
    curve: [],
  };
  const earlierSeconds = position.seconds;
  const epochAt = (step: number): number => (step * settings.batchSize) / split.trainingCount;
  const spentAt = ({ step, seconds }: Pick<Position, 'step' | 'seconds'>): number =>
    'epochs' in budget ? epochAt(step) / budget.epochs : step && seconds / (60 * budget.minutes);
  let validationError = position.curve.at(-1)?.validationError;
  let lastSaved = position.seconds;
  let learnt = {};

  async function learn({ parameters, until, begin }: Phase, saved?: typeof resumed): Promise<void> {
    const layout = flatLayout(parameters);
    const [optimizer, phaseRun] = await Promise.all([
      // This thread takes the first worker's place, so no core is asked twice.
      startOptimizer(layout, settings, weights, gradientWorkers.slice(1), saved?.state),
      begin(weights, saved?.memory),
    ]);
    const start = position.phase ?? { step: 0, seconds: 0 };
    const currentWeights = (): Model['weights'] => ({
      ...weights,
      ...namedWeights(layout, optimizer.weights),
    });
    const { sendable } = optimizer;

    while (spentAt(position) < until) {
      const before = spentAt(position);
      const shards = await phaseRun.gradients(sendable(), position.step - start.step);
      const loss = shards.reduce((sum, shard) => sum + shard.loss, 0);
      const gradientNorm = optimizer.accumulate(shards.map(({ gradient }) => gradient));
      if (position.step === start.step) position.firstLoss = loss;
      checkNotDiverged(loss, gradientNorm, position);

      // Saving before the update means that a checkpoint's weights are known to be good.
      if (onCheckpoint && (signal?.aborted || position.seconds - lastSaved >= checkpointSeconds)) {
        const model = { config, weights: currentWeights(), card: options.card };
        const { state } = optimizer;
        await onCheckpoint(
          encodeCheckpoint({ model, state, memory: phaseRun.memory, position, budget }, plan),
        );
        lastSaved = position.seconds;
        signal?.throwIfAborted();
      } else if (!onCheckpoint) signal?.throwIfAborted();

      const step = ++position.step - start.step;
      const used = (before - spentAt(start)) / (until - spentAt(start));
      await optimizer.update(step, learningRateAt(settings, step, used));
      position.loss += (loss - position.loss) / Math.min(step, 20);
      position.seconds = earlierSeconds + (performance.now() - begun) / 1000;

      const after = Math.min(spentAt(position), 1);
      if (Math.floor(after * VALIDATIONS_PER_RUN) > Math.floor(before * VALIDATIONS_PER_RUN)) {
        validationError = await phaseRun.validate(sendable(), after === 1);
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
        backend: phaseRun.backend(),
      });
    }
    if (!optimizer.weights.every(Number.isFinite)) checkNotDiverged(NaN, NaN, position);
    learnt = { ...learnt, ...(await phaseRun.finish?.(optimizer.weights)) };
    weights = currentWeights();
  }

  const first = position.phase?.index ?? 0;
  if (first >= phases.length)
    throw new InputError('corrupt-file', "The checkpoint's position does not fit its model.");
  try {
    await learn(phases[first], resumed);
    for (let index = first + 1; index < phases.length; index++) {
      position.phase = { index, step: position.step, seconds: position.seconds };
      await learn(phases[index]);
    }
  } finally {
    own.dispose();
  }

  const card = {
    training: `${position.step} steps of ${settings.batchSize} on ${split.trainingCount} samples, seed ${settings.seed}`,
    ...(validationError !== undefined && { validationError: validationError.toPrecision(4) }),
    ...options.card,
  };
  return {
    config: { ...config, settings: { ...(config.settings as object), ...learnt } },
    weights,
    card,
  };
}
