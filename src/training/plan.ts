// Turns the user's options into a model's configuration and a run's settings.
import { checkChoice, checkInteger, checkPositive } from '../core/checks.js';
import { digest } from '../core/digest.js';
import { badOption, InputError } from '../core/errors.js';
import type { Dataset } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import type { Recipe } from '../network/architecture.js';
import { checkModel, loadModel } from '../network/model-file.js';
import { loadArchitecture } from '../network/registry.js';
import type { Model, ModelConfig, ModelOptions } from '../network/types.js';
import { loadCurriculum } from './curricula.js';
import type { TrainOptions } from './types.js';

/** All that decides a run's result, besides the model's configuration and the budget. */
export interface RunSettings extends Omit<Recipe, 'epochs'> {
  seed: number;
  noise: number;
  samples: number;
  validation?: number;
  /** A digest of the weights that it tunes. */
  from?: string;
  withOwnLoss?: boolean;
}

export type Budget = { epochs: number } | { minutes: number };

export interface Plan {
  config: ModelConfig;
  settings: RunSettings;
  budget: Budget;
  /** From which to start. */
  weights?: Model['weights'];
  /** A digest of the samples, in a run that reads or writes checkpoints. It is empty if the run draws its own. */
  data?: string;
}

export const MAX_BATCH_SIZE = 4096;

const SIZE_OPTIONS: (keyof ModelOptions)[] = [
  'width',
  'levels',
  'leafSize',
  'rank',
  'resnetDepth',
  'stages',
];

function checkOptions(options: TrainOptions): void {
  refuseUnknownOptions(options, {
    model: 1,
    preset: 1,
    width: 1,
    levels: 1,
    leafSize: 1,
    rank: 1,
    resnetDepth: 1,
    stages: 1,
    epochs: 1,
    minutes: 1,
    seed: 1,
    batchSize: 1,
    learningRate: 1,
    schedule: 1,
    validation: 1,
    augment: 1,
    noise: 1,
    backend: 1,
    from: 1,
    loss: 1,
    checkpoint: 1,
    onCheckpoint: 1,
    checkpointSeconds: 1,
    card: 1,
    gradientWorkers: 1,
  });
  if (options.epochs !== undefined && options.minutes !== undefined) {
    throw new InputError('bad-option', 'Give a budget in epochs or in minutes, not both.');
  }
  for (const name of ['epochs', 'minutes', 'learningRate'] as const) {
    if (options[name] !== undefined) checkPositive(name, options[name]);
  }
  for (const name of ['noise', 'validation', 'checkpointSeconds'] as const) {
    if (options[name] !== undefined && options[name] !== 0) checkPositive(name, options[name]);
  }
  if (options.preset !== undefined) checkChoice('preset', options.preset, ['paper']);
  if (options.schedule !== undefined) checkChoice('schedule', options.schedule, ['linear']);
  checkInteger('batchSize', options.batchSize ?? 1, 1, MAX_BATCH_SIZE);
  checkInteger('seed', options.seed ?? 0, 0);
}

/** A trained model learns at this share of the recipe's rate, so that it keeps what it knows. */
const TUNING_RATE = 0.3;

async function modelToTune({ from, ...options }: TrainOptions, dataset: Dataset): Promise<Model> {
  const model =
    'config' in Object(from) ? (from as Model) : await loadModel(from as Uint8Array | string);
  await checkModel(model);
  const { architecture, preset, settings } = model.config;
  const own: ModelOptions = { model: architecture, preset };
  const other = (['model', 'preset', ...SIZE_OPTIONS] as const).find(
    (name) => options[name] !== undefined && options[name] !== own[name],
  );
  if (other)
    throw badOption(
      other,
      `The ${architecture} model that is tuned settles ${other}. Leave it out.`,
    );
  if (dataset.count === 0 && architecture !== 'universal')
    throw new InputError('bad-value', 'The dataset has no samples.');
  // It belongs to the earlier data.
  const kept = Object.entries(settings as object).filter(([name]) => name !== 'validationMisfit');
  return { ...model, config: { ...model.config, settings: Object.fromEntries(kept) } };
}

async function newConfig(dataset: Dataset, options: TrainOptions): Promise<ModelConfig> {
  const { model: name = 'uncompressed', preset } = options;
  const architecture = await loadArchitecture(name);
  const foreign = SIZE_OPTIONS.find(
    (option) => options[option] !== undefined && !architecture.options.includes(option),
  );
  if (foreign)
    throw new InputError('bad-option', `The ${name} model has no option ${foreign}.`, {
      option: foreign,
    });

  const { problem, scales, circumstances } = (await loadCurriculum(name)).survey(dataset);
  return {
    architecture: name,
    ...(preset && { preset }),
    ...problem,
    settings: architecture.configure(problem, options, circumstances),
    scales,
  };
}

export async function planTraining(dataset: Dataset, options: TrainOptions): Promise<Plan> {
  checkOptions(options);
  const { minutes } = options;
  const tuned = options.from === undefined ? undefined : await modelToTune(options, dataset);
  const config = tuned?.config ?? (await newConfig(dataset, options));
  const { epochs, ...recipe } = (await loadArchitecture(config.architecture)).recipe(config);
  const {
    batchSize = recipe.batchSize,
    learningRate = (tuned ? TUNING_RATE : 1) * recipe.learningRate,
    schedule = recipe.schedule,
    augment = recipe.augment,
  } = options;
  const { seed = 0, noise = recipe.noise ?? 0, validation } = options;
  return {
    config,
    settings: {
      ...recipe,
      batchSize,
      learningRate,
      schedule,
      augment,
      seed,
      noise,
      validation,
      samples: dataset.count,
      ...(tuned && { from: digest([tuned.weights]) }),
      ...(options.loss && { withOwnLoss: true }),
    },
    weights: tuned?.weights,
    budget: minutes === undefined ? { epochs: options.epochs ?? epochs } : { minutes },
  };
}

const WARM_UP = 0.03;

/** `step` counts from 1; `spent` is the fraction of the budget used before it. */
export function learningRateAt(
  { learningRate, schedule }: RunSettings,
  step: number,
  spent: number,
): number {
  if (schedule !== 'linear')
    return learningRate * schedule.factor ** Math.floor((step - 1) / schedule.everySteps);
  const warmth = Math.min(1, Math.max(spent / WARM_UP, step / 100));
  return learningRate * warmth * (1 - spent);
}
