// Turns the user's options into a model's configuration and a run's settings.
import { checkChoice, checkInteger, checkPositive } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import type { Dataset } from '../core/types.js';
import { warnOfUnknown } from '../core/unknown-options.js';
import type { Recipe } from '../network/architecture.js';
import { loadArchitecture } from '../network/registry.js';
import type { ModelConfig, ModelOptions } from '../network/types.js';
import { loadCurriculum } from './curricula.js';
import type { TrainOptions } from './types.js';

/** All that decides a run's result, besides the model's configuration and the budget. */
export interface RunSettings extends Omit<Recipe, 'epochs'> {
  seed: number;
  noise: number;
  samples: number;
  validation?: number;
}

export type Budget = { epochs: number } | { minutes: number };

export interface Plan {
  config: ModelConfig;
  settings: RunSettings;
  budget: Budget;
  /** A digest of the samples, in a run that reads or writes checkpoints. */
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
  warnOfUnknown(options, {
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

export async function planTraining(dataset: Dataset, options: TrainOptions): Promise<Plan> {
  checkOptions(options);
  const { model: name = 'uncompressed', preset, minutes } = options;
  const architecture = await loadArchitecture(name);
  const foreign = SIZE_OPTIONS.find(
    (option) => options[option] !== undefined && !architecture.options.includes(option),
  );
  if (foreign)
    throw new InputError('bad-option', `The ${name} model has no option ${foreign}.`, {
      option: foreign,
    });

  const { problem, scales, circumstances } = (await loadCurriculum(name)).survey(dataset);
  const config: ModelConfig = {
    architecture: name,
    ...(preset && { preset }),
    ...problem,
    settings: architecture.configure(problem, options, circumstances),
    scales,
  };
  const { epochs, ...recipe } = architecture.recipe(config);
  const {
    batchSize = recipe.batchSize,
    learningRate = recipe.learningRate,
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
    },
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
