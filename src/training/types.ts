import type { Measurement, Progress, TaskOptions } from '../core/types.js';
import type { Recipe } from '../network/architecture.js';
import type { StageInput } from '../network/cascade/features.js';
import type { Backend, BackendChoice, Model, ModelConfig, ModelOptions } from '../network/types.js';
import type { StepHelper } from './optimizer-step.js';

export interface CurvePoint {
  step: number;
  validationError: number;
}

/** `done` and `total` count steps; under a time budget `total` is an estimate. */
export interface TrainProgress extends Progress {
  /** Passes over the training set so far, as a fraction. */
  epoch: number;
  step: number;
  /** A running mean of the training loss. */
  loss: number;
  /** Mean relative error on the validation split, from the last time that it was measured. */
  validationError?: number;
  /** Every measurement of that error so far, across interruptions. */
  curve: CurvePoint[];
  secondsLeft: number;
  backend: Backend;
}

/** One sample's loss, and its derivative by each value of `estimate`. All are η, [channel, y, x]. */
export type Loss = (
  estimate: Float32Array,
  truth: Float32Array,
) => { value: number; gradient: ArrayLike<number> };

export interface TrainOptions extends ModelOptions, TaskOptions<TrainProgress> {
  /** The budget: one or the other. Only a run by epochs repeats exactly. */
  epochs?: number;
  minutes?: number;
  seed?: number;
  batchSize?: number;
  learningRate?: number;
  /** `linear` falls to zero over the budget, in place of a preset's staircase. */
  schedule?: 'linear';
  /** The fraction of samples held out; by default 5%, and at most 128 samples. */
  validation?: number;
  /** Whether to show samples under the grid's rotations and reflections. */
  augment?: boolean;
  /** Each time a sample is shown, it gets noise of a level between 0 and this. */
  noise?: number;
  backend?: BackendChoice;
  /** A model to tune: itself, its file's bytes or a shipped name. It settles the architecture. */
  from?: Model | Uint8Array | string;
  /** In place of the recipe's. It runs on the calling thread, which then does all the work. */
  loss?: Loss;
  /** A checkpoint to resume from. */
  checkpoint?: Uint8Array;
  /** Called with a checkpoint every `checkpointSeconds` (30 by default), and on an abort. */
  onCheckpoint?: (bytes: Uint8Array<ArrayBuffer>) => void | Promise<void>;
  checkpointSeconds?: number;
  /** Entries for the model's card. */
  card?: Record<string, string>;
  /** Each batch is spread over these. Without them the calling thread does the work. */
  gradientWorkers?: GradientWorker[];
}

export interface Example {
  measurement: Measurement;
  /** [channel, y, x] */
  eta: Float32Array;
  /** For a model that takes any size. */
  size?: number;
  /** Seeds the example's augmentation and noise; absent for validation. */
  draw?: number;
}

/** A rig and an object that a worker draws for itself, by their number. */
export interface DrawnExample extends Pick<Example, 'draw'> {
  scene: number;
}

/** What training itself reads of a stage's input. Each kind of cascade adds its own images. */
export type SeenInput = Pick<StageInput, 'x' | 'misfit' | 'noise'>;

/** What a cascade's stage was given on its way to `eta`. */
export interface StageExample extends Omit<Example, 'measurement'> {
  input: SeenInput;
}

export type Playable = Example | DrawnExample;

export interface Rollout {
  /** What each stage was given. */
  inputs: SeenInput[];
  truth: Pick<Example, 'eta' | 'size'>;
  error: number;
  /** The error over its bar, at each of the object's nodes. */
  barRatios: number[];
  /** Noise aside, of the last answer that was checked. */
  misfit?: number;
}

export interface GradientJob {
  config: ModelConfig;
  backend: BackendChoice;
  loss: Recipe['loss'];
  /** Only for a worker on the calling thread. */
  ownLoss?: Loss;
  batchSize: number;
  seed: number;
  augment: boolean;
  noise: number;
}

/** One shard's share of the batch's mean loss, and of its gradient. */
export interface ShardGradient {
  loss: number;
  gradient: Float32Array;
}

/** Weights and gradients are flat, as src/training/flat-weights.ts lays them out. */
export interface GradientWorker extends StepHelper {
  /** For a cascade, the weights are those of its stage, and `fixed` has all the others. */
  configure(job: GradientJob, fixed?: Model['weights']): Promise<Backend>;
  gradients(weights: Float32Array, shards: (Example | StageExample)[][]): Promise<ShardGradient[]>;
  /** The relative error of each example. */
  errors(weights: Float32Array, examples: Playable[]): Promise<number[]>;
  /** For a cascade: its run on each example. */
  rollouts(weights: Float32Array, examples: Playable[]): Promise<Rollout[]>;
}
